// A supervisor of guards. Import it beside the model that it was built from.
// A controllable event with no `allow` here is allowed whenever it is possible.

spec Coordinator1 {
  allow take[1,1] if Tool[1].owner == 0 and Worker[2].held == 0;
  allow take[2,2] if Tool[2].owner == 0 and Worker[1].held == 0;
}
