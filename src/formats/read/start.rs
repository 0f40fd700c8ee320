//! Several possible starts, typically of sensors that can be on or off: adds the start events that
//! choose among them, and the gate that puts those first.

use std::collections::BTreeMap;

use super::draft::{MAX_EVENTS, plain_event};
use super::problem::events_used;
use super::source::{Fallible, Findings, too_complex};
use crate::diagnostics::catalogue::formats::SEVERAL_INITIAL_STATES;
use crate::diagnostics::{Diagnostic, Span};
use crate::formats::distinct::Distinct;
use crate::formats::enumerate;
use crate::model::document::{AutomatonDecl, Document, EdgeDecl, Startup, StateDecl};
use crate::system::{Choice, Expr, Role, Rule, Slot, StartStep, ValueSet, VariableId, plan_steps};

pub fn with_starts(mut document: Document, findings: &mut Findings) -> Fallible<Document> {
    // How borrowed automata start is up to their own file.
    let has_no_runs =
        |it: &AutomatonDecl| it.initial.is_empty() && it.role != Some(Role::Controller);
    if document.automata.iter().any(has_no_runs) || !document.borrowed.is_empty() {
        return Ok(document);
    }
    let slots = document.automata.iter().enumerate().flat_map(|(component, automaton)| {
        let variable = move |index| Slot::Variable(VariableId { component, index });
        (0..automaton.variables.len()).map(variable).chain([Slot::State(component)])
    });
    let initial = BTreeMap::from_iter(slots.map(|slot| (slot, document.initial(slot))));
    let (used, mut steps) = (events_used(&document, |_| true), Vec::new());
    let (events, dormant) = (document.events.iter(), document.dormant.iter());
    let all = events.map(|it| &*it.name).chain(dormant.map(|it| &*it.name));
    let all = all.chain(document.items().map(|it| it.0));
    let is_open = initial.values().any(|values| values.len() > 1);
    let mut names = Distinct::from_iter(all.take_while(|_| is_open));
    // Without variables, tied automata choose by one event: stored supervisors name those events.
    let chooses_jointly = document.automata.iter().all(|it| it.variables.is_empty());
    let requirements = std::mem::take(&mut document.requirements);
    let rules = requirements.iter().map(|it| (it.role, &it.rule));
    for (slots, choices) in plan_steps(&initial, rules, chooses_jointly, MAX_EVENTS + 1) {
        steps.extend(step(&mut document, slots, choices, &mut names)?);
    }

    let always_holds =
        |it: &Expr| it.certainly().given(&|it| document.fixed_start(it)) == Expr::TRUE;
    let is_taken =
        |rule: &Rule| matches!(rule, Rule::Initial(it) if !steps.is_empty() || always_holds(it));
    let (taken, kept): (Vec<_>, _) =
        requirements.into_iter().partition(|it| !it.role.is_judged() && is_taken(&it.rule));
    document.requirements = kept;
    let slots = steps.iter().flat_map(|step| &step.slots);
    let Some(list) = enumerate(slots.clone().map(|&slot| slot_name(&document, slot))) else {
        return Ok(document);
    };
    let what =
        if slots.clone().all(|it| matches!(it, Slot::State(_))) { "location" } else { "value" };
    let span = document.events[steps[0].choices[0].event as usize].span;
    let message = format!("the initial {what} of {list} is not fixed");
    let note = "runs begin with uncontrollable events that choose it; see `hscc explain start`";
    findings.add(Diagnostic::new(SEVERAL_INITIAL_STATES, span, message).note(note));

    let name = names.claim("startup".into());
    document.invented.insert(name.clone());
    document.automata.push(gate(name, span, &steps, &used));
    let conditions = taken.iter().map(|it| (it.rule.condition().clone(), it.span)).collect();
    document.startup = Some(Startup { gate: document.automata.len() - 1, steps, conditions });
    Ok(document)
}

/// Narrows the slots' initial values to `choices`. One choice needs no step.
fn step(
    document: &mut Document,
    slots: Vec<Slot>,
    choices: Vec<Vec<i64>>,
    names: &mut Distinct,
) -> Fallible<Option<StartStep>> {
    let span = document.automata[slots[0].component()].span;
    if document.events.len() + choices.len() > MAX_EVENTS {
        let name = slot_name(document, slots[0]);
        let message = format!("`{name}` has too many initial values to choose from");
        return Err(too_complex(span, message));
    }
    for (at, &slot) in slots.iter().enumerate() {
        let values: ValueSet = choices.iter().map(|choice| choice[at]).collect();
        let (automaton, first) = (&mut document.automata[slot.component()], choices[0][at]);
        match slot {
            Slot::Variable(id) => automaton.variables[id.index].initial = values,
            Slot::State(_) => {
                let states = [first].into_iter().chain(values.iter().filter(|&it| it != first));
                automaton.initial = states.map(|it| it as usize).collect();
            }
        }
    }
    if choices.len() == 1 {
        return Ok(None);
    }
    let choice = |values: Vec<i64>| {
        let words = slots.iter().zip(&values).map(|(&slot, &it)| choice_name(document, slot, it));
        let name = names.claim(format!("start{}", words.collect::<String>()));
        document.events.push(plain_event(name, span));
        Choice { event: document.events.len() as u32 - 1, values }
    };
    Ok(Some(StartStep { choices: choices.into_iter().map(choice).collect(), slots }))
}

fn slot_name(document: &Document, slot: Slot) -> String {
    let automaton = &document.automata[slot.component()];
    match slot {
        Slot::Variable(id) if !automaton.is_variable() => {
            format!("{}.{}", automaton.name, automaton.variables[id.index].name)
        }
        _ => automaton.name.clone(),
    }
}

/// `_Sensor_On` for a state, and `_Tank_level[2]` for a value.
fn choice_name(document: &Document, slot: Slot, value: i64) -> String {
    let automaton = &document.automata[slot.component()];
    let name = &automaton.name;
    match slot {
        Slot::State(_) => format!("_{name}_{}", automaton.states[value as usize].name),
        Slot::Variable(id) => {
            let variable = &automaton.variables[id.index];
            match variable.domain.spell(value) {
                value if automaton.is_input => format!("_{name}[{value}]"),
                value => format!("_{name}_{}[{value}]", variable.name),
            }
        }
    }
}

/// The plant that takes one event of each step, and only then lets the others happen.
fn gate(name: String, span: Span, steps: &[StartStep], used: &[bool]) -> AutomatonDecl {
    let mut gate = AutomatonDecl::new(name, span);
    (gate.role, gate.initial) = (Some(Role::Plant), vec![0]);
    let edge = |source, event, target| EdgeDecl::plain(source, event, target, span);
    for (source, step) in steps.iter().enumerate() {
        gate.states.push(StateDecl { name: format!("step_{}", source + 1), span, marked: false });
        gate.edges.extend(step.events().map(|it| edge(source, it as usize, source + 1)));
    }
    gate.states.push(StateDecl { name: "running".into(), span, marked: true });
    let others = (0..used.len()).filter(|&event| used[event]);
    gate.edges.extend(others.map(|event| edge(steps.len(), event, steps.len())));
    gate
}
