event press, replace: controllable;
event chatter, done;
event crack: unobservable;

spec Main {
  initial s0;
  marked s0, s2, s4, s5;
  state s0 {
    press -> s1;
    replace -> s0;
  }
  state s1 {
    done -> s2;
  }
  state s2 {
    press -> s3;
    replace -> s0;
  }
  state s3 {
    done -> s4;
  }
  state s4 {
    crack -> s5;
    replace -> s0;
  }
  state s5 {
    chatter -> s5;
    replace -> s0;
  }
}
