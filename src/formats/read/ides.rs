//! `.xmd` files of IDES, which hold one automaton. Nadzoru's `.xml` files have the same elements,
//! with attributes in place of the children.

use roxmltree::Node;

use super::draft::Draft;
use super::problem::report_if_no_start;
use super::source::{Fallible, Findings, Source, expected, malformed, unsupported};
use super::xml::{Identifiers, Xml, child, elements, tag};
use crate::diagnostics::Span;
use crate::formats::distinct::Distinct;
use crate::model::document::Document;
use crate::syntax::normalise;

pub fn read(source: Source<'_>, stem: &str, findings: &mut Findings) -> Fallible<Document> {
    let xml = Xml::parse(source)?;
    let (data, mut draft) = (data(&xml)?, Draft::new(source, stem));
    draft.automaton.span = xml.span(xml.root());
    let all = |name| elements(data).filter(move |&node| tag(node) == name);
    let has = |node, property| -> Fallible<bool> {
        let listed = child(node, "properties").and_then(|list| child(list, property));
        Ok(listed.is_some() || xml.boolean(node, property)? == Some(true))
    };

    // States are often left without a name, or share one.
    let (mut states, mut names) = (Identifiers::new(&xml, "state"), Distinct::default());
    for node in all("state") {
        let (name, span) = name(&xml, node)?;
        let state = draft.state(names.claim(name), span);
        states.add(node, "id", state)?;
        draft.automaton.states[state].marked = has(node, "marked")?;
        draft.automaton.initial.extend(has(node, "initial")?.then_some(state));
    }
    let mut events = Identifiers::new(&xml, "event");
    for node in all("event") {
        let (name, span) = name(&xml, node)?;
        if draft.find_event(&name).is_some() {
            return Err(malformed(span, format!("two events are called `{name}`")));
        }
        let event = draft.event(&name, span);
        events.add(node, "id", event)?;
        draft.events[event].controllable = Some(has(node, "controllable")?);
        draft.events[event].observable = Some(has(node, "observable")?);
    }
    for node in all("transition") {
        let span = xml.span(node);
        if node.attribute("event").is_none_or(str::is_empty) {
            return Err(unsupported(span, "a transition without an event"));
        }
        let (source, target) = (states.find(node, "source")?, states.find(node, "target")?);
        draft.edge(source, events.find(node, "event")?, target, span);
    }
    report_if_no_start(&draft.automaton, findings);
    Ok(draft.finish())
}

/// The element that lists the states, events and transitions.
fn data<'a>(xml: &'a Xml<'a>) -> Fallible<Node<'a, 'a>> {
    let (root, span) = (xml.root(), xml.span(xml.root()));
    match (tag(root), root.attribute("type")) {
        // Before version 2.1 there was nothing around the lists.
        ("automaton", _) => Ok(root),
        ("model", Some("FSA") | None) => {
            child(root, "data").ok_or_else(|| malformed(span, "this model has no `data`"))
        }
        ("model", Some(other)) => Err(unsupported(span, format!("a model of the type `{other}`"))),
        (other, _) => Err(expected(span, "IDES's `model`", other)),
    }
}

/// The name of a state or an event, or else its id.
fn name(xml: &Xml<'_>, node: Node<'_, '_>) -> Fallible<(String, Span)> {
    let text = child(node, "name").and_then(|name| name.text()).map(str::trim);
    let text = text.filter(|it| !it.is_empty()).map(|it| (normalise(it).into(), xml.span(node)));
    text.or_else(|| xml.optional_name(node, "name")).map_or_else(|| xml.name(node, "id"), Ok)
}
