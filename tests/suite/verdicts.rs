//! Models whose size sends the engine down a path that small ones never take.

use serde_json::{Value, json};

use crate::support::Folder;

const HIDDEN_CONFLICT: &str = include_str!("../cases/wrong/blocking_called_nonblocking.hsc");

#[test]
fn a_conflict_gets_its_coordinator_whether_or_not_the_product_can_be_searched() {
    for size in ["N=2", "N=12", "N=40"] {
        let folder = Folder::new();
        folder.write("m.hsc", HIDDEN_CONFLICT);
        let build = ["build", "m.hsc", "--modular", "--format", "json", "-D", size];
        let report = folder.run(&build).exits(0).json();
        assert_eq!(report["together"]["nonblocking"], "holds");
        let coordinator: Value =
            serde_json::from_str(&folder.read("out/Coordinator1.json")).unwrap();
        assert!(coordinator["events"].as_array().unwrap().iter().any(|it| it["name"] == "go"));
        assert!(coordinator["transitions"].as_array().unwrap().iter().all(|it| it[1] != "go"));
    }
}

#[test]
fn without_coordinators_that_conflict_is_an_error_with_its_run() {
    let folder = Folder::new();
    let model = format!("{HIDDEN_CONFLICT}supervisor S {{ spec Stay; plant Gate; }}\n");
    folder.write("m.hsc", model);
    let report = folder.run(&["check", "m.hsc", "--format", "json"]).exits(1).json();
    assert_eq!(report["together"]["nonblocking"], "violated");
    assert_eq!(report["together"]["grounds"]["blocking_run"], json!(["go"]));
}

fn diagnostic<'a>(report: &'a Value, code: &str) -> &'a Value {
    let all = report["diagnostics"].as_array().unwrap();
    all.iter().find(|it| it["code"] == code).unwrap_or_else(|| panic!("no {code} in {report}"))
}

#[test]
fn an_abstraction_larger_than_its_plant_is_solved_within_a_small_limit_and_remarked_on() {
    let folder = Folder::new();
    folder.write("m.hsc", include_str!("../cases/wrong/slow_abstraction.hsc"));
    let report =
        folder.run(&["check", "m.hsc", "--format", "json", "--limit", "64"]).exits(0).json();
    let supervisor = &report["supervisors"][0];
    assert_eq!(supervisor["sizes"]["supervisor"], json!({"states": 15367, "transitions": 89534}));
    assert_eq!(supervisor["sizes"]["controller"], json!({"states": 1, "transitions": 0}));
    assert_eq!(
        supervisor["guarantees"],
        json!({"nonblocking": "holds", "maximally_permissive": "holds"})
    );
    assert_eq!(supervisor["conditions"]["observer"]["verdict"], "violated");
    let note = diagnostic(&report, "large-abstraction");
    assert_eq!(note["severity"], "note");
    assert!(
        note["notes"][0]
            .as_str()
            .unwrap()
            .contains("15367 states or more, where the plant has 120")
    );
}

#[test]
fn an_abstraction_that_passes_the_limit_says_that_flat_will_do_and_it_does() {
    // The abstraction must remember which of the last 40 events was `a`.
    let model = "event a, b: controllable, high; event guess;
        plant P {
          initial idle;
          state idle { a, b -> idle; guess -> ready; }
          state ready { a -> counted[0]; }
          state counted[k in 0..40] { a, b -> counted[k + 1] if k < 40; }
          marked counted[40];
        }";
    let folder = Folder::new();
    folder.write("m.hsc", model);
    let check = ["check", "m.hsc", "--format", "json", "--limit", "2"];
    let report = folder.run(&check).exits(1).json();
    let notes = diagnostic(&report, "limit-exceeded")["notes"].to_string();
    assert!(notes.contains("abstracting the plant takes"), "{notes}");
    assert!(notes.contains("where the plant has 43: `--flat` will do"), "{notes}");
    folder.run(&[&check[..], &["--flat"]].concat()).exits(0);
}
