// Each start is ruled out.
event fill: controllable;

plant Tank {
  var level: 0..2 = any;
  initial if level > 2;
  initial idle;
  marked idle;
  state idle { fill -> idle; }
}

spec Safe { allow fill if Tank.level < 2; }
