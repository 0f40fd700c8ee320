event repair[1], repair[2], start[1], start[2]: controllable;
event fail[1], fail[2], finish[1], finish[2];

spec Main {
  initial s0;
  marked s0;
  state s0 {
    start[1] -> s1;
  }
  state s1 {
    fail[1] -> s2;
    finish[1] -> s3;
  }
  state s2 {
    repair[1] -> s0;
  }
  state s3 {
    start[2] -> s4;
  }
  state s4 {
    fail[2] -> s5;
    finish[2] -> s0;
    start[1] -> s6;
  }
  state s5 {
    repair[2] -> s0;
    start[1] -> s7;
  }
  state s6 {
    fail[1] -> s8;
    fail[2] -> s7;
    finish[1] -> s9;
    finish[2] -> s1;
  }
  state s7 {
    fail[1] -> s10;
    finish[1] -> s11;
    repair[2] -> s1;
  }
  state s8 {
    fail[2] -> s10;
    finish[2] -> s2;
    repair[1] -> s4;
  }
  state s9 {
    fail[2] -> s11;
    finish[2] -> s3;
  }
  state s10 {
    repair[2] -> s2;
  }
  state s11 {
    repair[2] -> s3;
  }
}
