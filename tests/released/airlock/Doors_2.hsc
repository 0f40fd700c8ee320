event open[2], vent: controllable;
event evacuated;

spec `Doors.2` {
  initial s0;
  marked s0;
  state s0 {
    evacuated -> s1;
  }
  state s1 {
    open[2] -> s1;
    vent -> s0;
  }
}
