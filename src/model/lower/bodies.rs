//! Unrolls the statements of an automaton in an `.hsc` file.

use std::ops::Range;

use fixedbitset::FixedBitSet;

use super::builder::{BodyBuilder, Outgoing};
use super::draft::Body;
use super::expressions::chain;
use super::lowering::Lowering;
use super::report::{Fallible, Quantity};
use super::scope::Scope;
use crate::automata::Event;
use crate::diagnostics::Span;
use crate::model::document::Action;
use crate::syntax::tree::{
    Assignment, ExprId, ExprKind, Kind, List, Member, Operator, Ref, Statement,
};
use crate::system::{Claim, Expr, Role, Rule};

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
            Kind::Edge { events, target, guard, updates } => {
                return self.edge(scope, (events, target, guard, updates), span, at);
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
                    (self.alphabet(scope, events), self.condition(scope, condition));
                let events = events?;
                self.report.charge(Quantity::Mentions, events.len(), span)?;
                Rule::Allow { events, condition: condition? }
            }
            Kind::Never(condition) => Rule::Never(self.condition(scope, condition)?),
            Kind::MarkedIf(condition) => Rule::Marked(self.condition(scope, condition)?),
            Kind::InitialIf(condition) => Rule::Initial(self.condition(scope, condition)?),
            _ => return self.claim(scope, kind, span, at),
        };
        self.report.charge(Quantity::Tests, 1, span)?;
        at.builder.rules.push((rule, span));
        Ok(())
    }

    /// Passes over a statement that is no claim.
    fn claim(&self, scope: &mut Scope<'a>, kind: Kind, span: Span, at: &mut Unrolling) -> Fallible {
        let claim = match kind {
            Kind::Possible(events) => {
                let events = self.alphabet(scope, events)?;
                self.report.charge(Quantity::Mentions, events.len(), span)?;
                Claim::Possible(events)
            }
            Kind::Reachable(goal) => Claim::Reachable(self.condition(scope, goal)?),
            Kind::AlwaysReachable(goal) => Claim::AlwaysReachable(self.condition(scope, goal)?),
            _ => return Ok(()),
        };
        if self.drafts[at.automaton as usize].role != Role::Property {
            return Err(self.wrong_kind(span, "only a `property` can ask this"));
        }
        self.report.charge(Quantity::Tests, 1, span)?;
        at.builder.claims.push((claim, span));
        Ok(())
    }

    /// Puts a list's events in the alphabet, and leaves them in `at.listed`.
    fn mention(&self, scope: &mut Scope<'a>, events: List<Member>, at: &mut Unrolling) -> Fallible {
        at.listed.clear();
        let result = self.event_list(scope, events, &mut at.listed);
        for &(event, span) in &at.listed {
            if self.drafts[at.automaton as usize].implicit_events.binary_search(&event).is_ok() {
                return Err(self.wrong_kind(
                    span,
                    "this event chooses how the automaton starts, and can have no edge in it",
                ));
            } else if at.builder.mention(event, span) {
                self.report.charge(Quantity::Mentions, 1, span)?;
            }
        }
        result
    }

    fn edge(
        &self,
        scope: &mut Scope<'a>,
        (events, target, guard, updates): (List<Member>, Ref, Option<ExprId>, List<Assignment>),
        span: Span,
        at: &mut Unrolling,
    ) -> Fallible {
        let own = at.automaton;
        let states = (&self.drafts[own as usize].states, "state");
        let guard = match guard.map(|guard| self.condition(scope, guard)).transpose()? {
            Some(Expr::Bool(true)) => None,
            Some(Expr::Bool(false)) => {
                // Indices may be out of range here, but the names must exist.
                self.check_declared(scope, events, target, states);
                let of_state = at.of_state.clone();
                if !guard.is_some_and(|guard| self.rules_out_edge(scope, guard, of_state)) {
                    let _ = self.report.quietly(|| self.mention(scope, events, at));
                }
                return Ok(());
            }
            guard => guard,
        };
        let _ = self.mention(scope, events, at);
        let (target, updates) =
            (self.find_one(scope, target, states), self.updates(scope, own, updates));
        let (target, action) = (target?, Action::new(guard.unwrap_or(Expr::TRUE), updates?));
        for &(event, _) in &at.listed {
            self.add_edge(
                &mut at.builder,
                Outgoing { event, target, action: action.clone(), span },
            )?;
        }
        Ok(())
    }

    /// Whether a false guard is false for a reason that no state changes, so that its edge does not
    /// exist. `of_state` says which of the scope's variables are the state's indices.
    fn rules_out_edge(&self, scope: &Scope<'a>, guard: ExprId, of_state: Range<usize>) -> bool {
        let (first, rest) = chain(scope, guard, |operator| operator == Operator::And);
        let mut conjuncts = std::iter::once(first).chain(rest.map(|(_, operand)| operand));
        conjuncts.any(|conjunct| {
            let condition = || self.report.quietly(|| self.condition(scope, conjunct));
            !self.uses_state(scope, conjunct, &of_state)
                && matches!(condition(), Ok(Expr::Bool(false)))
        })
    }

    /// Whether an expression has one of the state's indices, or the word `false`.
    fn uses_state(&self, scope: &Scope, expr: ExprId, of_state: &Range<usize>) -> bool {
        let mut pending = vec![expr];
        while let Some(expr) = pending.pop()
            && self.report.step(1, scope.expr_span(expr)).is_ok()
        {
            match scope.tree[expr].kind {
                ExprKind::Name(name) => {
                    let variable = scope.place(false).index(&scope.name(scope.tree[name].name));
                    if variable
                        .map_or(scope.expr_text(expr) == "false", |at| of_state.contains(&at))
                    {
                        return true;
                    }
                }
                ExprKind::Negate(inner) | ExprKind::Not(inner) | ExprKind::Parenthesised(inner) => {
                    pending.push(inner);
                }
                ExprKind::If(condition, first, second) => {
                    pending.extend([condition, first, second])
                }
                ExprKind::Binary(left, _, right) => pending.extend([left, right]),
                ExprKind::Number | ExprKind::Member { .. } => {}
            }
        }
        false
    }
}
