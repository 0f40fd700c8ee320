//! `--emit html`. What needs a browser is tested in `.ci/report/`.

use std::collections::BTreeSet;

use sha2::{Digest, Sha256};

use crate::support::{Folder, example};

const LIFT: &str = include_str!("../cases/report/lift.hsc");
const TANK: &str = include_str!("../cases/report/tank.hsc");
const MARKUP: &str = include_str!("../cases/report/markup.hsc");

/// Each id is there once, and each link leads to one.
fn with_sound_links(page: String) -> String {
    let values = |start| page.split(start).skip(1).map(|rest| rest.split('"').next().unwrap());
    let ids: BTreeSet<_> = values(" id=\"").collect();
    assert_eq!(ids.len(), values(" id=\"").count());
    for link in values(" href=\"") {
        assert!(link.strip_prefix('#').is_some_and(|id| ids.contains(id)), "{link}");
    }
    page
}

fn built(model: &str, flags: &[&str]) -> String {
    let folder = Folder::new();
    let arguments = [&["build", "m.hsc", "--emit", "html"], flags].concat();
    folder.write("m.hsc", model).run(&arguments).exits(0).says("m.html");
    assert_eq!(folder.listing(), ["m.hsc", "out", "out/m.html"]);
    with_sound_links(folder.read("out/m.html"))
}

fn verified(model: &str, status: i32) -> String {
    let folder = Folder::new();
    folder.write("m.hsc", model).run(&["verify", "m.hsc", "--emit", "html"]).exits(status);
    with_sound_links(folder.read("out/m.verify.html"))
}

/// What a reader sees above the source, but for the diagrams.
fn words(page: &str) -> String {
    let main =
        page.split_once("<main>").unwrap().1.split_once("<section id=\"source\">").unwrap().0;
    let main: String = main.split("<svg").map(|it| it.rsplit("</svg>").next().unwrap()).collect();
    let main = main.replace("</td>", " | ").replace("</th>", " | ");
    let main = ["</p>", "</li>", "</h3>", "</dd>", "</thead>"]
        .iter()
        .fold(main, |it, end| it.replace(end, "\n"));
    let text: String = main
        .replace("</dt>", ": ")
        .split('<')
        .map(|it| it.split_once('>').map_or(it, |it| it.1))
        .collect();
    let text =
        html_escape::decode_html_entities(&text).replace(env!("CARGO_PKG_VERSION"), "VERSION");
    let lines = text.lines().map(|line| line.trim_end_matches([' ', '|']));
    lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("\n")
}

#[test]
fn a_build_tells_what_holds_and_what_is_disabled() {
    insta::assert_snapshot!(words(&built(LIFT, &["--engine", "explicit", "--flat"])));
}

#[test]
fn a_verification_that_fails_is_written_with_its_runs() {
    insta::assert_snapshot!(words(&verified(LIFT, 1)));
}

#[test]
fn guards_name_their_observers_and_no_start_event_shows() {
    let page = built(TANK, &["--engine", "symbolic"]);
    let text = words(&page);
    for expected in [
        "fill | if Observer1.s",
        "The guards cannot read Heater directly",
        "the closed loop never allows them: flood.",
        "Tank: sound (level = 0) → flooded (level = 0)",
    ] {
        assert!(text.contains(expected), "{expected}\n{text}");
    }
    for page in
        [page, built(TANK, &["--engine", "explicit", "--all-conditions"]), verified(TANK, 1)]
    {
        assert!(!page.contains("start_") && !page.contains("startup"), "{}", words(&page));
    }
}

#[test]
fn a_long_guard_is_shown_whole() {
    // Parity has no short formula, so the guard of `arm` shares its parts.
    let sum = (1..=9).map(|at| format!("b[{at}]")).collect::<Vec<_>>().join(" + ");
    let model = "event flip[1..9], arm: controllable; event fire;
        plant P { var b[1..9]: 0..1 = 0; initial idle; marked idle;
          state idle { for i in 1..9 { flip[i] -> idle do b[i] := 1 - b[i]; } arm -> armed; }
          state armed { fire -> idle do b[1] := 2 * ((SUM) % 2); } }";
    let text = words(&built(&model.replace("SUM", &sum), &["--engine", "symbolic"]));
    let guards = text.split_once("Events and guards").unwrap().1;
    assert!(guards.contains("\n⟨part 1⟩ | ") && !guards.contains('…'), "{text}");
}

#[test]
fn a_spec_that_no_supervisor_enforces_is_not_vouched_for() {
    let model = format!("{LIFT} spec Shut {{ never Door.ajar; }} supervisor Only {{ spec Safe; }}");
    let text = words(&built(&model, &[]));
    assert!(text.contains("No supervisor enforces Shut"), "{text}");
    assert!(text.contains("| Safe m.hsc:24") && !text.contains("| Shut m.hsc"), "{text}");
}

#[test]
fn rules_without_a_name_go_by_their_place() {
    let folder = Folder::new();
    let model = "controllable go;\nplant P: location a: initial; marked; edge go goto b;\n\
        location b: marked; end\n// Stay put.\nrequirement go needs P.b;\n";
    folder.write("m.cif", model).run(&["build", "m.cif", "--emit", "html"]).exits(0);
    let text = words(&with_sound_links(folder.read("out/m.html")));
    assert!(text.contains("| rule at m.cif:5") && text.contains("Stay put."), "{text}");
    folder.write("s.xml", include_str!("../cases/unread/automata.xml"));
    folder.run(&["build", "s.xml", "--emit", "html"]).exits(0);
    let text = words(&folder.read("out/s.html"));
    assert!(text.contains("rule at s.xml:") && !text.contains("_forbidden"), "{text}");
}

#[test]
fn names_and_comments_stay_text() {
    for page in [built(MARKUP, &[]), built(MARKUP, &["--engine", "symbolic"]), verified(MARKUP, 0)]
    {
        assert_eq!(page.matches("<script").count(), 1);
        assert_eq!(page.matches("</script>").count(), 1);
        for markup in ["<img", "<u>", "<!--", "<svg onload", "<b>bold", "<i>&"] {
            assert!(!page.contains(markup), "{markup}");
        }
        assert!(words(&page).contains("<b>bold</b> &amp; <a href"));
    }
    assert!(built(&format!("// a\u{202e}b\n{LIFT}"), &[]).contains("// a\\u{202e}b"));
}

#[test]
fn each_file_has_the_hash_of_its_bytes_and_the_page_is_the_same_anywhere() {
    let library = format!("\u{feff}{}", LIFT.replacen('\n', "\r\n", 3));
    let page = |place: &str, is_absolute: bool| {
        let (folder, main) = (Folder::new(), format!("{place}/top/m.hsc"));
        folder
            .write(&main, "import \"../lift.hsc\";")
            .write(&format!("{place}/lift.hsc"), &library);
        let main = if is_absolute { folder.path(&main).display().to_string() } else { main };
        folder.run(&["build", &main, "--emit", "html"]).exits(0);
        folder.read("out/m.html")
    };
    let first = page("a", false);
    let hash: String = Sha256::digest(&library).iter().map(|byte| format!("{byte:02x}")).collect();
    assert!(first.contains(&format!(">../lift.hsc</a></th><td><code>{hash}<")));
    assert!(first == page("b/c", true));
}

#[test]
fn every_example_has_a_page_in_every_mode() {
    for name in ["airlock", "oc_without_moc", "railroad", "small_factory"] {
        let model = std::fs::read_to_string(example(name)).unwrap();
        for flag in ["--modular", "--all-conditions"] {
            assert!(words(&built(&model, &[flag])).contains("holds | Nonblocking."), "{name}");
        }
    }
}

#[test]
fn a_model_with_an_error_gets_no_page() {
    let folder = Folder::new();
    folder.write("m.hsc", "plant P { initial nowhere; }");
    for command in ["build", "verify"] {
        folder.run(&[command, "m.hsc", "--emit", "html"]).exits(1);
    }
    assert_eq!(folder.listing(), ["m.hsc"]);
}

/// The last cell in the row of an event.
fn requirements_of(page: &str, event: &str) -> String {
    let text = words(page);
    let mut rows = text.split_once("Events and guards").unwrap().1.lines();
    let row = rows.find(|row| row.starts_with(&format!("{event} | "))).unwrap();
    row.split(" | ").nth(2).unwrap_or_default().to_owned()
}

#[test]
fn a_guard_names_the_requirement_that_acts_through_an_uncontrollable_event() {
    for engine in ["symbolic", "explicit"] {
        let page = built(include_str!("../cases/report/omits_cause.hsc"), &["--engine", engine]);
        let found = ["run", "spoil", "halt"].map(|event| requirements_of(&page, event));
        assert_eq!(found, ["Safety through shipped", "Safety through shipped", ""]);
    }
}

#[test]
fn a_requirement_is_followed_back_along_a_chain_of_events_that_control_cannot_stop() {
    let plants = "event go, lamp: controllable; event slide: unobservable; event drop, spill;
        plant Ramp { initial a; state a { go -> b; } state b { slide -> c; } state c; }
        plant Chute { initial a; state a { drop -> b if Ramp.c; } state b { spill -> c; } state c; }
        plant Lamp { initial off; state off { lamp -> on; } state on; }
        spec Dark { allow lamp if false; }";
    for (spec, expected) in [
        ("never Chute.c;", "S through drop"),
        ("marked if not Chute.b and not Chute.c;", "S through drop"),
        ("allow spill if false;", "S through spill"),
        ("alphabet spill; initial s; state s;", "S through spill"),
        ("var n: 0..0 = 0; initial s; state s { spill -> s do n := n + 1; }", "S through spill"),
    ] {
        let page = built(&format!("{plants} spec S {{ {spec} }}"), &["--flat"]);
        assert_eq!(["go", "lamp"].map(|it| requirements_of(&page, it)), [expected, "Dark"]);
    }
}
