/*
 * Built by hscc 0.1.0 from waters.wmod
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  supervisor Main, 3 states
 *    1  plant Machine_1, 3 states
 *    2  plant Machine_2, 3 states
 */

#ifndef WATERS_CONTROLLER_H
#define WATERS_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    WATERS_EV_FAIL_1,   /* fail_1: uncontrollable */
    WATERS_EV_FAIL_2,   /* fail_2: uncontrollable */
    WATERS_EV_FINISH_1, /* finish_1: uncontrollable */
    WATERS_EV_FINISH_2, /* finish_2: uncontrollable */
    WATERS_EV_REPAIR_1, /* repair_1: controllable */
    WATERS_EV_REPAIR_2, /* repair_2: controllable */
    WATERS_EV_START_1,  /* start_1: controllable */
    WATERS_EV_START_2,  /* start_2: controllable */
    WATERS_EVENT_COUNT
} waters_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[3];
} waters_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void waters_reset(waters_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool waters_enabled(const waters_state *state, waters_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool waters_observe(waters_state *state, waters_event event);

/* Whether the event is controllable. */
bool waters_controllable(waters_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *waters_event_name(waters_event event);

#ifdef __cplusplus
}
#endif

#endif
