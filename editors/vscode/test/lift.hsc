event call, arrive, open_door, close_door, depart, reset: controllable;
event opened, closed, obstructed, pass_floor, overload, jam, repaired;
event wear;
input target: 0..3;
plant Lift {
  var floor: 0..3 = 0;
  var retries: 0..2 = 0;
  var worn: bool = false;
  initial idle;
  marked idle;
  state idle {
    depart -> moving if target != floor and not worn;
    open_door -> opening if target == floor;
    wear -> idle do worn := true;
  }
  state moving {
    pass_floor -> moving if floor < target do floor := floor + 1;
    pass_floor -> moving if floor > target do floor := floor - 1;
    arrive -> opening if floor == target;
    jam -> fault if worn;
  }
  state opening { opened -> open; jam -> fault if worn; }
  state open { close_door -> closing; overload -> open; }
  state closing {
    closed -> idle do retries := 0;
    obstructed -> opening if retries < 2 do retries := retries + 1;
    obstructed -> fault if retries == 2;
  }
  state fault { call -> service; }
  state service { repaired -> idle do worn := false, retries := 0; reset -> fault; }
}

spec Safe { allow depart if target < 3; }
