//! Constants, arrays, aliases, `foreach` and instances.

use super::notation::*;
use crate::formats::Format::Wmod;
use crate::formats::read::tests::{canonical, load, means, refuses, source};

const C: &str = "Kind='CONTROLLABLE'";

pub fn with_everything() -> String {
    let constants = constant("", "N", "(+ 1 1)") + &constant("", "Colour", "({} red é)");
    let events =
        event(C, "go", "(.. 1 N) Colour") + &event("Kind='UNCONTROLLABLE'", "([] stop 7)", "");
    let alias = |name, list| {
        declaration(
            "EventAlias",
            "",
            name,
            &format!("<EventListExpression>{}</EventListExpression>", x(list)),
        )
    };
    let aliases =
        foreach("EventAlias", "c", "Colour", &alias("([] paint c)", "([] go 1 c) ([] go N c)"));
    let others = foreach("Event", "j", "(.. 1 N) (!= j i)", &x("([] go j)"));
    let edges = [["([] go i red)", "", "(= ([] last i) red)"], [&others, "(== ([] last i) é)", ""]];
    let each = variable("([] last i)", "Colour", "(== ([] last i) é)", &[])
        + &loops("PLANT", "([] M i)", &edges);
    let components = foreach("Component", "i", "(.. 1 N)", &each)
        + &loops("PLANT", "All", &[["([] paint é) stop", "", ""]]);
    module_with(&constants, &events, &aliases, &components)
}

#[test]
fn an_array_or_an_alias_stands_for_all_its_members() {
    let expected =
        "event `go[1,red]`, `go[1,é]`, `go[2,red]`, `go[2,é]`: controllable; event stop[7];
        enum Colour = red, é;
        plant M[1] { var last[1]: Colour = é; initial x; state x {
          `go[1,red]` -> x do last[1] := red; `go[2,red]`, `go[2,é]` -> x if last[1] == é; } }
        plant M[2] { var last[2]: Colour = é; initial x; state x {
          `go[2,red]` -> x do last[2] := red; `go[1,red]`, `go[1,é]` -> x if last[2] == é; } }
        plant All { initial x; state x { `go[1,é]`, `go[2,é]`, stop[7] -> x; } }";
    means(Wmod, &with_everything(), expected, &[]);
}

fn robot() -> String {
    let (required, optional) = ("Scope='REQUIRED_PARAMETER'", "Scope='OPTIONAL_PARAMETER'");
    let constants = constant(required, "Top", "9") + &constant(optional, "Step", "1");
    let events = event(&format!("{C} {required}"), "tick", "(.. 0 1)") + &event(C, "up", "");
    let edges = [["up", "", "(+= y Step)"], ["([] tick 1)", "", ""]];
    module_with(
        &constants,
        &events,
        "",
        &(variable("y", "(.. 0 Top)", "(== y 0)", &[]) + &loops("PLANT", "Arm", &edges)),
    )
}

fn cell(bindings: &[(&str, &str)]) -> String {
    let robots = foreach("Component", "i", "(.. 1 2)", &instance("([] R i)", "robot", bindings));
    let spec = loops("SPEC", "K", &[["(. ([] R 1) up)", "(< (. ([] R 1) y) (. ([] R 2) y))", ""]]);
    module_with("", &event(C, "clock", "(.. 1 2) (.. 0 1)"), "", &(robots + &spec))
}

#[test]
fn an_instance_binds_parameters_and_prefixes_its_own_names() {
    let text = cell(&[("Top", "(* 2 i)"), ("tick", "([] clock i)")]);
    let (document, found) = load(Wmod, &text, &[("robot.wmod", &robot())]);
    let expected = "event clock[1..2, 0..1], `R[1].up`, `R[2].up`: controllable;
        spec K { initial x; state x { `R[1].up` -> x if `R[1].Arm`.y < `R[2].Arm`.y; } }
        plant `R[1].Arm` { var y: 0..2 = 0; initial x;
          state x { `R[1].up` -> x if y + 1 <= 2 do y := y + 1; clock[1,1] -> x; } }
        plant `R[2].Arm` { var y: 0..4 = 0; initial x;
          state x { `R[2].up` -> x if y + 1 <= 4 do y := y + 1; clock[2,1] -> x; } }";
    assert_eq!((source(&document), found), (canonical(expected), vec![]));
}

#[test]
fn instances_that_are_refused() {
    let error =
        |text: &str, robot: &str| load(Wmod, text, &[("robot.wmod", robot)]).1.remove(0).message;
    let all = [("Top", "1"), ("tick", "([] clock i)"), ("Speed", "1")];
    assert_eq!(error(&cell(&all[1..2]), &robot()), "this needs the parameter `Top`");
    assert_eq!(error(&cell(&all), &robot()), "the module has no parameter `Speed`");
    refuses(Wmod, &cell(&all), "cannot read `robot.wmod`: no such file", "robot'");
    let itself = module_with("", "", "", &instance("R", "robot", &[]));
    assert_eq!(error(&itself, &itself), "blocks and instances nest more than 64 deep");
}

#[test]
fn a_few_lines_cannot_ask_for_too_much() {
    let huge = "(.. 0 100000000000)";
    refuses(Wmod, &module_with("", &event(C, "a", huge), "", ""), "steps to expand", "<Binary");
    refuses(
        Wmod,
        &module_with("", "", "", &foreach("Component", "i", huge, "")),
        "steps to expand",
        "<Binary",
    );
}

#[test]
fn the_deepest_expression_that_the_xml_allows_is_read() {
    let guard = "(| (== n 0) ".repeat(245) + "0" + &")".repeat(245);
    let components =
        variable("n", "(.. 0 1)", "(== n 0)", &[]) + &loops("PLANT", "P", &[["a", &guard, ""]]);
    assert_eq!(load(Wmod, &module_with("", &event(C, "a", ""), "", &components), &[]).1, []);
}
