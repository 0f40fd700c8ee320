(*
Built by hscc 0.1.0 from airlock.hsc --modular
Do not edit: change the model and build again.

Its parts each follow the reported events, and an event needs the consent of all:
   0  supervisor Doors.1, 2 states
   1  supervisor Doors.2, 2 states
   2  supervisor Pressure.1, 2 states
   3  supervisor Pressure.2, 2 states
   4  plant Door[1], 3 states
   5  plant Door[2], 3 states
   6  plant Lock, 4 states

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

TYPE airlock_event : (
    AIRLOCK_NONE,
    AIRLOCK_EV_CLOSE_1,
    AIRLOCK_EV_CLOSE_2,
    AIRLOCK_EV_EVACUATED,
    AIRLOCK_EV_OPEN_1,
    AIRLOCK_EV_OPEN_2,
    AIRLOCK_EV_PUMP,
    AIRLOCK_EV_SHUT_1,
    AIRLOCK_EV_SHUT_2,
    AIRLOCK_EV_VENT,
    AIRLOCK_EV_VENTED
);
END_TYPE

FUNCTION_BLOCK airlock_controller
VAR_INPUT
    restart : BOOL;
    observed : airlock_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
    enabled_close_1 : BOOL; (* close[1]: controllable *)
    enabled_close_2 : BOOL; (* close[2]: controllable *)
    enabled_evacuated : BOOL; (* evacuated: uncontrollable *)
    enabled_open_1 : BOOL; (* open[1]: controllable *)
    enabled_open_2 : BOOL; (* open[2]: controllable *)
    enabled_pump : BOOL; (* pump: controllable *)
    enabled_shut_1 : BOOL; (* shut[1]: uncontrollable *)
    enabled_shut_2 : BOOL; (* shut[2]: uncontrollable *)
    enabled_vent : BOOL; (* vent: controllable *)
    enabled_vented : BOOL; (* vented: uncontrollable *)
END_VAR
VAR CONSTANT
    (* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. *)
    FIRST_RULE : ARRAY [0..10] OF INT := [
         0,  1,  2,  5,  8, 11, 14, 16, 18, 21, 24
    ];
    (* The part that each rule is about. *)
    RULE_PART : ARRAY [0..23] OF INT := [
         4,  5,  1,  2,  6,  0,  2,  4,  1,  3,  5,  0,  2,  6,  2,  4,
         3,  5,  1,  3,  6,  0,  3,  6
    ];
    (* Where the row of each rule starts in NEXT_STATE. *)
    RULE_ROW : ARRAY [0..23] OF INT := [
         0,  3,  6,  8, 10, 14, 16, 18, 21, 23, 25, 28, 30, 32, 36, 38,
        41, 43, 46, 48, 50, 54, 56, 58
    ];
    (* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. *)
    NEXT_STATE : ARRAY [0..61] OF INT := [
        (* close[1] in Door[1] *)
        -1,  2, -1,
        (* close[2] in Door[2] *)
        -1,  2, -1,
        (* evacuated in Doors.2 *)
         1, -1,
        (* evacuated in Pressure.1 *)
        -1,  0,
        (* evacuated in Lock *)
        -1,  2, -1, -1,
        (* open[1] in Doors.1 *)
         0, -2,
        (* open[1] in Pressure.1 *)
         1, -2,
        (* open[1] in Door[1] *)
         1, -1, -1,
        (* open[2] in Doors.2 *)
        -2,  1,
        (* open[2] in Pressure.2 *)
         1, -2,
        (* open[2] in Door[2] *)
         1, -1, -1,
        (* pump in Doors.1 *)
         1, -1,
        (* pump in Pressure.1 *)
         1, -2,
        (* pump in Lock *)
         1, -1, -1, -1,
        (* shut[1] in Pressure.1 *)
        -1,  0,
        (* shut[1] in Door[1] *)
        -1, -1,  0,
        (* shut[2] in Pressure.2 *)
        -1,  0,
        (* shut[2] in Door[2] *)
        -1, -1,  0,
        (* vent in Doors.2 *)
        -1,  0,
        (* vent in Pressure.2 *)
         1, -2,
        (* vent in Lock *)
        -1, -1,  3, -1,
        (* vented in Doors.1 *)
        -1,  0,
        (* vented in Pressure.2 *)
        -1,  0,
        (* vented in Lock *)
        -1, -1, -1,  0
    ];
END_VAR
VAR
    part_state : ARRAY [0..6] OF INT;
    is_enabled : ARRAY [0..9] OF BOOL;
    part_no : INT;
    event_no : INT;
    rule_no : INT;
END_VAR

CASE observed OF
    AIRLOCK_NONE: event_no := -1;
    AIRLOCK_EV_CLOSE_1: event_no := 0;
    AIRLOCK_EV_CLOSE_2: event_no := 1;
    AIRLOCK_EV_EVACUATED: event_no := 2;
    AIRLOCK_EV_OPEN_1: event_no := 3;
    AIRLOCK_EV_OPEN_2: event_no := 4;
    AIRLOCK_EV_PUMP: event_no := 5;
    AIRLOCK_EV_SHUT_1: event_no := 6;
    AIRLOCK_EV_SHUT_2: event_no := 7;
    AIRLOCK_EV_VENT: event_no := 8;
    AIRLOCK_EV_VENTED: event_no := 9;
ELSE
    event_no := -2;
END_CASE;

impossible := FALSE;
IF restart THEN
    FOR part_no := 0 TO 6 DO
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

FOR event_no := 0 TO 9 DO
    is_enabled[event_no] := TRUE;
    FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
        IF NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]] < 0 THEN
            is_enabled[event_no] := FALSE;
        END_IF;
    END_FOR;
END_FOR;
enabled_close_1 := is_enabled[0];
enabled_close_2 := is_enabled[1];
enabled_evacuated := is_enabled[2];
enabled_open_1 := is_enabled[3];
enabled_open_2 := is_enabled[4];
enabled_pump := is_enabled[5];
enabled_shut_1 := is_enabled[6];
enabled_shut_2 := is_enabled[7];
enabled_vent := is_enabled[8];
enabled_vented := is_enabled[9];
END_FUNCTION_BLOCK
