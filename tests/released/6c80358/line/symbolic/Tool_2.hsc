// A supervisor of guards. Import it beside the model that it was built from.
// A controllable event with no `allow` here is allowed whenever it is possible.

spec Tool[2] {
  allow take[1,2] if Tool[2].owner == 0;
  allow take[2,2] if Tool[2].owner == 0;
}
