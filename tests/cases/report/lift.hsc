// A controller that lets the lift leave while the door is still closing.

event up, down, open, close: controllable;
event arrive, shut;

plant Lift {
  initial bottom;
  marked bottom;
  state bottom { up -> rising; }
  state rising { arrive -> top; }
  state top { down -> bottom; }
}

plant Door {
  initial closed;
  marked closed;
  state closed { open -> ajar; }
  state ajar { close -> closing; }
  state closing { shut -> closed; }
}

/// Nobody gets caught in the door.
spec Safe {
  never Lift.rising and not Door.closed;
}

controller Mine {
  allow up if not Door.ajar;
  allow open if not Lift.rising;
}

property Useful {
  possible up, open;
  always reachable Lift.top;
}
