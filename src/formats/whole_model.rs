//! A whole model for `.hsc`, CIF or Supremica, with its variables, guards and rules.

use super::conditions::may_hold;
use super::explicit_starts::{declare_start_events, make_starts_explicit};
use super::rules::{fit_rules_to_cif, fit_rules_to_supremica};
use super::write::{Part, adapt};
use super::{Export, Target};
use crate::automata::{Event, State};
use crate::model::{Model, Role};
use crate::system::{Expr, Rule};

/// The error says why the model can only be written unfolded. The parts of a `supervisor` go after the model.
pub fn export_whole<'a>(
    target: Target,
    name: &'a str,
    model: &'a Model,
    supervisor: &[Part<'a>],
    keeps_order: bool,
) -> Result<Export<'a>, String> {
    let system = &model.system;
    let part = |id: usize, keeps_judged: bool| {
        let source = &model.sources[id];
        if system.components[id].role.is_judged() && !keeps_judged {
            let nothing = Part::of_rules(&source.name, Some(Role::Spec), Vec::new());
            return Part { is_written: false, ..nothing };
        }
        let states_before_first =
            if keeps_order { source.states_before_initial as State } else { 0 };
        Part { states_before_first, ..Part::of_model(model, id) }
    };
    let fresh = |keeps_judged| {
        let parts = (0..system.components.len()).map(|id| part(id, keeps_judged));
        let mut export =
            Export::new(name, &model.events, parts.chain(supervisor.iter().cloned()).collect());
        export.is_controlled = !supervisor.is_empty();
        export
    };
    // The other tools give controllers and properties other meanings.
    let mut export = fresh(target == Target::Hsc);
    if let Err(reason) = with_declared_starts(target, model, &mut export) {
        if system.start_events().is_empty() || supervisor.iter().any(|it| !it.rules.is_empty()) {
            return Err(reason);
        }
        export = fresh(false);
        make_starts_explicit(system, &mut export.parts)?;
        fit_rules(target, model, &mut export)?;
        declare_start_events(target, model, &mut export, &reason);
    }
    adapt(target, &mut export);
    Ok(export)
}

fn fit_rules<'a>(target: Target, model: &'a Model, export: &mut Export<'a>) -> Result<(), String> {
    match target {
        Target::Wmod => fit_rules_to_supremica(model, &mut export.parts, &mut export.notes),
        Target::Cif => fit_rules_to_cif(model, &mut export.parts, export.is_controlled),
        _ => Ok(()),
    }
}

/// Leaves the start events and those of inputs to come back when the file is read.
fn with_declared_starts<'a>(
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
        parts[gate] = Part::of_rules(model.sources[gate].name.as_str(), Some(Role::Plant), rules);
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
        let events = part.automaton.alphabet();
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
    let stated: Vec<_> =
        model.system.start_conditions().into_iter().map(|(.., condition)| condition).collect();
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
