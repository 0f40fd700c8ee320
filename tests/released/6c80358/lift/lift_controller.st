(*
Built by hscc 0.1.0 from lift.hsc --engine symbolic
Do not edit: change the model and build again.

Its parts each follow the reported events, and an event needs the consent of all:
   0  plant Cabin, 3 states
   1  observer of Door for Main, 3 states
   2  plant Door, 3 states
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

TYPE lift_event : (
    LIFT_NONE,
    LIFT_EV_ARRIVE,
    LIFT_EV_CLOSE,
    LIFT_EV_DOWN,
    LIFT_EV_OPEN,
    LIFT_EV_OPENED,
    LIFT_EV_UP
);
END_TYPE

FUNCTION_BLOCK lift_controller
VAR_INPUT
    restart : BOOL;
    observed : lift_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
    enabled_arrive : BOOL; (* arrive: uncontrollable *)
    enabled_close : BOOL; (* close: controllable *)
    enabled_down : BOOL; (* down: controllable *)
    enabled_open : BOOL; (* open: controllable *)
    enabled_opened : BOOL; (* opened: uncontrollable *)
    enabled_up : BOOL; (* up: controllable *)
END_VAR
VAR CONSTANT
    (* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. *)
    FIRST_RULE : ARRAY [0..6] OF INT := [
         0,  1,  3,  4,  6,  8,  9
    ];
    (* The part that each rule is about. *)
    RULE_PART : ARRAY [0..8] OF INT := [
         0,  1,  2,  0,  1,  2,  1,  2,  0
    ];
    (* Where the row of each rule starts in NEXT_STATE. *)
    RULE_ROW : ARRAY [0..8] OF INT := [
         0,  3,  6,  9, 12, 15, 18, 21, 24
    ];
    (* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. *)
    NEXT_STATE : ARRAY [0..26] OF INT := [
        (* arrive in Cabin *)
        -1,  0,  0,
        (* close in of Door for Main *)
        -1, -1,  0,
        (* close in Door *)
        -1, -1,  0,
        (* down in Cabin *)
         2, -1, -1,
        (* open in of Door for Main *)
         1, -1, -1,
        (* open in Door *)
         1, -1, -1,
        (* opened in of Door for Main *)
        -1,  2, -1,
        (* opened in Door *)
        -1,  2, -1,
        (* up in Cabin *)
         1, -1, -1
    ];
END_VAR
VAR
    part_state : ARRAY [0..2] OF INT;
    is_enabled : ARRAY [0..5] OF BOOL;
    part_no : INT;
    event_no : INT;
    rule_no : INT;
    round_no : INT;
    first_round : INT;
    v_cabin_floor : DINT; (* Cabin.floor *)
END_VAR

impossible := FALSE;
(* The first call has a round 0 too, which finds what is enabled at the start. *)
FOR round_no := first_round TO 1 DO
    IF restart OR round_no = 0 THEN
        FOR part_no := 0 TO 2 DO
            part_state[part_no] := 0;
        END_FOR;
        v_cabin_floor := 0;
    ELSE
        CASE observed OF
            LIFT_NONE: event_no := -1;
            LIFT_EV_ARRIVE: event_no := 0;
            LIFT_EV_CLOSE: event_no := 1;
            LIFT_EV_DOWN: event_no := 2;
            LIFT_EV_OPEN: event_no := 3;
            LIFT_EV_OPENED: event_no := 4;
            LIFT_EV_UP: event_no := 5;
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
                0: (* arrive *)
                    v_cabin_floor := SEL(part_state[0] = 1 (* Cabin.rising *),
                        v_cabin_floor - 1,
                        v_cabin_floor + 1);
            END_CASE;
            FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
                part_state[RULE_PART[rule_no]] := NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]];
            END_FOR;
        END_IF;
    END_IF;

    FOR event_no := 0 TO 5 DO
        is_enabled[event_no] := TRUE;
        FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
            IF NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]] < 0 THEN
                is_enabled[event_no] := FALSE;
            END_IF;
        END_FOR;
    END_FOR;
    IF is_enabled[0] THEN (* arrive *)
        is_enabled[0] :=
            (* plant Cabin *)
            (SEL(part_state[0] = 1 (* Cabin.rising *),
                v_cabin_floor - 1 >= 0,
                v_cabin_floor + 1 <= 2));
    END_IF;
    IF is_enabled[2] THEN (* down *)
        is_enabled[2] :=
            (* supervisor Main *)
            part_state[1] = 0 AND v_cabin_floor >= 1;
    END_IF;
    IF is_enabled[3] THEN (* open *)
        is_enabled[3] :=
            (* supervisor Main *)
            part_state[0] = 0 (* Cabin.still *);
    END_IF;
    IF is_enabled[5] THEN (* up *)
        is_enabled[5] :=
            (* supervisor Main *)
            part_state[1] = 0 AND v_cabin_floor <= 1;
    END_IF;
END_FOR;
first_round := 1;
enabled_arrive := is_enabled[0];
enabled_close := is_enabled[1];
enabled_down := is_enabled[2];
enabled_open := is_enabled[3];
enabled_opened := is_enabled[4];
enabled_up := is_enabled[5];
END_FUNCTION_BLOCK
