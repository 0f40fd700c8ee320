// hscc convert THIS r.wmod; hscc check r.wmod | expected: a supervisor.
event a: controllable;
plant P { var x: 0..1 = any; initial s; state s { a -> s; } }
spec Q { var y: 0..1 = 0; initial s; state s { a -> s; } }
spec R { marked if Q.y != P.x; }
