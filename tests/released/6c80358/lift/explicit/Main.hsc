event close, down, open, up: controllable;
event arrive;

spec Main {
  initial s0;
  marked s0, s3, s7;
  state s0 {
    open -> s1;
    up -> s2;
  }
  state s1 {
    close -> s0;
  }
  state s2 {
    arrive -> s3;
  }
  state s3 {
    down -> s4;
    open -> s5;
    up -> s6;
  }
  state s4 {
    arrive -> s0;
  }
  state s5 {
    close -> s3;
  }
  state s6 {
    arrive -> s7;
  }
  state s7 {
    down -> s2;
    open -> s8;
  }
  state s8 {
    close -> s7;
  }
}
