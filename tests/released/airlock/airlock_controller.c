/*
 * Built by hscc 0.1.0 from airlock.hsc --modular
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  supervisor Doors.1, 2 states
 *    1  supervisor Doors.2, 2 states
 *    2  supervisor Pressure.1, 2 states
 *    3  supervisor Pressure.2, 2 states
 *    4  plant Door[1], 3 states
 *    5  plant Door[2], 3 states
 *    6  plant Lock, 4 states
 */

#include "airlock_controller.h"

static const struct {
    const char *name;
    bool controllable;
} EVENTS[AIRLOCK_EVENT_COUNT + 1] = {
    {"close[1]", true},
    {"close[2]", true},
    {"evacuated", false},
    {"open[1]", true},
    {"open[2]", true},
    {"pump", true},
    {"shut[1]", false},
    {"shut[2]", false},
    {"vent", true},
    {"vented", false},
    {"", false}
};

/* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. */
static const int_least8_t FIRST_RULE[11] = {
     0,  1,  2,  5,  8, 11, 14, 16, 18, 21, 24
};

/* The part that each rule is about. */
static const int_least8_t RULE_PART[24] = {
     4,  5,  1,  2,  6,  0,  2,  4,  1,  3,  5,  0,  2,  6,  2,  4,
     3,  5,  1,  3,  6,  0,  3,  6
};

/* Where the row of each rule starts in NEXT_STATE. */
static const int_least8_t RULE_ROW[24] = {
     0,  3,  6,  8, 10, 14, 16, 18, 21, 23, 25, 28, 30, 32, 36, 38,
    41, 43, 46, 48, 50, 54, 56, 58
};

/* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. */
static const int_least8_t NEXT_STATE[62] = {
    /* close[1] in Door[1] */
    -1,  2, -1,
    /* close[2] in Door[2] */
    -1,  2, -1,
    /* evacuated in Doors.2 */
     1, -1,
    /* evacuated in Pressure.1 */
    -1,  0,
    /* evacuated in Lock */
    -1,  2, -1, -1,
    /* open[1] in Doors.1 */
     0, -2,
    /* open[1] in Pressure.1 */
     1, -2,
    /* open[1] in Door[1] */
     1, -1, -1,
    /* open[2] in Doors.2 */
    -2,  1,
    /* open[2] in Pressure.2 */
     1, -2,
    /* open[2] in Door[2] */
     1, -1, -1,
    /* pump in Doors.1 */
     1, -1,
    /* pump in Pressure.1 */
     1, -2,
    /* pump in Lock */
     1, -1, -1, -1,
    /* shut[1] in Pressure.1 */
    -1,  0,
    /* shut[1] in Door[1] */
    -1, -1,  0,
    /* shut[2] in Pressure.2 */
    -1,  0,
    /* shut[2] in Door[2] */
    -1, -1,  0,
    /* vent in Doors.2 */
    -1,  0,
    /* vent in Pressure.2 */
     1, -2,
    /* vent in Lock */
    -1, -1,  3, -1,
    /* vented in Doors.1 */
    -1,  0,
    /* vented in Pressure.2 */
    -1,  0,
    /* vented in Lock */
    -1, -1, -1,  0
};

static bool is_event(airlock_event event)
{
    long number = (long)event;
    return number >= 0 && number < (long)AIRLOCK_EVENT_COUNT;
}

static int_least8_t next_state(const airlock_state *state, long rule)
{
    return NEXT_STATE[(long)RULE_ROW[rule] + state->part[RULE_PART[rule]]];
}

void airlock_reset(airlock_state *state)
{
    for (long part = 0; part < 7; part++) {
        state->part[part] = 0;
    }
}

bool airlock_enabled(const airlock_state *state, airlock_event event)
{
    if (!is_event(event)) {
        return false;
    }
    for (long rule = FIRST_RULE[event]; rule < FIRST_RULE[event + 1]; rule++) {
        if (next_state(state, rule) < 0) {
            return false;
        }
    }
    return true;
}

bool airlock_observe(airlock_state *state, airlock_event event)
{
    if (!airlock_enabled(state, event)) {
        return false;
    }
    for (long rule = FIRST_RULE[event]; rule < FIRST_RULE[event + 1]; rule++) {
        state->part[RULE_PART[rule]] = next_state(state, rule);
    }
    return true;
}

bool airlock_controllable(airlock_event event)
{
    return is_event(event) && EVENTS[event].controllable;
}

const char *airlock_event_name(airlock_event event)
{
    return is_event(event) ? EVENTS[event].name : "";
}
