//! Variables, enumerations, inputs and named expressions.

use super::Project;
use crate::automata::Event;
use crate::system::{Slot, Stepper, Valuation, VariableId};

const TANK: &str = "enum Mode = manual, automatic;
event fill, drain, swap;
let Full = Tank.level == 2;
plant Tank {
  var level: -1..2 = 0;
  var before: -1..2 = -1;
  var mode: Mode = manual;
  var valve[0..2]: bool = false;
  initial idle;
  state idle {
    fill -> idle if not Full do level := level + 1, before := level, valve[level] := true;
    drain -> idle do level := if mode == automatic then 0 else level - 1;
    swap -> idle do mode := Mode.automatic;
  }
}";

/// The values of the first automaton after a run, or `None` if something objects to a step.
fn values_after(text: &str, run: &str) -> Option<Vec<i64>> {
    let project = Project::of(text).without_errors();
    let model = &project.front().model;
    let stepper = Stepper::new(&model.system);
    let mut at = stepper.initial();
    for name in run.split_whitespace() {
        let event = model.events.iter().position(|it| it.name == name).expect(name);
        let step = stepper.step(&at, event as Event);
        step.objections.is_empty().then(|| at.apply(&step.changes))?;
    }
    let component = model.sources.iter().position(|source| !source.is_input)?;
    let indices = 0..model.component(component).variables.len();
    Some(indices.map(|index| at.get(Slot::Variable(VariableId { component, index }))).collect())
}

#[test]
fn a_step_reads_the_values_before_it_and_keeps_the_others() {
    assert_eq!(values_after(TANK, ""), Some(vec![0, -1, 0, 0, 0, 0]));
    assert_eq!(values_after(TANK, "fill fill"), Some(vec![2, 1, 0, 1, 1, 0]));
    assert_eq!(values_after(TANK, "fill fill drain"), Some(vec![1, 1, 0, 1, 1, 0]));
    assert_eq!(values_after(TANK, "fill fill swap drain"), Some(vec![0, 1, 1, 1, 1, 0]));
}

#[test]
fn a_false_guard_a_value_out_of_range_and_a_missing_instance_each_stop_a_step() {
    assert_eq!(values_after(TANK, "fill fill fill"), None);
    assert_eq!(values_after(TANK, "drain drain"), None);
    assert_eq!(values_after(TANK, "drain fill"), None);
}

#[test]
fn inputs_and_open_starts_have_events() {
    let text = "event go;
        plant P { var n: 1..2 = any; initial a, b; state a { go -> a if x do n := 1; } state b; }
        input x: bool;";
    let project = Project::of(text).without_errors();
    let events = project.front().model.events_where(|_| true);
    let expected = "go start_P_a start_P_b start_P_n[1] start_P_n[2] start_x[false] start_x[true] \
                    x[false] x[true]";
    assert_eq!(project.names(&events), expected);
    let start = "start_x[false] start_P_a start_P_n[2]";
    assert_eq!(values_after(text, start), Some(vec![2]));
    assert_eq!(values_after(text, &format!("{start} go")), None);
    assert_eq!(values_after(text, &format!("{start} x[true] go")), Some(vec![1]));
}

#[test]
fn no_new_word_is_reserved() {
    let text = "const enum = 1; const any = 2; const bool = 1;
        event var, do, input, let, then, else;
        plant let { initial var; marked var, do;
          state var { var -> do if enum < any; do -> then if bool == 1; }
          state do { input -> var; let -> else; }
          state then { then -> else if let.then; }
          state else { else -> var; } }";
    assert_eq!(Project::of(text).codes(), [""; 0]);
}

#[test]
fn mistakes_are_told_with_their_place() {
    let mistakes = [
        "var n: 0..3 = 4;",
        "var n: 3..0 = 0;",
        "var n: bool = 1;",
        "var n: Mod = manual;",
        "var n: Mode = manaul;",
        "var n: bool = false; state t { e -> s do n := 2; }",
        "var n: 0..3 = 0; state t { e -> s if n; }",
        "var n: 0..3 = 0; state t { e -> s do n := 7; }",
        "var n: 0..3 = 0; state t { e -> s do n := 1, n := 2; }",
        "var n: 0..3 = 0; state t { e -> s do m := 1; }",
        "state t { e -> s do Other.k := 1; }",
        "state t { e -> s do x := true; }",
        "var n: Mode = manual; state t { e -> s if n < 1; }",
        "var n: 0..3 = 1; state t { e -> s if n > 0 do n := 1; e -> s if n < 2 do n := 2; }",
        "let A = B; let B = not A;",
    ];
    let rendered = mistakes.map(|mistake| {
        let next = if mistake.contains("state t") { "t" } else { "s" };
        let text = format!(
            "enum Mode = manual, automatic; event e; input x: bool;
plant Other {{ var k: 0..1 = 0; initial s; state s {{ e -> s; }} }}
plant P {{\n{mistake}\ninitial s; state s {{ e -> {next}; }} }}"
        );
        let project = Project::of(&text);
        assert!(project.front().has_errors(), "{mistake}");
        project.rendered()
    });
    insta::with_settings!({prepend_module_to_snapshot => false, omit_expression => true}, {
        insta::assert_snapshot!("variables", rendered.concat());
    });
}
