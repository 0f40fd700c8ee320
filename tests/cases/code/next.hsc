// Its state has the type next_state, so nothing else in the C may have that name.
event go: controllable;
plant P { initial s; state s { go -> s; } }
spec S { initial s; state s { go -> s; } }
