//! Supremica's older `.xml` format: a list of plain automata, each with its own list of events.

use rustc_hash::FxHashMap;

use super::reader::Node;
use super::roles::{self, Kind};
use super::room::{ITEM_COST, MAX_STEPS, Room};
use crate::formats::distinct::Distinct;
use crate::formats::read::draft::plain_event;
use crate::formats::read::nondeterminism::split_events;
use crate::formats::read::problem::{free_spec_events, report_if_no_start, stay_where_blocked};
use crate::formats::read::source::{
    Fallible, Findings, Source, Stored, expected, malformed, unsupported,
};
use crate::formats::read::xml::{Identifiers, Xml, elements, tag};
use crate::model::document::{AutomatonDecl, Document, EdgeDecl, EventDecl, StateDecl};
use crate::system::Role;

struct Reader<'a> {
    xml: &'a Xml<'a>,
    document: Document,
    /// By name, each event's index and whether any automaton can block it.
    events: FxHashMap<String, (usize, bool)>,
    room: Room,
    findings: &'a mut Findings,
}

pub fn read(source: Source<'_>, stored: Stored, findings: &mut Findings) -> Fallible<Document> {
    let xml = Xml::parse(source)?;
    let root = xml.root();
    if !matches!(tag(root), "Automata" | "SupremicaProject") {
        return Err(expected(xml.span(root), "Supremica's `Automata`", tag(root)));
    }
    let mut declared = Vec::new();
    for node in elements(root).filter(|&node| tag(node) == "Automaton") {
        let (name, span) = xml.name(node, "name")?;
        let automaton = AutomatonDecl::new(name, span);
        let kind = node.attribute("type").filter(|kind| !kind.eq_ignore_ascii_case("undefined"));
        if kind.is_none() {
            findings
                .doubt(span, format!("`{}` has no type, and is read as a plant", automaton.name));
        }
        declared.push((Kind::of(kind.or(Some("plant")), &automaton)?, automaton, node));
    }
    let (selected, mut names) = (roles::select(declared, stored, findings), Distinct::default());
    if let Some((twice, _)) = selected.iter().find(|(it, _)| !names.reserve(&it.name)) {
        return Err(malformed(twice.span, format!("two automata are called `{}`", twice.name)));
    }

    let (document, events, room) = (Document::default(), FxHashMap::default(), Room(MAX_STEPS));
    let mut reader = Reader { xml: &xml, document, events, room, findings };
    for (mut automaton, node) in selected {
        let forbidden = reader.automaton(node, &mut automaton)?;
        roles::add(&mut reader.document, automaton, &forbidden, &mut names);
    }
    let Reader { mut document, events, findings, .. } = reader;
    if let Some(event) = document.events.iter().find(|event| !events[&event.name].1) {
        let what = format!("the event `{}`, which no automaton has as prioritized,", event.name);
        return Err(unsupported(event.span, what));
    }
    roles::check_stored(&document)?;
    split_events(&mut document, findings)?;
    free_spec_events(&mut document, &mut names, findings);
    Ok(document)
}

impl<'a> Reader<'a> {
    /// Returns its forbidden states.
    fn automaton(&mut self, node: Node<'a>, automaton: &mut AutomatonDecl) -> Fallible<Vec<usize>> {
        let xml = self.xml;
        let list = |name| elements(node).filter(move |&list| tag(list) == name).flat_map(elements);
        let (mut events, mut unprioritized) = (Identifiers::new(xml, "event"), Vec::new());
        for element in list("Events") {
            let (event, is_prioritized) = self.event(element)?;
            events.add(element, if element.has_attribute("id") { "id" } else { "label" }, event)?;
            automaton.alphabet.push(event);
            unprioritized.extend((!is_prioritized).then_some(event));
        }
        automaton.alphabet.sort_unstable();
        automaton.alphabet.dedup();

        let (mut states, mut names) = (Identifiers::new(xml, "state"), Distinct::default());
        let mut forbidden = Vec::new();
        for (at, element) in list("States").enumerate() {
            states.add(element, if element.has_attribute("id") { "id" } else { "name" }, at)?;
            let name = xml.optional_name(element, "name");
            let (name, span) = name.map_or_else(|| xml.name(element, "id"), Ok)?;
            let is = |attribute| xml.boolean(element, attribute).map(|it| it == Some(true));
            let (name, marked) = (names.claim(name), is("accepting")?);
            automaton.states.push(StateDecl { name, span, marked });
            automaton.initial.extend(is("initial")?.then_some(at));
            forbidden.extend(is("forbidden")?.then_some(at));
        }
        for element in list("Transitions") {
            let (source, target) = (states.find(element, "source")?, states.find(element, "dest")?);
            let (event, span) = (events.find(element, "event")?, xml.span(element));
            automaton.edges.push(EdgeDecl::plain(source, event, target, span));
        }
        // An automaton follows an event that it has not prioritized where it can, and else stays.
        unprioritized.sort_unstable();
        let loops = unprioritized.len().saturating_mul(automaton.states.len());
        self.room.spend(loops.saturating_mul(ITEM_COST), || automaton.span)?;
        stay_where_blocked(automaton, &unprioritized);

        report_if_no_start(automaton, self.findings);
        let needs_marks = !automaton.initial.is_empty() && automaton.role != Some(Role::Property);
        if needs_marks && automaton.states.iter().all(|state| !state.marked) {
            let message =
                format!("`{}` has no accepting state, so all count as marked", automaton.name);
            self.findings.doubt(automaton.span, message);
            automaton.states.iter_mut().for_each(|state| state.marked = true);
        }
        Ok(forbidden)
    }

    /// The event's index in the document, and whether this automaton can block it.
    fn event(&mut self, element: Node<'a>) -> Fallible<(usize, bool)> {
        let label = self.xml.optional_name(element, "label");
        let (name, span) = label.map_or_else(|| self.xml.name(element, "id"), Ok)?;
        if self.xml.boolean(element, "epsilon")? == Some(true) {
            return Err(unsupported(span, format!("the silent event `{name}`")));
        }
        let flag = |attribute| self.xml.boolean(element, attribute).map(|it| it != Some(false));
        let (controllable, observable) =
            (Some(flag("controllable")?), self.xml.boolean(element, "observable")?);
        let is_prioritized = flag("prioritized")?;
        let events = &mut self.document.events;
        let (at, can_block) = self.events.entry(name.clone()).or_insert_with(|| {
            events.push(EventDecl { controllable, observable, ..plain_event(name.clone(), span) });
            (events.len() - 1, false)
        });
        *can_block |= is_prioritized;
        let known = &events[*at];
        let is_hidden = |observable| observable == Some(false);
        if known.controllable != controllable
            || is_hidden(known.observable) != is_hidden(observable)
        {
            let message = format!("another automaton gives `{name}` other attributes");
            return Err(malformed(span, message));
        }
        Ok((*at, is_prioritized))
    }
}
