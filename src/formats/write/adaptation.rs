//! Restates a model where a format would give it another meaning. The closed loop stays the same.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::nesting::Shallow;
use super::{Export, Part, Target};
use crate::automata::Event;
use crate::formats::MAX_NESTING;
use crate::formats::conditions::has_part;
use crate::model::Role;
use crate::system::{Claim, Comparison, Definition, Edge, Expr, Operator, Rule, Update, may_hold};

/// For an expression that is only evaluated where it has a value.
pub fn without_undefined(expr: &Expr) -> Expr {
    if expr.is_partial() { Rewriter::default().rewrite(expr) } else { expr.clone() }
}

pub fn adapt(target: Target, export: &mut Export<'_>) {
    let mut added = Vec::new();
    // Where all is observed, a controllable step may as well be impossible as forbidden.
    let (events, sees_all) = (&export.events, export.events.iter().all(|event| event.observable));
    let must_forbid = |event: Event| !(sees_all && events[event as usize].controllable);
    for (id, part) in export.parts.iter_mut().enumerate().filter(|(_, part)| part.is_written) {
        if target != Target::Hsc {
            separate_guards(part);
        }
        // Supremica has no faults, and no format has a word for an undefined value.
        let is_affected = |expr: &Expr| target == Target::Wmod || has_undefined(expr);
        let mut forbidden = state_faults_of_edges(id, part, is_affected, must_forbid);
        forbidden.extend(state_faults_of_rules(part, is_affected));
        if !forbidden.is_empty() {
            let name = format!("{}_faults", part.name);
            added.push(Part::of_rules(name, Role::Spec, forbidden));
        }
    }
    export.parts.extend(added);
    let mut rewriter = Rewriter { rounds_to_zero: target != Target::Hsc, ..Rewriter::default() };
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

/// Our guards may overlap in states that are never reached. The other tools would see a choice there.
pub fn separate_guards(part: &mut Part<'_>) {
    for edges in part.edges.chunk_by_mut(|a, b| (a.source, a.event) == (b.source, b.event)) {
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
    is_affected: impl Fn(&Expr) -> bool,
    must_forbid: impl Fn(Event) -> bool,
) -> Vec<Rule> {
    let (mut edges, mut rules) = (Vec::new(), Vec::new());
    for step in part.alternatives() {
        // The languages refuse a value that they see to be outside the range.
        let range = |it: &Update| part.variables[it.variable].domain.bounds();
        let never_fits = |it: &Update| !may_hold(&it.value.within(range(it)));
        let is_affected = step.iter().flat_map(Edge::expressions).any(&is_affected)
            || step.iter().flat_map(|edge| &edge.updates).any(never_fits);
        let total = is_affected.then(|| part.total_guards(step));
        let Some(total) = total.filter(|total| may_hold(&total.fault)) else {
            edges.extend_from_slice(step);
            continue;
        };
        let moves = step.iter().zip(total.moves);
        edges.extend(moves.map(|(edge, guard)| Edge { guard, ..edge.clone() }));
        let Edge { source, event, statement, .. } = step[0];
        if part.role == Role::Plant && must_forbid(event) {
            let fault = total.fault.clone().when_in(id, source, part.graph.state_count());
            rules.push(Rule::allow(event, !fault));
            edges.push(Edge {
                guard: total.fault,
                statement,
                ..Edge::plain(source, event, source)
            });
        }
    }
    part.edges = edges;
    rules
}

/// Gives each rule a value everywhere. The returned rules forbid the steps where a plant's had none.
fn state_faults_of_rules(part: &mut Part, is_affected: impl Fn(&Expr) -> bool) -> Vec<Rule> {
    let (is_plant, mut forbidden) = (part.role == Role::Plant, Vec::new());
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
    rewritten: FxHashMap<Arc<Definition>, Option<Expr>>,
}

impl Rewriter {
    fn rewrite(&mut self, expr: &Expr) -> Expr {
        // What is undefined throughout is never evaluated.
        self.defined(expr).unwrap_or(Expr::FALSE)
    }

    /// `None` if it has no value anywhere.
    fn defined(&mut self, expr: &Expr) -> Option<Expr> {
        Some(match expr {
            _ if is_undefined(expr) => return None,
            Expr::Named(definition) => {
                if !self.rewritten.contains_key(definition) {
                    let named =
                        self.defined(&definition.body).map(|it| Expr::named(&definition.name, it));
                    self.rewritten.insert(definition.clone(), named);
                }
                return self.rewritten[definition].clone();
            }
            Expr::If(cases, otherwise) => {
                let mut kept = Vec::new();
                let cases = cases.iter().map(|it| (&it.0, &it.1));
                for (test, value) in cases.chain([(&Expr::TRUE, &**otherwise)]) {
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
        let below_zero = |it: &Expr| it.clone().compare(Comparison::Less, Expr::Int(0));
        let is_negative =
            |it: &Expr| if is_never_negative(it) { Expr::FALSE } else { below_zero(it) };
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

/// Whether it has no value, or divides by what can only be zero. The formats refuse both outright.
fn is_undefined(expr: &Expr) -> bool {
    let Expr::Arithmetic(_, rest) = expr else { return *expr == Expr::Undefined };
    rest.iter().any(|(operator, operand)| operator.divides() && operand.bounds() == Some((0, 0)))
}

fn has_undefined(expr: &Expr) -> bool {
    expr.is_partial() && has_part(expr, is_undefined)
}
