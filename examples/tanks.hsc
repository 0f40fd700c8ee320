// A line of tanks, with a pump before and after each. A pump that has started cannot be stopped.
// Try `-D N=20 -D CAPACITY=50`: the supervisor is then a guard for each pump.

const N = 3;
const CAPACITY = 4;

enum Mode = off, running;

/// The operator's switch.
input mode: Mode;

event pump[0..N]: controllable;
event pumped[0..N];

plant Pump[i in 0..N] {
  initial idle;
  marked idle;
  state idle { pump[i] -> busy; }
  state busy { pumped[i] -> idle; }
}

plant Tank[i in 1..N] {
  var level: 0..CAPACITY = 1;
  let Dry = level == 0;
  let Brimming = level == CAPACITY;
  initial holding;
  state holding {
    pumped[i - 1] -> holding do level := level + 1;
    pumped[i] -> holding do level := level - 1;
  }
}

spec Levels {
  for i in 1..N { never Tank[i].Dry or Tank[i].Brimming; }
}

spec Switch { allow pump if mode == running; }
