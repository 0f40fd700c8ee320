(*
Built by hscc 0.1.0 from railroad.hsc
Do not edit: change the model and build again.

Its parts each follow the reported events, and an event needs the consent of all:
   0  supervisor Main, 3 states
   1  plant Train[1], 2 states
   2  plant Train[2], 2 states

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

TYPE railroad_event : (
    RAILROAD_NONE,
    RAILROAD_EV_ARRIVE_1,
    RAILROAD_EV_ARRIVE_2,
    RAILROAD_EV_ENTER_1,
    RAILROAD_EV_ENTER_2,
    RAILROAD_EV_WAIT_1,
    RAILROAD_EV_WAIT_2
);
END_TYPE

FUNCTION_BLOCK railroad_controller
VAR_INPUT
    restart : BOOL;
    observed : railroad_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
    enabled_arrive_1 : BOOL; (* arrive[1]: controllable *)
    enabled_arrive_2 : BOOL; (* arrive[2]: controllable *)
    enabled_enter_1 : BOOL; (* enter[1]: controllable *)
    enabled_enter_2 : BOOL; (* enter[2]: controllable *)
    enabled_wait_1 : BOOL; (* wait[1]: controllable *)
    enabled_wait_2 : BOOL; (* wait[2]: controllable *)
END_VAR
VAR CONSTANT
    (* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. *)
    FIRST_RULE : ARRAY [0..6] OF INT := [
         0,  2,  4,  5,  6,  8, 10
    ];
    (* The part that each rule is about. *)
    RULE_PART : ARRAY [0..9] OF INT := [
         0,  1,  0,  2,  1,  2,  0,  1,  0,  2
    ];
    (* Where the row of each rule starts in NEXT_STATE. *)
    RULE_ROW : ARRAY [0..9] OF INT := [
         0,  3,  5,  8, 10, 12, 14, 17, 19, 22
    ];
    (* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. *)
    NEXT_STATE : ARRAY [0..23] OF INT := [
        (* arrive[1] in Main *)
         1,  1, -2,
        (* arrive[1] in Train[1] *)
         1, -1,
        (* arrive[2] in Main *)
         2, -2,  2,
        (* arrive[2] in Train[2] *)
         1, -1,
        (* enter[1] in Train[1] *)
        -1,  0,
        (* enter[2] in Train[2] *)
        -1,  0,
        (* wait[1] in Main *)
        -1,  0, -1,
        (* wait[1] in Train[1] *)
        -1,  0,
        (* wait[2] in Main *)
        -1, -1,  0,
        (* wait[2] in Train[2] *)
        -1,  0
    ];
END_VAR
VAR
    part_state : ARRAY [0..2] OF INT;
    is_enabled : ARRAY [0..5] OF BOOL;
    part_no : INT;
    event_no : INT;
    rule_no : INT;
END_VAR

CASE observed OF
    RAILROAD_NONE: event_no := -1;
    RAILROAD_EV_ARRIVE_1: event_no := 0;
    RAILROAD_EV_ARRIVE_2: event_no := 1;
    RAILROAD_EV_ENTER_1: event_no := 2;
    RAILROAD_EV_ENTER_2: event_no := 3;
    RAILROAD_EV_WAIT_1: event_no := 4;
    RAILROAD_EV_WAIT_2: event_no := 5;
ELSE
    event_no := -2;
END_CASE;

impossible := FALSE;
IF restart THEN
    FOR part_no := 0 TO 2 DO
        part_state[part_no] := 0;
    END_FOR;
ELSIF event_no = -2 THEN
    impossible := TRUE;
ELSIF event_no >= 0 THEN
    FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
        IF NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]] < 0 THEN
            impossible := TRUE;
        END_IF;
    END_FOR;
    IF NOT impossible THEN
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
enabled_arrive_1 := is_enabled[0];
enabled_arrive_2 := is_enabled[1];
enabled_enter_1 := is_enabled[2];
enabled_enter_2 := is_enabled[3];
enabled_wait_1 := is_enabled[4];
enabled_wait_2 := is_enabled[5];
END_FUNCTION_BLOCK
