// Division of negative numbers and by zero, values beyond 32 bits, and assignments that swap.
event mix, swap, grow, halve, turn: controllable;
event drift;

let Quotient = Pair.a / Pair.b;

plant Pair {
  var a: -5..5 = -3;
  var b: -5..5 = 2;
  var odd: bool = false;
  initial left;
  marked left, right;
  state left {
    mix -> left do a := Quotient + a % b - 1, odd := a % 2 == 1;
    swap -> right if a < b do a := b, b := a;
    swap -> left if a >= b do a := 0 - b, b := a - 1;
    drift -> left do a := (a * 3 + 1) % 11 - 5;
  }
  state right {
    turn -> left if odd == (a > 0) or Quotient * Quotient < 4;
    drift -> right do b := (b + 7) % -11 - 5;
  }
}

plant Wide {
  var n: 5000000000..5000000007 = 5000000000;
  initial on;
  marked on;
  state on {
    grow -> on do n := n + (if Pair.odd then 1 else 2);
    halve -> on if n * 3 % 4 != 1 do n := (n + 5000000000) / 2;
  }
}

spec Apart {
  allow grow if Wide.n / -7 % 5 != Pair.a;
}
