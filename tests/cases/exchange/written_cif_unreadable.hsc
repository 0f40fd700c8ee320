// hscc convert THIS r.cif; hscc check r.cif | expected: reads back.
event ix, iy, back;
event go: controllable;
plant P { var x: -2147483648..-2147483646 = -2147483648; var y: -3..-1 = -3; var z: 0..70 = 0;
  initial s; marked s;
  state s { ix -> s do x := if x == (-2147483646) then (-2147483648) else x + 1; iy -> s do y := if y == (-1) then (-3) else y + 1;
    go -> t if (x <= (2 % y)) do z := (((y % 2147483648) % (y * x)) * ((y % 2) % (if (y >= 3) then x else x))); }
  state t { back -> s do z := 0; } }
spec S { never P.t and ((P.z % 2) > 1); }
