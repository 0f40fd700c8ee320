//! Supremica's `.xml` and IDES's `.xmd`.

use crate::formats::Format::{Xmd, Xml};
use crate::formats::read::tests::{means, refuses};

pub const AUTOMATA: &str = r#"<?xml version="1.0"?>
<!DOCTYPE Automata SYSTEM "SupremicaProject.dtd">
<Automata name="m" major="0" minor="9">
<Automaton name="P" type="Plant">
  <Events><Event id="0" label="a"/><Event id="1" label="é" controllable="false" observable="false"/></Events>
  <States><State id="0" name="x" initial="true" accepting="true"/><State id="1" name="y"/><State id="2" forbidden="true"/></States>
  <Transitions><Transition source="0" dest="1" event="0"/><Transition source="1" dest="0" event="1"/></Transitions>
</Automaton>
<Automaton name="K" type="Specification">
  <Events><Event id="7" label="a" prioritized="false"/></Events>
  <States><State id="p" name="new" initial="true"/><State id="q" name="used" accepting="true"/></States>
  <Transitions><Transition source="p" dest="q" event="7"/></Transitions>
</Automaton>
</Automata>
"#;

pub const XMD: &str = r#"<?xml version="1.0" encoding="UTF-8"?>
<model version="2.1" type="FSA" id="Machine">
<data>
  <state id="1"><properties/><name>busy</name></state>
  <state id="2"><properties><initial/><marked/></properties><name/></state>
  <event id="1"><properties><controllable/><observable/></properties><name>a</name></event>
  <event id="2"><properties/><name>é</name></event>
  <transition id="1" source="2" target="1" event="1"/>
  <transition id="2" source="1" target="2" event="2"/>
</data>
<meta tag="layout" version="2.1"><state id="9"><circle r="18" x="0" y="0"/></state></meta>
</model>
"#;

#[test]
fn each_automaton_numbers_its_own_events() {
    let expected = "event a: controllable; event é: unobservable;
        plant P { initial x; marked x; state x { a -> y; } state y { é -> x; } state `2`; }
        spec K { initial new; marked used; state new { a -> used; } state used { a -> used; } }
        spec P_forbidden { never P.`2`; }";
    means(Xml, AUTOMATA, expected, &[]);
    let untyped =
        AUTOMATA.replace("Plant", "Undefined").replace(r#""used" accepting="true""#, r#""used""#);
    means(
        Xml,
        &untyped,
        &expected.replace("marked used;", ""),
        &["`P` has no type", "`K` has no accepting"],
    );
}

#[test]
fn automata_that_are_refused() {
    let changed = |from, to| AUTOMATA.replace(from, to);
    refuses(Xml, &changed("prioritized", "controllable"), "other attributes", "a\" contr");
    refuses(
        Xml,
        &changed("label=\"a\"/", "label=\"a\" prioritized='false'/"),
        "prioritized",
        "a\"",
    );
    refuses(Xml, &changed("observable=\"false", "epsilon=\"true"), "silent event `é`", "é");
    refuses(Xml, &changed("dest=\"q", "dest=\"r"), "no state has the id `r`", "r\"");
    refuses(Xml, &changed("id=\"q", "id=\"p"), "two states have the id `p`", "p\" name=\"used");
    refuses(Xml, &changed("name=\"K", "name=\"P"), "two automata", "P\" type=\"Spec");
}

#[test]
fn ides_lists_what_holds_and_nadzoru_has_attributes() {
    let expected = "event a: controllable; event é: unobservable;
        plant m { initial `2`; marked `2`; state busy { é -> `2`; } state `2` { a -> busy; } }";
    means(Xmd, XMD, expected, &[]);
    let nadzoru = r#"<model version="0.0" type="FSA"><data>
        <state id="0" name="x" initial ="True" marked="False"/>
        <event id="0" name="a" controllable="True" observable="True"/>
        <transition source="0" target="0" event="0"/></data></model>"#;
    means(
        Xmd,
        nadzoru,
        "event a: controllable; plant m { initial x; marked; state x { a -> x; } }",
        &[],
    );
    refuses(Xmd, &XMD.replace(" event=\"2\"", ""), "without an event", "<transition id=\"2");
    refuses(Xmd, &XMD.replace("FSA", "TemplateDesign"), "`TemplateDesign`", "<model");
    refuses(Xmd, &XMD.replace("<name>é", "<name>a"), "two events are called `a`", "<event id=\"2");
}
