// The small factory of Ramadge and Wonham: two machines that can break down, and a buffer between.

event start[1..2], repair[1..2]: controllable;
event finish[1..2], fail[1..2];

plant Machine[i in 1..2] {
  initial idle;
  marked idle;
  state idle { start[i] -> working; }
  state working {
    finish[i] -> idle;
    fail[i] -> down;
  }
  state down { repair[i] -> idle; }
}

/// The buffer holds one part. It must neither overflow nor underflow.
spec Buffer {
  initial empty;
  marked empty;
  state empty { finish[1] -> full; }
  state full { start[2] -> empty; }
}

/// When both machines are down, the second is repaired first.
spec RepairOrder {
  initial any;
  marked any;
  state any {
    repair[1] -> any;
    fail[2] -> second_first;
  }
  state second_first { repair[2] -> any; }
}
