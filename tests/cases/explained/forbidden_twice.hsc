// `Safe` cannot be enforced, with `Late` or without it. The run that shows it breaks both.
event go, detour: controllable;
event slip;

plant Cart {
  initial home;
  marked there;
  state home { go -> there; detour -> lane; }
  state there { slip -> ditch; }
  state lane { slip -> ditch; }
  state ditch { slip -> there; }
}

spec Safe { never Cart.ditch; }
spec Late { allow go if Cart.lane; }
