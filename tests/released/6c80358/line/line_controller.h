/*
 * Built by hscc 0.1.0 from line.hsc --modular --engine symbolic
 * Do not edit: change the model and build again.
 *
 * Its parts each follow the reported events, and an event needs the consent of all:
 * Supervisor Tool[1] has guards on them.
 * Supervisor Tool[2] has guards on them.
 * Supervisor Coordinator1 has guards on them.
 */

#ifndef LINE_CONTROLLER_H
#define LINE_CONTROLLER_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The observable events. Their numbers may change when the model does. */
typedef enum {
    LINE_EV_GIVE_1,   /* give[1]: controllable */
    LINE_EV_GIVE_2,   /* give[2]: controllable */
    LINE_EV_TAKE_1_1, /* take[1,1]: controllable */
    LINE_EV_TAKE_1_2, /* take[1,2]: controllable */
    LINE_EV_TAKE_2_1, /* take[2,1]: controllable */
    LINE_EV_TAKE_2_2, /* take[2,2]: controllable */
    LINE_EVENT_COUNT
} line_event;

/* All that the controller remembers. It may be copied. */
typedef struct {
    int_least8_t part[1];
    int_least32_t v_worker_1_held; /* Worker[1].held */
    int_least32_t v_worker_2_held; /* Worker[2].held */
    int_least32_t v_tool_1_owner; /* Tool[1].owner */
    int_least32_t v_tool_2_owner; /* Tool[2].owner */
} line_state;

/* Starts afresh. Call it first, with the plant in its initial state. */
void line_reset(line_state *state);

/* Whether the event may happen now. Ask before each controllable event. */
bool line_enabled(const line_state *state, line_event event);

/* Reports an event that has happened, controllable or not. If it is not enabled, the plant has
 * left its model: the result is false, and the state stays as it was. */
bool line_observe(line_state *state, line_event event);

/* Whether the event is controllable. */
bool line_controllable(line_event event);

/* The name of the event in the model, in UTF-8, or "" if there is no such event. */
const char *line_event_name(line_event event);

#ifdef __cplusplus
}
#endif

#endif
