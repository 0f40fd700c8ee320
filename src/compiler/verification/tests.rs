use std::path::Path;
use std::sync::Arc;

use super::*;
use crate::automata::Limits;
use crate::compiler::analyse;
use crate::control::{Engine, Supervisor};
use crate::database::{Database, InMemory, Root, render};
use crate::diagnostics::catalogue::verification::ALL;
use crate::outcome::{Controllers, Options, Outcome, Purpose, Recheck, Rechecked, Solved};
use crate::system::Expr;
use crate::system::testing::behaviour;
use crate::thresholds::Allowance;
use crate::thresholds::forcing::without;

fn open(text: &str) -> (Database, Root) {
    let db = Database::new(InMemory::from_iter([("m.hsc", text)]));
    let root = db.root(db.file("m.hsc"), &[]);
    (db, root)
}

fn rendered(db: &Database, outcome: &Outcome) -> String {
    outcome.diagnostics.iter().map(|it| render(db, it, false)).collect()
}

fn case(name: &str) -> String {
    std::fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(name)).unwrap()
}

fn recheck(db: &Database, root: Root, options: Options, when: Recheck, outcome: &mut Outcome) {
    second_opinion(db, root, Options { purpose: Purpose::Build(when), ..options }, outcome);
}

fn built(text: &str, options: Options, when: Recheck) -> (Rechecked, String) {
    damaged(text, options, when, |_| ())
}

type Damage = fn(&mut Outcome);

fn damaged(text: &str, options: Options, when: Recheck, damage: Damage) -> (Rechecked, String) {
    let (db, root) = open(text);
    let mut outcome = analyse(&db, root, options);
    assert!(!outcome.has_errors(), "{}", rendered(&db, &outcome));
    damage(&mut outcome);
    recheck(&db, root, options, when, &mut outcome);
    assert_eq!(outcome.has_errors(), outcome.rechecked == Some(Rechecked::Refuted));
    (outcome.rechecked.unwrap(), rendered(&db, &outcome))
}

/// A buffer of one place between two machines.
const LINE: &str = "event start[1..2]: controllable;
event finish[1..2];
plant M[i in 1..2] {
  initial idle;
  marked idle;
  state idle { start[i] -> busy; }
  state busy { finish[i] -> idle; }
}
spec Buffer {
  initial empty;
  state empty { finish[1] -> full; }
  state full { start[2] -> empty; }
}
";

#[test]
fn each_example_in_the_catalogue_gives_its_code_on_both_engines() {
    let mut messages = String::new();
    for code in ALL.iter().filter(|code| !code.example.is_empty()) {
        let (db, root) = open(code.example);
        let [explicit, symbolic] = [Engine::Explicit, Engine::Symbolic]
            .map(|engine| verify(&db, root, Options { engine, ..Options::default() }));
        assert_eq!(explicit.diagnostics, symbolic.diagnostics);
        assert_eq!(explicit.diagnostics[0].code, *code, "{}", rendered(&db, &explicit));
        messages += &rendered(&db, &explicit);
    }
    insta::assert_snapshot!(messages);
}

#[test]
fn each_broken_statement_of_a_property_is_an_error_in_check_too() {
    let property = "spec Once { initial a; state a { start[2] -> b; } state b; }
spec Small { never M[1].busy and M[2].busy; }
event reset: controllable;
plant Counter {
  var count: 0..3 = 0;
  initial s;
  state s { finish[2] -> s do count := count + 1; reset -> s if count > 1; }
}
property Useful {
  never Counter.count == 1;
  possible start[1..2], reset;
  reachable Counter.count == 2;
  always reachable M[2].busy;
}
property Fine { reachable Buffer.full; always reachable M[1].idle; }
property Returns { initial a; marked a; state a { start[2] -> b; } state b; }
controller Ignored { alphabet finish[1]; initial if false; }";
    let (db, root) = open(&format!("{LINE}{property}"));
    let mut outcome = analyse(&db, root, Options::default());
    let verification = outcome.verification.as_ref().unwrap();
    let words = verification.on_properties().map(|(it, found)| (&*it.name, found.word()));
    assert!(words.eq([("Useful", "violated"), ("Fine", "holds"), ("Returns", "violated")]));
    outcome.diagnostics.retain(|it| it.is_error());
    insta::assert_snapshot!(rendered(&db, &outcome));
}

#[test]
fn without_the_optimum_only_permissiveness_is_unknown() {
    let mine = "controller Mine { allow start[1] if Buffer.empty; allow start[2] if Buffer.full; }";
    let judge = || {
        let (db, root) = open(&format!("{LINE}{mine}"));
        let outcome = verify(&db, root, Options::default());
        assert!(outcome.diagnostics.is_empty(), "{}", rendered(&db, &outcome));
        outcome.verification.unwrap().on_controllers()[4].word()
    };
    assert_eq!([judge(), without(Allowance::OptimumForVerifier, judge)], ["holds", "unknown"]);
}

fn replace_supervisor(outcome: &mut Outcome, change: impl Fn(&Solved) -> Supervisor) {
    let first = &mut outcome.supervisors[0];
    let changed = change(first);
    Arc::make_mut(&mut first.solution).result.as_mut().unwrap().supervisor = changed;
}

fn replace_guards(outcome: &mut Outcome, guard: Expr) {
    replace_supervisor(outcome, |it| {
        let mut guards = (**it.guards().unwrap()).clone();
        guards.guards.values_mut().for_each(|own| *own = guard.clone());
        Supervisor::Guards(guards.into())
    });
}

#[test]
fn the_second_opinion_stops_every_damaged_result() {
    let flat = Options { flat: true, engine: Engine::Explicit, ..Options::default() };
    let guards = Options { engine: Engine::Symbolic, ..flat };
    let web = case("tests/cases/wrong/blocking_called_nonblocking.hsc");
    let blind = "event go: controllable; event flip;
        plant P { initial a; state a { go -> a; flip -> b; } state b { go -> b; flip -> a; } }
        spec K { allow go if P.a; } spec L { allow go if true; }
        supervisor Seeing { spec K; } supervisor Blind { spec L; observe go; }";
    let cases: [(&str, Options, &str, Damage); 6] = [
        (&web, Options { modular: true, ..Options::default() }, "blocks after", |it| {
            it.supervisors.retain(|it| !it.is_coordinator())
        }),
        (LINE, flat, "which is uncontrollable", |it| {
            let legal = |it: &Solved| behaviour(&it.problem().system, &it.problem().specs, 100);
            replace_supervisor(it, |it| Supervisor::Automaton(legal(it).unwrap().automaton.into()))
        }),
        (LINE, Options { controllers: Controllers::Thorough, ..flat }, "forbids", |it| {
            Arc::make_mut(it.supervisors[0].controller.as_mut().unwrap()).forget_one_disabling()
        }),
        (LINE, guards, "forbids", |it| replace_guards(it, Expr::TRUE)),
        (LINE, guards, "the guards reach", |it| replace_guards(it, Expr::FALSE)),
        (blind, guards, "looks like", |it| {
            it.supervisors[1].solution = it.supervisors[0].solution.clone()
        }),
    ];
    for (text, options, finding, damage) in cases {
        assert_eq!(built(text, options, Recheck::Auto).0, Rechecked::Confirmed, "{finding}");
        let (result, message) = damaged(text, options, Recheck::Auto, damage);
        assert_eq!(result, Rechecked::Refuted, "{finding}");
        assert!(message.contains(finding) && message.contains("a fault in hscc"), "{message}");
        assert_eq!(damaged(text, options, Recheck::Never, damage).0, Rechecked::Skipped);
    }
}

#[test]
fn a_second_opinion_that_runs_out_of_work_says_so() {
    let ((db, root), options) = (open(LINE), Options::default());
    let outcome = analyse(&db, root, options);
    // A database that has done no work allows none.
    let (db, root) = open(LINE);
    let result = |when, options| {
        let mut outcome = outcome.clone();
        without(Allowance::LeastRecheck, || recheck(&db, root, options, when, &mut outcome));
        (outcome.rechecked.unwrap(), outcome.has_errors())
    };
    assert_eq!(result(Recheck::Auto, options), (Rechecked::Unfinished, false));
    let starved = Options { limits: Limits { work: 10, ..options.limits }, ..options };
    assert_eq!(result(Recheck::Always, starved), (Rechecked::Unfinished, true));
    assert_eq!(result(Recheck::Always, options), (Rechecked::Confirmed, false));
}

#[test]
fn the_second_opinion_knows_the_starts_that_an_unenforced_spec_rules_out() {
    let text = "event go: controllable;
        plant P { var n: 0..2 = any; initial s; state s { go -> s; } }
        spec Known { initial if P.n != 0 and Other.m >= 0; }
        spec Other { var m: 0..1 = any; initial s; state s { go -> s; } }
        spec K { allow go if P.n == 1; }
        supervisor S { spec K; }";
    for engine in Engine::ALL {
        let options = Options { engine, controllers: Controllers::Thorough, ..Options::default() };
        assert_eq!(built(text, options, Recheck::Always).0, Rechecked::Confirmed, "{engine:?}");
    }
}
