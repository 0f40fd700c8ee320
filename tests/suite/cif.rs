//! The files in `tests/cases/cif`, each of which states its answer in its first lines.

use serde_json::Value;

use crate::support::Folder;

#[track_caller]
fn check(name: &str, flags: &[&str], status: i32) -> Value {
    let path = format!("{}/tests/cases/{name}.cif", env!("CARGO_MANIFEST_DIR"));
    let arguments = [&["check", &path, "--format", "json"], flags].concat();
    Folder::new().run(&arguments).exits(status).json()
}

fn messages<'a>(report: &'a Value, code: &str) -> Vec<&'a str> {
    let found = report["diagnostics"].as_array().unwrap().iter().filter(|it| it["code"] == code);
    found.map(|it| it["message"].as_str().unwrap()).collect()
}

#[test]
fn closed_loops_have_their_stated_sizes() {
    for (name, states, transitions) in [
        ("cif/disables_in_location", 2, 2),
        ("cif/named_invariant_starts_with_number", 1, 1),
        ("cif/nondeterministic_uncontrollable", 3, 3),
        ("cif/nondeterministic_unreachable", 1, 1),
        ("cif/switch_on_automaton", 2, 1),
        ("cif/void_channel", 1, 1),
        ("unread/tuple", 3, 2),
    ] {
        let report = check(name, &["--flat"], 0);
        let sizes = &report["supervisors"][0]["sizes"];
        assert_eq!(sizes["closed_loop"]["states"], states.to_string(), "{name}");
        assert_eq!(sizes["supervisor"]["transitions"], transitions, "{name}");
    }
}

#[test]
fn synthesis_rules_out_the_starts_that_it_cannot_control() {
    // The transitions include the one start event that is left.
    for (name, start, transitions) in
        [("blocks", "P.good", 2), ("breaks_requirement", "P.x", 1), ("of_requirement", "R.ok", 2)]
    {
        let report = check(&format!("cif/initial_state_{name}"), &["--flat"], 0);
        let sizes = &report["supervisors"][0]["sizes"];
        assert_eq!(sizes["closed_loop"]["states"], "1", "{name}");
        assert_eq!(sizes["supervisor"]["transitions"], transitions, "{name}");
        assert_eq!(messages(&report, "restricted-start").len(), 1);
        assert!(report.to_string().contains(&format!("the start must meet `{start}`")), "{report}");
    }
}

#[test]
fn a_model_with_no_initial_state_is_valid_and_has_no_supervisor() {
    let report = check("cif/initial_state_breaks_plant_invariant", &[], 1);
    assert_eq!(
        [messages(&report, "no-supervisor").len(), messages(&report, "malformed-file").len()],
        [1, 0]
    );
}

#[test]
fn what_escet_refuses_passes_with_a_note() {
    for (name, message) in [
        ("argument_component", "`p` takes an instance of `M`"),
        ("argument_controllability", "`p` takes a controllable event"),
        ("constant_on_location", "the constant `k` depends on a location"),
        ("definition_through_instance", "the definition `M` cannot be named through an instance"),
        ("group_twice", "one file declares the group `g` twice"),
        ("initial_refers_to_itself", "whether this is a possible start depends on itself"),
        ("invariant_hides_event", "the invariant `e` hides"),
        ("keyword_as_name", "`value` is a keyword"),
        ("named_invariant_on_set", "`R` has a name, so it must be about one event"),
        ("nameless_location", "a location without a name must be the only one"),
        ("parameter_from_outside", "the parameter `p` cannot be named through an instance"),
        ("unused_cycle", "`p` depends on itself"),
        ("unused_undeclared", "`nowhere` is not declared"),
    ] {
        let report = check(&format!("cif/invalid_{name}"), &["--deny", "warnings"], 0);
        let notes = messages(&report, "irregular-file");
        assert!(notes.len() == 1 && notes[0].starts_with(message), "{name}: {notes:?}");
    }
}

#[test]
fn a_requirement_in_an_annotation_is_not_dropped_in_silence() {
    let report = check("cif/reachable_annotation", &["--deny", "warnings"], 0);
    let expected = "`@@requirement:reachable` states a requirement, and it is not enforced";
    assert_eq!(messages(&report, "unenforced-annotation"), [expected]);
}

#[test]
fn a_plant_invariant_does_not_hide_a_step_out_of_range() {
    for engine in ["explicit", "symbolic"] {
        let report = check("cif/invariant_beside_overflow", &["--engine", engine], 1);
        assert_eq!(messages(&report, "no-supervisor").len(), 1);
    }
}
