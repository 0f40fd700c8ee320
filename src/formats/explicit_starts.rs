//! Writes start events as ordinary events, for a model whose starts a format cannot declare.

use std::borrow::Cow;
use std::collections::BTreeMap;

use super::conditions::may_hold;
use super::write::{Export, Part, Target, conjuncts, separate_guards, supremica_can_hold};
use crate::automata::{Automaton, State};
use crate::model::Model;
use crate::system::{ComponentId, Edge, Expr, Rule, Slot, StartStep, System, Update, ValueSet};

/// The nodes that the guards of one step may have together.
const MAX_SIZE: usize = 20_000_000;

/// Start events become ordinary ones in the file. It takes `controllable` to let a supervisor go on
/// refusing those that it sees, and `high` to let it see them.
pub fn declare_start_events(target: Target, model: &Model, export: &mut Export<'_>, reason: &str) {
    let (starts, has_levels) = (model.system.start_events(), model.events.iter().any(|it| it.high));
    let seen = starts.filter(|event| model.event(event).observable || !target.hides_events());
    for event in seen.iter() {
        let info = &mut export.events.to_mut()[event as usize];
        info.controllable = true;
        info.high |= has_levels && model.implicit_events.contains(event);
    }
    let kind = if seen.is_empty() { "ordinary" } else { "controllable" };
    export.notes.extend(
        (!starts.is_empty())
            .then(|| format!("the start events are written as {kind} events, since {reason}")),
    );
    let observable = model.events_where(|event| event.observable);
    if target.hides_events() && model.system.hides_start_before_seen_one(&observable) {
        let note = "a hidden start event comes before seen ones that depend on it, so a supervisor \
                    for this file may have to refuse more starts";
        export.notes.push(note.into());
    }
}

/// Gives each part one start, and edges for the start events. `parts` begins with the components of `system`.
/// The error says why it cannot be done.
pub fn make_starts_explicit(system: &System, parts: &mut [Part<'_>]) -> Result<(), String> {
    let &[gate] = Vec::from_iter(system.start_gates()).as_slice() else {
        return Err("several of its files have start events".into());
    };
    let steps = &system.components[gate].start_steps;
    guard_gate(system, steps, &mut parts[gate])?;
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
    Ok(())
}

/// Each condition on the start is tested by the last step that it depends on. The steps before it
/// test that it can still be met, so that no run gets stuck among them.
fn guard_gate(system: &System, steps: &[StartStep], gate: &mut Part<'_>) -> Result<(), String> {
    let slots =
        steps.iter().enumerate().flat_map(|(at, step)| step.slots.iter().map(move |&it| (it, at)));
    let step_of: BTreeMap<Slot, usize> = slots.collect();
    let mut tests = vec![Vec::new(); steps.len()];
    let add = |condition: Expr, tests: &mut Vec<Vec<Expr>>| {
        for conjunct in conjuncts(&condition) {
            let last = conjunct.slots().iter().filter_map(|slot| step_of.get(slot)).max().copied();
            tests[last.unwrap_or(0)].push(conjunct);
        }
    };
    let too_long = || Err("its start condition is too long".into());
    for (.., condition) in system.start_conditions() {
        match condition.given(&|slot| system.fixed_start(slot)) {
            condition if supremica_can_hold(&condition) => add(condition, &mut tests),
            _ => return too_long(),
        }
    }
    for (source, step) in steps.iter().enumerate().rev() {
        let (source, test) = (source as State, Expr::all(std::mem::take(&mut tests[source])));
        if test.size().saturating_mul(step.choices.len()) > MAX_SIZE {
            return too_long();
        }
        let guards =
            Vec::from_iter(step.choices.iter().map(|it| test.given(&|slot| step.value(it, slot))));
        let can_go_on = Expr::any(guards.clone());
        if source > 0 && may_hold(&!can_go_on.clone()) {
            add(can_go_on, &mut tests);
        }
        for (choice, guard) in step.choices.iter().zip(guards) {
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
    crate::sorting::by_key(&mut gate.edges, |edge| (edge.source, edge.event));
    Ok(())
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
    crate::sorting::by_key(&mut part.edges, |edge| (edge.source, edge.event));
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
