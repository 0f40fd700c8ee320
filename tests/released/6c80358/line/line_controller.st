(*
Built by hscc 0.1.0 from line.hsc --modular --engine symbolic
Do not edit: change the model and build again.

Its parts each follow the reported events, and an event needs the consent of all:
Supervisor Tool[1] has guards on them.
Supervisor Tool[2] has guards on them.
Supervisor Coordinator1 has guards on them.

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

TYPE line_event : (
    LINE_NONE,
    LINE_EV_GIVE_1,
    LINE_EV_GIVE_2,
    LINE_EV_TAKE_1_1,
    LINE_EV_TAKE_1_2,
    LINE_EV_TAKE_2_1,
    LINE_EV_TAKE_2_2
);
END_TYPE

FUNCTION_BLOCK line_controller
VAR_INPUT
    restart : BOOL;
    observed : line_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
    enabled_give_1 : BOOL; (* give[1]: controllable *)
    enabled_give_2 : BOOL; (* give[2]: controllable *)
    enabled_take_1_1 : BOOL; (* take[1,1]: controllable *)
    enabled_take_1_2 : BOOL; (* take[1,2]: controllable *)
    enabled_take_2_1 : BOOL; (* take[2,1]: controllable *)
    enabled_take_2_2 : BOOL; (* take[2,2]: controllable *)
END_VAR
VAR CONSTANT
    (* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. *)
    FIRST_RULE : ARRAY [0..6] OF INT := [
         0,  0,  0,  0,  0,  0,  0
    ];
    (* The part that each rule is about. *)
    RULE_PART : ARRAY [0..0] OF INT := [
        (* unused *)
         0
    ];
    (* Where the row of each rule starts in NEXT_STATE. *)
    RULE_ROW : ARRAY [0..0] OF INT := [
        (* unused *)
         0
    ];
    (* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. *)
    NEXT_STATE : ARRAY [0..0] OF INT := [
        (* unused *)
         0
    ];
END_VAR
VAR
    part_state : ARRAY [0..0] OF INT;
    is_enabled : ARRAY [0..5] OF BOOL;
    part_no : INT;
    event_no : INT;
    rule_no : INT;
    round_no : INT;
    first_round : INT;
    v_worker_1_held : DINT; (* Worker[1].held *)
    v_worker_2_held : DINT; (* Worker[2].held *)
    v_tool_1_owner : DINT; (* Tool[1].owner *)
    v_tool_2_owner : DINT; (* Tool[2].owner *)
END_VAR

impossible := FALSE;
(* The first call has a round 0 too, which finds what is enabled at the start. *)
FOR round_no := first_round TO 1 DO
    IF restart OR round_no = 0 THEN
        FOR part_no := 0 TO 0 DO
            part_state[part_no] := 0;
        END_FOR;
        v_worker_1_held := 0;
        v_worker_2_held := 0;
        v_tool_1_owner := 0;
        v_tool_2_owner := 0;
    ELSE
        CASE observed OF
            LINE_NONE: event_no := -1;
            LINE_EV_GIVE_1: event_no := 0;
            LINE_EV_GIVE_2: event_no := 1;
            LINE_EV_TAKE_1_1: event_no := 2;
            LINE_EV_TAKE_1_2: event_no := 3;
            LINE_EV_TAKE_2_1: event_no := 4;
            LINE_EV_TAKE_2_2: event_no := 5;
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
                0: (* give[1] *)
                    v_worker_1_held := 0;
                    v_tool_1_owner := 0;
                    v_tool_2_owner := 0;
                1: (* give[2] *)
                    v_worker_2_held := 0;
                    v_tool_1_owner := 0;
                    v_tool_2_owner := 0;
                2: (* take[1,1] *)
                    v_worker_1_held := 1;
                    v_tool_1_owner := 1;
                3: (* take[1,2] *)
                    v_worker_1_held := 2;
                    v_tool_2_owner := 1;
                4: (* take[2,1] *)
                    v_worker_2_held := 2;
                    v_tool_1_owner := 2;
                5: (* take[2,2] *)
                    v_worker_2_held := 1;
                    v_tool_2_owner := 2;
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
    IF is_enabled[0] THEN (* give[1] *)
        is_enabled[0] :=
            (* plant Worker[1] *)
            v_worker_1_held = 2
            (* spec Tool[1] *)
            AND v_tool_1_owner = 1
            (* spec Tool[2] *)
            AND v_tool_2_owner = 1;
    END_IF;
    IF is_enabled[1] THEN (* give[2] *)
        is_enabled[1] :=
            (* plant Worker[2] *)
            v_worker_2_held = 2
            (* spec Tool[1] *)
            AND v_tool_1_owner = 2
            (* spec Tool[2] *)
            AND v_tool_2_owner = 2;
    END_IF;
    IF is_enabled[2] THEN (* take[1,1] *)
        is_enabled[2] :=
            (* plant Worker[1] *)
            v_worker_1_held = 0
            (* spec Tool[1] *)
            AND v_tool_1_owner = 0
            (* supervisor Tool[1] *)
            AND v_tool_1_owner = 0
            (* supervisor Coordinator1 *)
            AND v_tool_1_owner = 0 AND v_worker_2_held = 0;
    END_IF;
    IF is_enabled[3] THEN (* take[1,2] *)
        is_enabled[3] :=
            (* plant Worker[1] *)
            v_worker_1_held = 1
            (* spec Tool[2] *)
            AND v_tool_2_owner = 0
            (* supervisor Tool[2] *)
            AND v_tool_2_owner = 0;
    END_IF;
    IF is_enabled[4] THEN (* take[2,1] *)
        is_enabled[4] :=
            (* plant Worker[2] *)
            v_worker_2_held = 1
            (* spec Tool[1] *)
            AND v_tool_1_owner = 0
            (* supervisor Tool[1] *)
            AND v_tool_1_owner = 0;
    END_IF;
    IF is_enabled[5] THEN (* take[2,2] *)
        is_enabled[5] :=
            (* plant Worker[2] *)
            v_worker_2_held = 0
            (* spec Tool[2] *)
            AND v_tool_2_owner = 0
            (* supervisor Tool[2] *)
            AND v_tool_2_owner = 0
            (* supervisor Coordinator1 *)
            AND v_tool_2_owner = 0 AND v_worker_1_held = 0;
    END_IF;
END_FOR;
first_round := 1;
enabled_give_1 := is_enabled[0];
enabled_give_2 := is_enabled[1];
enabled_take_1_1 := is_enabled[2];
enabled_take_1_2 := is_enabled[3];
enabled_take_2_1 := is_enabled[4];
enabled_take_2_2 := is_enabled[5];
END_FUNCTION_BLOCK
