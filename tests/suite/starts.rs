//! Hidden and controllable start events mean the same to both engines, to `verify` and to
//! `--modular`.

use serde_json::{Value, json};

use crate::explanations::cases;
use crate::support::Folder;

const ENGINES: [&str; 2] = ["explicit", "symbolic"];

fn report(folder: &Folder, arguments: &str, status: i32) -> Value {
    let arguments: Vec<_> = arguments.split(' ').chain(["--format", "json"]).collect();
    folder.run(&arguments).exits(status).json()
}

fn codes(report: &Value) -> Vec<&str> {
    report["diagnostics"]
        .as_array()
        .unwrap()
        .iter()
        .map(|it| it["code"].as_str().unwrap())
        .collect()
}

fn holding(text: &str) -> Folder {
    let folder = Folder::new();
    folder.write("m.hsc", text);
    folder
}

#[test]
fn no_guard_reads_a_hidden_start_and_verify_refutes_one_that_does() {
    let (folder, _) = cases("wrong");
    let built = report(&folder, "build hidden_start.hsc", 0);
    assert!(codes(&built).contains(&"never-allowed") && built["recheck"] != "refuted", "{built}");
    assert!(folder.read("out/Main.hsc").contains("allow go if false;"));
    folder.write(
        "small.hsc",
        folder.read("hidden_start.hsc").replace("2000000", "2").replace("2000001", "3"),
    );
    for engine in ENGINES {
        let verified = report(&folder, &format!("verify small.hsc --engine {engine}"), 1);
        let runs = json!([["start_P_ok[true]", "go"], ["start_P_ok[false]", "go"]]);
        assert_eq!(verified["verification"]["observable"]["witness"], runs);
    }
}

#[test]
fn a_start_that_looks_like_an_accepted_one_is_not_refused() {
    let (folder, _) = cases("wrong");
    let controlled =
        folder.read("hidden_start_marked.hsc") + "controller K { initial if P0.x == -1; }";
    folder.write("controlled.hsc", controlled);
    for engine in ENGINES {
        let checked =
            report(&folder, &format!("check hidden_start_marked.hsc --engine {engine}"), 1);
        assert!(codes(&checked).contains(&"no-supervisor"), "{checked}");
        let verified = report(&folder, &format!("verify controlled.hsc --engine {engine}"), 1);
        assert!(codes(&verified).contains(&"not-observable"), "{verified}");
    }
}

#[test]
fn a_hidden_start_is_refused_by_the_seen_one_that_gives_it_away_in_either_order() {
    let [worn, lamp] = ["var worn: bool = any;", "var lamp: bool = any;"];
    for variables in [[worn, lamp], [lamp, worn]] {
        let folder = holding(&format!(
            "event go: controllable; override start_P_worn: unobservable;
             plant P {{ {} initial s; initial if worn == lamp; state s {{ go -> s; }} }}
             spec K {{ never P.worn; }}",
            variables.concat()
        ));
        for engine in ENGINES {
            let built = report(&folder, &format!("build m.hsc --flat --engine {engine}"), 0);
            assert_eq!(built["supervisors"][0]["sizes"]["closed_loop"]["states"], "1");
            assert_eq!(built["recheck"], "confirmed");
            assert_eq!(built["diagnostics"][0]["notes"][0], "the start must meet `not P.lamp`");
        }
    }
}

#[test]
fn an_automaton_that_refuses_no_more_starts_than_it_must_stays_one() {
    let folder = holding(
        "event go: controllable; override start_P_worn: unobservable;
         plant P { var worn: bool = any; var lamp: bool = any; initial s; initial if worn == lamp; state s { go -> s; } }
         plant Q { initial ok, bad; state ok { go -> ok; } state bad; }
         spec K { never Q.bad; }",
    );
    assert_eq!(
        report(&folder, "build m.hsc --emit wmod", 0)["supervisors"][0]["form"],
        "automaton"
    );
}

#[test]
fn a_modular_supervisor_has_the_plant_whose_start_its_spec_follows() {
    let folder = holding(
        "event b: controllable; event w; override start_S_on, start_S_off: unobservable;
         plant S { initial on, off; state on { w -> off; } state off; }
         plant Q { initial t; state t { b -> t; } }
         spec F { initial f; state f { start_S_off -> g; b -> f; } state g; }",
    );
    for engine in ENGINES {
        let checked = report(&folder, &format!("check m.hsc --modular --engine {engine}"), 0);
        assert_eq!(checked["together"]["maximally_permissive"], "holds");
    }
}

#[test]
fn a_controllable_start_is_refused_no_more_than_any_other() {
    let (folder, _) = cases("wrong");
    for engine in ENGINES {
        let checked =
            report(&folder, &format!("check controllable_start.hsc --flat --engine {engine}"), 0);
        assert_eq!(checked["supervisors"][0]["sizes"]["closed_loop"]["states"], "7");
        assert_eq!(checked["together"]["maximally_permissive"], "holds");
    }
}

#[test]
fn refusing_a_start_that_is_declared_controllable_is_no_warning() {
    let text = "event go: controllable; spec K { never P.n == 1; }
        plant P { var n: 0..1 = any; var m: 0..1 = any; initial s; state s { go -> s; } }";
    for (start, status, said) in
        [("m", 1, "warning[restricted-start]"), ("n", 0, "note[restricted-start]")]
    {
        let folder = holding(&format!("{text} override start_P_{start}: controllable;"));
        for engine in ENGINES {
            let arguments =
                ["check", "m.hsc", "--modular", "--deny", "warnings", "--engine", engine];
            folder.run(&arguments).exits(status).says(said);
        }
    }
}

#[test]
fn a_start_does_not_draw_other_plants_into_a_modular_supervisor() {
    let (folder, _) = cases("wrong");
    for engine in ENGINES {
        let checked =
            report(&folder, &format!("check modular_starts.hsc --modular --engine {engine}"), 0);
        assert_eq!(checked["supervisors"][0]["plants"], json!(["P"]));
        assert_eq!(checked["supervisors"][1]["coordinator"], true);
        assert_eq!(checked["together"]["nonblocking"], "holds");
    }
}

#[test]
fn supervisors_that_refuse_different_starts_are_in_no_conflict() {
    let folder = holding(
        "event go: controllable;
         plant P { var a: bool = any; var b: bool = any; initial s; state s { go -> s; } }
         spec K { never P.a and P.b; } spec L { never P.a and not P.b; }
         supervisor S { spec K; } supervisor T { spec L; }",
    );
    for engine in ENGINES {
        assert_eq!(
            report(&folder, &format!("build m.hsc --engine {engine}"), 0)["recheck"],
            "confirmed"
        );
    }
}
