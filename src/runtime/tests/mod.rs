mod interpreter;
mod models;
mod names;
mod systems;

use super::{Origin, Program};
use crate::compiler::analyse;
use crate::control::Engine;
use crate::database::{Database, InMemory, front};
use crate::outcome::{Controllers, Options};
use interpreter::Interpreter;

/// The program of one model, under each of these file names.
fn programs(text: &str, engine: Engine, names: &[&str]) -> Vec<Program> {
    let db = Database::new(InMemory::from_iter([("m.hsc", text)]));
    let root = db.root(db.file("m.hsc"), &[]);
    let options = Options { engine, controllers: Controllers::Thorough, ..Options::default() };
    let (outcome, model) = (analyse(&db, root, options), &front(&db, root).model);
    assert!(!outcome.has_errors(), "{:?}", outcome.diagnostics);
    let (unfolded, supervision) = (outcome.unfolded.as_deref(), outcome.supervision());
    let program =
        |&name: &&str| Program::new(&Origin { name, command: "" }, model, unfolded, &supervision);
    names.iter().map(|name| program(name).unwrap()).collect()
}

/// The events that are enabled after `run`, on both engines. `None` if the code refuses the run.
fn enabled_after(text: &str, run: &str) -> Option<String> {
    let [explicit, symbolic] = [Engine::Explicit, Engine::Symbolic].map(|engine| {
        let program = &programs(text, engine, &["m"])[0];
        let (code, names) = (Interpreter::new(program), program.events.iter().map(|it| &*it.name));
        let number = |event| names.clone().position(|it| it == event).unwrap();
        let mut run = run.split_whitespace().map(number);
        let memory = run.try_fold(code.start(), |memory, event| code.report(&memory, event))?;
        let enabled = names.zip(memory.decisions()).filter(|it| it.1).map(|it| it.0);
        Some(Vec::from_iter(enabled).join(" "))
    });
    assert_eq!(explicit, symbolic);
    explicit
}

#[test]
fn an_event_with_one_rule_is_disabled_by_it() {
    let text = include_str!("../../../tests/cases/code/matiec_for.hsc");
    assert_eq!(enabled_after(text, "").unwrap(), "go");
    assert_eq!(enabled_after(text, "go").unwrap(), "clear");
    assert_eq!(enabled_after(text, "go go"), None);
}

#[test]
fn a_negated_conjunction_and_long_negative_numbers_keep_their_values() {
    let text = include_str!("../../../tests/cases/code/strucpp_not.hsc");
    assert_eq!(enabled_after(text, "up right").unwrap(), "go right up");
    assert_eq!(enabled_after(text, "up right right").unwrap(), "right up");
    let text = include_str!("../../../tests/cases/code/strucpp_lint.hsc");
    assert_eq!(["", "go"].map(|run| enabled_after(text, run).unwrap()), ["go", ""]);
}

#[test]
fn a_hidden_start_is_neither_awaited_nor_known_and_a_seen_one_can_be_refused() {
    let text = "event go, test: controllable; event good, bad;
        plant P {
          var ok: bool = any; initial s;
          state s { test -> t; go -> s; }
          state t { good -> s if ok; bad -> s if not ok; }
        }
        plant Q { var n: 0..1 = any; initial s; state s; }
        spec R { allow go if P.ok; never Q.n == 1; }
        override start_P_ok: unobservable;";
    assert_eq!(enabled_after(text, "").unwrap(), "start_Q_n[0]");
    for (run, enabled) in [("", "test"), ("test bad", "test"), ("test good", "go test")] {
        assert_eq!(enabled_after(text, &format!("start_Q_n[0] {run}")).unwrap(), enabled);
    }
}

#[test]
fn an_event_that_no_plant_has_is_never_enabled() {
    let text = include_str!("../../../tests/cases/wrong/unused_event_enabled.hsc");
    assert_eq!(enabled_after(text, "go").unwrap(), "go");
}

#[test]
fn division_is_euclidean_whatever_the_signs() {
    for (a, b) in [-7i64, -6, 0, 7].into_iter().flat_map(|a| [-3, -1, 2].map(|b| (a, b))) {
        let (quotient, remainder) = (a.div_euclid(b), a.rem_euclid(b));
        let text = format!(
            "event set, test: controllable;
            plant P {{
              var a: -7..7 = 1; var b: -3..2 = 1; initial s;
              state s {{ set -> t do a := {a}, b := {b}; }}
              state t {{ test -> t if a / b == {quotient} and a % b == {remainder}; }}
            }}"
        );
        assert_eq!(enabled_after(&text, "set").unwrap(), "test", "{a} by {b}");
    }
}
