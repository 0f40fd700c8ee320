/*
 * Built by hscc 0.1.0 from tank.hsc --engine symbolic
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 *    0  plant Valve, 3 states
 *    1  plant startup, 3 states
 * Supervisor Main has guards on them.
 */

#ifndef TANK_CONTROLLER_H
#define TANK_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    TANK_EV_CLOSE,                /* close: controllable */
    TANK_EV_DEMAND_FALSE,         /* demand[false]: uncontrollable */
    TANK_EV_DEMAND_TRUE,          /* demand[true]: uncontrollable */
    TANK_EV_DRAIN,                /* drain: controllable */
    TANK_EV_MODE_AUTOMATIC,       /* mode[automatic]: uncontrollable */
    TANK_EV_MODE_MANUAL,          /* mode[manual]: uncontrollable */
    TANK_EV_OPEN,                 /* open: controllable */
    TANK_EV_RISE,                 /* rise: uncontrollable */
    TANK_EV_START_DEMAND_FALSE,   /* start_demand[false]: uncontrollable */
    TANK_EV_START_DEMAND_TRUE,    /* start_demand[true]: uncontrollable */
    TANK_EV_START_MODE_AUTOMATIC, /* start_mode[automatic]: uncontrollable */
    TANK_EV_START_MODE_MANUAL,    /* start_mode[manual]: uncontrollable */
    TANK_EVENT_COUNT
} tank_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[2];
    int_least32_t v_mode; /* mode */
    bool v_demand; /* demand */
    int_least32_t v_tank_level; /* Tank.level */
    bool shared_0; /* Empty */
} tank_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void tank_reset(tank_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool tank_enabled(const tank_state *state, tank_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool tank_observe(tank_state *state, tank_event event);

/* Whether the event is controllable. */
bool tank_controllable(tank_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *tank_event_name(tank_event event);

#ifdef __cplusplus
}
#endif

#endif
