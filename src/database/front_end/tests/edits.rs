//! The fix that makes events high.

use super::Project;
use crate::advice::{event_list, make_high};
use crate::automata::Alphabet;
use crate::diagnostics::apply_fixes;

fn make(project: &Project, events: &Alphabet) -> Option<String> {
    let fix =
        make_high(&project.db, project.root, project.front().model.supervisors.first(), events)?;
    let file = project.root.file(&project.db);
    Some(apply_fixes(file, file.text(&project.db), &[&fix]))
}

fn fixed(text: &str, names: &[&str]) -> Option<String> {
    let project = Project::of(text).without_errors();
    make(&project, &project.front().model.events_where(|event| names.contains(&&*event.name)))
}

#[test]
fn the_fix_reads_as_a_person_would_write_it() {
    for (text, names, expected) in [
        (
            "event a[1..2]: controllable;",
            &["a[1]", "a[2]"][..],
            "event a[1..2]: controllable, high;",
        ),
        ("event a: low;", &["a"], "event a: high;"),
        ("event a, b, c; // note\n", &["a", "c"], "event b; // note\nevent a, c: high;\n"),
        ("event a[1..2];\n", &["a[2]"], "event a[1..2];\noverride a[2]: high;\n"),
        (
            "event a, `b c`[1..2]; spec K {} supervisor S { spec K; high a; }",
            &["b c[1]", "b c[2]"],
            "event a, `b c`[1..2]; spec K {} supervisor S { spec K; high a, `b c`; }",
        ),
    ] {
        assert_eq!(fixed(text, names).as_deref(), Some(expected));
    }
    assert_eq!(fixed("event a; spec K {} supervisor S { spec K; high auto; }", &["a"]), None);
}

#[test]
fn the_fix_makes_exactly_the_chosen_events_high() {
    let json = r#"{"version": 1, "name": "J", "events": [{"name": "j-1", "controllable": true, "observable": true}],
        "states": 1, "initial": 0, "marked": [], "transitions": []}"#;
    let text = "import \"j.json\"; event a, b[1..2], c, d: low, controllable; event e[1..2]; event f: high;
        event g[1..2], auto; override g[1]: high;";
    let open =
        |text: &str| Project::new(&[("m.hsc", text), ("j.json", json)], &[]).without_errors();
    let (before, mut rng) = (open(text), fastrand::Rng::with_seed(3));
    let model = &before.front().model;
    for _ in 0..200 {
        let chosen = model.events_where(|_| true).filter(|_| rng.bool());
        let after = open(&make(&before, &chosen).unwrap_or(text.into()));
        assert_eq!(
            after.high(),
            before.names(&chosen.union(&model.events_where(|event| event.high)))
        );
        assert_eq!(
            after.front().model.events_where(|e| e.controllable),
            model.events_where(|e| e.controllable)
        );
        if !chosen.is_empty() {
            let listed =
                open(&format!("{text} plant P {{ alphabet {}; }}", event_list(model, &chosen)));
            assert_eq!(listed.alphabet("P"), before.names(&chosen));
        }
    }
}
