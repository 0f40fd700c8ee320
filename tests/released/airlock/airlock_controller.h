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

#ifndef AIRLOCK_CONTROLLER_H
#define AIRLOCK_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    AIRLOCK_EV_CLOSE_1,   /* close[1]: controllable */
    AIRLOCK_EV_CLOSE_2,   /* close[2]: controllable */
    AIRLOCK_EV_EVACUATED, /* evacuated: uncontrollable */
    AIRLOCK_EV_OPEN_1,    /* open[1]: controllable */
    AIRLOCK_EV_OPEN_2,    /* open[2]: controllable */
    AIRLOCK_EV_PUMP,      /* pump: controllable */
    AIRLOCK_EV_SHUT_1,    /* shut[1]: uncontrollable */
    AIRLOCK_EV_SHUT_2,    /* shut[2]: uncontrollable */
    AIRLOCK_EV_VENT,      /* vent: controllable */
    AIRLOCK_EV_VENTED,    /* vented: uncontrollable */
    AIRLOCK_EVENT_COUNT
} airlock_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[7];
} airlock_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void airlock_reset(airlock_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool airlock_enabled(const airlock_state *state, airlock_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool airlock_observe(airlock_state *state, airlock_event event);

/* Whether the event is controllable. */
bool airlock_controllable(airlock_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *airlock_event_name(airlock_event event);

#ifdef __cplusplus
}
#endif

#endif
