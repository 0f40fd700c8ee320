//! Whatever the compiler tells the user to write compiles, on random models.

use std::collections::BTreeMap;

use fastrand::Rng;

use super::shrunk_declarations;
use super::*;
use crate::advice::{event_list, fix};
use crate::automata::Automaton;
use crate::automata::testing::canonical;
use crate::control::HighLevel;
use crate::database::{Database, Front, InMemory, Root, front, position, render};
use crate::diagnostics::{Diagnostic, apply_fixes};
use crate::model::Role;
use crate::outcome::{Options, Outcome};

const EVENTS: [&str; 6] = ["start", "finish", "`auto`", "`a b`", "move[1]", "move[2]"];
const PLANTS: [&str; 4] = ["Press", "`The door`", "Belt[1]", "Belt[2]"];
const SPECS: [&str; 2] = ["Order", "Guard"];

/// Plants and specs with conditions on each other, and names that need care.
fn random_model(rng: &mut Rng) -> String {
    let (mut text, has_high) = (String::new(), rng.bool());
    for name in ["start", "finish", "`auto`", "`a b`", "move[1..2]"] {
        let attributes = [
            if rng.u8(..4) > 0 { "controllable" } else { "uncontrollable" },
            if rng.u8(..6) > 0 { "observable" } else { "unobservable" },
            if has_high && rng.bool() { "high" } else { "low" },
        ];
        text += &format!("event {name}: {};\n", attributes.join(", "));
    }
    for (at, name) in PLANTS.iter().chain(&SPECS).enumerate() {
        let role = if at < PLANTS.len() { "plant" } else { "spec" };
        let [first, second] = [at, rng.usize(..6)].map(|event| EVENTS[event]);
        let second = if at < 2 { EVENTS[at + 4] } else { second };
        let marked = if rng.u8(..3) == 0 { "marked idle;" } else { "" };
        let mut body = format!(
            "initial idle; {marked} state idle {{ {first} -> busy; }} state busy {{ {second} -> idle; }}"
        );
        let (event, other) = (EVENTS[rng.usize(..6)], PLANTS[(at + rng.usize(1..4)) % 4]);
        match rng.u8(..6) {
            0 => body += &format!(" allow {event} if {other}.idle;"),
            1 if *name == "Guard" => body = format!("allow {event} if {other}.busy;"),
            1 if at < PLANTS.len() => body += &format!(" allow {event} if Order.idle;"),
            _ => {}
        }
        text += &format!("{role} {name} {{ {body} }}\n");
    }
    text
}

/// Up to two declarations, each open for its `observe` and `high` clauses.
fn random_supervisors(rng: &mut Rng) -> Vec<String> {
    let count = rng.usize(..3);
    let declaration = |at: usize| {
        let size = rng.usize(1..4);
        let plants = format!("plant {};", rng.choose_multiple(PLANTS, size).join(", "));
        let plants = if rng.bool() { &plants } else { "" };
        format!("supervisor S{at} {{ spec {}; {plants}\n", SPECS[at])
    };
    (0..count).map(declaration).collect()
}

fn closed(supervisors: &[String], mut clauses: impl FnMut() -> String) -> String {
    supervisors.iter().map(|open| format!("{open}{}}}\n", clauses())).collect()
}

struct Checked {
    db: Database,
    root: Root,
    outcome: Outcome,
}

impl Checked {
    fn new(text: &str, options: Options) -> Self {
        let db = Database::new(InMemory::from_iter([("m.hsc", text)]));
        let root = db.root(db.file("m.hsc"), &[]);
        Self { outcome: analyse(&db, root, options), db, root }
    }

    fn front(&self) -> &Front {
        front(&self.db, self.root)
    }

    fn shown(&self) -> String {
        let said = self.outcome.diagnostics.iter().map(|it| render(&self.db, it, false));
        said.fold(self.root.file(&self.db).text(&self.db).to_owned(), |all, it| all + &it)
    }

    #[track_caller]
    fn closed_loop(&self) -> Automaton {
        assert!(!self.outcome.has_errors(), "{}", self.shown());
        let parts = &self.outcome.unfolded.as_ref().unwrap().parts;
        let plants = parts.iter().filter(|it| it.role == Role::Plant).map(|it| &*it.automaton);
        let supervisors = self.outcome.supervisors.iter().map(|it| &**it.automaton().unwrap());
        canonical(&plants.chain(supervisors).collect::<Vec<_>>())
    }
}

fn random_options(rng: &mut Rng) -> Options {
    Options { flat: rng.u8(..5) == 0, modular: rng.bool(), ..Options::default() }
}

#[test]
fn every_printed_clause_compiles_and_gives_the_same_closed_loop() {
    let (mut rng, mut pasted, mut widened, mut chosen) = (Rng::with_seed(1), 0, 0, 0);
    for _ in 0..250 {
        let (model, options) = (random_model(&mut rng), random_options(&mut rng));
        let declared = if rng.bool() { random_supervisors(&mut rng) } else { Vec::new() };
        let before = Checked::new(&(model.clone() + &closed(&declared, String::new)), options);
        if before.outcome.has_errors() {
            continue;
        }
        if let [only] = &before.outcome.supervisors[..]
            && declared.is_empty()
            && only.request.problem.high == HighLevel::Auto
        {
            let high = event_list(&before.front().model, &only.solution.high);
            let plants = PLANTS.join(", ");
            let text = format!(
                "{model}supervisor S {{ spec Order, Guard; plant {plants}; high {high}; }}"
            );
            assert_eq!(Checked::new(&text, options).closed_loop(), before.closed_loop());
            chosen += 1;
        }
        let printed = match shrunk_declarations(&before.db, before.root, options, &before.outcome) {
            Ok(printed) => printed,
            Err(refusal) => {
                assert!(options.modular && refusal.contains("`--modular`"), "{refusal}");
                continue;
            }
        };
        let mut parts = printed.split("// ").skip(1).map(|part| format!("// {part}"));
        let added = closed(&declared, || parts.next().unwrap()) + &parts.collect::<String>();
        let after = Checked::new(&(model + &added), options);
        assert!(after.closed_loop() == before.closed_loop(), "{options:?}\n{}", after.shown());
        let plants = |it: &Checked| it.outcome.supervisors[0].request.problem.plants.len();
        widened += usize::from(plants(&after) > plants(&before));
        pasted += 1;
    }
    assert!(pasted > 40 && widened > 2 && chosen > 5, "{pasted} {widened} {chosen}");
}

/// Slips of the pen, each of which has a fix.
const SLIPS: [(&str, &str); 11] = [
    (";\n", "\n"),
    ("-> busy", "-> bsuy"),
    ("-> idle", "=> idle"),
    ("{ start", "{ strat"),
    ("{ `auto`", "{ atuo"),
    ("initial idle;", ""),
    ("state busy", "stat busy"),
    (" controllable", " controlable"),
    ("spec Order", "spce Order"),
    ("} }\n", "}\n"),
    ("event start", "#[allow(unused-evnt)] event start"),
];

#[test]
fn every_fix_compiles_and_fixing_adds_no_error() {
    let (mut rng, mut tested) = (Rng::with_seed(2), BTreeMap::<_, usize>::new());
    // A model whose fix worked comes next, since it reaches the later checks and their fixes.
    let mut mended: Option<(String, Options)> = None;
    for _ in 0..300 {
        let (model, options) = (random_model(&mut rng), random_options(&mut rng));
        let declared = random_supervisors(&mut rng);
        let high = || {
            let size = rng.usize(..5);
            let clause = format!("high {};", rng.choose_multiple(EVENTS, size).join(", "));
            if rng.bool() { clause } else { String::new() }
        };
        let mut text = model + &closed(&declared, high);
        if !Checked::new(&text, options).front().has_errors() && rng.u8(..3) == 0 {
            let (right, wrong) = SLIPS[rng.usize(..SLIPS.len())];
            text = text.replacen(right, wrong, 1);
        }
        let (text, options) = mended.take().unwrap_or((text, options));
        let mut before = Checked::new(&text, options);
        let file = before.root.file(&before.db);
        // A fix for one `plant` clause leaves the errors of another.
        let clause_line = |checked: &Checked, it: &Diagnostic| {
            let label = it.secondary.first().filter(|_| it.code.name == "not-in-plant");
            label.map(|label| position(&checked.db, label.span).0)
        };
        for diagnostic in &before.outcome.diagnostics {
            for fix in &diagnostic.fixes {
                let edited = apply_fixes(file, &text, &[fix]);
                let after = Checked::new(&edited, options);
                mended = Some((edited, options));
                for error in after.front().diagnostics.iter().filter(|it| it.is_error()) {
                    let line = clause_line(&after, error);
                    let is_elsewhere = line.is_some() && line != clause_line(&before, diagnostic);
                    assert!(is_elsewhere, "{}\n{}", before.shown(), after.shown());
                }
                *tested.entry(diagnostic.code.name).or_default() += 1;
            }
        }
        let root = before.root;
        let fixed = fix(&mut before.db, |db| analyse(db, root, options).diagnostics);
        let after = Checked::new(file.text(&before.db), options);
        assert_eq!(fixed.diagnostics, after.outcome.diagnostics);
        assert!(!after.front().has_errors(), "{text}\n{}", after.shown());
        assert!(before.outcome.has_errors() || !after.outcome.has_errors(), "{}", after.shown());
    }
    let common = ["not-in-plant", "not-high-level", "moc-violated", "syntax-error", "unknown-name"];
    assert!(common.iter().all(|code| tested.get(code) > Some(&0)), "{tested:?}");
}
