//! One component's graph: nodes, groups of nodes, edges and blocked events.

use roxmltree::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::xml::{elements, tag};
use super::{Label, MAX_GROUP_EXPANSION, Reader};
use crate::diagnostics::Span;
use crate::formats::read::problem::report_no_initial_state;
use crate::formats::read::source::{Fallible, malformed, too_complex, unsupported};
use crate::model::document::{AutomatonDecl, EdgeDecl, StateDecl};

/// A state or a group.
#[derive(Default)]
struct GraphNode {
    state: Option<usize>,
    members: Vec<usize>,
    propositions: Vec<Label>,
    /// Event, target state and place.
    edges: Vec<(usize, usize, Span)>,
}

#[derive(Default)]
struct Graph {
    nodes: Vec<GraphNode>,
    by_name: FxHashMap<String, usize>,
}

impl Reader<'_> {
    /// The automaton, and its forbidden states.
    pub(super) fn graph(
        &mut self,
        component: Node<'_, '_>,
        name: String,
        span: Span,
    ) -> Fallible<(AutomatonDecl, Vec<usize>)> {
        let mut automaton = AutomatonDecl::new(name, span);
        let element = elements(component).find(|&child| tag(child) == "Graph");
        let element = element.ok_or_else(|| malformed(span, "this component has no `Graph`"))?;
        let (mut nodes, mut edges, mut uses_marking) = (Vec::new(), Vec::new(), false);
        for child in elements(element) {
            match tag(child) {
                "NodeList" => nodes.extend(elements(child)),
                "EdgeList" => edges.extend(elements(child)),
                "LabelBlock" => {
                    for (label, _) in self.labels(child)? {
                        uses_marking |= label == Label::Accepting;
                        if let Label::Event(event) = label {
                            automaton.alphabet.push(event);
                        }
                    }
                }
                _ => self.refuse(child),
            }
        }

        let mut graph = self.nodes(&nodes, &mut automaton)?;
        for edge in edges {
            self.edge(edge, &mut graph)?;
        }
        let mut forbidden = Vec::new();
        for (at, node) in graph.nodes.iter().enumerate() {
            uses_marking |= node.propositions.contains(&Label::Accepting);
            automaton.alphabet.extend(node.edges.iter().map(|edge| edge.0));
            self.spread(&graph, at, &mut automaton, &mut forbidden)?;
        }
        forbidden.sort_unstable();
        forbidden.dedup();
        automaton.alphabet.sort_unstable();
        automaton.alphabet.dedup();
        // A proposition is like an event: an automaton without it does not constrain it.
        automaton.states.iter_mut().for_each(|state| state.marked |= !uses_marking);
        if automaton.initial.is_empty() {
            report_no_initial_state(&automaton, self.findings);
        }
        Ok((automaton, forbidden))
    }

    fn nodes(&mut self, list: &[Node<'_, '_>], automaton: &mut AutomatonDecl) -> Fallible<Graph> {
        let mut graph = Graph::default();
        for &element in list {
            let (name, span) = self.xml.name(element, "Name")?;
            if graph.by_name.insert(name.clone(), graph.nodes.len()).is_some() {
                return Err(malformed(span, format!("two nodes are called `{name}`")));
            }
            let mut node = GraphNode::default();
            if tag(element) != "GroupNode" {
                node.state = Some(automaton.states.len());
                automaton.states.push(StateDecl { name, span, marked: false });
                let is_initial = self.boolean(element, "Initial")? == Some(true);
                if is_initial
                    && !std::mem::replace(&mut automaton.initial, Vec::from_iter(node.state))
                        .is_empty()
                {
                    return Err(unsupported(span, "nondeterminism (a second initial state)"));
                }
            }
            for list in elements(element).filter(|&child| tag(child) == "EventList") {
                for (label, span) in self.labels(list)? {
                    if matches!(label, Label::Event(_)) {
                        return Err(malformed(span, "a node takes propositions, not events"));
                    } else if !node.propositions.contains(&label) {
                        node.propositions.push(label);
                    }
                }
            }
            graph.nodes.push(node);
        }
        for (at, &element) in list.iter().enumerate() {
            for member in elements(element).filter(|&child| tag(child) == "NodeRef") {
                let member = self.node(member, "Name", &graph)?;
                graph.nodes[at].members.push(member);
            }
        }
        Ok(graph)
    }

    fn edge(&mut self, element: Node<'_, '_>, graph: &mut Graph) -> Fallible<()> {
        let source = self.node(element, "Source", graph)?;
        let target = graph.nodes[self.node(element, "Target", graph)?].state;
        let span = self.xml.span(element);
        let target =
            target.ok_or_else(|| unsupported(span, "nondeterminism (an edge to a group)"))?;
        let before = graph.nodes[source].edges.len();
        for child in elements(element) {
            match tag(child) {
                "LabelBlock" => {
                    for (label, span) in self.labels(child)? {
                        let Label::Event(event) = label else {
                            return Err(malformed(span, "an edge takes events, not propositions"));
                        };
                        graph.nodes[source].edges.push((event, target, span));
                    }
                }
                "GuardActionBlock" => {
                    let filled = elements(child).filter(|&list| elements(list).next().is_some());
                    filled.for_each(|list| self.refuse(list));
                }
                _ => self.refuse(child),
            }
        }
        if graph.nodes[source].edges.len() == before && !self.findings.has_errors() {
            return Err(malformed(span, "this edge has no event"));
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
        for &(event, target, span) in &node.edges {
            let overrides = |inner: &GraphNode| inner.edges.iter().any(|edge| edge.0 == event);
            for source in self.states_in(graph, origin, span, overrides)? {
                automaton.edges.push(EdgeDecl { source, event, target, action: None, span });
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
        let inner = self.nodes_below(graph, vec![origin], span)?;
        let excepted =
            inner.iter().copied().filter(|&at| at != origin && is_excepted(&graph.nodes[at]));
        let excepted = self.nodes_below(graph, excepted.collect(), span)?;
        let mut states: Vec<_> =
            inner.difference(&excepted).filter_map(|&at| graph.nodes[at].state).collect();
        states.sort_unstable();
        Ok(states)
    }

    fn nodes_below(
        &mut self,
        graph: &Graph,
        mut open: Vec<usize>,
        span: Span,
    ) -> Fallible<FxHashSet<usize>> {
        let mut seen: FxHashSet<usize> = open.iter().copied().collect();
        while let Some(at) = open.pop() {
            let node = &graph.nodes[at];
            let message = || format!("node groups expand to more than {MAX_GROUP_EXPANSION} steps");
            let room = self.room.checked_sub(node.members.len() + node.edges.len());
            self.room = room.ok_or_else(|| too_complex(span, message()))?;
            open.extend(node.members.iter().filter(|&&member| seen.insert(member)));
        }
        Ok(seen)
    }

    fn node(&self, element: Node<'_, '_>, attribute: &str, graph: &Graph) -> Fallible<usize> {
        let (name, span) = self.xml.name(element, attribute)?;
        let unknown = || malformed(span, format!("there is no node `{name}`"));
        graph.by_name.get(&name).copied().ok_or_else(unknown)
    }

    fn labels(&mut self, list: Node<'_, '_>) -> Fallible<Vec<(Label, Span)>> {
        let mut labels = Vec::new();
        for element in elements(list) {
            if tag(element) != "SimpleIdentifier" {
                self.refuse(element);
                continue;
            }
            let (name, span) = self.xml.name(element, "Name")?;
            let unknown = || malformed(span, format!("the event `{name}` is not declared"));
            labels.push((*self.labels.get(&name).ok_or_else(unknown)?, span));
        }
        Ok(labels)
    }
}
