event left, right: unobservable;
event go, a, b: controllable;
plant P {
  initial s;
  marked done;
  state s { left -> l; right -> r; }
  state l { a -> done; b -> crash; }
  state r { b -> done; a -> crash; }
  state crash { go -> done; }
  state done;
}
spec Safe { never P.crash; }
