//! Restates a model where a format would give it another meaning. The closed loop stays the same.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::nesting::Shallow;
use super::{Export, Part, Target};
use crate::automata::Event;
use crate::formats::MAX_NESTING;
use crate::formats::conditions::may_hold;
use crate::model::Role;
use crate::system::{Claim, Comparison, Definition, Edge, Expr, Operator, Rule, Update};

/// For an expression that is only evaluated where it has a value.
pub fn without_undefined(expr: &Expr) -> Expr {
    if expr.is_partial() { Rewriter::default().rewrite(expr) } else { expr.clone() }
}

pub fn adapt(target: Target, export: &mut Export<'_>) {
    let mut added = Vec::new();
    // Where all is observed, a controllable step may as well be impossible as forbidden.
    let (events, sees_all) = (&export.events, export.events.iter().all(|event| event.observable));
    let must_forbid = |event: Event| !(sees_all && events[event as usize].controllable);
    let mut rewriter = Rewriter { rounds_to_zero: target != Target::Hsc, ..Rewriter::default() };
    for (id, part) in export.parts.iter_mut().enumerate().filter(|(_, part)| part.is_written) {
        if target != Target::Hsc {
            separate_guards(part);
        }
        // Supremica has no faults, and no format has a word for an undefined value.
        let mut is_affected = |expr: &Expr| target == Target::Wmod || rewriter.has_undefined(expr);
        let mut forbidden = state_faults_of_edges(id, part, &mut is_affected, must_forbid);
        forbidden.extend(state_faults_of_rules(part, &mut is_affected));
        if !forbidden.is_empty() {
            added.push(Part::of_rules(
                format!("{}_faults", part.name),
                Some(Role::Spec),
                forbidden,
            ));
        }
    }
    export.parts.extend(added);
    let mut shallow = Shallow::default();
    for part in &mut export.parts {
        part.map_expressions(|expr| match rewriter.rewrite(expr) {
            deep if deep.depth() > MAX_NESTING / 2 => shallow.of(&deep),
            other => other,
        });
        // No step takes an edge whose value is undefined throughout.
        let dead =
            part.edges.iter_mut().filter(|edge| !edge.updates.is_empty() && !may_hold(&edge.guard));
        dead.for_each(|edge| edge.updates.clear());
    }
}

fn same_step(a: &Edge, b: &Edge) -> bool {
    (a.source, a.event) == (b.source, b.event)
}

/// Our guards may overlap in states that are never reached. The other tools would see a choice there.
pub fn separate_guards(part: &mut Part<'_>) {
    for edges in part.edges.chunk_by_mut(same_step) {
        let guards: Vec<_> = edges.iter().map(|edge| edge.guard.clone()).collect();
        if edges.len() > 2 && !may_hold(&Expr::two_of(&guards)) {
            continue;
        }
        for (at, edge) in edges.iter_mut().enumerate() {
            let overlaps =
                |other: &&Expr| may_hold(&Expr::all([&guards[at], *other].map(Expr::clone)));
            let others = guards[..at].iter().filter(overlaps).map(|other| !other.clone());
            edge.guard = Expr::all([guards[at].clone()].into_iter().chain(others));
        }
    }
}

/// Keeps the edges from faults. A plant gets a loop in their place, which the returned rules forbid.
fn state_faults_of_edges(
    id: usize,
    part: &mut Part<'_>,
    is_affected: &mut impl FnMut(&Expr) -> bool,
    must_forbid: impl Fn(Event) -> bool,
) -> Vec<Rule> {
    let (mut edges, mut rules) = (Vec::new(), Vec::new());
    for step in part.edges.chunk_by(same_step) {
        // The languages refuse a value that they see to be outside the range.
        let never_fits = |it: &Update| {
            !may_hold(&it.value.within(part.variables[it.variable].variable.domain.bounds()))
        };
        let is_affected = step.iter().flat_map(Edge::expressions).any(&mut *is_affected)
            || step.iter().flat_map(|edge| &edge.updates).any(never_fits);
        let total = is_affected.then(|| part.total_guards(step));
        let Some(total) = total.filter(|total| may_hold(&total.fault)) else {
            edges.extend_from_slice(step);
            continue;
        };
        edges.extend(
            step.iter().zip(total.moves).map(|(edge, guard)| Edge { guard, ..edge.clone() }),
        );
        let Edge { source, event, statement, .. } = step[0];
        if part.role == Some(Role::Plant) && must_forbid(event) {
            let (guard, count) = (total.fault, part.automaton.state_count() as u32);
            let is_there = (count > 1).then(|| Expr::in_state(id, source, count));
            let condition = !Expr::all(is_there.into_iter().chain([guard.clone()]));
            rules.push(Rule::Allow { events: [event].into_iter().collect(), condition });
            edges.push(Edge {
                source,
                event,
                target: source,
                guard,
                updates: Vec::new(),
                statement,
            });
        }
    }
    part.edges = edges;
    rules
}

/// Gives each rule a value everywhere. The returned rules forbid the steps where a plant's had none.
fn state_faults_of_rules(
    part: &mut Part<'_>,
    is_affected: &mut impl FnMut(&Expr) -> bool,
) -> Vec<Rule> {
    let (is_plant, mut forbidden) = (part.role == Some(Role::Plant), Vec::new());
    for rule in &mut part.rules {
        let condition = rule.condition();
        if !is_affected(condition) || !may_hold(&!condition.definedness()) {
            continue;
        }
        let (total, fault) = match rule {
            Rule::Allow { .. } if is_plant => (condition.possibly(), Some(condition.definedness())),
            Rule::Never(_) if is_plant => (condition.certainly(), Some(!condition.definedness())),
            Rule::Never(_) => (condition.possibly(), None),
            _ => (condition.certainly(), None),
        };
        forbidden.extend(fault.map(|fault| rule.with_condition(fault)));
        *rule = rule.with_condition(total);
    }
    for claim in &mut part.claims {
        if let Claim::Reachable(goal) | Claim::AlwaysReachable(goal) = claim
            && is_affected(goal)
        {
            *goal = goal.certainly();
        }
    }
    forbidden
}

/// Takes out the undefined values, which no step reaches by now, and restates division.
#[derive(Default)]
struct Rewriter {
    rounds_to_zero: bool,
    rewritten: FxHashMap<Arc<Definition>, Expr>,
    has_undefined: FxHashMap<Arc<Definition>, bool>,
}

impl Rewriter {
    fn has_undefined(&mut self, expr: &Expr) -> bool {
        let Expr::Named(definition) = expr else {
            let mut found = *expr == Expr::Undefined || divides_by_zero(expr);
            expr.for_each_operand(|operand| found = found || self.has_undefined(operand));
            return found;
        };
        let known = self.has_undefined.get(definition).copied();
        let found = known.unwrap_or_else(|| self.has_undefined(&definition.body));
        *self.has_undefined.entry(definition.clone()).or_insert(found)
    }

    fn rewrite(&mut self, expr: &Expr) -> Expr {
        // What is undefined throughout is never evaluated.
        self.defined(expr).unwrap_or(Expr::FALSE)
    }

    /// `None` if it has no value anywhere.
    fn defined(&mut self, expr: &Expr) -> Option<Expr> {
        Some(match expr {
            _ if *expr == Expr::Undefined || divides_by_zero(expr) => return None,
            Expr::Named(definition) => {
                if !self.rewritten.contains_key(definition) {
                    let body = self.defined(&definition.body);
                    let named =
                        body.map_or(Expr::Undefined, |it| Expr::named(&definition.name, it));
                    self.rewritten.insert(definition.clone(), named);
                }
                return Some(self.rewritten[definition].clone())
                    .filter(|it| *it != Expr::Undefined);
            }
            Expr::If(cases, otherwise) => {
                let mut kept = Vec::new();
                for (test, value) in
                    cases.iter().map(|it| (&it.0, &it.1)).chain([(&Expr::TRUE, &**otherwise)])
                {
                    kept.extend(self.defined(test).zip(self.defined(value)));
                }
                let (_, last) = kept.pop()?;
                Expr::cases(kept, last)
            }
            Expr::Arithmetic(first, rest) => {
                let mut result = self.defined(first)?;
                for (operator, operand) in rest {
                    let operand = self.defined(operand)?;
                    result = self.apply(result, *operator, operand)?;
                }
                result
            }
            Expr::Compare(comparison, sides) => {
                self.defined(&sides[0])?.compare(*comparison, self.defined(&sides[1])?)
            }
            Expr::Not(operand) => !self.defined(operand)?,
            Expr::All(operands) => Expr::all(operands.iter().map(|it| self.rewrite(it))),
            Expr::Any(operands) => Expr::any(operands.iter().map(|it| self.rewrite(it))),
            leaf => leaf.clone(),
        })
    }

    /// Rounding to zero agrees with our division if the dividend is not negative, so only such are left.
    fn apply(&self, left: Expr, operator: Operator, right: Expr) -> Option<Expr> {
        use Operator::{Divide, Subtract};
        let is_never_negative = |it: &Expr| it.bounds().is_some_and(|(low, _)| low >= 0);
        if operator.divides() && right.bounds() == Some((0, 0)) {
            return None;
        } else if !self.rounds_to_zero || !operator.divides() || is_never_negative(&left) {
            return Some(left.apply(operator, right));
        } else if let Some(result) = divide_shifted(&left, operator, &right) {
            return Some(result);
        }
        let (left, right) = (Expr::named("", left), Expr::named("", right));
        let is_negative = |it: &Expr| match is_never_negative(it) {
            true => Expr::FALSE,
            false => it.clone().compare(Comparison::Less, Expr::Int(0)),
        };
        let by_sign = |negative, positive| Expr::cases([(is_negative(&right), negative)], positive);
        let minus = |number, it: &Expr| Expr::Int(number).apply(Subtract, it.clone());
        // For a < 0 < b, a / b is -1 - (-1 - a) / b, and a % b is b - 1 - (-1 - a) % b.
        let mirrored = minus(-1, &left).apply(operator, right.clone());
        let base = match operator {
            Divide => by_sign(Expr::Int(1), Expr::Int(-1)),
            _ => by_sign(minus(-1, &right), right.clone().apply(Subtract, Expr::Int(1))),
        };
        let case = (is_negative(&left), base.apply(Subtract, mirrored));
        Some(Expr::cases([case], left.apply(operator, right)))
    }
}

/// Adds enough of a constant divisor to the dividend, which then is never negative.
fn divide_shifted(dividend: &Expr, operator: Operator, divisor: &Expr) -> Option<Expr> {
    let (size, is_negative) = (divisor.constant()?.checked_abs()?, divisor.constant()? < 0);
    let times = dividend.bounds()?.0.div_euclid(size).checked_neg()?;
    let shifted = dividend.clone().apply(Operator::Add, Expr::Int(times.checked_mul(size)?));
    let result = match (operator, shifted.apply(operator, Expr::Int(size))) {
        (Operator::Remainder, rest) => rest,
        (_, quotient) if is_negative => Expr::Int(times).apply(Operator::Subtract, quotient),
        (_, quotient) => quotient.apply(Operator::Subtract, Expr::Int(times)),
    };
    result.bounds().map(|_| result)
}

/// By what can only be zero, which the formats refuse outright.
fn divides_by_zero(expr: &Expr) -> bool {
    let Expr::Arithmetic(_, rest) = expr else { return false };
    rest.iter().any(|(operator, operand)| operator.divides() && operand.bounds() == Some((0, 0)))
}
