event give[1], give[2], take[1,1], take[1,2], take[2,1], take[2,2]: controllable;

spec Tool[2] {
  initial s0;
  marked s0;
  state s0 {
    take[1,1] -> s1;
    take[2,2] -> s2;
  }
  state s1 {
    take[1,2] -> s3;
    take[2,2] -> s4;
  }
  state s2 {
    take[1,1] -> s4;
    take[2,1] -> s5;
  }
  state s3 {
    give[1] -> s0;
  }
  state s4 {
    take[2,1] -> s6;
  }
  state s5 {
    give[2] -> s0;
    take[1,1] -> s6;
  }
  state s6 {
    give[2] -> s1;
  }
}
