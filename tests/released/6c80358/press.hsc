// A guard depends on a hidden event, and so reads an observer.
event press, replace: controllable;
event done, chatter;
event crack: unobservable;

plant Tool {
  var strokes: 0..3 = 0;
  initial sound;
  state sound {
    done -> sound if strokes < 3 do strokes := strokes + 1;
    crack -> cracked if strokes >= 2;
    replace -> sound do strokes := 0;
  }
  state cracked {
    chatter -> cracked;
    replace -> sound do strokes := 0;
  }
}

plant Ram {
  initial up;
  marked up;
  state up {
    press -> down;
    replace -> up;
  }
  state down { done -> up; }
}

spec Careful { allow press if Tool.sound; }
