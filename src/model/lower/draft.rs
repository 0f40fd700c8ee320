//! An automaton between its declaration and its components, from whichever kind of file.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::order::Evaluation;
use super::report::Quantity;
use super::table::Table;
use super::variables::LetNames;
use super::{Failed, Fallible, Lowering};
use crate::automata::{Alphabet, Automaton, Event, State};
use crate::diagnostics::catalogue::language::NONDETERMINISM;
use crate::diagnostics::{Span, excerpt};
use crate::model::Role;
use crate::model::document::Action;
use crate::system::{
    Claim, Component, ComponentId, Edge, Expr, Rule, StartStep, Variable, VariableId,
};

pub struct Draft {
    pub role: Role,
    pub is_composition: bool,
    /// Its number in the system, unless it is a composition.
    pub component: ComponentId,
    pub is_input: bool,
    /// Whether it only holds a variable, and has that one's name. An input does.
    pub is_variable: bool,
    pub has_nameless_state: bool,
    /// In the order of their declarations.
    pub states: Table,
    pub start: Start,
    /// The declared states that it may start in besides that of `start`.
    pub other_starts: Vec<u32>,
    pub variable_names: Table,
    pub variables: Vec<Variable>,
    pub let_names: LetNames,
    /// Whether it comes from another tool's file.
    pub is_foreign: bool,
    /// Whether a reader made up its name.
    pub is_invented: bool,
    /// Whether it is a spec that counts as part of the controller.
    pub is_enforced: bool,
    /// The events that choose its initial state and values.
    pub start_events: Vec<Event>,
    pub body: Evaluation<Body>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Start {
    At(u32),
    /// The empty language.
    Nowhere,
    /// There are only statements, and no states.
    Stateless,
}

#[derive(Default)]
pub struct Body {
    /// A composition's automata.
    pub parts: Vec<u32>,
    /// The events that the text names, which leaves out those that conditions only watch.
    pub events: Alphabet,
    pub mentions: FxHashMap<Event, Span>,
    /// `None` for a composition.
    pub component: Option<Arc<Component>>,
    /// Indexed by an edge's `statement`.
    pub edge_spans: Vec<Span>,
    pub rule_spans: Vec<Span>,
    pub claims: Vec<(Claim, Span)>,
}

impl Draft {
    pub fn new(role: Role) -> Self {
        Self {
            role,
            is_composition: false,
            component: 0,
            is_input: false,
            is_variable: false,
            has_nameless_state: false,
            states: Table::default(),
            start: Start::Stateless,
            other_starts: Vec::new(),
            variable_names: Table::default(),
            variables: Vec::new(),
            let_names: LetNames::default(),
            is_foreign: false,
            is_invented: false,
            is_enforced: false,
            start_events: Vec::new(),
            body: Evaluation::Pending,
        }
    }

    /// A declared state's number in the automaton, where the initial state is first.
    pub fn number(&self, declared: u32) -> State {
        match self.start {
            Start::At(initial) if declared == initial => 0,
            Start::At(initial) if declared < initial => declared + 1,
            _ => declared,
        }
    }

    pub fn declared(&self, state: State) -> u32 {
        match self.start {
            Start::At(initial) if state == 0 => initial,
            Start::At(initial) if state <= initial => state - 1,
            _ => state,
        }
    }

    pub fn variable(&self, index: u32) -> Expr {
        let id = VariableId { component: self.component, index: index as usize };
        Expr::Variable(id, self.variables[id.index].domain.clone())
    }

    pub fn state_name(&self, state: State) -> &str {
        self.states.name(self.declared(state))
    }

    /// That this automaton is in one of some declared states.
    pub fn test(&self, declared: impl IntoIterator<Item = u32>) -> Expr {
        let Start::At(_) = self.start else { return Expr::FALSE };
        let states = declared.into_iter().map(|state| self.number(state).into()).collect();
        Expr::InState { component: self.component, states, count: self.states.len() as u32 }
    }
}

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
    pub start_steps: Vec<StartStep>,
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
        let BodyBuilder {
            marked,
            rules,
            claims,
            start_steps,
            mut mentions,
            transitions,
            mut guarded,
            ..
        } = builder;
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
        mentions.extend(draft.start_events.iter().map(|&event| (event, declaration)));

        guarded.sort_by_key(|(edge, _)| (edge.source, edge.event));
        let mut edge_spans: Vec<_> = guarded.iter().map(|&(_, span)| span).collect();
        edge_spans.sort_unstable();
        edge_spans.dedup();
        let numbered =
            |(edge, span)| Edge { statement: edge_spans.partition_point(|it| *it < span), ..edge };
        let others = draft.other_starts.iter().map(|&state| draft.number(state));
        let (rules, rule_spans) = rules.into_iter().unzip();
        let component = Component {
            role: draft.role,
            initial: graph.states().take(1).chain(others).map(i64::from).collect(),
            graph: Arc::new(graph),
            is_stateless: draft.start == Start::Stateless && !has_content,
            edges: guarded.into_iter().map(numbered).collect(),
            variables: draft.variables.clone(),
            rules,
            start_steps,
        };
        let (events, component) = (mentions.keys().copied().collect(), Some(Arc::new(component)));
        Body { parts: Vec::new(), events, mentions, component, edge_spans, rule_spans, claims }
    }
}
