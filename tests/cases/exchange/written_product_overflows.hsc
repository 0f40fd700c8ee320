// hscc convert THIS x.cif; cif2cif x.cif -t elim-self. Expected: valid CIF, or a note.
event c: controllable;
plant P { var x: 0..100000 = 0; initial s; marked s; state s { c -> s if x * x < 10 do x := x + 1; } }
