// Names that later releases gave a meaning of their own.
const enum = 2;
event var, do, input: controllable;
event let, then, else, any, bool, possible, always, reachable;

plant controller {
  initial var;
  marked var;
  state var { var, input -> do if enum > 1; }
  state do { do -> then; let, then -> var; }
  state then { else, any, bool -> var; possible, always, reachable -> do; }
}

spec property {
  allow do if not controller.var;
  allow input if controller.var and controller.then;
}
