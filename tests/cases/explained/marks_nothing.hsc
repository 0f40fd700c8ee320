event go: controllable;
plant P {
  initial s;
  marked;
  state s { go -> s; }
}
