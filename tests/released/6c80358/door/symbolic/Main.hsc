// A supervisor of guards. Import it beside the model that it was built from.
// A controllable event with no `allow` here is allowed whenever it is possible.

spec Main {
  initial if Door.angle <= 1 or (Door.still and Door.angle <= 2);
  allow push if Door.angle <= 1;
}
