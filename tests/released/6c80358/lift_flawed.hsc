import "lift.hsc";

// It refuses a sensor, reads a hidden state, and can be left with its door open for good.
controller Flawed {
  allow up if Door.shut and Cabin.floor < 1;
  allow down if Door.shut and Cabin.floor > 0;
  allow open if Cabin.still;
  allow opened if Cabin.floor == 0;
  allow close if Door.ajar;
}
