// One supervisor is an automaton, and the other has too many states for one.
event load, unload, count[1..8]: controllable;
event clear;

plant Tray {
  initial empty;
  marked empty;
  state empty { load -> full; }
  state full {
    load -> full;
    unload -> empty;
  }
}

plant Counter[i in 1..8] {
  var n: 0..9 = 0;
  initial on;
  marked on;
  state on {
    count[i] -> on do n := n + 1;
    clear -> on do n := n * 2 / 3;
  }
}

spec Unloaded { allow load if Tray.empty; }
spec Ordered { for i in 1..7 { allow count[i] if Counter[i].n <= Counter[i + 1].n; } }

supervisor Small { spec Unloaded; }
supervisor Large { spec Ordered; }
