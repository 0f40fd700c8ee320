/*
 * Built by hscc 0.1.0 from small_factory.hsc --flat
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  supervisor Main, 3 states
 *    1  plant Machine[1], 3 states
 *    2  plant Machine[2], 3 states
 */

#include "small_factory_controller.h"

static const struct {
    const char *name;
    bool controllable;
} EVENTS[SMALL_FACTORY_EVENT_COUNT + 1] = {
    {"fail[1]", false},
    {"fail[2]", false},
    {"finish[1]", false},
    {"finish[2]", false},
    {"repair[1]", true},
    {"repair[2]", true},
    {"start[1]", true},
    {"start[2]", true},
    {"", false}
};

/* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. */
static const int_least8_t FIRST_RULE[9] = {
     0,  1,  3,  5,  6,  8, 10, 12, 14
};

/* The part that each rule is about. */
static const int_least8_t RULE_PART[14] = {
     1,  0,  2,  0,  1,  2,  0,  1,  0,  2,  0,  1,  0,  2
};

/* Where the row of each rule starts in NEXT_STATE. */
static const int_least8_t RULE_ROW[14] = {
     0,  3,  6,  9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 39
};

/* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. */
static const int_least8_t NEXT_STATE[42] = {
    /* fail[1] in Machine[1] */
    -1,  2, -1,
    /* fail[2] in Main */
     2,  1, -1,
    /* fail[2] in Machine[2] */
    -1,  2, -1,
    /* finish[1] in Main */
     1, -1,  1,
    /* finish[1] in Machine[1] */
    -1,  0, -1,
    /* finish[2] in Machine[2] */
    -1,  0, -1,
    /* repair[1] in Main */
     0, -1, -2,
    /* repair[1] in Machine[1] */
    -1, -1,  0,
    /* repair[2] in Main */
    -1,  1,  0,
    /* repair[2] in Machine[2] */
    -1, -1,  0,
    /* start[1] in Main */
     0, -2,  2,
    /* start[1] in Machine[1] */
     1, -1, -1,
    /* start[2] in Main */
    -2,  0, -1,
    /* start[2] in Machine[2] */
     1, -1, -1
};

static bool is_event(small_factory_event event)
{
    long number = (long)event;
    return number >= 0 && number < (long)SMALL_FACTORY_EVENT_COUNT;
}

static int_least8_t next_state(const small_factory_state *state, long rule)
{
    return NEXT_STATE[(long)RULE_ROW[rule] + state->part[RULE_PART[rule]]];
}

void small_factory_reset(small_factory_state *state)
{
    for (long part = 0; part < 3; part++) {
        state->part[part] = 0;
    }
}

bool small_factory_enabled(const small_factory_state *state, small_factory_event event)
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

bool small_factory_observe(small_factory_state *state, small_factory_event event)
{
    if (!small_factory_enabled(state, event)) {
        return false;
    }
    for (long rule = FIRST_RULE[event]; rule < FIRST_RULE[event + 1]; rule++) {
        state->part[RULE_PART[rule]] = next_state(state, rule);
    }
    return true;
}

bool small_factory_controllable(small_factory_event event)
{
    return is_event(event) && EVENTS[event].controllable;
}

const char *small_factory_event_name(small_factory_event event)
{
    return is_event(event) ? EVENTS[event].name : "";
}
