//! Supremica modules.

mod expressions;
mod rules;

use std::collections::{BTreeMap, BTreeSet};
use std::io;

use super::names::{StateNames, identifier};
use super::{Export, Part, Sink};
use crate::automata::{Event, State};
use crate::model::Role;
use crate::system::{Edge, Expr, Operator, Slot, VariableId};
pub use expressions::event_names;
use expressions::{Names, binary, name};
use rules::Propositions;
pub use rules::{can_hold, can_state, needs_event};

const ACCEPTING: &str = "<SimpleIdentifier Name=\":accepting\"/>";
const FORBIDDEN: &str = "<SimpleIdentifier Name=\":forbidden\"/>";
const NUMBERED: StateNames = StateNames::Numbered { prefix: "s", first: 0 };

pub fn write(export: &Export<'_>, out: &mut Sink<'_>) -> io::Result<()> {
    for (_, part) in export.written() {
        let is_too_large = part.expressions().any(|expr| !can_hold(expr));
        if is_too_large || !part.rules.iter().all(|rule| can_state(part.role, rule)) {
            let message = format!("a .wmod file cannot hold the conditions of `{}`", part.name);
            return Err(io::Error::other(message));
        }
    }
    let mut names = Names::new(export);
    let (mut added_events, mut added) = (Vec::new(), Vec::new());
    for (id, part) in export.written() {
        let own = names.parts[id].clone();
        let mut claim = |suffix| names.taken.claim(format!("{own}_{suffix}"));
        let guards = rules::allowed(part);
        if !guards.is_empty() {
            let name = if part.is_stateless { own.clone() } else { claim("rules") };
            added.push(Part::of_loops(name, part.role, guards));
        }
        for rule in part.rules.iter().filter(|rule| needs_event(rule)) {
            let event = (export.events.len() + added_events.len()) as Event;
            added_events.push(claim("broken"));
            let (plant, spec) = (rule.condition().clone(), Expr::FALSE);
            added.push(Part::of_loops(claim("watch"), Role::Plant, [(event, plant)].into()));
            added.push(Part::of_loops(claim("never"), part.role, [(event, spec)].into()));
        }
    }

    let module = Module { names, added_events, propositions: Propositions::of(export) };
    out.text("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n");
    out.text("<Module xmlns=\"http://waters.sourceforge.net/xsd/module\" Name=\"");
    out.text(&identifier(export.name)).text("\">\n");
    module.declare_events(export, out);
    out.text("<ComponentList>\n");
    for (id, part) in export.written().filter(|(_, part)| !part.is_stateless) {
        module.variables(id, part, out);
        module.component(part, Some(id), out)?;
    }
    added.iter().try_for_each(|part| module.component(part, None, out))?;
    out.text("</ComponentList>\n</Module>\n");
    Ok(())
}

struct Module {
    names: Names,
    /// Numbered after those of the model.
    added_events: Vec<String>,
    propositions: Propositions,
}

impl Module {
    fn event(&self, event: Event) -> &str {
        let (event, own) = (event as usize, &self.names.events);
        own.get(event).unwrap_or_else(|| &self.added_events[event - own.len()])
    }

    fn declare_events(&self, export: &Export<'_>, out: &mut Sink<'_>) {
        out.text("<EventDeclList>\n<EventDecl Kind=\"PROPOSITION\" Name=\":accepting\"/>\n");
        if !self.propositions.forbidden.is_empty() {
            out.text("<EventDecl Kind=\"PROPOSITION\" Name=\":forbidden\"/>\n");
        }
        for event in export.declared().iter() {
            let info = &export.events[event as usize];
            out.text("<EventDecl Kind=\"").text(if info.controllable { "" } else { "UN" });
            out.text("CONTROLLABLE\" Name=\"").text(self.event(event));
            out.text(if info.observable { "\"/>\n" } else { "\" Observable=\"false\"/>\n" });
        }
        for event in &self.added_events {
            out.text("<EventDecl Kind=\"UNCONTROLLABLE\" Name=\"").text(event).text("\"/>\n");
        }
        out.text("</EventDeclList>\n");
    }

    fn variables(&self, component: usize, part: &Part<'_>, out: &mut Sink<'_>) {
        let names = &self.names;
        for (index, named) in part.variables.iter().enumerate() {
            out.text("<VariableComponent Name=\"").text(&names.variables[component][index]);
            out.text("\">\n<VariableRange>").text(&names.range(&named.domain));
            out.text("</VariableRange>\n<VariableInitial>");
            out.text(&names.condition(&part.initial_tests[index])).text("</VariableInitial>\n");
            let slot = Slot::Variable(VariableId { component, index });
            let accepting = self.propositions.accepting.get(&slot).map(|it| Expr::all(it.clone()));
            let forbidden = self.propositions.forbidden.get(&slot).map(|it| Expr::any(it.clone()));
            for (proposition, condition) in [(ACCEPTING, accepting), (FORBIDDEN, forbidden)] {
                if let Some(condition) = condition {
                    out.text("<VariableMarking>").text(proposition);
                    out.text(&names.condition(&condition)).text("</VariableMarking>\n");
                }
            }
            out.text("</VariableComponent>\n");
        }
    }

    /// `id` is `None` for an automaton that stands for a rule.
    fn component(&self, part: &Part<'_>, id: Option<usize>, out: &mut Sink<'_>) -> io::Result<()> {
        let name = id.map_or(&*part.name, |id| &self.names.parts[id]);
        let kind = match part.role {
            Role::Plant => "PLANT",
            Role::Spec => "SPEC",
            _ => "SUPERVISOR",
        };
        out.text("<SimpleComponent Kind=\"").text(kind).text("\" Name=\"").text(name).text("\">\n");
        let starts_once = part.initial.len() == 1;
        out.text(if starts_once { "<Graph>\n" } else { "<Graph Deterministic=\"false\">\n" });
        let states = id.map_or(&NUMBERED, |id| &self.names.states[id]);
        self.nodes(part, id, states, out)?;
        if part.graph.size().transitions > 0 {
            out.text("<EdgeList>\n");
            let mut assigned: BTreeMap<_, BTreeSet<_>> = BTreeMap::new();
            for edge in part.edges.iter().filter(|edge| !edge.updates.is_empty()) {
                let variables = edge.updates.iter().map(|it| it.variable);
                assigned.entry(edge.event).or_default().extend(variables);
            }
            let edges = Edges { module: self, part, id: id.unwrap_or_default(), states, assigned };
            part.listed_states().try_for_each(|state| edges.write(state, out))?;
            out.text("</EdgeList>\n");
        }
        out.text("</Graph>\n</SimpleComponent>\n");
        Ok(())
    }

    /// The blocked events, and then the states.
    fn nodes(
        &self,
        part: &Part<'_>,
        id: Option<usize>,
        states: &StateNames,
        out: &mut Sink<'_>,
    ) -> io::Result<()> {
        let Propositions { accepting, forbidden } = &self.propositions;
        let [accepting, forbidden] = [accepting, forbidden].map(|table| {
            id.and_then(|id| table.get(&Slot::State(id))).map_or(&[][..], Vec::as_slice)
        });
        let holds = |condition: &Expr, state: State| condition.holds(&|_| i64::from(state));
        let is_marked =
            |state| part.graph.is_marked(state) && accepting.iter().all(|it| holds(it, state));

        // A graph that does not mention `:accepting` has every state marked.
        let (blocked, unmarked) = (part.blocked(), !part.graph.states().any(is_marked));
        if unmarked || !blocked.is_empty() {
            out.text("<LabelBlock>").text(if unmarked { ACCEPTING } else { "" });
            blocked.iter().for_each(|event| _ = out.text(&name(self.event(event))));
            out.text("</LabelBlock>\n");
        }
        if part.graph.is_empty() {
            return Ok(());
        }
        out.text("<NodeList>\n");
        for state in part.listed_states() {
            let initial =
                if part.initial.contains(state.into()) { "Initial=\"true\" " } else { "" };
            out.text("<SimpleNode ").text(initial).text("Name=\"").state(states, state);
            let marked = if is_marked(state) { ACCEPTING } else { "" };
            let forbidden =
                if forbidden.iter().any(|it| holds(it, state)) { FORBIDDEN } else { "" };
            if marked.is_empty() && forbidden.is_empty() {
                out.text("\"/>\n");
            } else {
                out.text("\"><EventList>").text(marked).text(forbidden);
                out.text("</EventList></SimpleNode>\n");
            }
            out.drain()?;
        }
        out.text("</NodeList>\n");
        Ok(())
    }
}

/// Writes the edges of one automaton.
struct Edges<'a> {
    module: &'a Module,
    part: &'a Part<'a>,
    id: usize,
    states: &'a StateNames,
    /// For each event, the variables that any of its edges assigns. Some releases of Supremica let
    /// those take any value on its other edges, so all edges assign them.
    assigned: BTreeMap<Event, BTreeSet<usize>>,
}

impl Edges<'_> {
    fn write(&self, source: State, out: &mut Sink<'_>) -> io::Result<()> {
        let alike = |a: Event, b: Event| self.assigned.get(&a) == self.assigned.get(&b);
        let plain = self.part.plain_edges(source);
        for edges in plain.chunk_by(|a, b| a.target == b.target && alike(a.event, b.event)) {
            self.edge([source, edges[0].target], edges.iter().map(|edge| edge.event), None, out);
        }
        for line in self.part.lines(source) {
            for events in line.events.chunk_by(|&a, &b| alike(a, b)) {
                self.edge([source, line.edge.target], events.iter().copied(), Some(line.edge), out);
            }
        }
        out.drain()
    }

    fn edge(
        &self,
        [source, target]: [State; 2],
        events: impl Iterator<Item = Event>,
        edge: Option<&Edge>,
        out: &mut Sink<'_>,
    ) {
        out.text("<Edge Source=\"").state(self.states, source).text("\" Target=\"");
        out.state(self.states, target).text("\"><LabelBlock>");
        let mut assigned = None;
        for event in events {
            out.text("<SimpleIdentifier Name=\"").text(self.module.event(event)).text("\"/>");
            assigned = self.assigned.get(&event);
        }
        out.text("</LabelBlock>");
        let guard = edge.map(|edge| &edge.guard).filter(|guard| **guard != Expr::TRUE);
        if guard.is_some() || assigned.is_some() {
            out.text("\n<GuardActionBlock>");
            if let Some(guard) = guard {
                out.text("<Guards>").text(&self.module.names.condition(guard)).text("</Guards>");
            }
            if let Some(assigned) = assigned {
                out.text("<Actions>");
                assigned.iter().for_each(|&variable| _ = out.text(&self.action(variable, edge)));
                out.text("</Actions>");
            }
            out.text("</GuardActionBlock>");
        }
        out.text("</Edge>\n");
    }

    fn action(&self, index: usize, edge: Option<&Edge>) -> String {
        let names = &self.module.names;
        let domain = self.part.variables[index].domain.clone();
        let own = Expr::Variable(VariableId { component: self.id, index }, domain);
        let update = edge.and_then(|edge| edge.updates.iter().find(|it| it.variable == index));
        let (operator, value) = match update.map_or(&own, |update| &update.value) {
            Expr::Arithmetic(first, rest)
                if **first == own
                    && matches!(rest[..], [(Operator::Add | Operator::Subtract, _)]) =>
            {
                (if rest[0].0 == Operator::Add { "+=" } else { "-=" }, &rest[0].1)
            }
            value => ("=", value),
        };
        binary(&names.value(&own), operator, &names.value(value))
    }
}
