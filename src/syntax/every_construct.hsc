#![allow(unused-event)]
// Every construct of the language, laid out as the formatter would.

/// How many machines.
const N = 2;                    // lined up
const M = -(N + 1) * 2 % 3 - 1; // with this

event start[1..N], `odd name`: controllable, high;
event finish[i in 1..N], spare,
  other.dotted;
override finish[1..1]: high;
group Ends = finish, events(Door);

enum Mode = manual, automatic;
input demand: 0..2;
let Full = Tank.level == N;

plant Tank {
  var level: 0..N = 0;
  var mode: Mode = any;
  var valve[1..2]: bool = false;
  let Spare[k in 1..2] = if valve[k] then 0 else N - level;
  initial idle, busy;
  initial if mode == manual or idle;
  state idle { spare -> busy if not Full and demand > 0 do level := level + 1, valve[1] := true; }
  state busy { spare -> idle do level := Spare[2]; }
}

plant Machine[i in 1..N] {
  initial idle;
  marked idle;
  state idle { start[i] -> busy; }
  /* a block
     comment */
  state busy {
    finish[i] -> idle if not Door.open or i >= 2;
  }
}

plant Door {
  initial open;
  alphabet `odd name`;
  state open {}
}

#[allow(unreachable-state)]
spec Buffer {
  initial holds[0];
  marked;
  state holds[k in 0..3] {
    for j in 1..N { finish[j] -> holds[k + 1] if k < 3 and j != 2; }
  }
  state lost;
  allow start[2] if Machine[1].idle => Buffer.holds[1..3];
  never Machine[1].busy and Machine[2].busy;
  marked if true;
}

plant Line = Machine[1] || Machine[2] || Door;

supervisor Flow {
  spec Buffer;
  plant Line;
  observe events(Buffer), start[1];
  high auto;
}
