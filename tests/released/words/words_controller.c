/*
 * Built by hscc 0.1.0 from words.hsc
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  supervisor Main, 1 state
 *    1  plant controller, 3 states
 */

#include "words_controller.h"

static const struct {
    const char *name;
    bool controllable;
} EVENTS[WORDS_EVENT_COUNT + 1] = {
    {"always", false},
    {"any", false},
    {"bool", false},
    {"do", true},
    {"else", false},
    {"input", true},
    {"let", false},
    {"possible", false},
    {"reachable", false},
    {"then", false},
    {"var", true},
    {"", false}
};

/* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. */
static const int_least8_t FIRST_RULE[12] = {
     0,  1,  2,  3,  4,  5,  7,  8,  9, 10, 11, 12
};

/* The part that each rule is about. */
static const int_least8_t RULE_PART[12] = {
     1,  1,  1,  1,  1,  0,  1,  1,  1,  1,  1,  1
};

/* Where the row of each rule starts in NEXT_STATE. */
static const int_least8_t RULE_ROW[12] = {
     0,  3,  6,  9, 12, 15, 16, 19, 22, 25, 28, 31
};

/* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. */
static const int_least8_t NEXT_STATE[34] = {
    /* always in controller */
    -1, -1,  1,
    /* any in controller */
    -1, -1,  0,
    /* bool in controller */
    -1, -1,  0,
    /* do in controller */
    -1,  2, -1,
    /* else in controller */
    -1, -1,  0,
    /* input in Main */
    -2,
    /* input in controller */
     1, -1, -1,
    /* let in controller */
    -1,  0, -1,
    /* possible in controller */
    -1, -1,  1,
    /* reachable in controller */
    -1, -1,  1,
    /* then in controller */
    -1,  0, -1,
    /* var in controller */
     1, -1, -1
};

static bool is_event(words_event event)
{
    long number = (long)event;
    return number >= 0 && number < (long)WORDS_EVENT_COUNT;
}

static int_least8_t next_state(const words_state *state, long rule)
{
    return NEXT_STATE[(long)RULE_ROW[rule] + state->part[RULE_PART[rule]]];
}

void words_reset(words_state *state)
{
    for (long part = 0; part < 2; part++) {
        state->part[part] = 0;
    }
}

bool words_enabled(const words_state *state, words_event event)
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

bool words_observe(words_state *state, words_event event)
{
    if (!words_enabled(state, event)) {
        return false;
    }
    for (long rule = FIRST_RULE[event]; rule < FIRST_RULE[event + 1]; rule++) {
        state->part[RULE_PART[rule]] = next_state(state, rule);
    }
    return true;
}

bool words_controllable(words_event event)
{
    return is_event(event) && EVENTS[event].controllable;
}

const char *words_event_name(words_event event)
{
    return is_event(event) ? EVENTS[event].name : "";
}
