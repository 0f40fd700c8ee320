input demand: 0..1;
event fill, drain: controllable;
event leak: unobservable;
plant Tank {
  var level: 0..3 = any;
  initial idle;
  state idle {
    fill -> idle if level < 3 do level := level + 1;
    drain -> idle if level > 0 do level := level - 1;
    leak -> idle if level > 0 do level := level - 1;
  }
}
spec Safe {
  allow drain if demand == 1;
  never Tank.level == 0;
}
