(*
Built by hscc 0.1.0 from waters.wmod
Do not edit: change the model and build again.

Its parts each follow the reported events, and an event needs the consent of all:
   0  supervisor Main, 3 states
   1  plant Machine_1, 3 states
   2  plant Machine_2, 3 states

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

TYPE waters_event : (
    WATERS_NONE,
    WATERS_EV_FAIL_1,
    WATERS_EV_FAIL_2,
    WATERS_EV_FINISH_1,
    WATERS_EV_FINISH_2,
    WATERS_EV_REPAIR_1,
    WATERS_EV_REPAIR_2,
    WATERS_EV_START_1,
    WATERS_EV_START_2
);
END_TYPE

FUNCTION_BLOCK waters_controller
VAR_INPUT
    restart : BOOL;
    observed : waters_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
    enabled_fail_1 : BOOL; (* fail_1: uncontrollable *)
    enabled_fail_2 : BOOL; (* fail_2: uncontrollable *)
    enabled_finish_1 : BOOL; (* finish_1: uncontrollable *)
    enabled_finish_2 : BOOL; (* finish_2: uncontrollable *)
    enabled_repair_1 : BOOL; (* repair_1: controllable *)
    enabled_repair_2 : BOOL; (* repair_2: controllable *)
    enabled_start_1 : BOOL; (* start_1: controllable *)
    enabled_start_2 : BOOL; (* start_2: controllable *)
END_VAR
VAR CONSTANT
    (* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. *)
    FIRST_RULE : ARRAY [0..8] OF INT := [
         0,  1,  3,  5,  6,  8, 10, 12, 14
    ];
    (* The part that each rule is about. *)
    RULE_PART : ARRAY [0..13] OF INT := [
         1,  0,  2,  0,  1,  2,  0,  1,  0,  2,  0,  1,  0,  2
    ];
    (* Where the row of each rule starts in NEXT_STATE. *)
    RULE_ROW : ARRAY [0..13] OF INT := [
         0,  3,  6,  9, 12, 15, 18, 21, 24, 27, 30, 33, 36, 39
    ];
    (* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. *)
    NEXT_STATE : ARRAY [0..41] OF INT := [
        (* fail_1 in Machine_1 *)
        -1,  2, -1,
        (* fail_2 in Main *)
         2,  1, -1,
        (* fail_2 in Machine_2 *)
        -1,  2, -1,
        (* finish_1 in Main *)
         1, -1,  1,
        (* finish_1 in Machine_1 *)
        -1,  0, -1,
        (* finish_2 in Machine_2 *)
        -1,  0, -1,
        (* repair_1 in Main *)
         0, -1, -2,
        (* repair_1 in Machine_1 *)
        -1, -1,  0,
        (* repair_2 in Main *)
        -1,  1,  0,
        (* repair_2 in Machine_2 *)
        -1, -1,  0,
        (* start_1 in Main *)
         0, -2,  2,
        (* start_1 in Machine_1 *)
         1, -1, -1,
        (* start_2 in Main *)
        -2,  0, -1,
        (* start_2 in Machine_2 *)
         1, -1, -1
    ];
END_VAR
VAR
    part_state : ARRAY [0..2] OF INT;
    is_enabled : ARRAY [0..7] OF BOOL;
    part_no : INT;
    event_no : INT;
    rule_no : INT;
END_VAR

CASE observed OF
    WATERS_NONE: event_no := -1;
    WATERS_EV_FAIL_1: event_no := 0;
    WATERS_EV_FAIL_2: event_no := 1;
    WATERS_EV_FINISH_1: event_no := 2;
    WATERS_EV_FINISH_2: event_no := 3;
    WATERS_EV_REPAIR_1: event_no := 4;
    WATERS_EV_REPAIR_2: event_no := 5;
    WATERS_EV_START_1: event_no := 6;
    WATERS_EV_START_2: event_no := 7;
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

FOR event_no := 0 TO 7 DO
    is_enabled[event_no] := TRUE;
    FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
        IF NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]] < 0 THEN
            is_enabled[event_no] := FALSE;
        END_IF;
    END_FOR;
END_FOR;
enabled_fail_1 := is_enabled[0];
enabled_fail_2 := is_enabled[1];
enabled_finish_1 := is_enabled[2];
enabled_finish_2 := is_enabled[3];
enabled_repair_1 := is_enabled[4];
enabled_repair_2 := is_enabled[5];
enabled_start_1 := is_enabled[6];
enabled_start_2 := is_enabled[7];
END_FUNCTION_BLOCK
