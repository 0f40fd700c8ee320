//! The language server, through the protocol.

mod client;
mod conformance;
mod diagnostics;
mod features;
mod lifecycle;
mod synchronisation;

const RAILROAD: &str = include_str!("../../../examples/railroad.hsc");

/// Its supervisor must remember 40 events, so on either engine checking it ends only at a limit or by cancellation.
const HUGE: &str = "\
const N = 40;
event on, off: controllable, high;
event flicker: unobservable, high;
plant Lamp {
  initial new;
  state new { on, off -> new; flicker -> wearing; }
  state wearing { on -> aged[1]; }
  state aged[k in 1..N] { on, off -> aged[k + 1] if k < N; }
}
spec Turns { allow off if not Lamp.aged[N - 1]; }
supervisor All { spec Turns; }
";
