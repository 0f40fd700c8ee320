// Two trains share a bridge (Komenda and Masopust, arXiv 2203.01444, read from the paper's prose).
// The high level leaves out `enter`, which can be observed, and keeps `leave`, which cannot:
// `hscc check` explains why that deserves a warning.

event arrive[1..2], wait[1..2]: controllable, high;
event enter[1..2]: controllable;
event leave[1..2]: unobservable, high;

/// A train signals its arrival, and is either told to wait or crosses the bridge.
plant Train[i in 1..2] {
  initial away;
  marked away;
  state away { arrive[i] -> at_signal; }
  state at_signal {
    wait[i] -> away;
    enter[i] -> on_bridge;
  }
  state on_bridge { leave[i] -> away; }
}

/// One train at a time is dealt with.
spec Bridge {
  initial free;
  state free {
    for i in 1..2 { arrive[i] -> serving[i]; }
  }
  state serving[i in 1..2] { wait[i], leave[i] -> free; }
}
