// The declared abstraction has 15,367 states where the plant has 120, and the spec forbids nothing.

event a, f, i, k: controllable, high;
event c, l: controllable;
event g: unobservable, high;
event h: high;

plant P0 {
  initial s0;
  marked s0, s3;
  state s0 { c -> s1; h -> s1; l -> s1; }
  state s1 { h -> s0; i -> s2; k -> s3; l -> s1; }
  state s2 { h -> s1; i -> s1; l -> s0; }
  state s3 { c -> s0; g -> s3; k -> s2; l -> s0; }
}

plant P1 {
  initial s0;
  marked s0, s1, s4;
  state s0 { f -> s1; h -> s2; l -> s1; }
  state s1 { f -> s0; l -> s3; }
  state s2 { f -> s3; h -> s2; l -> s0; }
  state s3 { f -> s4; l -> s2; }
  state s4 { f -> s1; h -> s0; l -> s0; }
}

plant P2 {
  initial s0;
  state s0 { a -> s1; c -> s2; f -> s0; h -> s1; i -> s1; l -> s0; }
  state s1 { a -> s1; c -> s1; f -> s2; h -> s3; i -> s0; l -> s2; }
  state s2 { a -> s3; c -> s4; f -> s4; i -> s5; l -> s5; }
  state s3 { a -> s5; c -> s2; f -> s4; i -> s3; l -> s0; }
  state s4 { a -> s4; c -> s0; f -> s0; h -> s5; i -> s0; l -> s4; }
  state s5 { c -> s1; f -> s0; h -> s2; i -> s4; l -> s4; }
}

spec K {
  initial s0;
  state s0 { f -> s0; g -> s0; k -> s0; }
}
