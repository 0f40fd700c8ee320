(*
Built by hscc 0.1.0 from press.hsc --engine symbolic
Do not edit: change the model and build again.

Its parts each follow the reported events, and an event needs the consent of all:
   0  plant Ram, 2 states
   1  observer of Tool for Main, 6 states
   2  plant Tool, 4 states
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

TYPE press_event : (
    PRESS_NONE,
    PRESS_EV_CHATTER,
    PRESS_EV_DONE,
    PRESS_EV_PRESS,
    PRESS_EV_REPLACE
);
END_TYPE

FUNCTION_BLOCK press_controller
VAR_INPUT
    restart : BOOL;
    observed : press_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
    enabled_chatter : BOOL; (* chatter: uncontrollable *)
    enabled_done : BOOL; (* done: uncontrollable *)
    enabled_press : BOOL; (* press: controllable *)
    enabled_replace : BOOL; (* replace: controllable *)
END_VAR
VAR CONSTANT
    (* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. *)
    FIRST_RULE : ARRAY [0..4] OF INT := [
         0,  2,  5,  6,  9
    ];
    (* The part that each rule is about. *)
    RULE_PART : ARRAY [0..8] OF INT := [
         1,  2,  0,  1,  2,  0,  0,  1,  2
    ];
    (* Where the row of each rule starts in NEXT_STATE. *)
    RULE_ROW : ARRAY [0..8] OF INT := [
         0,  6, 10, 12, 18, 22, 24, 26, 32
    ];
    (* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. *)
    NEXT_STATE : ARRAY [0..35] OF INT := [
        (* chatter in of Tool for Main *)
        -1, -1,  3,  3,  5,  5,
        (* chatter in Tool *)
        -1, -1,  3,  3,
        (* done in Ram *)
        -1,  0,
        (* done in of Tool for Main *)
         1,  2,  4, -1, -1, -1,
        (* done in Tool *)
         1,  2,  3, -1,
        (* press in Ram *)
         1, -1,
        (* replace in Ram *)
         0, -1,
        (* replace in of Tool for Main *)
         0,  0,  0,  0,  0,  0,
        (* replace in Tool *)
         0,  0,  0,  0
    ];
END_VAR
VAR
    part_state : ARRAY [0..2] OF INT;
    is_enabled : ARRAY [0..3] OF BOOL;
    part_no : INT;
    event_no : INT;
    rule_no : INT;
    round_no : INT;
    first_round : INT;
END_VAR

impossible := FALSE;
(* The first call has a round 0 too, which finds what is enabled at the start. *)
FOR round_no := first_round TO 1 DO
    IF restart OR round_no = 0 THEN
        FOR part_no := 0 TO 2 DO
            part_state[part_no] := 0;
        END_FOR;
    ELSE
        CASE observed OF
            PRESS_NONE: event_no := -1;
            PRESS_EV_CHATTER: event_no := 0;
            PRESS_EV_DONE: event_no := 1;
            PRESS_EV_PRESS: event_no := 2;
            PRESS_EV_REPLACE: event_no := 3;
        ELSE
            event_no := -2;
        END_CASE;
        IF event_no >= 0 THEN
            impossible := NOT is_enabled[event_no];
        ELSE
            impossible := event_no = -2;
        END_IF;
        IF event_no >= 0 AND NOT impossible THEN
            FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
                part_state[RULE_PART[rule_no]] := NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]];
            END_FOR;
        END_IF;
    END_IF;

    FOR event_no := 0 TO 3 DO
        is_enabled[event_no] := TRUE;
        FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
            IF NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]] < 0 THEN
                is_enabled[event_no] := FALSE;
            END_IF;
        END_FOR;
    END_FOR;
    IF is_enabled[2] THEN (* press *)
        is_enabled[2] :=
            (* supervisor Main *)
            NOT (part_state[1] = 2 OR part_state[1] = 3);
    END_IF;
END_FOR;
first_round := 1;
enabled_chatter := is_enabled[0];
enabled_done := is_enabled[1];
enabled_press := is_enabled[2];
enabled_replace := is_enabled[3];
END_FUNCTION_BLOCK
