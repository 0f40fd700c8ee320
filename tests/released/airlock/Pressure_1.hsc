event open[1], pump: controllable;
event evacuated, shut[1];

spec `Pressure.1` {
  initial s0;
  marked s0;
  state s0 {
    open[1] -> s1;
    pump -> s2;
  }
  state s1 {
    shut[1] -> s0;
  }
  state s2 {
    evacuated -> s0;
  }
}
