(*
Built by hscc 0.1.0 from words.hsc
Do not edit: change the model and build again.

Its parts each follow the reported events, and an event needs the consent of all:
   0  supervisor Main, 1 state
   1  plant controller, 3 states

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

TYPE words_event : (
    WORDS_NONE,
    WORDS_EV_ALWAYS,
    WORDS_EV_ANY,
    WORDS_EV_BOOL,
    WORDS_EV_DO,
    WORDS_EV_ELSE,
    WORDS_EV_INPUT,
    WORDS_EV_LET,
    WORDS_EV_POSSIBLE,
    WORDS_EV_REACHABLE,
    WORDS_EV_THEN,
    WORDS_EV_VAR
);
END_TYPE

FUNCTION_BLOCK words_controller
VAR_INPUT
    restart : BOOL;
    observed : words_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
    enabled_always : BOOL; (* always: uncontrollable *)
    enabled_any : BOOL; (* any: uncontrollable *)
    enabled_bool : BOOL; (* bool: uncontrollable *)
    enabled_do : BOOL; (* do: controllable *)
    enabled_else : BOOL; (* else: uncontrollable *)
    enabled_input : BOOL; (* input: controllable *)
    enabled_let : BOOL; (* let: uncontrollable *)
    enabled_possible : BOOL; (* possible: uncontrollable *)
    enabled_reachable : BOOL; (* reachable: uncontrollable *)
    enabled_then : BOOL; (* then: uncontrollable *)
    enabled_var : BOOL; (* var: controllable *)
END_VAR
VAR CONSTANT
    (* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. *)
    FIRST_RULE : ARRAY [0..11] OF INT := [
         0,  1,  2,  3,  4,  5,  7,  8,  9, 10, 11, 12
    ];
    (* The part that each rule is about. *)
    RULE_PART : ARRAY [0..11] OF INT := [
         1,  1,  1,  1,  1,  0,  1,  1,  1,  1,  1,  1
    ];
    (* Where the row of each rule starts in NEXT_STATE. *)
    RULE_ROW : ARRAY [0..11] OF INT := [
         0,  3,  6,  9, 12, 15, 16, 19, 22, 25, 28, 31
    ];
    (* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. *)
    NEXT_STATE : ARRAY [0..33] OF INT := [
        (* always in controller *)
        -1, -1,  1,
        (* any in controller *)
        -1, -1,  0,
        (* bool in controller *)
        -1, -1,  0,
        (* do in controller *)
        -1,  2, -1,
        (* else in controller *)
        -1, -1,  0,
        (* input in Main *)
        -2,
        (* input in controller *)
         1, -1, -1,
        (* let in controller *)
        -1,  0, -1,
        (* possible in controller *)
        -1, -1,  1,
        (* reachable in controller *)
        -1, -1,  1,
        (* then in controller *)
        -1,  0, -1,
        (* var in controller *)
         1, -1, -1
    ];
END_VAR
VAR
    part_state : ARRAY [0..1] OF INT;
    is_enabled : ARRAY [0..10] OF BOOL;
    part_no : INT;
    event_no : INT;
    rule_no : INT;
END_VAR

CASE observed OF
    WORDS_NONE: event_no := -1;
    WORDS_EV_ALWAYS: event_no := 0;
    WORDS_EV_ANY: event_no := 1;
    WORDS_EV_BOOL: event_no := 2;
    WORDS_EV_DO: event_no := 3;
    WORDS_EV_ELSE: event_no := 4;
    WORDS_EV_INPUT: event_no := 5;
    WORDS_EV_LET: event_no := 6;
    WORDS_EV_POSSIBLE: event_no := 7;
    WORDS_EV_REACHABLE: event_no := 8;
    WORDS_EV_THEN: event_no := 9;
    WORDS_EV_VAR: event_no := 10;
ELSE
    event_no := -2;
END_CASE;

impossible := FALSE;
IF restart THEN
    FOR part_no := 0 TO 1 DO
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

FOR event_no := 0 TO 10 DO
    is_enabled[event_no] := TRUE;
    FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
        IF NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]] < 0 THEN
            is_enabled[event_no] := FALSE;
        END_IF;
    END_FOR;
END_FOR;
enabled_always := is_enabled[0];
enabled_any := is_enabled[1];
enabled_bool := is_enabled[2];
enabled_do := is_enabled[3];
enabled_else := is_enabled[4];
enabled_input := is_enabled[5];
enabled_let := is_enabled[6];
enabled_possible := is_enabled[7];
enabled_reachable := is_enabled[8];
enabled_then := is_enabled[9];
enabled_var := is_enabled[10];
END_FUNCTION_BLOCK
