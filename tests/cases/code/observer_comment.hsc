// With `--engine symbolic` it has an observer, which the comments in the code name.
event go, fix: controllable;
event done;
event wear: unobservable;
plant T { initial ok; state ok { go -> busy; fix -> ok; } state busy { done -> ok; wear -> dull; } state dull { done -> worn; } state worn { fix -> ok; go -> broken; } state broken; }
spec S { never T.broken; }
