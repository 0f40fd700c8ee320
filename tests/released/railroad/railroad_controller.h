/*
 * Built by hscc 0.1.0 from railroad.hsc
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  supervisor Main, 3 states
 *    1  plant Train[1], 2 states
 *    2  plant Train[2], 2 states
 */

#ifndef RAILROAD_CONTROLLER_H
#define RAILROAD_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    RAILROAD_EV_ARRIVE_1, /* arrive[1]: controllable */
    RAILROAD_EV_ARRIVE_2, /* arrive[2]: controllable */
    RAILROAD_EV_ENTER_1,  /* enter[1]: controllable */
    RAILROAD_EV_ENTER_2,  /* enter[2]: controllable */
    RAILROAD_EV_WAIT_1,   /* wait[1]: controllable */
    RAILROAD_EV_WAIT_2,   /* wait[2]: controllable */
    RAILROAD_EVENT_COUNT
} railroad_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[3];
} railroad_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void railroad_reset(railroad_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool railroad_enabled(const railroad_state *state, railroad_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool railroad_observe(railroad_state *state, railroad_event event);

/* Whether the event is controllable. */
bool railroad_controllable(railroad_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *railroad_event_name(railroad_event event);

#ifdef __cplusplus
}
#endif

#endif
