// Several starts, of which only some can be controlled.
event push, pull: controllable;
event swing;

plant Door {
  var angle: 0..3 = any;
  initial moving, still;
  initial if moving => angle < 3;
  marked still;
  state still {
    push -> moving if angle < 3;
    pull -> still if angle > 0 do angle := angle - 1;
  }
  state moving { swing -> still do angle := angle + 1; }
}

spec Clear { never Door.angle == 3; }
