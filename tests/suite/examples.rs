//! The examples give the results of a slow reference, written from the definitions.

use serde_json::Value;

use crate::support::{Folder, example};

fn size(report: &Value, part: &str) -> String {
    let size = &report["supervisors"][0]["sizes"][part];
    format!("{}/{}", size["states"], size["transitions"])
}

fn check(model: &str, flags: &[&str]) -> Value {
    Folder::new().run(&[&["check", model, "--format", "json"], flags].concat()).exits(0).json()
}

#[test]
fn every_example_has_its_known_optimum() {
    let optima = [
        ("airlock", "8/10"),
        ("drill", "7/11"),
        ("oc_without_moc", "3/4"),
        ("paint_cell", "196/427"),
        ("railroad", "7/10"),
        ("small_factory", "12/24"),
    ];
    let folder = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/examples")).unwrap();
    assert_eq!(folder.count(), optima.len() + 1, "the tanks have a test of their own");
    for (name, optimum) in optima {
        assert_eq!(
            size(&check(&example(name), &["--flat", "--deny", "warnings"]), "supervisor"),
            optimum,
            "{name}"
        );
        Folder::new().run(&["fmt", "--check", &example(name)]).exits(0);
    }
}

/// A tank has `CAPACITY - 1` levels, less one for each pump beside it that is busy. A transfer matrix
/// over the pumps sums that, and the switch doubles it.
#[test]
fn the_tanks_have_as_many_states_as_their_formula_says() {
    for (tanks, capacity, form) in [(3, 4, "automaton"), (18, 50, "guards")] {
        let step = |[idle, busy]: [u128; 2], _| {
            [
                (capacity - 1) * idle + (capacity - 2) * busy,
                (capacity - 2) * idle + (capacity - 3) * busy,
            ]
        };
        let sizes = [format!("-DN={}", tanks), format!("-DCAPACITY={capacity}")];
        let wanted = 2 * (0..tanks).fold([1, 1], step).iter().sum::<u128>();
        let report =
            check(&example("tanks"), &["--flat", "--deny", "warnings", &sizes[0], &sizes[1]]);
        let entry = &report["supervisors"][0];
        assert_eq!(entry["sizes"]["closed_loop"]["states"], wanted.to_string());
        assert_eq!(entry["form"], form);
    }
    Folder::new().run(&["fmt", "--check", &example("tanks")]).exits(0);
}

#[test]
fn the_hierarchical_examples_show_what_they_claim() {
    for (name, abstraction, supervisor, moc, optimal) in [
        ("oc_without_moc", "3/3", "2/1", "violated", "violated"),
        ("paint_cell", "8/24", "16/26", "holds", "holds"),
        ("railroad", "4/12", "5/8", "violated", "holds"),
    ] {
        let report = check(&example(name), &["--all-conditions"]);
        assert_eq!(
            [size(&report, "high_level_plant"), size(&report, "supervisor")],
            [abstraction, supervisor]
        );
        let entry = &report["supervisors"][0];
        assert_eq!(entry["conditions"]["moc"]["verdict"], moc, "{name}");
        assert_eq!(entry["guarantees"]["maximally_permissive"], optimal, "{name}");
        if name == "oc_without_moc" {
            assert_eq!(entry["conditions"]["oc"]["verdict"], "holds");
        }
    }
}

#[test]
fn the_starter_model_builds_in_every_format() {
    let folder = Folder::new();
    folder.run(&["new"]).exits(0);
    folder.run(&["fmt", "--check", "model.hsc"]).exits(0);
    let flags = ["--flat", "--deny", "warnings", "--format", "json", "--emit", "c,st,dot"];
    let report = folder.run(&[&["build", "model.hsc"], &flags[..]].concat()).exits(0).json();
    assert_eq!(size(&report, "supervisor"), "6/8");
    let files = ["Main.dot", "model_controller.c", "model_controller.h", "model_controller.st"];
    assert_eq!(folder.listing()[2..], files.map(|file| format!("out/{file}")));
    assert!(folder.read("out/model_controller.h").contains("from model.hsc --flat\n"));
}
