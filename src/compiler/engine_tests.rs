//! Models on which the engines once differed, or were both wrong.

use super::*;
use crate::automata::Automaton;
use crate::automata::testing::canonical;
use crate::control::Engine;
use crate::database::{Database, InMemory, front};
use crate::diagnostics::Severity;
use crate::model::Role;
use crate::outcome::{Options, Outcome};
use crate::system::testing::behaviour;

/// `None` if the build fails.
fn closed_loop(text: &str, options: Options) -> Option<(Automaton, Outcome)> {
    let db = Database::new(InMemory::from_iter([("m.hsc", text)]));
    let root = db.root(db.file("m.hsc"), &[]);
    assert!(!front(&db, root).has_errors(), "{text}");
    let outcome = analyse(&db, root, options);
    let mut errors = outcome.diagnostics.iter().filter(|it| it.is_error()).peekable();
    if errors.peek().is_some() {
        let expected = ["no-supervisor", "blocking-loop", "not-high-level"];
        assert!(errors.all(|it| expected.contains(&it.code.name)), "{options:?} {text}");
        return None;
    }
    let mut system = (*front(&db, root).model.system).clone();
    outcome.supervisors.iter().for_each(|it| _ = it.existing().unwrap().append_to(&mut system));
    let specs: Vec<_> = system.with_role(Role::Spec).collect();
    let running = behaviour(&system, &specs, 20_000).unwrap().automaton;
    assert!(running.coreachable().is_full(), "{options:?} {text}");
    Some((canonical(&[&running]), outcome))
}

#[test]
fn a_rule_about_a_start_event_holds_on_every_engine() {
    let text = "event go: controllable;
        plant P { var n: 0..1 = any; var m: 0..1 = any; initial s; state s { go -> s; } }
        spec K { allow start_P_m[1] if P.n == 1; }";
    for engine in Engine::ALL {
        let (_, outcome) =
            closed_loop(text, Options { engine, flat: true, ..Options::default() }).unwrap();
        assert_eq!(outcome.supervisors[0].closed_loop_states, Some(3u8.into()), "{engine:?}");
    }
}

#[test]
fn a_rule_that_reads_an_automaton_with_edges_for_start_events_holds_on_every_engine() {
    let follower = "initial a; state a { start_P_x -> b; } state b;";
    let plant =
        "event go: controllable; plant P { var x: bool = any; initial s; state s { go -> s; }";
    let broken_before_the_start = format!("{plant} }} spec K {{ {follower} never a; }}");
    assert!(
        findings(&broken_before_the_start, Options::default())
            .iter()
            .all(|it| it.contains(&"no-supervisor"))
    );
    let kept_after_it = format!("{plant} never K.a and not x; }} spec K {{ {follower} }}");
    for engine in Engine::ALL {
        let (_, outcome) =
            closed_loop(&kept_after_it, Options { engine, flat: true, ..Options::default() })
                .unwrap();
        assert_eq!(outcome.supervisors[0].closed_loop_states, Some(2u8.into()), "{engine:?}");
    }
}

#[test]
fn the_states_of_a_spec_that_is_only_read_count_on_every_engine() {
    let text = "event go: controllable; plant P { initial s; state s { go -> s; } }
        spec Seen { initial a; state a { go -> b; } state b { go -> a; } }
        spec K { allow go if Seen.a or Seen.b; marked if Seen.a; } supervisor S { spec K; }";
    for engine in Engine::ALL {
        let (_, outcome) =
            closed_loop(text, Options { engine, flat: true, ..Options::default() }).unwrap();
        assert_eq!(outcome.supervisors[0].closed_loop_states, Some(2u8.into()), "{engine:?}");
    }
}

#[test]
fn a_spec_that_rules_out_a_start_is_not_controllable_on_any_engine() {
    let text = "event go: controllable;
        plant P { var n: 0..1 = any; initial s; state s { go -> s; } }
        spec K { never P.n == 1; }";
    for engine in Engine::ALL {
        let options = Options { engine, all_conditions: true, ..Options::default() };
        let (_, outcome) = closed_loop(text, options).unwrap();
        let further = outcome.supervisors[0].further.as_ref().unwrap();
        assert!(further.low_level.controllable.witness().is_some(), "{engine:?}");
    }
}

#[test]
fn a_modular_supervisor_on_a_declared_abstraction_knows_that_the_start_comes_first() {
    let text = "event idle: controllable; event go: controllable, high; event drip: high;
        plant P { initial s; state s { drip, idle -> s; } never Q.n == 0; }
        plant Q { var n: 0..3 = any; initial s; state s { go -> s; } }
        spec K { initial s; state s { drip -> s if Q.n >= 1; } }";
    let found = findings(text, Options { modular: true, ..Options::default() });
    assert_eq!(found, [[""; 0]; 2]);
}

/// The codes of the errors and warnings of each engine.
fn findings(text: &str, options: Options) -> [Vec<&'static str>; 2] {
    [Engine::Explicit, Engine::Symbolic].map(|engine| {
        let db = Database::new(InMemory::from_iter([("m.hsc", text)]));
        let outcome = analyse(&db, db.root(db.file("m.hsc"), &[]), Options { engine, ..options });
        let serious = outcome.diagnostics.iter().filter(|it| it.severity > Severity::Note);
        serious.map(|it| it.code.name).collect()
    })
}

#[test]
fn a_step_out_of_range_that_no_supervisor_prevents_blocks() {
    let text = "event go: controllable; event add: controllable;
        plant P { initial s; state s { go -> s; } }
        plant Counter { var n: 0..1 = 0; initial s; state s { add -> s do n := n + 1; } }
        spec K { initial s; state s { go -> s; } }";
    let beside = format!("{text} supervisor S {{ spec K; }}");
    assert_eq!(findings(&beside, Options::default()), [["conflict"]; 2]);
    let hidden = format!("{text} override go: high;");
    assert!(findings(&hidden, Options::default()).iter().all(|it| it.contains(&"blocking-loop")));
    let [explicit, symbolic] = [Engine::Explicit, Engine::Symbolic]
        .map(|engine| closed_loop(text, Options { engine, modular: true, ..Options::default() }));
    assert_eq!(explicit.unwrap().0, symbolic.unwrap().0);
}

#[test]
fn a_start_is_restricted_on_a_declared_abstraction() {
    let text = "event go: controllable, high; event hum;
        plant P { var n: 0..2 = any; initial s; state s { go, hum -> s; } }
        spec K { never P.n == 1; }";
    assert_eq!(findings(text, Options::default()), [["restricted-start"]; 2]);
    let [explicit, symbolic] = [Engine::Explicit, Engine::Symbolic]
        .map(|engine| closed_loop(text, Options { engine, ..Options::default() }));
    assert_eq!(explicit.unwrap().0, symbolic.unwrap().0);
}

#[test]
fn the_variables_of_an_automaton_without_a_start_can_be_read() {
    for (role, first) in [("plant", "0"), ("spec", "0"), ("plant", "any"), ("spec", "any")] {
        let text = format!(
            "event go: controllable; plant P {{ var m: 0..1 = 0; initial s; state s {{ go -> s; }} }}
             {role} Idle {{ var n: 0..1 = {first}; initial; state s {{ go -> s; }} }}
             spec K {{ allow go if Idle.n <= P.m; }}"
        );
        assert_eq!(findings(&text, Options::default()), [["no-supervisor"]; 2], "{text}");
    }
}
