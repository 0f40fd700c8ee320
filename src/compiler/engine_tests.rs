//! Each engine, and each way that `auto` takes, gives the same closed loop from the same text.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::*;
use crate::automata::Automaton;
use crate::automata::testing::canonical;
use crate::control::Engine;
use crate::diagnostics::Severity;
use crate::model::Role;
use crate::system::testing::behaviour;
use crate::thresholds::Allowance;
use crate::thresholds::forcing::forced_past;

/// Two machines with a counter each, an input, and specs that read all three.
fn random_model(rng: &mut Rng) -> String {
    let mut pick = |choices: &[&'static str]| choices[rng.usize(..choices.len())];
    let high = pick(&["", ", high"]);
    let wear_level = pick(&[high, high, ""]);
    let mut text = format!(
        "event go[1..2], fix[1..2]: controllable{high};
         event end[1..2]: uncontrollable{high};
         event wear[1..2]: {}{wear_level};
         event idle: controllable;
         {}\n",
        pick(&["unobservable", "observable"]),
        match pick(&["input stop: bool;", "let stop = false;"]) {
            input if input.starts_with("input") && !high.is_empty() =>
                "input stop: bool; override stop: high;",
            other => other,
        },
    );
    for i in 1..=2 {
        text += &format!(
            "plant M{i} {{ var n: 0..2 = {}; initial off; marked off;
               state off {{ go[{i}] -> on {}; fix[{i}] -> off do n := 0; {} }}
               state on {{ end[{i}] -> off; wear[{i}] -> worn {} do n := n + 1; }}
               state worn {{ end[{i}] -> off; }} }}\n",
            pick(&["0", "0", "0", "any"]),
            pick(&["", "if not stop", "if M1.n < 2"]),
            if i == 1 { "" } else { pick(&["", "idle -> off;", "idle -> on;"]) },
            pick(&["", "if n < 2"]),
        );
    }
    let rules = [
        "never M1.on and M2.on;",
        "never M1.n == 2;",
        "allow go[2] if M1.n <= M2.n and not stop;",
        "allow fix[1] if M2.off;",
        "marked if M2.n == 0;",
        "initial a; state a { end[1] -> b; } state b { go[2] -> a; }",
    ];
    text + &format!("spec K {{ {} }} spec L {{ {} }}", pick(&rules), pick(&rules))
}

/// `None` if the build fails.
fn closed_loop(text: &str, options: Options) -> Option<(Automaton, Analysis)> {
    let db = Database::new(InMemory::from_iter([("m.hsc", text)]));
    let root = db.root(db.file("m.hsc"), &[]);
    assert!(!front(&db, root).has_errors(), "{text}");
    let analysis = analyse(&db, root, options);
    let mut errors = analysis.diagnostics.iter().filter(|it| it.is_error()).peekable();
    if errors.peek().is_some() {
        let expected = ["no-supervisor", "blocking-loop", "not-high-level"];
        assert!(errors.all(|it| expected.contains(&it.code.name)), "{options:?} {text}");
        return None;
    }
    let mut system = (*front(&db, root).model.system).clone();
    analysis.supervisors.iter().for_each(|it| _ = it.form().unwrap().append_to(&mut system));
    let specs: Vec<_> = system.with_role(Role::Spec).collect();
    let running = behaviour(&system, &specs, 20_000).unwrap().automaton;
    assert!(running.coreachable().is_full(), "{options:?} {text}");
    Some((canonical(&[&running]), analysis))
}

#[test]
fn the_engines_agree_on_models_with_variables() {
    let (mut rng, mut seen) = (Rng::with_seed(71), BTreeSet::new());
    let choices = [Allowance::PromptUnfolding, Allowance::PromptExplicit, Allowance::SymbolicNotes];
    for round in 0..60 {
        let text = random_model(&mut rng);
        let options =
            Options { flat: round % 4 == 1, modular: round % 4 == 2, ..Options::default() };
        let with = |engine| closed_loop(&text, Options { engine, ..options });
        let wanted = with(Engine::Explicit);
        let skipped = &choices[round % 3..][..1];
        for found in [with(Engine::Symbolic), forced_past(skipped, round, || with(Engine::Auto))] {
            let is_optimal = |it: &Analysis| it.together.as_ref().unwrap().optimal.holds();
            match (&wanted, &found) {
                (Some((wanted, explicit)), Some((found, other))) => {
                    let is_same = !options.modular || is_optimal(explicit) && is_optimal(other);
                    assert!(!is_same || wanted == found, "{options:?} {text}");
                    let states = |it: &Analysis| it.supervisors[0].closed_loop_states.clone();
                    assert!(!options.flat || states(explicit) == states(other), "{text}");
                    seen.extend(other.supervisors.iter().map(|it| it.solution.engine.name()));
                    seen.extend(other.diagnostics.iter().map(|it| it.code.name));
                }
                _ => assert!(options.modular || wanted.is_none() == found.is_none(), "{text}"),
            }
        }
    }
    let kinds = ["explicit", "symbolic", "restricted-start", "step-out-of-range"];
    assert!(seen.is_superset(&kinds.into()), "{seen:?}");
}

#[test]
fn a_rule_about_a_start_event_holds_on_every_engine() {
    let text = "event go: controllable;
        plant P { var n: 0..1 = any; var m: 0..1 = any; initial s; state s { go -> s; } }
        spec K { allow start_P_m[1] if P.n == 1; }";
    for engine in Engine::ALL {
        let (_, analysis) =
            closed_loop(text, Options { engine, flat: true, ..Options::default() }).unwrap();
        assert_eq!(analysis.supervisors[0].closed_loop_states, Some(3u8.into()), "{engine:?}");
    }
}

#[test]
fn a_spec_that_rules_out_a_start_is_not_controllable_on_any_engine() {
    let text = "event go: controllable;
        plant P { var n: 0..1 = any; initial s; state s { go -> s; } }
        spec K { never P.n == 1; }";
    for engine in Engine::ALL {
        let options = Options { engine, all_conditions: true, ..Options::default() };
        let (_, analysis) = closed_loop(text, options).unwrap();
        let further = analysis.supervisors[0].further.as_ref().unwrap();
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
        let analysis = analyse(&db, db.root(db.file("m.hsc"), &[]), Options { engine, ..options });
        let serious = analysis.diagnostics.iter().filter(|it| it.severity > Severity::Note);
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
