//! `hscc graph`

use crate::support::{Folder, Run, example};

fn graph(model: &str, arguments: &[&str]) -> Run {
    Folder::new().run(&[&["graph", &example(model)], arguments].concat())
}

/// The text in each state of the picture.
fn states(run: Run) -> Vec<String> {
    let svg = run.exits(0).stdout;
    let document = roxmltree::Document::parse(&svg).unwrap();
    let states = document.descendants().filter(|node| node.attribute("class") == Some("state"));
    states.map(|state| state.last_element_child().unwrap().text().unwrap().to_owned()).collect()
}

#[test]
fn every_kind_of_automaton_is_drawn() {
    assert_eq!(states(graph("small_factory", &["Machine[1]"])), ["idle", "working", "down"]);
    assert_eq!(states(graph("small_factory", &["Buffer"])), ["empty", "full"]);
    assert!(states(graph("small_factory", &["Machine"])).contains(&"down, working".to_owned()));
    assert_eq!(states(graph("railroad", &["Main"])).len(), 5);
    assert_eq!(states(graph("railroad", &["Main", "--flat"])).len(), 7);
    assert_eq!(states(graph("railroad", &["Main", "--abstraction"])).len(), 4);
    assert_eq!(states(graph("railroad", &["Main", "--plant"])).len(), 9);
    let controller = states(graph("small_factory", &["Main", "--controller"]));
    assert_eq!(controller, ["0, no start[2]", "1, no start[1]", "2, no repair[1]"]);
}

#[test]
fn a_large_automaton_is_drawn_in_part() {
    graph("paint_cell", &["Booth"])
        .exits(0)
        .says("of 343 states, around state empty, empty, empty");
    for place in [["--around", "empty,loaded,empty"], ["--after", "load[2]"]] {
        let part = states(graph("paint_cell", &[&["Booth", "--states", "4"], &place[..]].concat()));
        assert_eq!((part.len(), part[0].as_str()), (4, "empty, loaded, empty"));
    }
    graph("paint_cell", &["Booth", "-D", "BOOTHS=30", "--limit", "1"])
        .exits(1)
        .says("too large to draw");
}

#[test]
fn the_extension_chooses_the_format() {
    let (folder, model) = (Folder::new(), example("paint_cell"));
    folder.run(&["graph", &model, "Booth", "-o", "all.DOT"]).exits(0);
    assert!(folder.read("all.DOT").contains("\n  342 [label="));
    folder.run(&["graph", &model, "Booth", "-o", "a.png"]).exits(2).says(".svg or .dot");
}

#[test]
fn a_wrong_name_gets_a_hint() {
    graph("small_factory", &["Bufer"]).exits(2).says("did you mean `Buffer`?");
    graph("small_factory", &["Buffer", "--controller"]).exits(2).says("choose from: Main");
    graph("small_factory", &["Buffer", "--around", "ful"]).exits(2).says("did you mean `full`?");
    graph("small_factory", &["Main", "--after", "start[2]"]).exits(1).says("does not allow");
}

#[test]
fn an_automaton_with_variables_is_drawn_as_it_is_written() {
    let folder = Folder::new();
    let model = "event e; plant P { var n: 0..99 = 0; let Low = n < 1; initial a;
        state a { e -> a if Low do n := n + 1; e -> b if not Low; } state b; }";
    folder.write("m.hsc", model).run(&["graph", "m.hsc", "P", "-o", "p.dot"]).exits(0);
    assert!(folder.read("p.dot").contains(r#"0 -> 0 [label="e\nif Low\nn := n + 1"]"#));
    let after = |run| states(folder.run(&["graph", "m.hsc", "P", "--states", "1", "--after", run]));
    assert_eq!([after("e"), after("e e")], [["a"], ["b"]]);
}
