/*
 * Built by hscc 0.1.0 from small_factory.hsc --flat
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  supervisor Main, 3 states
 *    1  plant Machine[1], 3 states
 *    2  plant Machine[2], 3 states
 */

#ifndef SMALL_FACTORY_CONTROLLER_H
#define SMALL_FACTORY_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    SMALL_FACTORY_EV_FAIL_1,   /* fail[1]: uncontrollable */
    SMALL_FACTORY_EV_FAIL_2,   /* fail[2]: uncontrollable */
    SMALL_FACTORY_EV_FINISH_1, /* finish[1]: uncontrollable */
    SMALL_FACTORY_EV_FINISH_2, /* finish[2]: uncontrollable */
    SMALL_FACTORY_EV_REPAIR_1, /* repair[1]: controllable */
    SMALL_FACTORY_EV_REPAIR_2, /* repair[2]: controllable */
    SMALL_FACTORY_EV_START_1,  /* start[1]: controllable */
    SMALL_FACTORY_EV_START_2,  /* start[2]: controllable */
    SMALL_FACTORY_EVENT_COUNT
} small_factory_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[3];
} small_factory_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void small_factory_reset(small_factory_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool small_factory_enabled(const small_factory_state *state, small_factory_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool small_factory_observe(small_factory_state *state, small_factory_event event);

/* Whether the event is controllable. */
bool small_factory_controllable(small_factory_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *small_factory_event_name(small_factory_event event);

#ifdef __cplusplus
}
#endif

#endif
