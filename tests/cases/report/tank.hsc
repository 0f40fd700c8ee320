// Several starts, an input, a hidden event, and an event that can never be allowed.

input demand: bool;
event fill, drain, flood, heat: controllable;
event burst, alarm;
event crack: unobservable;

plant Tank {
  var level: 0..3 = any;
  initial sound;
  marked sound;
  state sound {
    fill -> sound if level < 3 do level := level + 1;
    drain -> sound if level > 0 do level := level - 1;
    flood -> flooded;
  }
  state flooded { burst -> ruined; }
  state ruined {}
}

plant Heater {
  initial cold;
  marked cold;
  state cold { heat -> hot; }
  state hot {
    crack -> cracked;
    drain -> cold;
  }
  state cracked {
    alarm -> cold;
    drain -> cracked;
  }
}

spec Supply {
  allow drain if demand;
  allow heat if Tank.level >= 2;
}

/// No water is added while the heater may leak.
spec Dry {
  allow fill if not Heater.cracked;
}
