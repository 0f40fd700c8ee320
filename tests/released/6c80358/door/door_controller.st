(*
Built by hscc 0.1.0 from door.hsc --engine symbolic
Do not edit: change the model and build again.

Its parts each follow the reported events, and an event needs the consent of all:
   0  plant Door, 2 states
   1  plant startup, 3 states
Supervisor Main has guards on them.

Scan cycle:
  1. Call the block once for each event that has happened, in their order, or once with the
     NONE value if there was none. Always assign the input observed: it keeps its value
     between calls, and every call counts as one occurrence.
  2. Start a controllable event only while its enabled output is TRUE. Report it by a call at
     once, before reading any other enabled output.
  3. If the output impossible is TRUE, the event of that call was not enabled, so the plant
     has left its model. The state is kept, and the next call clears the output.
A call with restart TRUE returns to the initial state and ignores the event.
*)

TYPE door_event : (
    DOOR_NONE,
    DOOR_EV_PULL,
    DOOR_EV_PUSH,
    DOOR_EV_START_DOOR_ANGLE_0,
    DOOR_EV_START_DOOR_ANGLE_1,
    DOOR_EV_START_DOOR_ANGLE_2,
    DOOR_EV_START_DOOR_ANGLE_3,
    DOOR_EV_START_DOOR_MOVING,
    DOOR_EV_START_DOOR_STILL,
    DOOR_EV_SWING
);
END_TYPE

FUNCTION_BLOCK door_controller
VAR_INPUT
    restart : BOOL;
    observed : door_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
    enabled_pull : BOOL; (* pull: controllable *)
    enabled_push : BOOL; (* push: controllable *)
    enabled_start_door_angle_0 : BOOL; (* start_Door_angle[0]: uncontrollable *)
    enabled_start_door_angle_1 : BOOL; (* start_Door_angle[1]: uncontrollable *)
    enabled_start_door_angle_2 : BOOL; (* start_Door_angle[2]: uncontrollable *)
    enabled_start_door_angle_3 : BOOL; (* start_Door_angle[3]: uncontrollable *)
    enabled_start_door_moving : BOOL; (* start_Door_moving: uncontrollable *)
    enabled_start_door_still : BOOL; (* start_Door_still: uncontrollable *)
    enabled_swing : BOOL; (* swing: uncontrollable *)
END_VAR
VAR CONSTANT
    (* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. *)
    FIRST_RULE : ARRAY [0..9] OF INT := [
         0,  1,  2,  2,  2,  2,  2,  2,  2,  3
    ];
    (* The part that each rule is about. *)
    RULE_PART : ARRAY [0..2] OF INT := [
         0,  0,  0
    ];
    (* Where the row of each rule starts in NEXT_STATE. *)
    RULE_ROW : ARRAY [0..2] OF INT := [
         0,  2,  4
    ];
    (* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. *)
    NEXT_STATE : ARRAY [0..5] OF INT := [
        (* pull in Door *)
         0, -1,
        (* push in Door *)
         1, -1,
        (* swing in Door *)
        -1,  0
    ];
END_VAR
VAR
    part_state : ARRAY [0..1] OF INT;
    is_enabled : ARRAY [0..8] OF BOOL;
    part_no : INT;
    event_no : INT;
    rule_no : INT;
    round_no : INT;
    first_round : INT;
    v_door_angle : DINT; (* Door.angle *)
END_VAR

impossible := FALSE;
(* The first call has a round 0 too, which finds what is enabled at the start. *)
FOR round_no := first_round TO 1 DO
    IF restart OR round_no = 0 THEN
        FOR part_no := 0 TO 1 DO
            part_state[part_no] := 0;
        END_FOR;
        v_door_angle := 0;
    ELSE
        CASE observed OF
            DOOR_NONE: event_no := -1;
            DOOR_EV_PULL: event_no := 0;
            DOOR_EV_PUSH: event_no := 1;
            DOOR_EV_START_DOOR_ANGLE_0: event_no := 2;
            DOOR_EV_START_DOOR_ANGLE_1: event_no := 3;
            DOOR_EV_START_DOOR_ANGLE_2: event_no := 4;
            DOOR_EV_START_DOOR_ANGLE_3: event_no := 5;
            DOOR_EV_START_DOOR_MOVING: event_no := 6;
            DOOR_EV_START_DOOR_STILL: event_no := 7;
            DOOR_EV_SWING: event_no := 8;
        ELSE
            event_no := -2;
        END_CASE;
        IF event_no >= 0 THEN
            impossible := NOT is_enabled[event_no];
        ELSE
            impossible := event_no = -2;
        END_IF;
        IF event_no >= 0 AND NOT impossible THEN
            CASE event_no OF
                0: (* pull *)
                    v_door_angle := v_door_angle - 1;
                2: (* start_Door_angle[0] *)
                    part_state[1] := 2 (* startup.running *);
                    v_door_angle := 0;
                3: (* start_Door_angle[1] *)
                    part_state[1] := 2 (* startup.running *);
                    v_door_angle := 1;
                4: (* start_Door_angle[2] *)
                    part_state[1] := 2 (* startup.running *);
                    v_door_angle := 2;
                5: (* start_Door_angle[3] *)
                    part_state[1] := 2 (* startup.running *);
                    v_door_angle := 3;
                6: (* start_Door_moving *)
                    part_state[0] := 1 (* Door.moving *);
                    part_state[1] := 1 (* startup.step_2 *);
                7: (* start_Door_still *)
                    part_state[0] := 0 (* Door.still *);
                    part_state[1] := 1 (* startup.step_2 *);
                8: (* swing *)
                    v_door_angle := v_door_angle + 1;
            END_CASE;
            FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
                part_state[RULE_PART[rule_no]] := NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]];
            END_FOR;
        END_IF;
    END_IF;

    FOR event_no := 0 TO 8 DO
        is_enabled[event_no] := TRUE;
        FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
            IF NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]] < 0 THEN
                is_enabled[event_no] := FALSE;
            END_IF;
        END_FOR;
    END_FOR;
    IF is_enabled[0] THEN (* pull *)
        is_enabled[0] :=
            (* plant Door *)
            v_door_angle > 0 AND v_door_angle - 1 >= 0
            (* plant startup *)
            AND part_state[1] = 2 (* startup.running *);
    END_IF;
    IF is_enabled[1] THEN (* push *)
        is_enabled[1] :=
            (* plant Door *)
            v_door_angle < 3
            (* plant startup *)
            AND part_state[1] = 2 (* startup.running *)
            (* supervisor Main *)
            AND v_door_angle <= 1;
    END_IF;
    IF is_enabled[2] THEN (* start_Door_angle[0] *)
        is_enabled[2] :=
            (* plant startup *)
            part_state[1] = 1 (* startup.step_2 *);
    END_IF;
    IF is_enabled[3] THEN (* start_Door_angle[1] *)
        is_enabled[3] :=
            (* plant startup *)
            part_state[1] = 1 (* startup.step_2 *);
    END_IF;
    IF is_enabled[4] THEN (* start_Door_angle[2] *)
        is_enabled[4] :=
            (* plant startup *)
            part_state[1] = 1 (* startup.step_2 *) AND part_state[0] = 0 (* Door.still *);
    END_IF;
    IF is_enabled[5] THEN (* start_Door_angle[3] *)
        is_enabled[5] :=
            (* plant startup *)
            FALSE;
    END_IF;
    IF is_enabled[6] THEN (* start_Door_moving *)
        is_enabled[6] :=
            (* plant startup *)
            part_state[1] = 0 (* startup.step_1 *);
    END_IF;
    IF is_enabled[7] THEN (* start_Door_still *)
        is_enabled[7] :=
            (* plant startup *)
            part_state[1] = 0 (* startup.step_1 *);
    END_IF;
    IF is_enabled[8] THEN (* swing *)
        is_enabled[8] :=
            (* plant Door *)
            v_door_angle + 1 <= 3
            (* plant startup *)
            AND part_state[1] = 2 (* startup.running *);
    END_IF;
END_FOR;
first_round := 1;
enabled_pull := is_enabled[0];
enabled_push := is_enabled[1];
enabled_start_door_angle_0 := is_enabled[2];
enabled_start_door_angle_1 := is_enabled[3];
enabled_start_door_angle_2 := is_enabled[4];
enabled_start_door_angle_3 := is_enabled[5];
enabled_start_door_moving := is_enabled[6];
enabled_start_door_still := is_enabled[7];
enabled_swing := is_enabled[8];
END_FUNCTION_BLOCK
