// With `--engine explicit`, the supervisor is an automaton, and one plant is too large for a table.
event count, double, clear, lock, unlock: controllable;

plant Counter {
  var n: 0..30000 = 0;
  initial on;
  marked on;
  state on {
    count -> on if n < 30000 do n := n + 1;
    double -> on if n < 9000 do n := n + n;
    clear -> on if n > 12000 do n := 0;
  }
}

plant Latch {
  initial on;
  marked on;
  state on { lock, unlock -> on; }
}

spec Alternate {
  initial unlocked;
  marked unlocked;
  state unlocked { lock -> locked; }
  state locked { unlock -> unlocked; }
}

supervisor Main { spec Alternate; }
