event arrive[1], arrive[2], wait[1], wait[2]: controllable;
event leave[1], leave[2]: unobservable;

spec Main {
  initial s0;
  marked s0, s3, s4;
  state s0 {
    arrive[1] -> s1;
    arrive[2] -> s2;
  }
  state s1 {
    leave[1] -> s3;
    wait[1] -> s0;
  }
  state s2 {
    leave[2] -> s4;
    wait[2] -> s0;
  }
  state s3 {
    arrive[1] -> s1;
  }
  state s4 {
    arrive[2] -> s2;
  }
}
