// A supervisor of guards. Import it beside the model that it was built from.
// A controllable event with no `allow` here is allowed whenever it is possible.

spec Main {
  allow drain if Valve.shut and (demand or mode == manual);
  allow open if Tank.level <= 3;
}
