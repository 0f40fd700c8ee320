const N = 3;
event start[1..N]: controllable;
event finish[1..N], ping[1..N];
plant M[i in 1..N] {
  initial idle; marked idle;
  state idle { start[i] -> busy; ping[i] -> idle; }
  state busy { finish[i] -> idle; }
}
spec Count[i in 1..N] {
  initial n[0];
  state n[k in 0..2] {
    ping[i] -> n[k + 1] if k < 2;
    start[i] -> n[0];
  }
}
