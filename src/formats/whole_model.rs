//! A whole model for `.hsc`, CIF or Supremica, with its variables, guards and rules.

use super::rules::fit_rules;
use super::starts::{declare_starts, leave_starts_implicit};
use super::write::{Export, Part, Target, adapt, separate_guards};
use crate::automata::State;
use crate::model::{Model, Role};
use crate::system::System;

/// The error says why the model can only be written unfolded. The parts of a `supervisor` go after the model.
pub fn export_whole<'a>(
    target: Target,
    name: &'a str,
    model: &'a Model,
    supervisor: &[Part<'a>],
    keeps_order: bool,
) -> Result<Export<'a>, String> {
    let fresh = |system: &System, keeps_judged: bool| {
        let part = |id: usize| {
            let source = &model.sources[id];
            if system.components[id].role.is_judged() && !keeps_judged {
                let nothing = Part::of_rules(&source.name, Role::Spec, Vec::new());
                return Part { is_written: false, ..nothing };
            }
            let states_before_first =
                if keeps_order { source.states_before_initial as State } else { 0 };
            Part { states_before_first, ..Part::of_system(model, system, id) }
        };
        let parts = (0..system.components.len()).map(part).chain(supervisor.iter().cloned());
        let mut export = Export::new(name, &model.events, parts.collect());
        export.is_controlled = !supervisor.is_empty();
        export
    };
    // The other tools give controllers and properties other meanings.
    let mut export = fresh(&model.system, target == Target::Hsc);
    if let Err(reason) = leave_starts_implicit(target, model, &mut export) {
        if !model.system.has_several_starts() || supervisor.iter().any(|it| !it.rules.is_empty()) {
            return Err(reason);
        }
        export = fresh(&model.system.with_one_start()?, false);
        // Only the gate now tells that nothing happens with the values from before the start.
        export.parts.iter_mut().for_each(separate_guards);
        fit_rules(target, model, &mut export)?;
        declare_starts(target, model, &mut export, &reason);
    }
    adapt(target, &mut export);
    Ok(export)
}
