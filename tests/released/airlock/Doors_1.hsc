event open[1], pump: controllable;
event vented;

spec `Doors.1` {
  initial s0;
  marked s0;
  state s0 {
    open[1] -> s0;
    pump -> s1;
  }
  state s1 {
    vented -> s0;
  }
}
