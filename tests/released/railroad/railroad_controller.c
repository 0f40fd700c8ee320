/*
 * Built by hscc 0.1.0 from railroad.hsc
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  supervisor Main, 3 states
 *    1  plant Train[1], 2 states
 *    2  plant Train[2], 2 states
 */

#include "railroad_controller.h"

static const struct {
    const char *name;
    bool controllable;
} EVENTS[RAILROAD_EVENT_COUNT + 1] = {
    {"arrive[1]", true},
    {"arrive[2]", true},
    {"enter[1]", true},
    {"enter[2]", true},
    {"wait[1]", true},
    {"wait[2]", true},
    {"", false}
};

/* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. */
static const int_least8_t FIRST_RULE[7] = {
     0,  2,  4,  5,  6,  8, 10
};

/* The part that each rule is about. */
static const int_least8_t RULE_PART[10] = {
     0,  1,  0,  2,  1,  2,  0,  1,  0,  2
};

/* Where the row of each rule starts in NEXT_STATE. */
static const int_least8_t RULE_ROW[10] = {
     0,  3,  5,  8, 10, 12, 14, 17, 19, 22
};

/* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. */
static const int_least8_t NEXT_STATE[24] = {
    /* arrive[1] in Main */
     1,  1, -2,
    /* arrive[1] in Train[1] */
     1, -1,
    /* arrive[2] in Main */
     2, -2,  2,
    /* arrive[2] in Train[2] */
     1, -1,
    /* enter[1] in Train[1] */
    -1,  0,
    /* enter[2] in Train[2] */
    -1,  0,
    /* wait[1] in Main */
    -1,  0, -1,
    /* wait[1] in Train[1] */
    -1,  0,
    /* wait[2] in Main */
    -1, -1,  0,
    /* wait[2] in Train[2] */
    -1,  0
};

static bool is_event(railroad_event event)
{
    long number = (long)event;
    return number >= 0 && number < (long)RAILROAD_EVENT_COUNT;
}

static int_least8_t next_state(const railroad_state *state, long rule)
{
    return NEXT_STATE[(long)RULE_ROW[rule] + state->part[RULE_PART[rule]]];
}

void railroad_reset(railroad_state *state)
{
    for (long part = 0; part < 3; part++) {
        state->part[part] = 0;
    }
}

bool railroad_enabled(const railroad_state *state, railroad_event event)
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

bool railroad_observe(railroad_state *state, railroad_event event)
{
    if (!railroad_enabled(state, event)) {
        return false;
    }
    for (long rule = FIRST_RULE[event]; rule < FIRST_RULE[event + 1]; rule++) {
        state->part[RULE_PART[rule]] = next_state(state, rule);
    }
    return true;
}

bool railroad_controllable(railroad_event event)
{
    return is_event(event) && EVENTS[event].controllable;
}

const char *railroad_event_name(railroad_event event)
{
    return is_event(event) ? EVENTS[event].name : "";
}
