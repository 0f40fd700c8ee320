// `go` has one rule, and is disabled after one `go`. Some PLC compilers skip FOR i := n TO n.
event go, clear: controllable;
plant P { initial s; state s { go, clear -> s; } }
spec Once { initial a; state a { go -> b; } state b { clear -> a; } }
