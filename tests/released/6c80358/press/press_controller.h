/*
 * Built by hscc 0.1.0 from press.hsc --engine symbolic
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  plant Ram, 2 states
 *    1  observer of Tool for Main, 6 states
 *    2  plant Tool, 4 states
 * Supervisor Main has guards on them.
 */

#ifndef PRESS_CONTROLLER_H
#define PRESS_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    PRESS_EV_CHATTER, /* chatter: uncontrollable */
    PRESS_EV_DONE,    /* done: uncontrollable */
    PRESS_EV_PRESS,   /* press: controllable */
    PRESS_EV_REPLACE, /* replace: controllable */
    PRESS_EVENT_COUNT
} press_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[3];
} press_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void press_reset(press_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool press_enabled(const press_state *state, press_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool press_observe(press_state *state, press_event event);

/* Whether the event is controllable. */
bool press_controllable(press_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *press_event_name(press_event event);

#ifdef __cplusplus
}
#endif

#endif
