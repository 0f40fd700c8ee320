// The closed loop blocks after `go`, so `--modular` must add a coordinator that disables it.
// `go` is idle in `Gate || Stay`, and with N = 12 the product is too large to be searched whole.

const N = 12;

event go, leave: controllable;
event tick[1..N];

// `Once` does `go` at most once, and `Twice` needs it an even number of times.
plant Once { initial a; state a { go -> b; } state b; }
plant Twice { initial a; marked a; state a { go -> b; } state b { go -> a; } }

plant Gate { initial open; state open { go -> open; leave -> shut; } state shut; }
spec Stay { alphabet leave; initial s; state s; }

// These refuse nothing and only make the product large.
plant Toggle[i in 1..N] {
  initial a;
  state a { tick[i] -> b; go -> a; }
  state b { tick[i] -> a; go -> b; }
}
