use super::{Entry, complete};
use crate::ide::{Cursor, fixture};

const DECLARED: &str = "const N = 2; event go[1..N]: controllable; event `x-1`; group All = go;
plant Door { initial shut; state shut; state open; }
plant Cell.Arm[i in 1..N] { initial up; state up; }
spec Old { initial s; state s; }
";

fn list(folder: &std::path::Path) -> Vec<Entry> {
    let names = if folder.ends_with("lib") { ["b.CIF", "c.txt"] } else { ["lib", "main.hsc"] };
    names.map(|name| Entry { name: name.into(), is_folder: name == "lib" }).into()
}

/// The completions for `typed`, which ends the file, so that its braces are still open.
#[track_caller]
fn check(typed: &str, expected: &str) {
    let (workspace, cursor) = fixture::workspace(&format!("{DECLARED}{typed}"));
    let items = complete(&workspace, cursor, list).unwrap().items;
    assert_eq!(items.iter().map(|it| &*it.text).collect::<Vec<_>>().join(" "), expected, "{typed}");
}

#[test]
fn keywords_fit_their_block() {
    check(
        "$0",
        "event plant spec supervisor controller property const enum input let group import override",
    );
    check("plant P { ini$0", "state initial marked var let alphabet allow never for");
    check("plant P { initial s\n  $0", "state initial marked var let alphabet allow never for");
    check("spec K { for i in 1..N { $0", "allow never marked for");
    check("supervisor S { spec Old; $0 }", "spec plant observe high");
    check("plant P { state s {\nsupervisor S { $0", "spec plant observe high");
    check("import $0", "plant spec controller property");
    check("property U { for i in 1..N { $0", "possible reachable always allow never marked for");
    check("property U { always $0", "reachable");
    check("property U { always reachable Door.$0", "shut open");
    check("property U { possible $0", "go `x-1` All events");
    check("controller C { initial $0; state on; }", "on");
}

#[test]
fn attributes_leave_out_the_pairs_that_are_settled() {
    check("event high: unobservable, $0", "controllable uncontrollable high low");
    check("override go: low, controllable, un$0;", "observable unobservable");
}

#[test]
fn an_edge_takes_events_and_then_its_own_states() {
    check("plant P { state a; state b { $0", "go `x-1` All for events");
    check("plant P { state a { go[1], $0", "go `x-1` All events");
    check("plant P { state a { go[1] -> $0\n state b; }", "a b");
    check("plant P { state a { go[1] -> a $0", "if do");
    check("plant P { initial $0; state a; }", "a");
    check("plant P { state a; marked a, $0", "a");
}

#[test]
fn indices_take_constants_and_the_variables_in_scope() {
    check("plant P[p in 1..N] { state a[k in 0..1]; state b { for j in 1..2 { go[($0", "p j N");
    check("const M = 1 + $0", "N");
}

#[test]
fn a_supervisor_takes_automata_of_the_right_role() {
    check("supervisor S { spec $0", "Old");
    check("supervisor S { spec Old; plant Door, $0", "Door Cell.Arm");
    check("plant Both = Door || $0", "Door Cell.Arm");
    check("supervisor S { high $0", "go `x-1` All auto events");
    check("supervisor S { observe events($0", "Door Cell.Arm Old");
}

#[test]
fn a_condition_takes_automata_and_after_the_dot_their_states() {
    check("spec K { allow $0", "go `x-1` All events");
    check("spec K { allow go if $0", "N Door Cell.Arm Old K not true false");
    check("spec K { never Door.$0", "shut open");
    check("spec K { never Door.open and not Door.s$0h; }", "shut open");
    check("spec K { never Cell.Arm[N - 1].$0", "up");
    check("spec K { never Cell.$0", "Cell.Arm");
    check("spec K { never Door.open $0", "and or");
    check("plant Both = Door || Cell.Arm; spec K { never Both.$0", "");
    check(
        "import plant M from \"m.hsc\"; spec K { never M.$0\n//- m.hsc\nplant Q { initial q; state q; }",
        "q",
    );
}

#[test]
fn an_expression_takes_values_and_first_those_of_its_type() {
    let tank = "enum Mode = slow, fast; input wish: Mode; let Low = 1;
        plant T { var mode: Mode = slow; let Own = 2; initial s;";
    let values = "mode Own wish Low N Door Cell.Arm Old T Mode";
    for (typed, expected) in [
        ("var v: $0", "bool Mode N".into()),
        ("var v: Mode = $0", "slow fast any N".into()),
        ("var v: bool = $0", "true false any N".into()),
        ("state s { wish[$0", "slow fast N".into()),
        ("state s { go[1] -> s do $0", "mode".into()),
        ("state s { go[1] -> s do mode := slow, $0", "mode".into()),
        ("state s { go[1] -> s do mode := $0", format!("slow fast {values} if not true false")),
        ("state s { go[1] -> s do mode := if $0", format!("s {values} not true false")),
        ("state s { go[1] -> s do mode := if s $0", "and or then".into()),
        ("state s { go[1] -> s do mode := if s then slow $0", "and or else".into()),
        ("state s { go[1] -> s if s $0", "and or do".into()),
        ("state s; }\nspec K { never T.$0", "mode Own s".into()),
        ("never wish == Mode.$0", "slow fast".into()),
        ("never T.mode != $0", format!("slow fast {values}")),
        ("never 1 + $0", values.to_owned()),
    ] {
        check(&format!("{tank} {typed}"), &expected);
    }
}

#[test]
fn only_the_name_at_the_cursor_is_replaced() {
    for (typed, replaced) in [
        ("spec K { never Door.s$0h", "sh"),
        ("spec K { never Cell.$0", "Cell."),
        ("spec K { never Do$0or.shut", "Door"),
        ("spec K { never Cell.A$0rm.up", "Cell.Arm"),
        ("group G = `x$0", "`x"),
        ("group G = `x$0, go;", "`x"),
        ("group G = `x$0, `x-1`;", "`x"),
        ("#[allow(un$0", "un"),
    ] {
        let (workspace, cursor) = fixture::workspace(&format!("{DECLARED}{typed}"));
        let first = &complete(&workspace, cursor, list).unwrap().items[0];
        assert_eq!(&cursor.file.text(&workspace.db)[first.replaces.range()], replaced);
    }
}

#[test]
fn paths_and_codes() {
    check("import \"$0", "lib");
    check("import spec K from \"lib/$0\";", "b.CIF");
    let (workspace, cursor) = fixture::workspace("#[allow(unused-event, mo$0)]");
    let codes: Vec<_> =
        complete(&workspace, cursor, list).unwrap().items.into_iter().map(|it| it.text).collect();
    assert!(codes.contains(&"moc-violated".into()) && !codes.contains(&"syntax-error".into()));
}

#[test]
fn nothing_is_offered_in_comments_numbers_and_new_names() {
    for typed in [
        "// go$0",
        "/* $0 */",
        "/* $0",
        "const M = 1$0",
        "event $0",
        "plant P { state $0",
        "plant $0",
    ] {
        check(typed, "");
    }
}

#[test]
fn what_is_replaced_surrounds_the_cursor_wherever_a_file_is_cut() {
    let model = format!(
        "import \"é/\"; #[allow(a)] {DECLARED} spec K {{ never Cell.Arm[1].up or Door.`shut` or Door.open; }}"
    );
    for end in (0..=model.len()).filter(|&end| model.is_char_boundary(end)) {
        for text in [&model[..end], &model] {
            let (workspace, Cursor { file, .. }) = fixture::workspace(text);
            let cursor = Cursor { file, offset: end as u32 };
            let items = complete(&workspace, cursor, list).unwrap().items;
            assert!(
                items.iter().all(|it| it.replaces.contains(cursor.span())),
                "{}",
                &model[..end]
            );
        }
    }
}
