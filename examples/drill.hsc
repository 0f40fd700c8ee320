// A variable that no sensor shows. Each hole may wear the bit by one step, and nothing reports
// that, so the supervisor has to count: it allows two holes, and then only a new bit.

event start, replace: controllable;
event finish;
event wear: unobservable;

plant Drill {
  var worn: 0..3 = 0;
  initial idle;
  marked idle;
  state idle {
    start -> busy;
    replace -> idle do worn := 0;
  }
  state busy {
    finish -> idle;
    wear -> dulled if worn < 3 do worn := worn + 1;
  }
  state dulled { finish -> idle; }
}

spec Sharp { never Drill.worn == 3; }
