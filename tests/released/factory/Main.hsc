event repair_1, repair_2, start_1, start_2: controllable;
event fail_2, finish_1;

spec Main {
  initial s0;
  marked s0, s3;
  state s0 {
    start_1 -> s1;
  }
  state s1 {
    finish_1 -> s2;
    repair_1 -> s0;
  }
  state s2 {
    start_2 -> s3;
  }
  state s3 {
    fail_2 -> s4;
    start_1 -> s5;
  }
  state s4 {
    repair_2 -> s0;
    start_1 -> s6;
  }
  state s5 {
    fail_2 -> s6;
    finish_1 -> s7;
    repair_1 -> s3;
  }
  state s6 {
    finish_1 -> s8;
    repair_2 -> s1;
  }
  state s7 {
    fail_2 -> s8;
    start_2 -> s3;
  }
  state s8 {
    repair_2 -> s2;
  }
}
