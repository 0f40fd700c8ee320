/*
 * Built by hscc 0.1.0 from words.hsc
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  supervisor Main, 1 state
 *    1  plant controller, 3 states
 */

#ifndef WORDS_CONTROLLER_H
#define WORDS_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    WORDS_EV_ALWAYS,    /* always: uncontrollable */
    WORDS_EV_ANY,       /* any: uncontrollable */
    WORDS_EV_BOOL,      /* bool: uncontrollable */
    WORDS_EV_DO,        /* do: controllable */
    WORDS_EV_ELSE,      /* else: uncontrollable */
    WORDS_EV_INPUT,     /* input: controllable */
    WORDS_EV_LET,       /* let: uncontrollable */
    WORDS_EV_POSSIBLE,  /* possible: uncontrollable */
    WORDS_EV_REACHABLE, /* reachable: uncontrollable */
    WORDS_EV_THEN,      /* then: uncontrollable */
    WORDS_EV_VAR,       /* var: controllable */
    WORDS_EVENT_COUNT
} words_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[2];
} words_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void words_reset(words_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool words_enabled(const words_state *state, words_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool words_observe(words_state *state, words_event event);

/* Whether the event is controllable. */
bool words_controllable(words_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *words_event_name(words_event event);

#ifdef __cplusplus
}
#endif

#endif
