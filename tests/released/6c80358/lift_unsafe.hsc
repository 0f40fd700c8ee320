import "lift.hsc";

controller Unsafe {
  allow up if (Door.shut or Door.opening) and Cabin.floor < 2;
  allow down if Door.shut and Cabin.floor > 0;
  allow open if Cabin.still;
}
