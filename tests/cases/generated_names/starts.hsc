// Several starts, of which only some can be controlled, and a controller that is wrong after one.
event fill, shut: controllable;
event drip;
input rain: bool;

plant Door {
  initial open, closed;
  marked closed;
  state open { shut -> closed; }
  state closed;
}

plant Tank {
  var level: 0..2 = any;
  initial idle;
  state idle {
    fill -> idle if level < 2 do level := level + 1;
    drip -> idle if Door.open and level == 1 do level := 2;
  }
}

spec Safe {
  never Tank.level == 2;
  allow fill if not rain;
}

controller Careless {
  initial if Tank.level < 2;
  allow fill if Door.closed;
}
