//! Initialisation predicates, marker predicates, invariants and reachability requirements.

use super::flatten::Flattener;
use super::scopes::ScopeId;
use super::syntax::tree::{Constraints, Expression, Invariant, Kind};
use crate::automata::Event;
use crate::formats::read::problem::leave_to_verify;
use crate::formats::read::source::{Fallible, unsupported};
use crate::system::{Expr, Role, Rule};

impl Flattener<'_> {
    /// Those of a component, and of its locations.
    pub fn predicates(&mut self, id: ScopeId) -> Fallible<()> {
        let (scope, place) = (&self.scopes.all[id], self.evaluator.automata[id]);
        if scope.automaton().is_some() && place.is_none() {
            return Ok(());
        }
        for body in &scope.bodies {
            self.constraints(&body.constraints, id, &Expr::TRUE)?;
            for predicate in &body.reachable {
                // What a property marks must always be reachable.
                match self.evaluator.condition(predicate, id.into()).map(Rule::Marked) {
                    Ok(rule) => {
                        self.require((id, None, "reachable"), predicate.span, Role::Property, rule)?
                    }
                    Err(error) => self.note(Err(error)),
                }
            }
        }
        let Some((automaton, written)) = place.zip(scope.automaton()) else { return Ok(()) };
        for (state, location) in written.locations.iter().enumerate() {
            let here = self.evaluator.in_location(id, state, location.name.span)?;
            let (may_start, may_mark) = self.constraints(&location.constraints, id, &here)?;
            self.document.automata[automaton].initial.extend(may_start.then_some(state));
            self.document.automata[automaton].states[state].marked = may_mark;
        }
        Ok(())
    }

    /// A predicate in or on a supervisor is part of that, and one on a spec is no part of the plant.
    pub fn role_for(&self, condition: &Expr, place: ScopeId) -> Role {
        let (automata, read) = (&self.document.automata, condition.components());
        let has = |role, at: &usize| automata[*at].role == Some(role);
        if read.iter().chain(&self.evaluator.automata[place]).any(|at| has(Role::Controller, at)) {
            Role::Controller
        } else if read.iter().any(|at| has(Role::Spec, at)) {
            Role::Spec
        } else {
            Role::Plant
        }
    }

    /// Adds what must hold wherever `here` does. Tells whether a location with these constraints
    /// can be initial, and whether it can be marked.
    fn constraints(
        &mut self,
        own: &Constraints,
        id: ScopeId,
        here: &Expr,
    ) -> Fallible<(bool, bool)> {
        let may_start = self.predicate(&own.initial, id, here, ("initial", Rule::Initial))?;
        let may_mark = self.predicate(&own.marked, id, here, ("marking", Rule::Marked))?;
        for invariant in &own.invariants {
            let result = self.invariant(invariant, id, here);
            self.attempt(result)?;
        }
        Ok((may_start, may_mark))
    }

    /// Tells whether there are predicates, and they can hold.
    fn predicate(
        &mut self,
        written: &[Expression],
        id: ScopeId,
        here: &Expr,
        (name, rule): (&str, fn(Expr) -> Rule),
    ) -> Fallible<bool> {
        let Some(first) = written.first() else { return Ok(false) };
        let condition = self.attempt(self.evaluator.all(written, id.into()))?.unwrap_or(Expr::TRUE);
        let can_hold = condition != Expr::FALSE;
        // A location that is never initial or marked says so itself.
        if condition != Expr::TRUE && (can_hold || *here == Expr::TRUE) {
            let condition = here.clone().implies(condition);
            let role = self.role_for(&condition, id);
            self.require((id, None, name), first.span, role, rule(condition))?;
        }
        Ok(can_hold)
    }

    fn invariant(&mut self, invariant: &Invariant, id: ScopeId, here: &Expr) -> Fallible<()> {
        let span = invariant.span;
        let (role, unnamed) = match invariant.kind {
            None => return Err(unsupported(span, "an invariant without `plant` or `requirement`")),
            Some(Kind::Supervisor) if self.judges_supervisors => (Role::Controller, "invariant"),
            Some(Kind::Supervisor) if !self.only_supervisors => {
                let what = "the invariants of a stored supervisor";
                leave_to_verify(span, what, &mut self.scopes.findings.borrow_mut());
                return Ok(());
            }
            Some(Kind::Plant | Kind::Supervisor) => (Role::Plant, "invariant"),
            Some(Kind::Requirement) => (Role::Spec, "requirement"),
        };
        let condition = self.evaluator.condition(&invariant.predicate, id.into())?;
        let rule = match &invariant.events {
            None => Rule::Never(Expr::all([here.clone(), !condition])),
            Some(paths) => {
                let events = self.scopes.event_set(paths, id)?.into_iter().map(|it| it as Event);
                Rule::Allow { events: events.collect(), condition: here.clone().implies(condition) }
            }
        };
        let given = invariant.name.as_ref().map(|name| name.text.as_str());
        self.require((id, given, unnamed), span, role, rule)
    }
}
