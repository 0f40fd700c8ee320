//! A whole model for `.hsc`, CIF or Supremica, with its variables, guards and rules.

use std::borrow::Cow;

use super::write::{Part, may_hold, supremica_can_state};
use super::{Export, Target, enumerate};
use crate::automata::{Event, State};
use crate::model::{Model, Role};
use crate::system::unfold::{NoCache, Origin, Unfolder};
use crate::system::{ComponentId, Expr, Rule};

/// The error says why the model can only be written unfolded.
pub fn export_whole<'a>(
    target: Target,
    name: &'a str,
    model: &'a Model,
    keeps_order: bool,
    notes: &mut Vec<String>,
) -> Result<Export<'a>, String> {
    let system = &model.system;
    let mut parts: Vec<_> =
        (0..system.components.len()).map(|id| Part::of_model(model, id)).collect();
    for (part, source) in parts.iter_mut().zip(&model.sources).filter(|_| keeps_order) {
        part.states_before_first = source.states_before_initial as State;
    }
    for part in parts.iter_mut().filter(|part| part.role.is_some_and(Role::is_judged)) {
        let nothing = Part::of_rules(part.name.clone(), Some(Role::Spec), Vec::new());
        *part = Part { is_written: false, ..nothing };
    }

    // The start events come back when the file is read, so only the conditions of their gates stay.
    let mut implicit = system.start_events();
    for gate in system.start_gates() {
        let rules = std::mem::take(&mut parts[gate].rules);
        parts[gate] = Part::of_rules(model.sources[gate].name.as_str(), Some(Role::Plant), rules);
    }
    let mut users = vec![0; model.events.len()];
    parts.iter().for_each(|part| part.events().iter().for_each(|event| users[event as usize] += 1));
    let is_special = |event: Event, own| {
        let info = model.event(event);
        info.controllable || !info.observable || info.high || users[event as usize] > own
    };
    if let Some(event) = implicit.iter().find(|&event| is_special(event, 0)) {
        return Err(format!("it says more of the start event `{}`", model.event(event).name));
    }
    for (part, source) in parts.iter_mut().zip(&model.sources) {
        let events = part.automaton.alphabet();
        part.is_input =
            source.is_input && target != Target::Wmod && !events.iter().any(|it| is_special(it, 1));
        if part.is_input {
            implicit = implicit.union(events);
        }
    }

    if target == Target::Wmod {
        fit_rules_to_supremica(model, &mut parts, notes)?;
    } else {
        state_initial_values(model, &mut parts);
    }
    for gate in system.start_gates() {
        parts[gate].is_written = !parts[gate].rules.is_empty();
    }
    let mut export = Export::new(name, &model.events, parts);
    export.implicit_events = implicit;
    Ok(export)
}

/// A declaration gives a variable one initial value or all. Any other set takes a rule.
fn state_initial_values(model: &Model, parts: &mut Vec<Part<'_>>) {
    let stated: Vec<_> = model.system.start_conditions().map(|(.., condition)| condition).collect();
    let mut of_inputs = Vec::new();
    for part in parts.iter_mut() {
        for named in &part.variables {
            let initial = &named.variable.initial;
            if *initial == named.variable.domain.values() || initial.len() == 1 && !part.is_input {
                continue;
            }
            let slots = named.is_initial.slots();
            let related = stated.iter().filter(|it| !it.slots().is_disjoint(&slots)).cloned();
            if may_hold(&Expr::all(related.chain([!named.is_initial.clone()]))) {
                let rules = if part.is_input { &mut of_inputs } else { &mut part.rules };
                rules.push(Rule::Initial(named.is_initial.clone()));
            }
        }
    }
    if !of_inputs.is_empty() {
        parts.push(Part::of_rules("initial_inputs", Some(Role::Plant), of_inputs));
    }
}

/// A rule that Supremica has no words for is unfolded into automata.
fn fit_rules_to_supremica<'a>(
    model: &'a Model,
    parts: &mut Vec<Part<'a>>,
    notes: &mut Vec<String>,
) -> Result<(), String> {
    let system = &model.system;
    let is_met_at_start = |condition: &Expr| {
        let starts = condition.slots().into_iter().map(|it| system.slot_in(it, system.initial(it)));
        !may_hold(&Expr::all(starts.chain([!condition.certainly()])))
    };
    let mut unfolded: Vec<(ComponentId, Vec<usize>)> = Vec::new();
    for (id, part) in parts.iter_mut().enumerate() {
        let mut lost = Vec::new();
        for (at, rule) in std::mem::take(&mut part.rules).into_iter().enumerate() {
            match &rule {
                Rule::Initial(condition) if is_met_at_start(condition) => {}
                _ if supremica_can_state(part.role, &rule) => part.rules.push(rule),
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
