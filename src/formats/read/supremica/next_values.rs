//! Turns the relation between the values before an edge and after it into a guard and updates.
//!
//! The edges of one step must all hold of the same next values, and a variable whose next value none
//! of them names stays as it is (Mohajerani, Malik and Fabian, "A framework for compositional
//! nonblocking verification of extended finite-state machines", 2016). So `x'` is one of three things:
//!
//! 1. In an equation `x' == value`, an assignment. [`action`] finds these.
//! 2. Where another automaton assigns `x` in that step, a name for its value. [`resolve`] puts that in.
//! 3. Else a free choice. [`enumerate_choices`] makes an edge for each outcome.

use std::collections::BTreeSet;

use super::assignments::Assignments;
use super::room::{ITEM_COST, Room};
use super::terms::check;
use super::variables::{CURRENT, NEXT, Variables};
use crate::automata::Budget;
use crate::diagnostics::Span;
use crate::formats::conditions::shared;
use crate::formats::read::source::{Fallible, unsupported};
use crate::model::document::{Action, Document, EdgeDecl};
use crate::system::{Comparison, Domain, Expr, Slot, Update, satisfy};
use crate::thresholds::Allowance;

/// The variables whose next values an expression names.
pub fn primed(expr: &Expr) -> BTreeSet<usize> {
    let next = expr.slots().into_iter().filter_map(|slot| match slot {
        Slot::Variable(id) if id.component == NEXT => Some(id.index),
        _ => None,
    });
    next.collect()
}

pub fn primed_on(edge: &EdgeDecl) -> BTreeSet<usize> {
    edge.action.as_ref().map(|action| primed(&action.guard)).unwrap_or_default()
}

/// The guard of the result may still name next values that it does not assign.
pub fn action(
    relation: Expr,
    variables: &Variables,
    span: Span,
    room: &mut Room,
) -> Fallible<Option<Box<Action>>> {
    if relation == Expr::TRUE {
        return Ok(None);
    }
    check(&relation, span)?;
    let mut named = primed(&relation);
    let action = with_assignments(Action { guard: relation, updates: Vec::new() }, span, room)?;
    action.updates.iter().for_each(|update| _ = named.remove(&update.variable));
    Ok(Action::new(still_naming(action.guard, &named, variables), action.updates))
}

/// A next value is free even if simplifying took it out of the condition, so `x' == x'` is added.
pub fn still_naming(condition: Expr, named: &BTreeSet<usize>, variables: &Variables) -> Expr {
    let kept = primed(&condition);
    let lost = named.difference(&kept).map(|&variable| variables.reference(NEXT, variable));
    Expr::all([condition].into_iter().chain(lost.map(|next| next.clone().equals(next))))
}

/// Moves each equation for a next value from the guard to the updates. A step that has no value or
/// leaves a range does not exist in Supremica, so the guard rules those out.
fn with_assignments(mut action: Action, span: Span, room: &mut Room) -> Fallible<Action> {
    let (mut conditions, mut ranges) = (action.guard.conjuncts(), Vec::new());
    while let Some((at, (variable, domain, value))) =
        conditions.iter().enumerate().find_map(|(at, it)| Some((at, equation(it)?)))
    {
        conditions.remove(at);
        let rest = Expr::all(conditions);
        room.spend(rest.written_size(), || span)?;
        let rest = substitute(&rest, variable, &shared(value.clone()));
        check(&rest, span)?;
        conditions = rest.conjuncts();
        ranges.push(value.fits(&domain));
        action.updates.push(Update { variable, value });
    }
    let mut guard = Expr::all(conditions).certainly();
    for range in ranges.into_iter().flat_map(Expr::conjuncts) {
        let (outside, budget) = (Expr::all([guard.clone(), !range.clone()]), Budget::default());
        let is_implied =
            budget.within(Allowance::NeedlessRangeTest, || satisfy(&outside, &budget)) == Ok(None);
        room.spend(budget.spent() as usize / 16 + outside.written_size(), || span)?;
        if !is_implied {
            guard = Expr::all([guard, range]);
        }
    }
    crate::sorting::by_key(&mut action.updates, |update| update.variable);
    Ok(Action { guard, updates: action.updates })
}

fn equation(condition: &Expr) -> Option<(usize, Domain, Expr)> {
    let Expr::Compare(Comparison::Equal, sides) = condition else { return None };
    let [left, right] = &**sides;
    [(left, right), (right, left)].into_iter().find_map(|(target, value)| match target {
        Expr::Variable(id, domain) if id.component == NEXT && primed(value).is_empty() => {
            Some((id.index, domain.clone(), value.clone()))
        }
        _ => None,
    })
}

fn substitute(expr: &Expr, variable: usize, value: &Expr) -> Expr {
    expr.rewrite(&mut |part| match part {
        Expr::Variable(id, _) if (id.component, id.index) == (NEXT, variable) => {
            Some(value.clone())
        }
        _ => None,
    })
}

/// Replaces each edge that leaves next values free by one edge for each way to choose them.
pub fn enumerate_choices(
    document: &mut Document,
    variables: &Variables,
    room: &mut Room,
) -> Fallible<()> {
    // A spec restricts what the plants choose, so the plants come first.
    let mut order: Vec<_> = (0..document.automata.len()).collect();
    crate::sorting::by_key(&mut order, |&at| !document.automata[at].is_plant());
    for automaton in order {
        if document.automata[automaton].edges.iter().all(|edge| primed_on(edge).is_empty()) {
            continue;
        }
        let (assignments, mut edges) = (Assignments::new(document, room)?, Vec::new());
        for edge in &document.automata[automaton].edges {
            let mut free = primed_on(edge);
            free.retain(|&variable| !assignments.is_settled_for(automaton, variable, edge.event));
            let Some(action) = edge.action.as_deref().filter(|_| !free.is_empty()) else {
                edges.push(edge.clone());
                continue;
            };
            for Action { guard, updates } in outcomes(action, &free, variables, edge.span, room)? {
                edges.push(EdgeDecl { action: Action::new(guard, updates), ..*edge });
            }
        }
        document.automata[automaton].edges = edges;
    }
    Ok(())
}

/// Splits a disjunction where one names a `free` variable, and else tries each of its values.
fn outcomes(
    action: &Action,
    free: &BTreeSet<usize>,
    variables: &Variables,
    span: Span,
    room: &mut Room,
) -> Fallible<Vec<Action>> {
    let (mut pending, mut done) = (vec![action.clone()], Vec::new());
    while let Some(action) = pending.pop() {
        let is_open = |variable: &usize| action.updates.iter().all(|it| it.variable != *variable);
        let Some(variable) = free.iter().copied().find(is_open) else {
            done.push(action);
            continue;
        };
        let mut conditions = action.guard.conjuncts();
        let is_choice = |it: &Expr| matches!(it, Expr::Any(_)) && !primed(it).is_disjoint(free);
        let choice = conditions.iter().position(is_choice).map(|at| conditions.remove(at));
        let alternatives = if let Some(Expr::Any(alternatives)) = choice {
            alternatives
        } else {
            let domain = &variables.all[variable].domain;
            let (low, high) = domain.bounds();
            room.spend_on_range(low, high, span)?;
            let is = |value| variables.reference(NEXT, variable).equals(Expr::of(domain, value));
            (low..=high).map(is).collect()
        };
        let rest = Expr::all(conditions);
        for alternative in alternatives.into_iter().rev() {
            let guard = Expr::all([alternative, rest.clone()]);
            let values = action.updates.iter().map(|update| update.value.written_size());
            room.spend(ITEM_COST + guard.written_size() + values.sum::<usize>(), || span)?;
            let next =
                with_assignments(Action { guard, updates: action.updates.clone() }, span, room)?;
            pending.extend((next.guard != Expr::FALSE).then_some(next));
        }
    }
    Ok(done)
}

/// Puts in, for each next value that is left, what the other automata assign in that step.
pub fn resolve(document: &mut Document, variables: &Variables, room: &mut Room) -> Fallible<()> {
    loop {
        let (assignments, mut resolved, mut stuck) =
            (Assignments::new(document, room)?, Vec::new(), None);
        for (automaton, declaration) in document.automata.iter().enumerate() {
            for (at, edge) in declaration.edges.iter().enumerate() {
                let (open, Some(action)) = (primed_on(edge), &edge.action) else { continue };
                let mut guard = action.guard.clone();
                for &variable in &open {
                    let sources = assignments.sources_for(automaton, variable, edge.event);
                    let old = variables.reference(CURRENT, variable);
                    let value =
                        shared(assignments.next_value(sources, old, edge.event, edge.span, room)?);
                    // The guards that decide which value is assigned may wait for one themselves.
                    if primed(&value).is_empty() {
                        guard = substitute(&guard, variable, &value);
                        check(&guard, edge.span)?;
                    } else {
                        stuck = Some(edge.span);
                    }
                }
                resolved.extend((primed(&guard) != open).then_some((automaton, at, guard)));
            }
        }
        if resolved.is_empty() {
            let what = "a next value that depends on itself through another automaton's guard";
            return stuck.map_or(Ok(()), |span| Err(unsupported(span, what)));
        }
        for (automaton, at, guard) in resolved {
            if let Some(action) = &mut document.automata[automaton].edges[at].action {
                action.guard = guard.certainly();
            }
        }
    }
}
