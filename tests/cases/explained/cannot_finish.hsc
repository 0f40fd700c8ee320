event go: controllable;
plant P {
  initial s;
  marked t;
  state s { go -> t; }
  state t;
}
spec Home {
  initial here;
  marked here;
  state here { go -> away; }
  state away;
}
