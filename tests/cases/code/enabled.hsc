// In Structured Text the output enabled_ev_go and the value ENABLED_EV_GO would be one name.
event ev_go, go: controllable;
plant P { initial s; state s { ev_go, go -> s; } }
spec S { initial s; state s { go -> s; } }
