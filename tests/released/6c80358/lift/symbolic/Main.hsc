// A supervisor of guards. Import it beside the model that it was built from.
// A controllable event with no `allow` here is allowed whenever it is possible.

spec Main {
  allow down if Main_observer_Door.s0 and Cabin.floor >= 1;
  allow open if Cabin.still;
  allow up if Main_observer_Door.s0 and Cabin.floor <= 1;
}

// Tracks what can be known of `Door`.
spec Main_observer_Door {
  initial s0;
  state s0 {
    open -> s1;
  }
  state s1 {
    opened -> s2;
  }
  state s2 {
    close -> s0;
  }
}
