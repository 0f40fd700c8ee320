event do, input: controllable;

spec Main {
  initial s0;
  alphabet input;
  state s0 {
    do -> s0;
  }
}
