//! Supremica modules.

mod graph;
mod xml;

use roxmltree::Node;
use rustc_hash::FxHashMap;

use super::draft::plain_event;
use super::problem::{free_spec_events, report_supervisors};
use super::source::{Fallible, Findings, Source, expected, malformed, unsupported};
use crate::formats::distinct::Distinct;
use crate::formats::enumerate;
use crate::model::Role;
use crate::model::document::{Document, Requirement};
use crate::system::{Expr, Rule};
use xml::{Xml, elements, tag};

/// What a name on an edge or a node stands for.
#[derive(Clone, Copy, PartialEq)]
enum Label {
    Event(usize),
    Accepting,
    Forbidden,
    OtherProposition,
}

struct Reader<'a> {
    xml: &'a Xml<'a>,
    labels: FxHashMap<String, Label>,
    document: Document,
    /// How many more transitions the edges of node groups may stand for.
    room: usize,
    findings: &'a mut Findings,
}

const MAX_GROUP_EXPANSION: usize = 2_000_000;

pub fn read(source: Source<'_>, findings: &mut Findings) -> Fallible<Document> {
    let xml = Xml::parse(source)?;
    let module = xml.root();
    if tag(module) != "Module" {
        return Err(expected(xml.span(module), "Supremica's `Module`", tag(module)));
    }
    let labels = [(":accepting", Label::Accepting), (":forbidden", Label::Forbidden)];
    let mut reader = Reader {
        xml: &xml,
        labels: labels.into_iter().map(|(name, label)| (name.into(), label)).collect(),
        document: Document::default(),
        room: MAX_GROUP_EXPANSION,
        findings,
    };
    let mut components = Vec::new();
    for item in elements(module).flat_map(elements) {
        match tag(item) {
            "EventDecl" => reader.event(item)?,
            "SimpleComponent" => components.push(item),
            _ => reader.refuse(item),
        }
    }
    // What was refused may declare names that the graphs use.
    if !reader.findings.has_errors() {
        reader.components(&components)?;
    }
    Ok(reader.document)
}

impl Reader<'_> {
    fn event(&mut self, node: Node<'_, '_>) -> Fallible<()> {
        let (name, span) = self.xml.name(node, "Name")?;
        if elements(node).any(|child| tag(child) == "RangeList") {
            self.findings.add(*unsupported(span, format!("the event array `{name}`")));
        }
        let label = match (node.attribute("Kind").unwrap_or_default(), name.as_str()) {
            ("PROPOSITION", ":accepting" | ":forbidden") => return Ok(()),
            ("PROPOSITION", _) => {
                let message =
                    format!("the proposition `{name}` is ignored: only `:accepting` marks");
                self.findings.doubt(span, message);
                Label::OtherProposition
            }
            (kind @ ("CONTROLLABLE" | "UNCONTROLLABLE"), _) => {
                let mut event = plain_event(name.clone(), span);
                event.controllable = Some(kind == "CONTROLLABLE");
                event.observable = self.boolean(node, "Observable")?;
                self.document.events.push(event);
                Label::Event(self.document.events.len() - 1)
            }
            _ => return Err(malformed(span, format!("`{name}` has no known `Kind`"))),
        };
        if self.labels.insert(name, label).is_some() {
            return Err(malformed(span, "this event is declared twice"));
        }
        Ok(())
    }

    fn components(&mut self, components: &[Node<'_, '_>]) -> Fallible<()> {
        let is_problem =
            |node: &Node<'_, '_>| matches!(node.attribute("Kind"), Some("PLANT" | "SPEC"));
        let only_supervisors = !components.iter().any(is_problem);
        let mut names = Distinct::default();
        let (mut supervisors, mut properties, mut forbidden) = (Vec::new(), Vec::new(), Vec::new());
        for &node in components {
            let (name, span) = self.xml.name(node, "Name")?;
            let role = match node.attribute("Kind").unwrap_or_default() {
                "PLANT" => Some(Role::Plant),
                "SPEC" => Some(Role::Spec),
                "SUPERVISOR" => {
                    supervisors.push((name.clone(), span));
                    if !only_supervisors {
                        continue;
                    }
                    None
                }
                "PROPERTY" => {
                    properties.push((name, span));
                    continue;
                }
                _ => return Err(malformed(span, format!("`{name}` has no known `Kind`"))),
            };
            if !names.reserve(&name) {
                return Err(malformed(span, format!("two components are called `{name}`")));
            }
            let (mut automaton, states) = self.graph(node, name, span)?;
            automaton.role = role;
            self.document.automata.push(automaton);
            forbidden.push(states);
        }

        for (automaton, states) in forbidden.into_iter().enumerate() {
            let declaration = &self.document.automata[automaton];
            let Some(&first) = states.first() else { continue };
            let states = states.into_iter().map(|state| state as i64).collect();
            let count = self.document.automata[automaton].states.len() as u32;
            self.document.requirements.push(Requirement {
                name: names.claim(format!("{}_forbidden", declaration.name)),
                span: declaration.states[first].span,
                role: Role::Spec,
                rule: Rule::Never(Expr::InState { component: automaton, states, count }),
            });
        }
        report_supervisors(&supervisors, only_supervisors, self.findings);
        if let Some(names) = enumerate(properties.iter().map(|(name, _)| name)) {
            let noun = if properties.len() > 1 { "properties" } else { "property" };
            self.findings.set_aside(properties[0].1, format!("the {noun} {names}"));
        }
        free_spec_events(&mut self.document, &mut names, self.findings);
        Ok(())
    }

    fn boolean(&self, node: Node<'_, '_>, attribute: &str) -> Fallible<Option<bool>> {
        match node.attribute(attribute) {
            None => Ok(None),
            Some("true" | "1") => Ok(Some(true)),
            Some("false" | "0") => Ok(Some(false)),
            Some(_) => {
                Err(malformed(self.xml.span(node), format!("`{attribute}` is true or false")))
            }
        }
    }

    fn refuse(&mut self, node: Node<'_, '_>) {
        let name = node.attribute("Name").map_or(String::new(), |name| format!(" `{name}`"));
        let construct = match tag(node) {
            "VariableComponent" => format!("the variable{name}"),
            "Guards" => "a guard on variables".into(),
            "Actions" => "an assignment to variables".into(),
            "Instance" => format!("the module instance{name}"),
            "ConstantAlias" => format!("the named constant{name}"),
            "EventAlias" => format!("the event alias{name}"),
            "IndexedIdentifier" => format!("the indexed event{name}"),
            other if other.starts_with("Foreach") => "a `foreach` block".into(),
            other => format!("the element `{other}`"),
        };
        self.findings.add(*unsupported(self.xml.span(node), construct));
    }
}
