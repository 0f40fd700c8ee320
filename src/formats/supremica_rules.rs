//! Restates the rules that Supremica has no words for.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::enumerate;
use super::write::{Part, conjuncts, may_hold, supremica_can_hold, supremica_can_state};
use crate::automata::Event;
use crate::model::Model;
use crate::system::unfold::{NoCache, Origin, Unfolder};
use crate::system::{ComponentId, Edge, Expr, MAX_DEPTH, Role, Rule, Slot, System, VariableId};

/// A start condition narrows the initial values, and a plant's `Never` rule guards the steps that
/// could break it. Other rules are unfolded into automata.
///
/// `parts` begins with the model's components. The error says what cannot be stated.
pub fn fit_rules_to_supremica<'a>(
    model: &'a Model,
    parts: &mut Vec<Part<'a>>,
    notes: &mut Vec<String>,
) -> Result<(), String> {
    let system = &*model.system;
    let mut unfolded: Vec<(ComponentId, Vec<usize>)> = Vec::new();
    for id in 0..parts.len() {
        let mut lost = Vec::new();
        for (at, rule) in std::mem::take(&mut parts[id].rules).into_iter().enumerate() {
            let is_supervisor = parts[id].role.is_none();
            match &rule {
                Rule::Initial(condition) if narrow_starts(system, condition, parts) => {
                    let note = "only the starts that the supervisor accepts are initial in .wmod";
                    notes.extend(is_supervisor.then(|| note.into()));
                }
                _ if is_supervisor => {
                    return Err(
                        "its start condition ties several automata or variables together".into()
                    );
                }
                _ if supremica_can_state(parts[id].role, &rule) => parts[id].rules.push(rule),
                Rule::Never(condition)
                    if let Some(rules) = rules_against(condition, parts)
                        && narrow_starts(system, &!condition.clone(), parts) =>
                {
                    parts[id].rules.extend(rules);
                }
                _ => lost.push(at),
            }
        }
        unfolded.extend((!lost.is_empty()).then_some((id, lost)));
    }
    let Some(names) = enumerate(unfolded.iter().map(|(id, _)| &model.sources[*id].name)) else {
        return Ok(());
    };
    let reason = format!(".wmod cannot state the conditions of {names}");
    // The automata for a condition would follow the start events.
    if !system.start_events().is_empty() {
        return Err(reason);
    }
    let unfolder = Unfolder::new(system, |_| true, &NoCache);
    for (id, lost) in unfolded {
        let (name, role) = (model.sources[id].name.as_str(), Some(system.components[id].role));
        for part in unfolder.parts(id).map_err(|_| reason.clone())? {
            if matches!(part.origin, Origin::Rule(rule) if lost.contains(&rule)) {
                parts.push(Part::of_automaton(name, role, Cow::Owned((*part.automaton).clone())));
            }
        }
    }
    notes.push(format!("{reason}, so they become automata"));
    Ok(())
}

/// For each event that can make `condition` true, a rule that it does not: the weakest precondition.
/// `None` if the condition reads a spec, which may stay behind in a step, or may have no value.
fn rules_against(condition: &Expr, parts: &[Part<'_>]) -> Option<Vec<Rule>> {
    let read = condition.slots();
    let is_plant = |slot: &Slot| parts[slot.component()].role == Some(Role::Plant);
    if condition.is_partial() || !supremica_can_hold(condition) || !read.iter().all(is_plant) {
        return None;
    }
    // For each event and slot, its new values with their conditions.
    let mut changes: BTreeMap<Event, BTreeMap<Slot, Vec<(Expr, Expr)>>> = BTreeMap::new();
    for id in condition.components() {
        let count = parts[id].automaton.state_count() as u32;
        for Edge { source, event, target, guard, updates, .. } in parts[id].moves() {
            let is_taken = Expr::all(
                (count > 1).then(|| Expr::in_state(id, source, count)).into_iter().chain([guard]),
            );
            let assigned = updates.into_iter().map(|it| {
                (Slot::Variable(VariableId { component: id, index: it.variable }), it.value)
            });
            let moved = (source != target).then_some((Slot::State(id), Expr::Int(target.into())));
            for (slot, value) in assigned.chain(moved).filter(|(slot, _)| read.contains(slot)) {
                changes
                    .entry(event)
                    .or_default()
                    .entry(slot)
                    .or_default()
                    .push((is_taken.clone(), value));
            }
        }
    }
    let rule = |(event, changes): (Event, BTreeMap<Slot, Vec<(Expr, Expr)>>)| {
        let after = condition.rewrite(&mut |part| match part {
            Expr::Variable(id, _) => {
                Some(Expr::cases(changes.get(&Slot::Variable(*id))?.clone(), part.clone()))
            }
            Expr::InState { component, states, .. } => {
                let is_among = |target: &Expr| {
                    Expr::Bool(target.constant().is_some_and(|it| states.contains(it)))
                };
                let cases = changes.get(&Slot::State(*component))?.iter();
                Some(Expr::cases(
                    cases.map(|(is_taken, target)| (is_taken.clone(), is_among(target))),
                    part.clone(),
                ))
            }
            _ => None,
        });
        let is_writable = supremica_can_hold(&after) && after.depth() < MAX_DEPTH / 2;
        is_writable
            .then(|| Rule::Allow { events: [event].into_iter().collect(), condition: !after })
    };
    changes.into_iter().map(rule).collect()
}

/// Each state and variable of Supremica starts by itself. So this fails, and changes nothing, if the
/// condition ties some together or leaves no start.
fn narrow_starts(system: &System, condition: &Expr, parts: &mut [Part<'_>]) -> bool {
    let condition = condition.certainly().given(&|slot| system.fixed_start(slot));
    if !supremica_can_hold(&condition) {
        return false;
    }
    let can_start = |condition: &Expr| {
        let is_initial = |slot| match slot {
            Slot::State(id) => {
                system.slot_in(slot, &parts[id].initial.iter().map(|&it| it.into()).collect())
            }
            Slot::Variable(id) => parts[id.component].variables[id.index].is_initial.clone(),
        };
        may_hold(&Expr::all(
            condition.slots().into_iter().map(is_initial).chain([condition.clone()]),
        ))
    };
    let mut needed = conjuncts(&condition);
    needed.retain(|conjunct| can_start(&!conjunct.clone()));
    if needed.iter().any(|conjunct| conjunct.slots().len() != 1) || !can_start(&condition) {
        return false;
    }
    for conjunct in needed {
        match conjunct.slots().pop_first() {
            Some(Slot::State(id)) => {
                parts[id].initial.retain(|&state| conjunct.holds(&|_| state.into()))
            }
            Some(Slot::Variable(id)) => {
                let is_initial = &mut parts[id.component].variables[id.index].is_initial;
                *is_initial = Expr::all([is_initial.clone(), conjunct]);
            }
            None => {}
        }
    }
    true
}
