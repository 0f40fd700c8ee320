/* A user's program, written against the headers that release 6c80358 generated. It uses only what
 * the manual promised: the calls and the names, and not the events' numbers or the state's fields. */
#include <assert.h>
#include <string.h>

#include "door_controller.h"
#include "line_controller.h"
#include "press_controller.h"
#include "tank_controller.h"

static void tank(void)
{
    void (*const reset)(tank_state *) = tank_reset;
    bool (*const enabled)(const tank_state *, tank_event) = tank_enabled;
    bool (*const observe)(tank_state *, tank_event) = tank_observe;
    bool (*const controllable)(tank_event) = tank_controllable;
    const char *(*const name)(tank_event) = tank_event_name;
    tank_state state, copy;
    int commands = 0;

    for (int event = 0; event < TANK_EVENT_COUNT; event++) {
        commands += controllable((tank_event)event);
    }
    assert(TANK_EVENT_COUNT == 12 && commands == 3);
    assert(strcmp(name(TANK_EV_MODE_MANUAL), "mode[manual]") == 0);
    assert(strcmp(name(TANK_EVENT_COUNT), "") == 0);

    reset(&state);
    assert(!enabled(&state, TANK_EV_OPEN));
    assert(observe(&state, TANK_EV_START_MODE_AUTOMATIC));
    assert(observe(&state, TANK_EV_START_DEMAND_FALSE));
    for (int fill = 0; fill < 2; fill++) {
        assert(observe(&state, TANK_EV_OPEN));
        assert(observe(&state, TANK_EV_RISE) && observe(&state, TANK_EV_RISE));
        assert(observe(&state, TANK_EV_CLOSE));
    }
    assert(!enabled(&state, TANK_EV_OPEN) && !enabled(&state, TANK_EV_DRAIN));
    assert(!observe(&state, TANK_EV_RISE));

    copy = state;
    assert(observe(&copy, TANK_EV_DEMAND_TRUE) && observe(&copy, TANK_EV_DRAIN));
    assert(enabled(&copy, TANK_EV_OPEN) && !enabled(&state, TANK_EV_OPEN));
    assert(observe(&state, TANK_EV_MODE_MANUAL) && enabled(&state, TANK_EV_DRAIN));
}

/* A start that cannot be controlled is refused. */
static void door(void)
{
    door_state state;

    door_reset(&state);
    assert(door_observe(&state, DOOR_EV_START_DOOR_MOVING));
    assert(!door_observe(&state, DOOR_EV_START_DOOR_ANGLE_2));
    assert(door_observe(&state, DOOR_EV_START_DOOR_ANGLE_1));
    assert(door_observe(&state, DOOR_EV_SWING) && !door_enabled(&state, DOOR_EV_PUSH));
    assert(door_observe(&state, DOOR_EV_PULL) && door_enabled(&state, DOOR_EV_PUSH));

    door_reset(&state);
    assert(door_observe(&state, DOOR_EV_START_DOOR_STILL));
    assert(!door_enabled(&state, DOOR_EV_START_DOOR_ANGLE_3));
    assert(door_enabled(&state, DOOR_EV_START_DOOR_ANGLE_2));
}

/* After two strokes the tool may have cracked unseen. */
static void press(void)
{
    press_state state;

    press_reset(&state);
    for (int stroke = 0; stroke < 2; stroke++) {
        assert(press_observe(&state, PRESS_EV_PRESS) && press_observe(&state, PRESS_EV_DONE));
    }
    assert(!press_enabled(&state, PRESS_EV_PRESS));
    assert(press_observe(&state, PRESS_EV_CHATTER) && press_observe(&state, PRESS_EV_REPLACE));
    assert(press_enabled(&state, PRESS_EV_PRESS));
}

/* The coordinator keeps the workers from taking one tool each. */
static void line(void)
{
    line_state state;

    line_reset(&state);
    assert(line_enabled(&state, LINE_EV_TAKE_2_2) && line_observe(&state, LINE_EV_TAKE_1_1));
    assert(!line_enabled(&state, LINE_EV_TAKE_2_2));
    assert(line_observe(&state, LINE_EV_TAKE_1_2) && line_observe(&state, LINE_EV_GIVE_1));
    assert(line_enabled(&state, LINE_EV_TAKE_2_2));
}

int main(void)
{
    tank();
    door();
    press();
    line();
    return 0;
}
