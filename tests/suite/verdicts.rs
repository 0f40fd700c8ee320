//! Models whose size sends the engine down a path that small ones never take.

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
        let coordinator: serde_json::Value =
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
    assert_eq!(report["together"]["grounds"]["blocking_run"], serde_json::json!(["go"]));
}
