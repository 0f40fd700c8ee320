// With `--engine explicit`, the supervisor is an automaton whose plant is too large for a table.
event count, double, clear: controllable;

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

spec Alternate {
  initial counted;
  marked counted, doubled;
  state counted {
    count -> counted;
    double -> doubled;
  }
  state doubled { count -> counted; }
}
