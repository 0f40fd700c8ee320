(*
Built by hscc 0.1.0 from tank.hsc --engine symbolic
Do not edit: change the model and build again.

Its parts each follow the reported events, and an event needs the consent of all:
   0  plant Valve, 3 states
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

TYPE tank_event : (
    TANK_NONE,
    TANK_EV_CLOSE,
    TANK_EV_DEMAND_FALSE,
    TANK_EV_DEMAND_TRUE,
    TANK_EV_DRAIN,
    TANK_EV_MODE_AUTOMATIC,
    TANK_EV_MODE_MANUAL,
    TANK_EV_OPEN,
    TANK_EV_RISE,
    TANK_EV_START_DEMAND_FALSE,
    TANK_EV_START_DEMAND_TRUE,
    TANK_EV_START_MODE_AUTOMATIC,
    TANK_EV_START_MODE_MANUAL
);
END_TYPE

FUNCTION_BLOCK tank_controller
VAR_INPUT
    restart : BOOL;
    observed : tank_event;
END_VAR
VAR_OUTPUT
    impossible : BOOL;
    enabled_close : BOOL; (* close: controllable *)
    enabled_demand_false : BOOL; (* demand[false]: uncontrollable *)
    enabled_demand_true : BOOL; (* demand[true]: uncontrollable *)
    enabled_drain : BOOL; (* drain: controllable *)
    enabled_mode_automatic : BOOL; (* mode[automatic]: uncontrollable *)
    enabled_mode_manual : BOOL; (* mode[manual]: uncontrollable *)
    enabled_open : BOOL; (* open: controllable *)
    enabled_rise : BOOL; (* rise: uncontrollable *)
    enabled_start_demand_false : BOOL; (* start_demand[false]: uncontrollable *)
    enabled_start_demand_true : BOOL; (* start_demand[true]: uncontrollable *)
    enabled_start_mode_automatic : BOOL; (* start_mode[automatic]: uncontrollable *)
    enabled_start_mode_manual : BOOL; (* start_mode[manual]: uncontrollable *)
END_VAR
VAR CONSTANT
    (* The rules of event e are those from FIRST_RULE[e] to before FIRST_RULE[e + 1]. *)
    FIRST_RULE : ARRAY [0..12] OF INT := [
         0,  1,  1,  1,  1,  1,  1,  2,  3,  3,  3,  3,  3
    ];
    (* The part that each rule is about. *)
    RULE_PART : ARRAY [0..2] OF INT := [
         0,  0,  0
    ];
    (* Where the row of each rule starts in NEXT_STATE. *)
    RULE_ROW : ARRAY [0..2] OF INT := [
         0,  3,  6
    ];
    (* For each state of the part, its next one. -1: the plant cannot do this. -2: disabled. *)
    NEXT_STATE : ARRAY [0..8] OF INT := [
        (* close in Valve *)
        -1, -1,  0,
        (* open in Valve *)
         1, -1, -1,
        (* rise in Valve *)
        -1,  2,  2
    ];
END_VAR
VAR
    part_state : ARRAY [0..1] OF INT;
    is_enabled : ARRAY [0..11] OF BOOL;
    part_no : INT;
    event_no : INT;
    rule_no : INT;
    round_no : INT;
    first_round : INT;
    v_mode : DINT; (* mode *)
    v_demand : BOOL; (* demand *)
    v_tank_level : DINT; (* Tank.level *)
    shared_0 : BOOL; (* Empty *)
END_VAR

impossible := FALSE;
(* The first call has a round 0 too, which finds what is enabled at the start. *)
FOR round_no := first_round TO 1 DO
    IF restart OR round_no = 0 THEN
        FOR part_no := 0 TO 1 DO
            part_state[part_no] := 0;
        END_FOR;
        v_mode := 0 (* manual *);
        v_demand := FALSE;
        v_tank_level := 0;
    ELSE
        CASE observed OF
            TANK_NONE: event_no := -1;
            TANK_EV_CLOSE: event_no := 0;
            TANK_EV_DEMAND_FALSE: event_no := 1;
            TANK_EV_DEMAND_TRUE: event_no := 2;
            TANK_EV_DRAIN: event_no := 3;
            TANK_EV_MODE_AUTOMATIC: event_no := 4;
            TANK_EV_MODE_MANUAL: event_no := 5;
            TANK_EV_OPEN: event_no := 6;
            TANK_EV_RISE: event_no := 7;
            TANK_EV_START_DEMAND_FALSE: event_no := 8;
            TANK_EV_START_DEMAND_TRUE: event_no := 9;
            TANK_EV_START_MODE_AUTOMATIC: event_no := 10;
            TANK_EV_START_MODE_MANUAL: event_no := 11;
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
                1: (* demand[false] *)
                    v_demand := FALSE;
                2: (* demand[true] *)
                    v_demand := TRUE;
                3: (* drain *)
                    v_tank_level := v_tank_level - 1;
                4: (* mode[automatic] *)
                    v_mode := 1 (* automatic *);
                5: (* mode[manual] *)
                    v_mode := 0 (* manual *);
                7: (* rise *)
                    v_tank_level := v_tank_level + 1;
                8: (* start_demand[false] *)
                    part_state[1] := 2 (* startup.running *);
                    v_demand := FALSE;
                9: (* start_demand[true] *)
                    part_state[1] := 2 (* startup.running *);
                    v_demand := TRUE;
                10: (* start_mode[automatic] *)
                    part_state[1] := 1 (* startup.step_2 *);
                    v_mode := 1 (* automatic *);
                11: (* start_mode[manual] *)
                    part_state[1] := 1 (* startup.step_2 *);
                    v_mode := 0 (* manual *);
            END_CASE;
            FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
                part_state[RULE_PART[rule_no]] := NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]];
            END_FOR;
        END_IF;
    END_IF;

    shared_0 := v_tank_level = 0;
    FOR event_no := 0 TO 11 DO
        is_enabled[event_no] := TRUE;
        FOR rule_no := FIRST_RULE[event_no] TO FIRST_RULE[event_no + 1] - 1 DO
            IF NEXT_STATE[RULE_ROW[rule_no] + part_state[RULE_PART[rule_no]]] < 0 THEN
                is_enabled[event_no] := FALSE;
            END_IF;
        END_FOR;
    END_FOR;
    IF is_enabled[0] THEN (* close *)
        is_enabled[0] :=
            (* plant startup *)
            part_state[1] = 2 (* startup.running *);
    END_IF;
    IF is_enabled[1] THEN (* demand[false] *)
        is_enabled[1] :=
            (* plant demand *)
            v_demand
            (* plant startup *)
            AND part_state[1] = 2 (* startup.running *);
    END_IF;
    IF is_enabled[2] THEN (* demand[true] *)
        is_enabled[2] :=
            (* plant demand *)
            NOT v_demand
            (* plant startup *)
            AND part_state[1] = 2 (* startup.running *);
    END_IF;
    IF is_enabled[3] THEN (* drain *)
        is_enabled[3] :=
            (* plant Tank *)
            NOT shared_0 AND v_tank_level - 1 >= 0
            (* plant startup *)
            AND part_state[1] = 2 (* startup.running *)
            (* supervisor Main *)
            AND part_state[0] = 0 (* Valve.shut *) AND (v_demand OR v_mode = 0 (* manual *));
    END_IF;
    IF is_enabled[4] THEN (* mode[automatic] *)
        is_enabled[4] :=
            (* plant mode *)
            v_mode <> 1 (* automatic *)
            (* plant startup *)
            AND part_state[1] = 2 (* startup.running *);
    END_IF;
    IF is_enabled[5] THEN (* mode[manual] *)
        is_enabled[5] :=
            (* plant mode *)
            v_mode <> 0 (* manual *)
            (* plant startup *)
            AND part_state[1] = 2 (* startup.running *);
    END_IF;
    IF is_enabled[6] THEN (* open *)
        is_enabled[6] :=
            (* plant startup *)
            part_state[1] = 2 (* startup.running *)
            (* supervisor Main *)
            AND v_tank_level <= 3;
    END_IF;
    IF is_enabled[7] THEN (* rise *)
        is_enabled[7] :=
            (* plant Valve *)
            (part_state[0] = 1 (* Valve.opening *) OR v_tank_level MOD 2 = 1)
            (* plant Tank *)
            AND v_tank_level + 1 <= 6
            (* plant startup *)
            AND part_state[1] = 2 (* startup.running *);
    END_IF;
    IF is_enabled[8] THEN (* start_demand[false] *)
        is_enabled[8] :=
            (* plant startup *)
            part_state[1] = 1 (* startup.step_2 *);
    END_IF;
    IF is_enabled[9] THEN (* start_demand[true] *)
        is_enabled[9] :=
            (* plant startup *)
            part_state[1] = 1 (* startup.step_2 *);
    END_IF;
    IF is_enabled[10] THEN (* start_mode[automatic] *)
        is_enabled[10] :=
            (* plant startup *)
            part_state[1] = 0 (* startup.step_1 *);
    END_IF;
    IF is_enabled[11] THEN (* start_mode[manual] *)
        is_enabled[11] :=
            (* plant startup *)
            part_state[1] = 0 (* startup.step_1 *);
    END_IF;
END_FOR;
first_round := 1;
enabled_close := is_enabled[0];
enabled_demand_false := is_enabled[1];
enabled_demand_true := is_enabled[2];
enabled_drain := is_enabled[3];
enabled_mode_automatic := is_enabled[4];
enabled_mode_manual := is_enabled[5];
enabled_open := is_enabled[6];
enabled_rise := is_enabled[7];
enabled_start_demand_false := is_enabled[8];
enabled_start_demand_true := is_enabled[9];
enabled_start_mode_automatic := is_enabled[10];
enabled_start_mode_manual := is_enabled[11];
END_FUNCTION_BLOCK
