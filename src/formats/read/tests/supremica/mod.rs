mod notation;
mod older;
mod semantics;
mod structure;
mod variables;

use super::{means, refuses};
use crate::formats::Format::Wmod;
use notation::{component, module_with, node};
pub use older::{AUTOMATA, XMD};
pub use structure::with_everything;

const EVENTS: &str = "event a: controllable; event é: unobservable;";

fn module(components: &str) -> String {
    let events = r#"<EventDecl Kind="CONTROLLABLE" Name="a"/>
<EventDecl Kind="UNCONTROLLABLE" Name="é" Observable="false"/>"#;
    module_with("", events, "", components)
}

fn edge(source: &str, event: &str, target: &str) -> String {
    notation::edge(source, event, target, "", "")
}

pub fn with_groups() -> String {
    let nodes = node("y", ":accepting")
        + &node("z", ":forbidden")
        + "<GroupNode Name='all'><NodeRef Name='x'/><NodeRef Name='inner'/></GroupNode>
           <GroupNode Name='inner'><NodeRef Name='y'/><NodeRef Name='z'/></GroupNode>";
    let edges = edge("all", "a", "y") + &edge("all", "é", "x") + &edge("y", "a", "z");
    module(&component("PLANT", "P", "", &nodes, &edges))
}

#[test]
fn a_group_gives_its_edges_to_the_states_that_have_none_of_their_own() {
    let expected = "plant P { initial x; marked y;
          state x { a -> y; é -> x; } state y { a -> z; é -> x; } state z { a -> y; é -> x; } }
        spec P_forbidden { never P.z; }";
    means(Wmod, &with_groups(), &format!("{EVENTS} {expected}"), &[]);
}

#[test]
fn every_state_is_marked_unless_the_graph_mentions_marking() {
    let text = component("PLANT", "P", "a", "", "") + &component("SPEC", "K", ":accepting", "", "");
    let expected =
        "plant P { initial x; alphabet a; state x; } spec K { initial x; marked; state x; }";
    means(Wmod, &module(&text), &format!("{EVENTS} {expected}"), &[]);
}

#[test]
fn supervisors_are_set_aside_and_so_is_a_property_that_cannot_be_judged() {
    let plain = |kind, name| component(kind, name, "", "", "");
    let stray = component("PROPERTY", "Q", "a", "", "");
    let text = plain("PLANT", "P") + &plain("SUPERVISOR", "S") + &stray;
    let messages = ["set aside: the stored supervisor `S`", "set aside: the property `Q`"];
    means(Wmod, &module(&text), &format!("{EVENTS} plant P {{ initial x; state x; }}"), &messages);
}

#[test]
fn an_event_of_specs_alone_is_always_possible() {
    let text = component("PLANT", "P", "", "", "") + &component("SPEC", "K", "a", "", "");
    let expected = "plant P { initial x; state x; } spec K { initial x; alphabet a; state x; }
        plant free_a { initial always; state always { a -> always; } }";
    means(Wmod, &module(&text), &format!("{EVENTS} {expected}"), &["no plant here has `a`"]);
}

#[test]
fn a_graph_may_have_several_initial_states() {
    let text = component("PLANT", "P", "", "<SimpleNode Name='y' Initial='true'/>", "");
    let expected = format!("{EVENTS} plant P {{ initial x, y; state x; state y; }}");
    means(Wmod, &module(&text), &expected, &["the initial location of `P` is not fixed"]);
}

#[test]
fn graphs_that_are_refused() {
    let graph = |edges: &str| module(&component("PLANT", "P", "", "", edges));
    refuses(Wmod, &graph(&edge("x", "b", "x")), "`b` is not declared", "b'");
    refuses(Wmod, &graph(&edge("x", "a", "w")), "no node `w`", "w'");
    refuses(Wmod, &graph(&edge("x", "", "x")), "has no event", "<Edge");
    refuses(Wmod, &module("<Sketch/>"), "the element `Sketch`", "<Sketch");
    refuses(Wmod, "<Module>\n <a></b>", "well-formed", "</b>");
}

#[test]
fn xml_reaches_neither_outside_nor_too_deep() {
    let entity = "<!DOCTYPE m [<!ENTITY e SYSTEM 'other.txt'>]><Module Name='&e;'/>";
    refuses(Wmod, entity, "document type", "<!DOCTYPE");
    for level in ["<a>", "<a b='/>'>", "<a><!-- </a> -->", "<a><![CDATA[</a>]]>", "<a><?p </a>?>"] {
        refuses(Wmod, &level.repeat(100_000), "nest more than", "<a");
    }
}
