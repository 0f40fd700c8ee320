// Some PLC compilers fail on LINT#-5000000001.
event go: controllable;
plant P { var x: -5000000001..-5000000000 = -5000000001; initial s; state s { go -> s do x := x + 1; } }
spec S { allow go if P.x < -5000000000; }
