//! One component's graph: nodes, groups of nodes, edges and blocked events.

use rustc_hash::{FxHashMap, FxHashSet};

use super::labels::Label;
use super::next_values;
use super::reader::{Node, Reader};
use super::room::{ITEM_COST, size};
use super::scope::Scope;
use crate::diagnostics::Span;
use crate::formats::read::problem::report_if_no_start;
use crate::formats::read::source::{Fallible, malformed};
use crate::formats::read::xml::{child, elements, tag};
use crate::model::document::{AutomatonDecl, EdgeDecl, StateDecl};
use crate::system::Expr;

type Nodes = FxHashSet<usize>;

/// A state or a group.
#[derive(Default)]
struct GraphNode {
    state: Option<usize>,
    members: Vec<usize>,
    propositions: Vec<Label>,
    /// Their sources mean nothing yet.
    edges: Vec<EdgeDecl>,
}

/// The nodes are read first, since any guard may name them.
pub struct Graph<'a> {
    element: Node<'a>,
    scope: Scope<'a>,
    nodes: Vec<GraphNode>,
    by_name: FxHashMap<String, usize>,
}

impl<'a> Graph<'a> {
    fn list(&self, name: &'static str) -> impl Iterator<Item = Node<'a>> + use<'a> {
        elements(self.element).filter(move |&list| tag(list) == name).flat_map(elements)
    }

    fn node(&self, element: Node<'a>, attribute: &str) -> Fallible<usize> {
        let (name, span) = self.scope.xml.name(element, attribute)?;
        let unknown = || malformed(span, format!("there is no node `{name}`"));
        self.by_name.get(&name).copied().ok_or_else(unknown)
    }
}

impl<'a> Reader<'a> {
    /// Gives the automaton its states.
    pub fn nodes(
        &mut self,
        component: Node<'a>,
        scope: Scope<'a>,
        automaton: &mut AutomatonDecl,
    ) -> Fallible<Graph<'a>> {
        let element = child(component, "Graph");
        let element =
            element.ok_or_else(|| malformed(automaton.span, "this component has no `Graph`"))?;
        let mut graph = Graph { element, scope, nodes: Vec::new(), by_name: FxHashMap::default() };
        let scope = &graph.scope;
        for element in graph.list("NodeList") {
            let (name, span) = scope.xml.name(element, "Name")?;
            self.room.spend(ITEM_COST + name.len() / 8, || span)?;
            if graph.by_name.insert(name.clone(), graph.nodes.len()).is_some() {
                return Err(malformed(span, format!("two nodes are called `{name}`")));
            }
            let mut node = GraphNode::default();
            if tag(element) != "GroupNode" {
                node.state = Some(automaton.states.len());
                automaton.states.push(StateDecl { name, span, marked: false });
                let is_initial = scope.xml.boolean(element, "Initial")? == Some(true);
                automaton.initial.extend(node.state.filter(|_| is_initial));
            }
            for list in elements(element).filter(|&child| tag(child) == "EventList") {
                for (label, span) in self.fixed_labels(list, scope)? {
                    if matches!(label, Label::Event(_)) {
                        return Err(malformed(span, "a node takes propositions, not events"));
                    } else if !node.propositions.contains(&label) {
                        node.propositions.push(label);
                    }
                }
            }
            graph.nodes.push(node);
        }
        for (at, element) in graph.list("NodeList").enumerate() {
            for member in elements(element).filter(|&child| tag(child) == "NodeRef") {
                self.room.spend(1, || automaton.span)?;
                let member = graph.node(member, "Name")?;
                graph.nodes[at].members.push(member);
            }
        }
        Ok(graph)
    }

    /// Gives the automaton its edges, alphabet and marks. Returns its forbidden states.
    pub fn edges(
        &mut self,
        mut graph: Graph<'a>,
        automaton: &mut AutomatonDecl,
    ) -> Fallible<Vec<usize>> {
        let mut uses_marking = false;
        for list in elements(graph.element) {
            match tag(list) {
                "NodeList" => {}
                "EdgeList" => elements(list).try_for_each(|edge| self.edge(edge, &mut graph))?,
                "LabelBlock" => {
                    for (label, _) in self.fixed_labels(list, &graph.scope)? {
                        uses_marking |= label == Label::Accepting;
                        if let Label::Event(event) = label {
                            automaton.alphabet.push(event);
                        }
                    }
                }
                _ => return Err(graph.scope.xml.unsupported(list)),
            }
        }
        let mut forbidden = Vec::new();
        for (at, node) in graph.nodes.iter().enumerate() {
            uses_marking |= node.propositions.contains(&Label::Accepting);
            automaton.alphabet.extend(node.edges.iter().map(|edge| edge.event));
            self.spread(&graph, at, automaton, &mut forbidden)?;
        }
        forbidden.sort_unstable();
        forbidden.dedup();
        automaton.alphabet.sort_unstable();
        automaton.alphabet.dedup();
        // A proposition is like an event: an automaton without it does not constrain it.
        automaton.states.iter_mut().for_each(|state| state.marked |= !uses_marking);
        report_if_no_start(automaton, self.findings);
        Ok(forbidden)
    }

    fn edge(&mut self, element: Node<'a>, graph: &mut Graph<'a>) -> Fallible<()> {
        let (source, target) = (graph.node(element, "Source")?, graph.node(element, "Target")?);
        let (scope, place) = (graph.scope.clone(), graph.scope.span(element));
        let targets = self.states_in(graph, target, place, |_| false)?;
        let (mut items, mut conditions, mut has_label) = (Vec::new(), Vec::new(), false);
        for block in elements(element) {
            match tag(block) {
                "LabelBlock" => {
                    has_label |= elements(block).next().is_some();
                    items.extend(self.items(block, &scope)?);
                }
                "GuardActionBlock" => {
                    for node in elements(block).flat_map(elements) {
                        conditions.push(self.condition(node, &scope)?);
                    }
                }
                _ => return Err(scope.xml.unsupported(block)),
            }
        }
        if !has_label {
            return Err(malformed(place, "this edge has no event"));
        }
        let common = Expr::all(conditions);
        for item in items {
            let relation = Expr::all([item.condition.clone(), common.clone()]);
            let cost = ITEM_COST + relation.written_size();
            let action = next_values::action(relation, &self.variables, place, &mut self.room)?;
            let (labels, span) = self.labels_of(&item)?;
            for label in labels {
                let Label::Event(event) = label else {
                    return Err(malformed(span, "an edge takes events, not propositions"));
                };
                self.room.spend(cost.saturating_mul(targets.len()), || span)?;
                let edge =
                    |&target| EdgeDecl { source, event, target, action: action.clone(), span };
                graph.nodes[source].edges.extend(targets.iter().map(edge));
            }
        }
        Ok(())
    }

    /// Gives a node's propositions and edges to every state in it. An edge for the same event
    /// on a node further in takes precedence.
    fn spread(
        &mut self,
        graph: &Graph,
        origin: usize,
        automaton: &mut AutomatonDecl,
        forbidden: &mut Vec<usize>,
    ) -> Fallible<()> {
        let node = &graph.nodes[origin];
        let span = automaton.span;
        if !node.propositions.is_empty() {
            for state in self.states_in(graph, origin, span, |_| false)? {
                automaton.states[state].marked |= node.propositions.contains(&Label::Accepting);
                forbidden.extend(node.propositions.contains(&Label::Forbidden).then_some(state));
            }
        }
        for edge in &node.edges {
            let overrides = |inner: &GraphNode| inner.edges.iter().any(|it| it.event == edge.event);
            for source in self.states_in(graph, origin, edge.span, overrides)? {
                self.room.spend(size(edge), || edge.span)?;
                automaton.edges.push(EdgeDecl { source, ..edge.clone() });
            }
        }
        Ok(())
    }

    /// The states in a node, except those in any inner node that `is_excepted`.
    fn states_in(
        &mut self,
        graph: &Graph,
        origin: usize,
        span: Span,
        is_excepted: impl Fn(&GraphNode) -> bool,
    ) -> Fallible<Vec<usize>> {
        if let Some(state) = graph.nodes[origin].state {
            return Ok(vec![state]);
        }
        let inner = self.below(graph, vec![origin], span)?;
        let excepted =
            inner.iter().copied().filter(|&at| at != origin && is_excepted(&graph.nodes[at]));
        let excepted = self.below(graph, excepted.collect(), span)?;
        let mut states: Vec<_> =
            inner.difference(&excepted).filter_map(|&at| graph.nodes[at].state).collect();
        states.sort_unstable();
        Ok(states)
    }

    fn below(&mut self, graph: &Graph, mut open: Vec<usize>, span: Span) -> Fallible<Nodes> {
        let mut seen: Nodes = open.iter().copied().collect();
        while let Some(at) = open.pop() {
            let node = &graph.nodes[at];
            self.room.spend(ITEM_COST * (node.members.len() + node.edges.len()), || span)?;
            open.extend(node.members.iter().filter(|&&member| seen.insert(member)));
        }
        Ok(seen)
    }
}
