//! Writes start events as ordinary events, for a model whose starts a format cannot declare.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::write::{Part, conjuncts, separate_guards, supremica_can_hold};
use crate::automata::{Automaton, State};
use crate::system::{ComponentId, Edge, Expr, Rule, Slot, StartStep, System, Update, ValueSet};

/// Gives each part one start, and edges for the start events. `parts` begins with the components of `system`.
///
/// Returns whether a run can get stuck among the start events, which happens if a condition ties
/// those of several steps together. The error says why it cannot be done.
pub fn make_starts_explicit(system: &System, parts: &mut [Part<'_>]) -> Result<bool, String> {
    let &[gate] = Vec::from_iter(system.start_gates()).as_slice() else {
        return Err("several of its files have start events".into());
    };
    let steps = &system.components[gate].start_steps;
    let may_get_stuck = guard_gate(system, steps, &mut parts[gate])?;
    let has_started = Expr::in_state(gate, steps.len() as State, steps.len() as u32 + 1);
    let is_open = |slot| system.fixed_start(slot).is_none();
    for (id, part) in parts.iter_mut().enumerate().filter(|(_, part)| part.is_written) {
        // Only the gate now tells that nothing happens with the values from before the start.
        separate_guards(part);
        part.rules.retain(|rule| !matches!(rule, Rule::Initial(_)));
        for rule in &mut part.rules {
            if let Rule::Never(condition) = rule
                && condition.slots().into_iter().any(is_open)
            {
                *condition = Expr::all([has_started.clone(), condition.clone()]);
            }
        }
        if id < system.components.len() && system.slots(id).any(is_open) {
            follow_start_events(system, id, steps, part);
        }
    }
    Ok(may_get_stuck)
}

/// Each condition on the start is tested by the last step that it depends on.
fn guard_gate(system: &System, steps: &[StartStep], gate: &mut Part<'_>) -> Result<bool, String> {
    let slots =
        steps.iter().enumerate().flat_map(|(at, step)| step.slots.iter().map(move |&it| (it, at)));
    let step_of: BTreeMap<Slot, usize> = slots.collect();
    let mut tests = vec![Vec::new(); steps.len()];
    for (.., condition) in system.start_conditions() {
        let condition = condition.given(&|slot| system.fixed_start(slot));
        if !supremica_can_hold(&condition) {
            return Err("its start condition is too long".into());
        }
        for conjunct in conjuncts(&condition) {
            let last = conjunct.slots().iter().filter_map(|slot| step_of.get(slot)).max().copied();
            tests[last.unwrap_or(0)].push(conjunct);
        }
    }
    let mut may_get_stuck = false;
    for (source, (step, tests)) in (0..).zip(steps.iter().zip(tests)) {
        let test = Expr::all(tests);
        for choice in &step.choices {
            let guard = test.given(&|slot| step.value(choice, slot));
            may_get_stuck |= guard.constant().is_none();
            if guard != Expr::TRUE {
                let (event, target) = (choice.event, source + 1);
                gate.edges.push(Edge {
                    source,
                    event,
                    target,
                    guard,
                    updates: Vec::new(),
                    statement: 0,
                });
            }
        }
    }
    gate.edges.sort_by_key(|edge| (edge.source, edge.event));
    Ok(may_get_stuck)
}

fn follow_start_events(system: &System, id: ComponentId, steps: &[StartStep], part: &mut Part<'_>) {
    let (mut transitions, mut sources) = (Vec::new(), vec![0]);
    for step in steps.iter().filter(|step| step.slots.iter().any(|slot| slot.component() == id)) {
        for choice in &step.choices {
            let update = |(slot, &value): (&Slot, &i64)| match *slot {
                Slot::Variable(it) if it.component == id => Some(Update {
                    variable: it.index,
                    value: Expr::of(&system.variable(it).domain, value),
                }),
                _ => None,
            };
            let updates: Vec<_> =
                step.slots.iter().zip(&choice.values).filter_map(update).collect();
            for &source in &sources {
                let target = step.value(choice, Slot::State(id)).map_or(source, |it| it as State);
                let (event, updates) = (choice.event, updates.clone());
                transitions.push((source, event, target));
                if !updates.is_empty() {
                    part.edges.push(Edge {
                        source,
                        event,
                        target,
                        guard: Expr::TRUE,
                        updates,
                        statement: 0,
                    });
                }
            }
        }
        if step.slots.contains(&Slot::State(id)) {
            sources.clone_from(&part.initial);
        }
    }
    part.edges.sort_by_key(|edge| (edge.source, edge.event));
    let graph = &part.automaton;
    let all = graph.transitions().chain(transitions);
    let graph = Automaton::from_transitions(graph.alphabet(), graph.state_count(), all, |it| {
        graph.is_marked(it)
    });
    (part.automaton, part.initial) = (Cow::Owned(graph), vec![0]);
    for (slot, named) in system.slots(id).skip(1).zip(&mut part.variables) {
        let initial = &mut named.variable.initial;
        *initial = ValueSet::from_iter(initial.first());
        named.is_initial = system.slot_in(slot, initial);
    }
}
