event drip;
event empty: controllable;
plant Bucket {
  var level: 0..2 = 0;
  initial s;
  state s {
    drip -> s do level := level + 1;
    empty -> s do level := 0;
  }
}
spec Thrifty { allow empty if Bucket.level > 0; }
