/*
 * Built by hscc 0.1.0 from factory.cif
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  supervisor Main, 3 states
 *    1  plant Machine_1, 3 states
 *    2  plant Machine_2, 3 states
 */

#ifndef FACTORY_CONTROLLER_H
#define FACTORY_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    FACTORY_EV_FAIL_1,   /* fail_1: uncontrollable */
    FACTORY_EV_FAIL_2,   /* fail_2: uncontrollable */
    FACTORY_EV_FINISH_1, /* finish_1: uncontrollable */
    FACTORY_EV_FINISH_2, /* finish_2: uncontrollable */
    FACTORY_EV_REPAIR_1, /* repair_1: controllable */
    FACTORY_EV_REPAIR_2, /* repair_2: controllable */
    FACTORY_EV_START_1,  /* start_1: controllable */
    FACTORY_EV_START_2,  /* start_2: controllable */
    FACTORY_EVENT_COUNT
} factory_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[3];
} factory_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void factory_reset(factory_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool factory_enabled(const factory_state *state, factory_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool factory_observe(factory_state *state, factory_event event);

/* Whether the event is controllable. */
bool factory_controllable(factory_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *factory_event_name(factory_event event);

#ifdef __cplusplus
}
#endif

#endif
