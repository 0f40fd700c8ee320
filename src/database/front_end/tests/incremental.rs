//! What an edit reruns, and what it leaves behind.

use crate::database::{Database, InMemory, front, unfolded};

fn model(limit: usize) -> String {
    format!(
        "import \"plant.hsc\";
         spec K {{ allow stop if P.n[0..{limit}]; }}
         spec L {{ never P.n[2]; }}"
    )
}

const PLANT: &str = "event go, stop;
    plant P { initial n[0]; state n[k in 0..200] { go -> n[k + 1] if k < 200; stop -> n[0]; } }";

#[test]
fn an_edit_reruns_only_the_conditions_that_it_changes() {
    let (mut db, ran) = Database::logging(InMemory::from_iter([("plant.hsc", PLANT)]));
    let file = db.set_overlay("m.hsc", Some(&model(1)));
    let root = db.root(file, &[]);
    let mut edit = |text: &str| {
        db.set_overlay("m.hsc", Some(text));
        assert_eq!(front(&db, root).diagnostics, []);
        assert!(unfolded(&db, root, u64::MAX).is_ok());
        ran(&db)
    };
    assert_eq!(edit(&model(1)).iter().filter(|query| *query == "lower_rule").count(), 2);
    assert_eq!(edit(&model(1)), [""; 0]);
    assert_eq!(edit(&format!("// A comment.\n{}", model(1))), ["front", "parse", "unfolded_whole"]);
    assert_eq!(edit(&model(2)), ["front", "parse", "unfolded_whole", "lower_rule"]);
}

#[test]
fn a_missing_file_may_appear_and_go() {
    let mut db = Database::new(InMemory::from_iter([("m.hsc", model(1))]));
    let root = db.root(db.file("m.hsc"), &[]);
    for text in [None, Some(PLANT), None] {
        db.set_overlay("plant.hsc", text);
        assert_eq!(front(&db, root).has_errors(), text.is_none());
    }
}

#[test]
fn outdated_conditions_are_forgotten() {
    let mut db = Database::new(InMemory::from_iter([("plant.hsc", PLANT)]));
    let root = db.root(db.file("m.hsc"), &[]);
    let mut automata = Vec::new();
    for limit in 0..200 {
        db.set_overlay("m.hsc", Some(&model(limit)));
        let parts = &unfolded(&db, root, u64::MAX).unwrap().parts;
        automata.push(std::sync::Arc::downgrade(&parts[0].automaton));
    }
    let alive = automata.iter().filter(|automaton| automaton.strong_count() > 0).count();
    assert!(alive < 100, "{alive}");
}
