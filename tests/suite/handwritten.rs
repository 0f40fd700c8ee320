//! Supervisors in our own formats, written from `docs/guard-files.md` and `docs/formats.md` and not
//! by our writer. Each is judged by the runs that it allows.

use serde_json::{Value, json};

use crate::support::Folder;

/// `tick` counts from -2 to 2 and starts again. The supervisors decide on `go`.
const MODEL: &str = "
event go, tick, flip: controllable;
event slip: unobservable;
enum Mode = manual, automatic;
plant P {
  var n: -2..2 = -2;
  var mode: Mode = manual;
  var on: bool = false;
  initial a;
  state a { go, slip -> a; tick -> a do n := if n == 2 then -2 else n + 1; flip -> b do mode := automatic, on := true; }
  state b { go -> b; tick -> b; }
}";

fn guards(fields: Value) -> String {
    let event = |name| json!({"name": name, "controllable": true, "observable": true});
    let mut file = json!({
        "version": 2, "name": "Main",
        "events": [event("go"), event("tick"), event("flip"), {"name": "slip", "controllable": false, "observable": false}],
        "enums": [{"name": "Mode", "literals": ["manual", "automatic"]}],
        "definitions": [], "guards": [], "start": true, "start_events": [], "observers": [],
        "automata": [{
            "name": "P", "states": ["a", "b"], "starts": [], "edges": [], "allow": [], "never": [],
            "variables": [
                {"name": "n", "type": ["range", -2, 2], "initial": -2},
                {"name": "mode", "type": ["enum", "Mode"], "initial": ["enum", "Mode", "manual"]},
                {"name": "on", "type": ["bool"], "initial": false}]}]});
    file.as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    file.to_string()
}

/// For each run, `y` if the controller in `file` allows it and then `go`, and else `n`.
#[track_caller]
fn allows_go(model: &str, (file, text): (&str, &str), runs: &[&str]) -> String {
    let mut root = format!("{model} import controller K from \"{file}\";");
    for (at, run) in runs.iter().enumerate() {
        let events: Vec<_> = run.split_whitespace().chain(["go"]).collect();
        root += &format!("property R{at} {{ initial s0; reachable R{at}.s{};", events.len());
        for step in 0..=events.len() {
            let next = |it| {
                if events.get(step) == Some(&it) { format!("s{}", step + 1) } else { "off".into() }
            };
            let edges: String =
                ["go", "tick", "flip", "slip"].map(|it| format!("{it} -> {};", next(it))).concat();
            root += &format!("state s{step} {{ {edges} }}");
        }
        root += "state off { go, tick, flip, slip -> off; } }";
    }
    let folder = Folder::new();
    folder.write(file, text).write("m.hsc", root);
    let [explicit, symbolic] = ["explicit", "symbolic"].map(|engine| {
        let report =
            folder.run(&["verify", "m.hsc", "--engine", engine, "--format", "json"]).json();
        let properties =
            report["verification"]["properties"].as_array().unwrap_or_else(|| panic!("{report}"));
        String::from_iter(
            properties.iter().map(|it| if it["verdict"] == "holds" { 'y' } else { 'n' }),
        )
    });
    assert_eq!(explicit, symbolic);
    explicit
}

#[track_caller]
fn refuses(model: &str, text: &str, reason: &str) {
    let folder = Folder::new();
    folder
        .write("k.json", text)
        .write("m.hsc", format!("{model} import controller K from \"k.json\";"));
    folder.run(&["verify", "m.hsc"]).exits(1).says(reason);
}

#[test]
fn each_form_of_expression_has_its_value() {
    // `n` is -2, -1, 0, 1 and 2, and then the plant has flipped.
    let runs = ["", "tick", "tick tick", "tick tick tick", "tick tick tick tick", "flip"];
    let n = json!(["var", "P", "n"]);
    let fails_at_zero = json!([">", ["/", 2, n], 0]);
    let definitions = json!([
        {"name": "Twice", "value": ["*", n, 2]},
        {"name": "Large", "value": [">", ["let", "Twice"], 1]},
        {"name": "Nothing", "value": null}]);
    for (guard, expected) in [
        (json!(true), "yyyyyy"),
        (json!(false), "nnnnnn"),
        (json!(null), "nnnnnn"),
        (json!(["not", null]), "nnnnnn"),
        (json!(["not", ["let", "Nothing"]]), "nnnnnn"),
        (json!(["==", ["var", "P", "mode"], ["enum", "Mode", "automatic"]]), "nnnnny"),
        (json!(["in", "P", "b"]), "nnnnny"),
        (json!(["in", "P", "b", "a"]), "yyyyyy"),
        (json!(["not", ["var", "P", "on"]]), "yyyyyn"),
        (json!(["let", "Large"]), "nnnyyn"),
        (json!(["!=", n, -1]), "ynyyyy"),
        (json!(["<", n, 0]), "yynnny"),
        (json!(["<=", n, 0]), "yyynny"),
        (json!([">=", n, 0]), "nnyyyn"),
        (json!(["==", ["-", 5, n, 4], ["+", n, 1, 0]]), "nnynnn"),
        (json!(["==", ["%", n, 3], 1]), "ynnyny"),
        (json!(["==", ["%", n, -3], 2]), "nynnyn"),
        (json!(["==", ["/", n, 2], -1]), "yynnny"),
        (json!(["==", ["/", 12, 2, 3], n]), "nnnnyn"),
        (json!(["not", fails_at_zero]), "yynnny"),
        (json!(["or", ["==", n, 0], fails_at_zero]), "nnyyyn"),
        (json!(["or", fails_at_zero, true]), "yynyyy"),
        (json!(["not", ["and", fails_at_zero, false]]), "yynyyy"),
        (json!(["not", ["and", false, null]]), "yyyyyy"),
        (json!(["if", ["<", n, 0], false, ["<", n, 1], null, ["<", n, 2], true, false]), "nnnynn"),
    ] {
        let text =
            guards(json!({"definitions": definitions, "guards": [{"event": "go", "if": guard}]}));
        assert_eq!(allows_go(MODEL, ("k.json", &text), &runs), expected, "{guard}");
    }
}

#[test]
fn an_observer_takes_its_edge_and_otherwise_stays() {
    let runs = ["", "tick", "tick tick", "tick flip tick", "flip", "slip", "tick go"];
    let edge = |from, event, to| json!({"from": from, "event": event, "to": to});
    for (edges, expected) in [
        (json!([edge("off", "tick", "on")]), "nyyynny"),
        (json!([edge("off", "tick", "on"), edge("on", "go", "off")]), "nyyynnn"),
        (json!([edge("off", "slip", "on")]), "nnnnnnn"),
        (json!([{"event": "flip", "to": "on"}, {"from": "on", "event": "tick"}]), "nnnyynn"),
        (json!([{"event": "tick", "if": ["==", ["var", "P", "n"], -1], "to": "on"}]), "nnyynnn"),
    ] {
        let observer = json!({"name": "Seen", "states": ["off", "on"], "edges": edges});
        let text = guards(
            json!({"observers": [observer], "guards": [{"event": "go", "if": ["in", "Seen", "on"]}]}),
        );
        assert_eq!(allows_go(MODEL, ("k.json", &text), &runs), expected, "{edges}");
    }
}

#[test]
fn an_observer_enforces_nothing() {
    let model = "event e: controllable; plant P { initial s; state s { e -> s; } }
        spec Once { initial a; state a { e -> b; } state b; } import controller K from \"k.json\";";
    let file = json!({"version": 2, "events": [{"name": "e"}], "guards": [{"event": "e", "if": true}],
        "observers": [{"name": "Obs", "states": ["s0", "s1"], "edges": [{"from": "s0", "event": "e", "to": "s1"}]}]});
    let folder = Folder::new();
    let run = folder
        .write("m.hsc", model)
        .write("k.json", file.to_string())
        .run(&["verify", "m.hsc", "--format", "json"]);
    let safe = &run.exits(1).json()["verification"]["safe"];
    assert_eq!((&safe["verdict"], &safe["witness"][0]), (&json!("violated"), &json!(["e", "e"])));
}

#[test]
fn the_start_condition_holds_after_the_start_events() {
    let model = MODEL.replace("var on: bool = false", "var on: bool = any");
    let starts = ["start_P_on[false]", "start_P_on[true]"];
    let file = |start: Value, observers: Value| {
        let events = ["go", starts[0], starts[1]].map(|name| json!({"name": name}));
        let guard = json!({"event": "go", "if": ["not", ["var", "P", "on"]]});
        guards(
            json!({"events": events, "guards": [guard], "start": start, "start_events": [starts], "observers": observers}),
        )
    };
    let on = json!(["var", "P", "on"]);
    for (start, expected) in
        [(json!(true), "y"), (json!(["not", on]), "y"), (on, "n"), (json!(null), "n")]
    {
        assert_eq!(
            allows_go(&model, ("k.json", &file(start.clone(), json!([]))), &[""]),
            expected,
            "{start}"
        );
    }
    let observer = json!({"name": "Seen", "states": ["no", "yes"], "edges": [{"event": starts[1], "to": "yes"}]});
    refuses(
        &model,
        &file(json!(["in", "Seen", "no"]), json!([observer])),
        "reads an observer of start events",
    );
}

#[test]
fn a_file_that_differs_from_the_manual_or_from_its_model_is_refused() {
    let clean = guards(json!({}));
    refuses(&MODEL.replace("state b {", "state c; state b {"), &clean, "`P` has more states");
    refuses(
        &MODEL.replace("initial a;", "var m: bool = true; initial a;"),
        &clean,
        "more variables",
    );
    let later = json!([{"name": "A", "value": ["let", "B"]}, {"name": "B", "value": true}]);
    let observer = |edges| json!([{"name": "Seen", "states": ["x", "y"], "edges": edges}]);
    let clash = observer(json!([{"event": "go", "to": "x"}, {"event": "go", "to": "y"}]));
    let unsaid = json!({"events": [{"name": "slip"}], "observers": observer(json!([{"event": "slip", "to": "y"}]))});
    for (fields, reason) in [
        (json!({"version": 3}), "version 3 is not supported"),
        (json!({"gaurds": []}), "unknown field `gaurds`"),
        (json!({"definitions": later}), "there is no earlier definition `B`"),
        (json!({"guards": [{"event": "stop", "if": true}]}), "`stop` is not among the `events`"),
        (json!({"guards": [{"event": "go", "if": 1}]}), "this needs a condition"),
        (json!({"observers": clash}), "nondeterminism"),
        (unsaid, "observable"),
    ] {
        refuses(MODEL, &guards(fields), reason);
    }
}

#[test]
fn an_automaton_refuses_what_it_lists_and_has_no_transition_for() {
    let file = |initial: Value, events: &[&str], transitions: Value| {
        let events = Vec::from_iter(
            events
                .iter()
                .map(|name| json!({"name": name, "controllable": true, "observable": true})),
        );
        json!({"version": 1, "name": "Main", "events": events, "states": 2, "initial": initial,
            "marked": [0, 1], "transitions": transitions})
        .to_string()
    };
    let (runs, edges) = (["", "tick", "tick tick", "flip"], json!([[0, "tick", 1], [1, "go", 1]]));
    for (initial, events, expected) in [
        (0, &["go", "tick"][..], "nynn"),
        (1, &["go", "tick"], "ynny"),
        (1, &["go", "tick", "flip"], "ynnn"),
    ] {
        let text = file(initial.into(), events, edges.clone());
        assert_eq!(allows_go(MODEL, ("k.json", &text), &runs), expected, "{text}");
    }
    let text = file(0.into(), &["go", "tick"], edges);
    refuses(MODEL, &text.replace("\"marked\":[0,1]", "\"marked\":[]"), "controller-blocks");
    refuses(MODEL, &text.replace("\"initial\":0", "\"initial\":null"), "needs an `initial` one");
    refuses(MODEL, &text.replace("\"initial\":0", "\"initial\":2"), "there is no state 2");
    refuses(
        MODEL,
        &text.replace("\"name\":\"Main\"", "\"title\":\"Main\""),
        "unknown field `title`",
    );
    let empty = json!({"version": 1, "events": [], "states": 0, "initial": null, "marked": [], "transitions": []});
    refuses(MODEL, &empty.to_string(), "has no way to start");
}

#[test]
fn guards_in_our_language_read_the_model_and_their_observers() {
    let runs = ["", "tick", "tick tick", "flip"];
    let guards = "spec Main { let Low = P.n < 0; allow go if Low and P.mode == manual; }";
    assert_eq!(allows_go(MODEL, ("k.hsc", guards), &runs), "yynn");
    // An observer is a spec here, so it refuses the second `tick`.
    let observed = "spec Main { allow go if Seen.s1; } spec Seen { initial s0; state s0 { tick -> s1; } state s1; }";
    assert_eq!(allows_go(MODEL, ("k.hsc", observed), &runs), "nynn");
    let model = MODEL.replace("var on: bool = false", "var on: bool = any");
    for (start, expected) in [("P.on", "n"), ("not P.on", "y")] {
        let text = format!("spec Main {{ initial if {start}; allow go if not P.on; }}");
        assert_eq!(allows_go(&model, ("k.hsc", &text), &[""]), expected);
    }

    let folder = Folder::new();
    let root = format!(
        "{MODEL} import spec Built from \"k.hsc\"; supervisor S {{ spec Built.Main, Seen; }}"
    );
    folder.write("k.hsc", observed).write("m.hsc", root).run(&["check", "m.hsc"]).exits(0);
}
