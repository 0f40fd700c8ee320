// The plant and the requirements for the controllers in the files beside it.
event up, down, open, close: controllable;
event arrive, opened;
event slip: unobservable;

plant Cabin {
  var floor: 0..2 = 0;
  initial still;
  marked still;
  state still {
    up -> rising;
    down -> sinking;
  }
  state rising { arrive -> still do floor := floor + 1; }
  state sinking { arrive -> still do floor := floor - 1; }
}

plant Door {
  initial shut;
  marked shut;
  state shut { open -> opening; }
  state opening { opened -> ajar; }
  state ajar {
    slip -> slipped;
    close -> shut;
  }
  state slipped { close -> shut; }
}

spec Safe { never not Cabin.still and not Door.shut; }

property Useful {
  possible up, down;
  always reachable Cabin.floor == 2 and Door.ajar;
}
