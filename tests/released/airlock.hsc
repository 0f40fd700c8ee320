// State-based requirements: an airlock between a hall (door 1) and a vacuum chamber (door 2).

event open[1..2], close[1..2], pump, vent: controllable;
event shut[1..2], evacuated, vented;

plant Door[i in 1..2] {
  initial closed;
  marked closed;
  state closed { open[i] -> ajar; }
  state ajar { close[i] -> closing; }
  state closing { shut[i] -> closed; }
}

plant Lock {
  initial air;
  marked air;
  state air { pump -> pumping; }
  state pumping { evacuated -> vacuum; }
  state vacuum { vent -> venting; }
  state venting { vented -> air; }
}

/// A door opens only with the same pressure on both sides.
spec Doors {
  allow open[1] if Lock.air;
  allow open[2] if Lock.vacuum;
}

/// The pump never draws on the hall, and air never reaches the chamber.
spec Pressure {
  never Lock.pumping and not Door[1].closed;
  never Lock.venting and not Door[2].closed;
}
