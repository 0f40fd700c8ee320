//! Whether a written file declares its start events, or leaves them to come back when it is read.

use super::rules::fit_rules;
use super::write::{Export, Part, Target};
use crate::automata::Event;
use crate::model::{Model, Role};
use crate::system::{Expr, Rule, may_hold};

/// They become ordinary events. It takes `controllable` to let a supervisor go on refusing those
/// that it sees, and `high` to let it see them.
pub fn declare_starts(target: Target, model: &Model, export: &mut Export<'_>, reason: &str) {
    let (starts, has_levels) = (model.system.start_events(), model.events.iter().any(|it| it.high));
    let seen = starts.filter(|event| model.event(event).observable || !target.hides_events());
    for event in seen.iter() {
        let info = &mut export.events.to_mut()[event as usize];
        info.controllable = true;
        info.high |= has_levels && model.implicit_events.contains(event);
    }
    let kind = if seen.is_empty() { "ordinary" } else { "controllable" };
    if !starts.is_empty() {
        export.notes.push(format!("the start events are written as {kind} events, since {reason}"));
    }
    let observable = model.events_where(|event| event.observable);
    if target.hides_events() && model.system.hides_start_before_seen_one(&observable) {
        let note = "a hidden start event comes before seen ones that depend on it, so a supervisor \
                    for this file may have to refuse more starts";
        export.notes.push(note.into());
    }
}

/// Leaves out the events of inputs too. The error says why they would not come back as they are.
pub fn leave_starts_implicit<'a>(
    target: Target,
    model: &'a Model,
    export: &mut Export<'a>,
) -> Result<(), String> {
    let (system, parts) = (&model.system, &mut export.parts);
    if target == Target::Hsc && system.start_steps().any(|(.., step)| step.slots.len() > 1) {
        return Err("some of them choose for several automata at once".into());
    }
    let mut implicit = system.start_events();
    for gate in system.start_gates() {
        let rules = std::mem::take(&mut parts[gate].rules);
        parts[gate] = Part::of_rules(model.sources[gate].name.as_str(), Role::Plant, rules);
    }
    fit_rules(target, model, export)?;
    let parts = &mut export.parts;
    let mut users = vec![0; model.events.len()];
    parts.iter().for_each(|part| part.events().iter().for_each(|event| users[event as usize] += 1));
    let is_special = |event: Event, own| {
        let info = model.event(event);
        info.controllable || !info.observable || info.high || users[event as usize] > own
    };
    if let Some(event) = implicit.iter().find(|&event| is_special(event, 0)) {
        return Err(format!("the model says more of `{}`", model.event(event).name));
    }
    for (part, source) in parts.iter_mut().zip(&model.sources) {
        let events = part.component.graph.alphabet();
        part.is_input =
            source.is_input && target != Target::Wmod && !events.iter().any(|it| is_special(it, 1));
        if part.is_input {
            implicit = implicit.union(events);
        }
    }

    if target != Target::Wmod {
        state_initial_values(model, parts);
    }
    for gate in system.start_gates() {
        parts[gate].is_written = !parts[gate].rules.is_empty();
    }
    export.implicit_events = implicit;
    Ok(())
}

/// A declaration gives a variable one initial value or all. Any other set takes a rule.
fn state_initial_values(model: &Model, parts: &mut Vec<Part<'_>>) {
    let stated = model.system.start_conditions();
    let mut of_inputs = Vec::new();
    for part in parts.iter_mut() {
        for (variable, is_initial) in part.component.variables.iter().zip(&part.initial_tests) {
            let initial = &variable.initial;
            if *initial == variable.domain.values() || initial.len() == 1 && !part.is_input {
                continue;
            }
            let slots = is_initial.slots();
            let related =
                stated.iter().map(|it| &it.2).filter(|it| !it.slots().is_disjoint(&slots));
            if may_hold(&Expr::all(related.cloned().chain([!is_initial.clone()]))) {
                let rules = if part.is_input { &mut of_inputs } else { &mut part.component.rules };
                rules.push(Rule::Initial(is_initial.clone()));
            }
        }
    }
    if !of_inputs.is_empty() {
        parts.push(Part::of_rules("initial_inputs", Role::Plant, of_inputs));
    }
}
