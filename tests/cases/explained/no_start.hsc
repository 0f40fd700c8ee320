// No supervisor enforces `Known`, but what it says of the start is a fact about the plant.
event fill: controllable;

plant Tank {
  var level: 0..2 = 1;
  initial idle;
  marked idle;
  state idle { fill -> idle; }
}

spec Known { initial if Tank.level < 1; }
spec Safe { allow fill if Tank.level < 2; }
supervisor Filling { spec Safe; }
