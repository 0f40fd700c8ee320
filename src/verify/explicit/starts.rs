//! Lists the possible starts, by trying every choice of each start step.

use super::steps::{STEP_WORK, add_objectors};
use crate::automata::{Budget, Limited, Run};
use crate::system::{Configuration, Rule, Stepper};
use crate::verify::parties::{Ground, Parties, Party, drop_initial_rules};

/// Shows `visit` each start with its events and the parties that object to it.
pub fn for_each_start(
    parties: &Parties,
    budget: &Budget,
    mut visit: impl FnMut(Run, &Configuration, &[Party]) -> Limited<()>,
) -> Limited<()> {
    // To a stepper every `Initial` rule limits the starts, so those that only object are kept apart.
    let (mut system, mut demands) = (parties.system.clone(), Vec::new());
    for (id, component) in system.components.iter_mut().enumerate() {
        if let Some(party) = parties.party(id, Ground::InitialRule).filter(|&it| it != Party::Plant)
        {
            let rules = component.rules.iter().filter(|rule| matches!(rule, Rule::Initial(_)));
            demands.extend(rules.map(|rule| (party, rule.condition().certainly())));
            drop_initial_rules(component);
        }
    }
    let parties = &parties.on(system);
    let stepper = Stepper::new(&parties.system);
    let steps: Vec<_> = parties.system.start_steps().map(|(.., step)| step).collect();
    let mut objectors = Vec::new();
    add_objectors(parties, &stepper.objections_to_start(), &mut objectors);
    let mut pending = vec![(Run::new(), stepper.initial(), objectors)];
    while let Some((run, at, mut objectors)) = pending.pop() {
        if objectors.contains(&Party::Plant) {
            continue;
        }
        let Some(step) = steps.get(run.len()) else {
            objectors.extend(demands.iter().filter(|it| !it.1.holds(&at)).map(|it| it.0));
            objectors.sort_unstable();
            objectors.dedup();
            visit(run, &at, &objectors)?;
            continue;
        };
        for choice in step.choices.iter().rev() {
            budget.charge(4 * STEP_WORK + 8 * parties.system.components.len())?;
            let (step, mut after) = (stepper.step(&at, choice.event), at.clone());
            let mut objectors = objectors.clone();
            after.apply(&step.changes);
            add_objectors(parties, &step.objections, &mut objectors);
            pending.push(([&run[..], &[choice.event]].concat(), after, objectors));
        }
    }
    Ok(())
}
