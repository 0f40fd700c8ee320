// An enumeration, inputs, numbers and named conditions.
const TOP = 4;

enum Mode = manual, automatic;

input mode: Mode;
input demand: bool;

event open, close, drain: controllable;
event rise;

let Empty = Tank.level == 0;

plant Valve {
  initial shut;
  marked shut;
  state shut { open -> opening; }
  state opening { rise -> flowing; }
  state flowing {
    rise -> flowing if Tank.level % 2 == 1;
    close -> shut;
  }
}

plant Tank {
  var level: 0..TOP + 2 = 0;
  initial standing;
  state standing {
    rise -> standing do level := level + 1;
    drain -> standing if not Empty do level := level - 1;
  }
}

spec Safety {
  never Tank.level > TOP;
  allow drain if Valve.shut and (demand or mode == manual);
  marked if Empty;
}

property Useful {
  possible open, drain;
  reachable Tank.level == TOP;
  always reachable Empty;
}
