//! Restates the rules that CIF or Supremica has no words for.

use std::cell::OnceCell;

use super::conditions::{after_each_event, is_computable};
use super::enumerate;
use super::write::{Export, Part, Target, supremica_can_hold, supremica_can_state};
use crate::automata::{Alphabet, Event};
use crate::model::Model;
use crate::system::unfold::{NoCache, Origin, Unfolder};
use crate::system::{ComponentId, Expr, MAX_DEPTH, Role, Rule, Slot, System, may_hold};

/// The parts begin with the model's components. The error says what cannot be stated.
pub fn fit_rules<'a>(target: Target, model: &'a Model, to: &mut Export<'a>) -> Result<(), String> {
    match target {
        Target::Wmod => fit_to_supremica(model, to),
        Target::Cif => fit_to_cif(model, &mut to.parts, to.is_controlled),
        _ => Ok(()),
    }
}

/// Makes guards of a plant's `Never` rule if it reads a plant with faults, since CIF would test it on
/// the faulty step too. With `wants_guards`, it does so wherever it can.
fn fit_to_cif(model: &Model, parts: &mut Vec<Part>, wants_guards: bool) -> Result<(), String> {
    let is_plant = |part: &Part<'_>| part.role == Role::Plant;
    let has_faults: Vec<OnceCell<bool>> = vec![OnceCell::new(); parts.len()];
    for id in Vec::from_iter((0..parts.len()).filter(|&id| is_plant(&parts[id]))) {
        for rule in std::mem::take(&mut parts[id].rules) {
            let (Rule::Never(condition), read) = (&rule, rule.condition().components()) else {
                parts[id].rules.push(rule);
                continue;
            };
            let find = |it: usize| is_plant(&parts[it]) && parts[it].faults(it).next().is_some();
            let may_fault = |&it: &usize| *has_faults[it].get_or_init(|| find(it));
            // Under its supervisor a model has no faults, and CIF cannot guard an input.
            let is_needed = !wants_guards && read.iter().any(may_fault);
            let is_wanted = wants_guards && !read.iter().any(|&it| model.sources[it].is_input);
            match (is_needed || is_wanted).then(|| rules_against(condition, parts)).flatten() {
                Some(mut rules) => {
                    let start = !condition.given(&|slot| model.system.fixed_start(slot));
                    rules.extend(may_hold(&!start.clone()).then_some(Rule::Initial(start)));
                    parts[id].rules.extend(rules);
                }
                None if is_needed => {
                    let what = format!("the `never` of `{}`", parts[id].name);
                    return Err(format!(".cif would test {what} on steps that leave a range"));
                }
                None => parts[id].rules.push(rule),
            }
        }
    }
    // In CIF a condition on an event does not make it possible.
    let plants = || parts.iter().filter(|it| is_plant(it) && it.is_written);
    let named: Alphabet = plants().flat_map(|it| Vec::from_iter(it.events().iter())).collect();
    let only_in_rules = plants().fold(named, |rest, it| rest.difference(it.graph.alphabet()));
    if !only_in_rules.is_empty() {
        let loops = only_in_rules.iter().map(|it| (it, Expr::TRUE)).collect();
        parts.push(Part::of_loops("free_events".into(), Role::Plant, loops));
    }
    Ok(())
}

/// A start condition narrows the initial values, and a plant's `Never` rule guards the steps that
/// could break it. Other rules are unfolded into automata.
fn fit_to_supremica<'a>(model: &'a Model, export: &mut Export<'a>) -> Result<(), String> {
    let (system, Export { parts, notes, .. }) = (&*model.system, export);
    let mut unfolded: Vec<(ComponentId, Vec<usize>)> = Vec::new();
    for id in 0..parts.len() {
        let mut lost = Vec::new();
        for (at, rule) in std::mem::take(&mut parts[id].rules).into_iter().enumerate() {
            let is_supervisor = parts[id].is_supervisor;
            match &rule {
                Rule::Initial(condition) if narrow_starts(system, condition, parts) => {
                    let note = "only the starts that the supervisor accepts are initial in .wmod";
                    notes.extend(is_supervisor.then(|| note.into()));
                }
                _ if is_supervisor => {
                    let reason = "its start condition ties several automata or variables together";
                    return Err(reason.into());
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
    // The automata for a condition would have to follow how the model starts.
    if system.has_several_starts() {
        return Err(reason);
    }
    let unfolder = Unfolder::new(system, |_| true, &NoCache);
    for (id, lost) in unfolded {
        let (name, role) = (model.sources[id].name.as_str(), system.components[id].role);
        for part in unfolder.parts(id).map_err(|_| reason.clone())? {
            if matches!(part.origin, Origin::Rule(rule) if lost.contains(&rule)) {
                parts.push(Part::plain(name, role, part.automaton));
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
    let is_plant = |slot: &Slot| parts[slot.component()].role == Role::Plant;
    if condition.is_partial() || !supremica_can_hold(condition) || !read.iter().all(is_plant) {
        return None;
    }
    let changes =
        after_each_event(condition, |id| (parts[id].graph.state_count(), parts[id].moves()));
    // It is not tested after a fault of what it reads.
    let faults =
        Vec::from_iter(condition.components().into_iter().flat_map(|id| parts[id].faults(id)));
    let rule = |(event, after): (Event, Expr)| {
        let faults = faults.iter().filter(|it| it.0 == event).map(|it| !it.1.clone());
        let after = Expr::all(faults.chain([after]));
        let is_writable =
            supremica_can_hold(&after) && after.depth() < MAX_DEPTH / 2 && is_computable(&after);
        is_writable.then(|| Rule::allow(event, !after))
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
    let is_initial = |slot| match slot {
        Slot::State(id) => system.slot_in(slot, &parts[id].initial),
        Slot::Variable(id) => parts[id.component].initial_tests[id.index].clone(),
    };
    let can_start = |it: &Expr| {
        may_hold(&Expr::all(it.slots().into_iter().map(is_initial).chain([it.clone()])))
    };
    let mut needed = condition.deep_conjuncts();
    needed.retain(|conjunct| can_start(&!conjunct.clone()));
    if needed.iter().any(|conjunct| conjunct.slots().len() != 1) || !can_start(&condition) {
        return false;
    }
    for conjunct in needed {
        match conjunct.slots().pop_first() {
            Some(Slot::State(id)) => {
                let initial = &mut parts[id].initial;
                *initial = initial.iter().filter(|&state| conjunct.holds(&|_| state)).collect();
            }
            Some(Slot::Variable(id)) => {
                let is_initial = &mut parts[id.component].initial_tests[id.index];
                *is_initial = Expr::all([is_initial.clone(), conjunct]);
            }
            None => {}
        }
    }
    true
}
