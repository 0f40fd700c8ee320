import "lift.hsc";

controller Right {
  allow up if Door.shut and Cabin.floor < 2;
  allow down if Door.shut and Cabin.floor > 0;
  allow open if Cabin.still;
}
