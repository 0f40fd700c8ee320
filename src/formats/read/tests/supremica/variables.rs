//! Variables, guards and actions.

use super::notation::*;
use crate::formats::Format::Wmod;
use crate::formats::Target;
use crate::formats::read::tests::{means, refuses};
use crate::formats::testing::model_of;
use crate::thresholds::Cutoff;
use crate::thresholds::forcing::{Threshold, forced_among, never_forced};

const EVENTS: &str = "event a, b: controllable; event u;";

/// With the variable `n`, which starts as 0.
fn module(range: &str, components: &str) -> String {
    let events = ["a", "b"].map(|name| event("Kind='CONTROLLABLE'", name, "")).concat()
        + &event("Kind='UNCONTROLLABLE'", "u", "");
    module_with("", &events, "", &(variable("n", range, "(== n 0)", &[]) + components))
}

#[track_caller]
fn counter_means(components: &str, expected: &str, messages: &[&str]) {
    means(Wmod, &module("(.. 0 2)", components), &format!("{EVENTS} {expected}"), messages);
}

#[test]
fn the_one_automaton_that_assigns_a_variable_owns_it_and_keeps_it_in_range() {
    let edges = [
        ["a", "", "(+= n 1)"],
        ["b", "n", "(-= n 1)"],
        ["u", "(& (== (' n) (* n 2)) (> (' n) 0))", ""],
    ];
    let expected = "plant P { var n: 0..2 = 0; initial x; state x {
        a -> x if n + 1 <= 2 do n := n + 1; b -> x if n != 0 do n := n - 1;
        u -> x if n * 2 > 0 and n * 2 <= 2 do n := n * 2; } }";
    counter_means(&loops("PLANT", "P", &edges), expected, &[]);
}

#[test]
fn a_variable_that_several_assign_is_an_automaton_and_they_must_agree() {
    let p = component(
        "PLANT",
        "P",
        "",
        &node("y", ""),
        &(edge("x", "a", "y", "", "(= n 1)") + &edge("y", "a", "x", "", "")),
    );
    let q = loops("PLANT", "Q", &[["a b", "", "(= n 2)"]]);
    let expected = "plant P { initial x; state x { a -> y; } state y { a -> x; } }
        plant Q { initial x; state x { a, b -> x; } }
        plant n { var value: 0..2 = 0; initial only; state only {
          a -> only do value := if P.x then 1 else 2; b -> only do value := 2; } }
        plant n_agreement { allow a if not P.x; }";
    counter_means(&(p + &q), expected, &[]);
}

#[test]
fn a_spec_reads_the_next_value_that_a_plant_assigns() {
    let components = loops("PLANT", "P", &[["u", "", "(= n (- 2 n))"]])
        + &loops("SPEC", "K", &[["u", "(> (' n) n)", ""]]);
    let expected = "plant P { var n: 0..2 = 0; initial x; state x { u -> x do n := 2 - n; } }
        spec K { initial x; state x { u -> x if 2 - P.n > P.n; } }";
    counter_means(&components, expected, &[]);
}

#[test]
fn a_free_next_value_is_one_event_for_each_outcome() {
    for (name, guard) in [("u", "(> (' n) 0)"), ("a", "(| (== (' n) 1) (== (' n) 2))")] {
        let expected = format!(
            "{} plant P {{ var n: 0..2 = 0; initial x; state x {{ {name}[1] -> x do n := 1; {name}[2] -> x do n := 2; }} }}",
            EVENTS.replacen(&format!(" {name}"), &format!(" {name}[1..2]"), 1)
        );
        let text = module("(.. 0 2)", &loops("PLANT", "P", &[[name, guard, ""]]));
        let messages = [
            "`a` is controllable, so the supervisor chooses",
            &format!("`{name}` has several outcomes"),
        ];
        means(Wmod, &text, &expected, &messages[usize::from(name == "u")..]);
    }
}

#[test]
fn initial_and_marked_values_and_named_states() {
    let markings = [":accepting (== m 1)", ":accepting (== m 2)", ":forbidden (> m 2)"];
    let components = variable("m", "(.. 0 3)", "(& (> m 0) (<= m (+ n 2)))", &markings)
        + &component(
            "PLANT",
            "P",
            "",
            &node("n", ""),
            &edge("x", "a", "n", "(!= P n)", "(= m (\\max n 1))"),
        );
    let expected =
        "plant P { var n_2: 0..2 = 0; var m: 0..3 = any; initial x; initial if m >= 1 and m <= 2;
          state x { a -> n if not P.n do m := if n_2 >= 1 then n_2 else 1; } state n; }
        plant startup { initial if P.m <= P.n_2 + 2; }
        plant m_marking { marked if P.m == 1 or P.m == 2; } spec m_forbidden { never P.m > 2; }";
    counter_means(&components, expected, &["the initial value of `P.m`"]);
}

#[test]
fn expressions_that_are_refused() {
    let colour = variable("c", "({} red green)", "(== c red)", &[]);
    for (guard, action, reason, place) in [
        ("(== n ghost)", "", "`ghost` is not declared", "ghost"),
        ("(== n red)", "", "differ in type", "=="),
        ("(< c red)", "", "`<` takes numbers", "&lt;"),
        ("c", "", "not a condition", "<SimpleIdentifier Name='c'"),
        ("", "(= n red)", "cannot be assigned", "<SimpleIdentifier Name='n'"),
        ("", "(= P x)", "only a declared variable", "<SimpleIdentifier Name='P'"),
        ("(== (' P) x)", "", "the next state of `P`", "P'"),
        ("(\\sqrt n)", "", "the function `\\sqrt`", "\\sqrt"),
        ("(* (* n 4000000000000000000) 4)", "", "64 bits", "*"),
    ] {
        let components = colour.clone() + &loops("PLANT", "P", &[["a", guard, action]]);
        refuses(Wmod, &module("(.. 0 2)", &components), reason, place);
    }
    refuses(Wmod, &module("(.. 1 2)", ""), "no value of `n` is initial", "<VariableInitial");
    refuses(Wmod, &module("(.. 1 0)", ""), "not a range with any value", "<Binary");
}

#[test]
fn an_initial_predicate_gives_the_same_starts_whether_or_not_its_values_are_tried() {
    let variable = variable("n", "(.. 0 5)", "(== (% n 2) 1)", &[]);
    let text = module_with("", "", "", &(variable + &component("PLANT", "P", "", "", "")));
    let is_size = |it: &Threshold| *it == Threshold::Size(Cutoff::MostTriedValues);
    for round in 0..20 {
        let system = forced_among(is_size, round, || model_of(Target::Wmod, &text)).unwrap().system;
        let conditions = system.start_conditions();
        let values =
            system.components.iter().flat_map(|it| &it.variables).flat_map(|it| it.initial.iter());
        let starts = values.filter(|&value| conditions.iter().all(|it| it.2.holds(&|_| value)));
        assert_eq!(Vec::from_iter(starts), [1, 3, 5]);
    }
    assert!(!never_forced().iter().any(is_size));
}
