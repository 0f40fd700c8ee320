event a, b, c: controllable;
plant P {
  initial s;
  marked done;
  state s { a, b -> done; c -> s; }
  state done;
}
spec K {
  allow c if P.s;
  allow a if P.done;
  never P.s and P.done;
}
spec NoB { alphabet b; initial s; state s; }
