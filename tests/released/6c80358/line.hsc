// Two specs that conflict, so that `--modular` adds a coordinator.
event take[1..2, 1..2], give[1..2]: controllable;

plant Worker[i in 1..2] {
  var held: 0..2 = 0;
  initial working;
  marked if held == 0;
  state working {
    take[i, i] -> working if held == 0 do held := 1;
    take[i, 3 - i] -> working if held == 1 do held := 2;
    give[i] -> working if held == 2 do held := 0;
  }
}

spec Tool[t in 1..2] {
  var owner: 0..2 = 0;
  initial shared;
  state shared {
    for i in 1..2 {
      take[i, t] -> shared if owner == 0 do owner := i;
      give[i] -> shared if owner == i do owner := 0;
    }
  }
}
