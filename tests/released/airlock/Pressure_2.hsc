event open[2], vent: controllable;
event shut[2], vented;

spec `Pressure.2` {
  initial s0;
  marked s0;
  state s0 {
    open[2] -> s1;
    vent -> s2;
  }
  state s1 {
    shut[2] -> s0;
  }
  state s2 {
    vented -> s0;
  }
}
