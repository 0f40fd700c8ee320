//! Unrolls the statements of an automaton in an `.hsc` file.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::draft::{Body, BodyBuilder, Outgoing};
use super::report::Quantity;
use super::{Fallible, Lowering, Scope};
use crate::automata::Event;
use crate::diagnostics::Span;
use crate::model::document::Action;
use crate::syntax::tree::{ExprId, Kind, List, Member, Ref, Statement};
use crate::system::{Expr, Rule};

struct Unrolling {
    automaton: u32,
    builder: BodyBuilder,
    /// Which of the scope's variables are the indices of the state under way.
    of_state: Range<usize>,
    /// Scratch space for a list of events.
    listed: Vec<(Event, Span)>,
}

impl<'a> Lowering<'a> {
    pub(super) fn define_body(
        &self,
        scope: &mut Scope<'a>,
        automaton: u32,
        body: List<Statement>,
    ) -> Fallible<Body> {
        let builder = BodyBuilder::default();
        let mut unrolling = Unrolling { automaton, builder, of_state: 0..0, listed: Vec::new() };
        self.statements(scope, body, &mut unrolling)?;
        Ok(self.end_body(automaton, unrolling.builder))
    }

    /// Fails only at a limit: one faulty statement leaves the others standing.
    fn statements(
        &self,
        scope: &mut Scope<'a>,
        list: List<Statement>,
        at: &mut Unrolling,
    ) -> Fallible {
        let tree = scope.tree;
        for statement in &tree[list] {
            let span = statement.range.span(scope.file);
            self.report.step(1, span)?;
            let _ = self.statement(scope, statement.kind, span, at);
        }
        Ok(())
    }

    fn statement(
        &self,
        scope: &mut Scope<'a>,
        kind: Kind,
        span: Span,
        at: &mut Unrolling,
    ) -> Fallible {
        let (tree, own) = (scope.tree, at.automaton);
        let states = &self.drafts[own as usize].states;
        let rule = match kind {
            Kind::State { name, body } => {
                let (outer, declaration) = (scope.variables.len(), scope.name_span(name.name));
                let mut previous = None;
                return self.instances(scope, name, &mut |scope, whole| {
                    // A duplicate has been reported, and must not add to the first one's edges.
                    let is_own =
                        |&state: &u32| states.span(state) == declaration && previous < Some(state);
                    let Some(state) = states.get(whole).filter(is_own) else { return Ok(()) };
                    previous = Some(state);
                    at.of_state = outer..scope.variables.len();
                    self.statements(scope, body, at)?;
                    self.end_row(own, state, &mut at.builder);
                    Ok(())
                });
            }
            Kind::For { ranges, body } => {
                return self
                    .combinations(scope, ranges, &mut |scope, _| self.statements(scope, body, at));
            }
            Kind::Edge { events, target, guard } => {
                return self.edge(scope, (events, target, guard), span, at);
            }
            Kind::Alphabet(events) => return self.mention(scope, events, at),
            Kind::Marked(names) => {
                let marked = at
                    .builder
                    .marked
                    .get_or_insert_with(|| FixedBitSet::with_capacity(states.len()));
                for &name in &tree[names] {
                    let mut found = Vec::new();
                    let _ = self.find_all(scope, name, (states, "state"), &mut found);
                    marked.extend(found.into_iter().map(|state| state as usize));
                }
                return Ok(());
            }
            Kind::Allow { events, condition } => {
                let (events, condition) =
                    (self.alphabet(scope, events), self.condition(scope, own, condition));
                let events = events?;
                self.report.charge(Quantity::Mentions, events.len(), span)?;
                Rule::Allow { events, condition: condition? }
            }
            Kind::Never(condition) => Rule::Never(self.condition(scope, own, condition)?),
            Kind::MarkedIf(condition) => Rule::Marked(self.condition(scope, own, condition)?),
            _ => return Ok(()),
        };
        self.report.charge(Quantity::Tests, 1, span)?;
        at.builder.rules.push((rule, span));
        Ok(())
    }

    /// Puts a list's events in the alphabet, and leaves them in `at.listed`.
    fn mention(&self, scope: &mut Scope<'a>, events: List<Member>, at: &mut Unrolling) -> Fallible {
        at.listed.clear();
        let result = self.event_list(scope, events, &mut at.listed);
        for &(event, span) in &at.listed {
            if at.builder.mention(event, span) {
                self.report.charge(Quantity::Mentions, 1, span)?;
            }
        }
        result
    }

    fn edge(
        &self,
        scope: &mut Scope<'a>,
        (events, target, guard): (List<Member>, Ref, Option<ExprId>),
        span: Span,
        at: &mut Unrolling,
    ) -> Fallible {
        let own = at.automaton;
        let states = (&self.drafts[own as usize].states, "state");
        let guard = match guard.map(|guard| self.condition(scope, own, guard)).transpose()? {
            Some(Expr::Bool(true)) => None,
            Some(Expr::Bool(false)) => {
                // Indices may be out of range here, but the names must exist.
                self.check_declared(scope, events, target, states);
                let of_state = at.of_state.clone();
                if !guard.is_some_and(|guard| self.rules_out_edge(scope, own, guard, of_state)) {
                    let _ = self.report.quietly(|| self.mention(scope, events, at));
                }
                return Ok(());
            }
            guard => guard,
        };
        let _ = self.mention(scope, events, at);
        let target = self.find_one(scope, target, states)?;
        let action = guard.and_then(|guard| Action::new(guard, Vec::new()));
        for &(event, _) in &at.listed {
            self.add_edge(
                &mut at.builder,
                Outgoing { event, target, action: action.clone(), span },
            )?;
        }
        Ok(())
    }
}
