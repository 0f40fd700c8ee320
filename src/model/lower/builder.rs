//! Collects the edges and rules of one automaton, and makes its component.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::draft::{Body, Start};
use super::lowering::Lowering;
use super::report::{Failed, Fallible, Quantity};
use crate::automata::{Alphabet, Automaton, Event, State};
use crate::diagnostics::catalogue::language::NONDETERMINISM;
use crate::diagnostics::{Span, excerpt};
use crate::model::document::Action;
use crate::system::{Claim, Component, Edge, Expr, Rule};

/// An edge of the state under way; its target is a declared state.
pub struct Outgoing {
    pub event: Event,
    pub target: u32,
    pub action: Option<Box<Action>>,
    pub span: Span,
}

/// Collects a body, one state's edges at a time.
#[derive(Default)]
pub struct BodyBuilder {
    pub row: Vec<Outgoing>,
    /// By declared state; `None` marks them all.
    pub marked: Option<FixedBitSet>,
    pub rules: Vec<(Rule, Span)>,
    pub claims: Vec<(Claim, Span)>,
    /// The automaton's own alphabet.
    mentions: FxHashMap<Event, Span>,
    transitions: Vec<(State, Event, State)>,
    guarded: Vec<(Edge, Span)>,
}

impl BodyBuilder {
    /// Whether the event is new to the alphabet.
    pub fn mention(&mut self, event: Event, span: Span) -> bool {
        let before = self.mentions.len();
        self.mentions.entry(event).or_insert(span);
        self.mentions.len() > before
    }
}

impl Lowering<'_> {
    pub(super) fn add_edge(&self, builder: &mut BodyBuilder, edge: Outgoing) -> Fallible {
        let tests = edge.action.as_ref().map_or(0, |action| {
            let values = action.updates.iter().map(|update| update.value.written_size());
            1 + action.guard.written_size() + values.sum::<usize>()
        });
        self.report.charge(Quantity::Tests, tests, edge.span)?;
        self.report.charge(Quantity::Transitions, 1, edge.span)?;
        let most = 2 * Quantity::Events.limit();
        if builder.row.len() > most {
            return Err(self
                .report
                .give_up(edge.span, || format!("this state has more than {most} edges")));
        }
        builder.row.push(edge);
        Ok(())
    }

    /// Takes `builder.row` as the edges of a declared state.
    pub(super) fn end_row(&self, id: u32, declared: u32, builder: &mut BodyBuilder) {
        let draft = &self.drafts[id as usize];
        let source = draft.number(declared);
        builder.row.sort_by_key(|edge| edge.event);
        for edges in builder.row.chunk_by_mut(|a, b| a.event == b.event) {
            let mut certain = edges.iter().filter(|edge| edge.action.is_none());
            let first = certain.next();
            if let Some(first) = first
                && let Some(second) = certain.find(|edge| edge.target != first.target)
            {
                let targets = [first, second].map(|edge| (draft.number(edge.target), edge.span));
                self.nondeterminism(id, source, first.event, targets);
            }
            let (event, target) = (edges[0].event, edges[0].target);
            builder.transitions.push((source, event, draft.number(target)));
            let only_moves =
                |edge: &Outgoing| edge.action.as_ref().is_none_or(|it| it.updates.is_empty());
            let is_plain =
                first.is_some() && edges.iter().all(|it| it.target == target && only_moves(it));
            let is_partial =
                |edge: &Outgoing| edge.action.as_ref().is_some_and(|it| it.guard.is_partial());
            let has_action = edges.iter().any(|edge| edge.action.is_some());
            if !is_plain && has_action || edges.iter().any(is_partial) {
                builder.guarded.extend(edges.iter_mut().map(|edge| {
                    let action = edge.action.take();
                    let (guard, updates) =
                        action.map_or((Expr::TRUE, Vec::new()), |it| (it.guard, it.updates));
                    let target = draft.number(edge.target);
                    (Edge { source, event, target, guard, updates, statement: 0 }, edge.span)
                }));
            }
        }
        builder.row.clear();
    }

    pub(super) fn nondeterminism(
        &self,
        id: u32,
        source: State,
        event: Event,
        [first, second]: [(State, Span); 2],
    ) -> Failed {
        let state = |state| excerpt(self.drafts[id as usize].state_name(state));
        self.report.add(NONDETERMINISM, second.1, |error| {
            let event = excerpt(&self.events[event as usize].name);
            let automaton = excerpt(self.automaton_names.name(id));
            error(format!(
                "`{event}` leads from `{}` to two states of `{automaton}`",
                state(source)
            ))
            .label(format!("to `{}`", state(second.0)))
            .also(first.1, format!("to `{}`", state(first.0)))
        })
    }

    pub(super) fn end_body(&self, id: u32, builder: BodyBuilder) -> Body {
        let BodyBuilder { marked, rules, claims, mut mentions, transitions, mut guarded, .. } =
            builder;
        let draft = &self.drafts[id as usize];
        let alphabet: Alphabet = mentions.keys().copied().collect();
        let is_marked = |state| {
            marked.as_ref().is_none_or(|marked| marked.contains(draft.declared(state) as usize))
        };
        let has_content = !alphabet.is_empty() || marked.is_some() || !draft.variables.is_empty();
        let graph = match draft.start {
            Start::At(_) => {
                Automaton::from_transitions(&alphabet, draft.states.len(), transitions, is_marked)
            }
            Start::Stateless => Automaton::from_transitions(&alphabet, 1, [], is_marked),
            Start::Nowhere => {
                guarded.clear();
                Automaton::empty(alphabet)
            }
        };
        for (rule, span) in &rules {
            if let Rule::Allow { events, .. } = rule {
                events.iter().for_each(|event| _ = mentions.entry(event).or_insert(*span));
            }
        }
        let declaration = self.automaton_names.span(id);
        mentions.extend(draft.implicit_events.iter().map(|&event| (event, declaration)));

        guarded.sort_by_key(|(edge, _)| (edge.source, edge.event));
        let mut edge_spans: Vec<_> = guarded.iter().map(|&(_, span)| span).collect();
        edge_spans.sort_unstable();
        edge_spans.dedup();
        let numbered =
            |(edge, span)| Edge { statement: edge_spans.partition_point(|it| *it < span), ..edge };
        let others = draft.other_starts.iter().map(|&state| draft.number(state));
        let (rules, rule_spans) = rules.into_iter().unzip();
        let component = Component {
            initial: graph.states().take(1).chain(others).map(i64::from).collect(),
            is_stateless: draft.start == Start::Stateless && !has_content,
            edges: guarded.into_iter().map(numbered).collect(),
            variables: draft.variables.clone(),
            rules,
            ..Component::plain(draft.role, Arc::new(graph))
        };
        let (events, component) = (mentions.keys().copied().collect(), Some(Arc::new(component)));
        Body { parts: Vec::new(), events, mentions, component, edge_spans, rule_spans, claims }
    }
}
