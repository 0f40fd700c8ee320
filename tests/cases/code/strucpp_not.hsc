// Some PLC compilers fail on NOT (a = 1 AND b = 2).
event up, right, go: controllable;
plant P {
  var a: 0..3 = 0;
  var b: 0..3 = 0;
  initial s;
  state s { up -> s do a := (a + 1) % 4; right -> s do b := (b + 1) % 4; go -> s; }
}
spec S { allow go if not (P.a == 1 and P.b == 2); }
