// hscc convert THIS x.cif; cif2cif x.cif -t elim-self. Expected: valid CIF, or a note.
event c: controllable;
plant P { var x: 0..3 = 0; initial s; marked s; state s { c -> s do x := x + 4; } }
