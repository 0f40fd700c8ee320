/*
 * Built by hscc 0.1.0 from door.hsc --engine symbolic
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  plant Door, 2 states
 *    1  plant startup, 3 states
 * Supervisor Main has guards on them.
 */

#ifndef DOOR_CONTROLLER_H
#define DOOR_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    DOOR_EV_PULL,               /* pull: controllable */
    DOOR_EV_PUSH,               /* push: controllable */
    DOOR_EV_START_DOOR_ANGLE_0, /* start_Door_angle[0]: uncontrollable */
    DOOR_EV_START_DOOR_ANGLE_1, /* start_Door_angle[1]: uncontrollable */
    DOOR_EV_START_DOOR_ANGLE_2, /* start_Door_angle[2]: uncontrollable */
    DOOR_EV_START_DOOR_ANGLE_3, /* start_Door_angle[3]: uncontrollable */
    DOOR_EV_START_DOOR_MOVING,  /* start_Door_moving: uncontrollable */
    DOOR_EV_START_DOOR_STILL,   /* start_Door_still: uncontrollable */
    DOOR_EV_SWING,              /* swing: uncontrollable */
    DOOR_EVENT_COUNT
} door_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[2];
    int_least32_t v_door_angle; /* Door.angle */
} door_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void door_reset(door_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool door_enabled(const door_state *state, door_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool door_observe(door_state *state, door_event event);

/* Whether the event is controllable. */
bool door_controllable(door_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *door_event_name(door_event event);

#ifdef __cplusplus
}
#endif

#endif
