event pull, push: controllable;
event start_Door_angle[0], start_Door_angle[1], start_Door_angle[2], start_Door_angle[3];
event start_Door_moving, start_Door_still, swing;

spec Main {
  initial s0;
  marked s5, s6, s7;
  alphabet start_Door_angle[3];
  state s0 {
    start_Door_moving -> s1;
    start_Door_still -> s2;
  }
  state s1 {
    start_Door_angle[0] -> s3;
    start_Door_angle[1] -> s4;
  }
  state s2 {
    start_Door_angle[0] -> s5;
    start_Door_angle[1] -> s6;
    start_Door_angle[2] -> s7;
  }
  state s3 {
    swing -> s6;
  }
  state s4 {
    swing -> s7;
  }
  state s5 {
    push -> s3;
  }
  state s6 {
    pull -> s5;
    push -> s4;
  }
  state s7 {
    pull -> s6;
  }
}
