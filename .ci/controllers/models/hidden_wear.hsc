// A hidden counter beside a known one, an input, and several starts of which only some are allowed.
enum Mode = manual, automatic;
input demand: 0..2;

event cut, sharpen, ship, switch_mode: controllable;
event done;
event wear: unobservable;

plant Blade {
  var dull: 0..3 = 0;
  initial idle;
  marked idle;
  state idle {
    cut -> cutting if demand > 0;
    sharpen -> idle do dull := 0;
  }
  state cutting {
    wear -> worn do dull := dull + 1;
    done -> idle;
  }
  state worn { done -> idle; }
}

plant Store {
  var parts: 0..4 = any;
  var mode: Mode = any;
  initial open, shut;
  marked open, shut;
  state open {
    done -> open do parts := parts + 1;
    switch_mode -> shut do mode := if mode == manual then Mode.automatic else Mode.manual;
  }
  state shut {
    ship -> shut if parts > 0 do parts := parts - 1;
    switch_mode -> open;
  }
  never shut and mode == manual and parts == 2;
}

spec Safe {
  never Blade.dull == 3;
  never Store.parts == 4 and Store.mode == manual;
}
