// A supervisor of guards. Import it beside the model that it was built from.
// A controllable event with no `allow` here is allowed whenever it is possible.

spec Main {
  allow press if not (Main_observer_Tool.s2 or Main_observer_Tool.s3);
}

// Tracks what can be known of `Tool`.
spec Main_observer_Tool {
  initial s0;
  state s0 {
    done -> s1;
    replace -> s0;
  }
  state s1 {
    done -> s2;
    replace -> s0;
  }
  state s2 {
    chatter -> s3;
    done -> s4;
    replace -> s0;
  }
  state s3 {
    chatter -> s3;
    replace -> s0;
  }
  state s4 {
    chatter -> s5;
    replace -> s0;
  }
  state s5 {
    chatter -> s5;
    replace -> s0;
  }
}
