//! What an edit reruns, and what the findings say.

use super::*;
use crate::automata::Limits;
use crate::compiler::why;
use crate::control::Engine;
use crate::database::{Database, InMemory, Root, front, render};
use crate::diagnostics::catalogue::control;
use crate::diagnostics::{Diagnostic, apply_fixes, compatible_fixes};
use crate::outcome::{Controllers, Options};

const LINE: &str = "\
event start[1..3]: controllable;
event finish[1..3];
plant Machine[i in 1..3] {
  initial idle;
  marked idle;
  state idle { start[i] -> busy; }
  state busy { finish[i] -> idle; }
}
spec First {
  initial empty;
  state empty { finish[1] -> full; }
  state full { start[2] -> empty; }
}
spec Second {
  initial empty;
  state empty { finish[2] -> full; }
  state full { start[3] -> empty; }
}
supervisor A { spec First; }
supervisor B { spec Second; }
";

/// The queries that do automata work and that run again once `LINE` has become `edited`.
fn reruns(edited: &str, engine: Engine) -> Vec<String> {
    let (mut db, ran) = Database::logging(InMemory::from_iter([("m.hsc", LINE)]));
    let options = Options {
        all_conditions: true,
        controllers: Controllers::Quick,
        engine,
        ..Options::default()
    };
    let root = db.root(db.file("m.hsc"), &[]);
    analyse(&db, root, options);
    ran(&db);
    db.set_overlay("m.hsc", Some(edited));
    assert!(!analyse(&db, root, options).has_errors());
    let heavy = [
        "solution",
        "further_conditions",
        "plant_block",
        "together",
        "controller",
        "never_allowed",
        "symbolic_solution",
        "symbolic_plant_block",
        "symbolic_together",
    ];
    let mut names = ran(&db);
    assert!(names.contains(&"front".to_owned()));
    names.retain(|name| heavy.contains(&name.as_str()));
    names.sort();
    names
}

#[test]
fn a_comment_or_a_moved_line_reruns_no_automata_work() {
    let (idle, busy) =
        ("  state idle { start[i] -> busy; }\n", "  state busy { finish[i] -> idle; }\n");
    let swapped = LINE.replace(&format!("{idle}{busy}"), &format!("{busy}{idle}"));
    let (first_line, rest) = LINE.split_once('\n').unwrap();
    let moved = [format!("// A comment.\n{LINE}"), format!("{rest}{first_line}\n")];
    for edited in moved.iter().chain([&swapped]) {
        assert_ne!(edited, LINE);
        assert_eq!(reruns(edited, Engine::Explicit), [""; 0]);
    }
    moved.iter().for_each(|edited| assert_eq!(reruns(edited, Engine::Symbolic), [""; 0]));
}

#[test]
fn an_edit_to_one_spec_reruns_only_its_supervisor() {
    let edited = LINE.replace("spec Second {", "spec Second {\n  marked empty;");
    assert_eq!(
        reruns(&edited, Engine::Explicit),
        ["controller", "further_conditions", "never_allowed", "solution", "together"]
    );
    assert_eq!(
        reruns(&edited, Engine::Symbolic),
        ["further_conditions", "symbolic_solution", "symbolic_together"]
    );
}

fn open(text: &str) -> (Database, Root) {
    let db = Database::new(InMemory::from_iter([("m.hsc", text)]));
    let root = db.root(db.file("m.hsc"), &[]);
    (db, root)
}

fn shown(db: &Database, text: &str, diagnostics: &[Diagnostic]) -> String {
    diagnostics.iter().fold(format!("{text}\n"), |all, it| all + &render(db, it, false))
}

fn check(text: &str, options: Options) -> String {
    let (db, root) = open(text);
    shown(&db, text, &analyse(&db, root, options).diagnostics)
}

const HIDDEN_FAULT: &str = "\
event load, ship: controllable;
event crack: unobservable;
event cool;
plant Kiln {
  initial empty;
  marked empty;
  state empty { load -> firing; }
  state firing { crack -> cracked; cool -> whole; }
  state cracked { cool -> broken; }
  state whole { ship -> empty; }
  state broken { ship -> empty; }
}
spec NoScrap {
  initial fine;
  state fine { ship -> fine; crack -> spoilt; }
  state spoilt;
}
";

#[test]
fn each_finding_shows_its_place_and_its_reason() {
    let examples = control::ALL.iter().map(|code| code.example).filter(|text| !text.is_empty());
    let all: Vec<_> = examples.map(|text| check(text, Options::default())).collect();
    insta::assert_snapshot!(all.join("────────\n"));
}

#[test]
fn each_fix_for_an_abstraction_gives_a_build_with_every_guarantee() {
    use control::*;
    for code in [NOT_HIGH_LEVEL, BLOCKING_LOOP, MOC_VIOLATED, OBSERVER_VIOLATED, LCC_VIOLATED] {
        let (db, root) = open(code.example);
        let before = analyse(&db, root, Options::default()).diagnostics;
        let fixes =
            compatible_fixes(before.iter().filter(|it| it.code == code).flat_map(|it| &it.fixes));
        let (db, root) = open(&apply_fixes(root.file(&db), code.example, &fixes));
        let after = analyse(&db, root, Options::default());
        assert!(
            after
                .diagnostics
                .iter()
                .all(|it| [BLOCKING_PLANT, NEVER_ALLOWED, NO_SPEC].contains(&it.code)),
            "{:?}",
            after.diagnostics
        );
        assert!(after.together.unwrap().optimal.holds());
    }
}

#[test]
fn why_follows_the_causes_to_a_spec() {
    let ask = |text: &str, run: &str| {
        let (db, root) = open(text);
        let events = &front(&db, root).model.events;
        let number = |name| events.iter().position(|event| event.name == name).unwrap() as u32;
        let run: Vec<_> = run.split(' ').map(number).collect();
        let outcome = analyse(&db, root, Options::default());
        shown(&db, "", &why(&db, root, Options::default(), &outcome, &run))
    };
    assert_eq!(ask(LINE, "start[1] finish[1] start[2]"), "\n");
    let lenient = HIDDEN_FAULT.replace("  marked empty;\n", "");
    let questions = [
        (LINE, "finish[1]"),
        (LINE, "start[2] finish[2]"),
        (LINE, "start[1] finish[1] start[1]"),
        (&lenient, "load cool ship"),
        (HIDDEN_FAULT, "load"),
        (control::LCC_VIOLATED.example, "load"),
    ];
    insta::assert_snapshot!(
        questions.map(|(text, run)| format!("{run}{}", ask(text, run))).concat()
    );
}

#[test]
fn an_abstraction_without_a_supervisor_is_blamed() {
    let text =
        control::LCC_VIOLATED.example.replace("event load: controllable, high", "event load: high");
    insta::assert_snapshot!(check(&text, Options::default()));
}

#[test]
fn a_mistake_in_a_family_of_supervisors_is_reported_once() {
    let text = "event fail[1..100];\nplant P[i in 1..100] { initial s; state s { fail[i] -> s; } }\n\
        spec K[i in 1..100] { alphabet fail[i]; initial s; state s; }\nsupervisor S[i in 1..100] { spec K[i]; }\n";
    let said = check(text, Options::default());
    assert_eq!(said.matches("error[").count(), 1, "{said}");
    assert!(said.contains("99 more"), "{said}");
}

#[test]
fn conditions_are_reported_even_if_synthesis_passes_the_limit() {
    let text = "event a[1..30];\nevent b[1..30]: unobservable, high;\nevent c[1..30]: controllable, high;\n\
        plant P[i in 1..30] {\n  initial s;\n  state s { c[i] -> t; }\n  state t { a[i] -> u; }\n  state u { b[i] -> s; }\n}\n";
    let (db, root) = open(text);
    let (engine, limits) = (crate::control::Engine::Explicit, Limits::from_mebibytes(4));
    let outcome = analyse(&db, root, Options { engine, limits, ..Options::default() });
    let codes: Vec<_> = outcome.diagnostics.iter().map(|it| it.code.name).collect();
    assert_eq!(codes, ["no-spec", "moc-violated", "limit-exceeded"]);
    let said = shown(&db, "", &outcome.diagnostics);
    for part in ["synthesis needs", "4 MiB", "`P[1]`", "24 more", "--limit 16", "declare `a` high"]
    {
        assert!(said.contains(part), "{said}");
    }
}

#[test]
fn specs_that_no_coordinator_can_reconcile_get_their_cause() {
    let said = check(control::CONFLICT.example, Options { modular: true, ..Options::default() });
    assert!(
        said.contains("no coordinator") && said.contains("`NoA` is in `s` and forbids `a`"),
        "{said}"
    );
}

#[test]
fn an_abstraction_that_leaves_no_coordinator_is_blamed() {
    let text = "event go, alt: controllable, high; event risk: controllable; event u: high;
        plant P { initial i; marked m; state i { go -> p; alt -> m; } state p { risk -> q; go -> m; } state q { u -> m; } state m; }
        spec NoU { initial s; alphabet u; state s; } spec NoAlt { initial s; alphabet alt; state s; }";
    let said = check(text, Options { modular: true, ..Options::default() });
    let (_, error) = said.split_once("no coordinator").unwrap();
    assert!(
        error.contains("abstraction of `NoU`") && error.contains("declare `risk` high"),
        "{said}"
    );
}

#[test]
fn moc_that_needs_an_unbounded_lag_is_unknown_and_has_a_fix() {
    let text = "event a, h[1..4]: unobservable;\nevent b: unobservable, high;\nevent c: high;\noverride a: observable;
        plant P {
          initial s;
          state s { h[1] -> x; h[2] -> y; h[3] -> any; }
          state any { a, b -> any; }
          state x { a -> x2; h[4] -> more_a; } state x2 { b -> x; } state more_a { a -> more_a; c -> end; }
          state y { a -> y2; h[4] -> more_b; } state y2 { b -> y; } state more_b { b -> more_b; c -> end; }
          state end;
        }";
    let said = check(text, Options { limits: Limits::from_mebibytes(2), ..Options::default() });
    for part in ["warning[moc-unknown]", "blocks of up to", "loses nothing", "declare `a` high"] {
        assert!(said.contains(part), "{said}");
    }
}

#[test]
fn automata_without_events_or_states_are_handled_in_every_mode() {
    let plant = "event e: controllable;\nplant P { initial s; state s { e -> s; } }\n";
    let cases = [
        (format!("{plant}spec K {{ initial s; state s; }}"), true),
        (format!("{plant}spec K {{ initial s; marked; state s; }}"), false),
        (format!("{plant}spec K {{ never P.s; }}\nspec L {{ initial s; state s; }}"), false),
        (format!("{plant}spec K {{ initial s; state s; }}\nsupervisor S {{ spec K; }}"), true),
        (format!("{plant}plant Q {{ initial; state s; }}"), false),
        ("plant Q { initial s; state s; }".to_owned(), true),
    ];
    for ((text, is_solvable), mode) in
        cases.iter().flat_map(|case| (0..4).map(move |mode| (case, mode)))
    {
        let (flat, modular, controllers) = (mode & 1 > 0, mode & 2 > 0, Controllers::Thorough);
        let options =
            Options { flat, modular, all_conditions: true, controllers, ..Options::default() };
        let said = check(text, options);
        assert_eq!(
            said.matches("error[no-supervisor]").count(),
            usize::from(!is_solvable),
            "{said}"
        );
    }
}
