/*
 * Built by hscc 0.1.0 from lift.hsc --engine symbolic
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  plant Cabin, 3 states
 *    1  observer of Door for Main, 3 states
 *    2  plant Door, 3 states
 * Supervisor Main has guards on them.
 */

#ifndef LIFT_CONTROLLER_H
#define LIFT_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    LIFT_EV_ARRIVE, /* arrive: uncontrollable */
    LIFT_EV_CLOSE,  /* close: controllable */
    LIFT_EV_DOWN,   /* down: controllable */
    LIFT_EV_OPEN,   /* open: controllable */
    LIFT_EV_OPENED, /* opened: uncontrollable */
    LIFT_EV_UP,     /* up: controllable */
    LIFT_EVENT_COUNT
} lift_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[3];
    int_least32_t v_cabin_floor; /* Cabin.floor */
} lift_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void lift_reset(lift_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool lift_enabled(const lift_state *state, lift_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool lift_observe(lift_state *state, lift_event event);

/* Whether the event is controllable. */
bool lift_controllable(lift_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *lift_event_name(lift_event event);

#ifdef __cplusplus
}
#endif

#endif
