//! Several possible starts, typically of sensors that can be on or off: adds the start events that
//! choose among them, and the gate that puts those first.

use std::collections::BTreeMap;

use super::draft::{MAX_EVENTS, plain_event};
use super::problem::events_used;
use super::source::{Fallible, Findings, too_complex};
use crate::automata::{Budget, DisjointSets};
use crate::diagnostics::catalogue::formats::SEVERAL_INITIAL_STATES;
use crate::diagnostics::{Diagnostic, Span};
use crate::formats::distinct::Distinct;
use crate::formats::enumerate;
use crate::model::document::{AutomatonDecl, Document, EdgeDecl, Startup, StateDecl};
use crate::system::{Choice, Expr, Role, Rule, Slot, StartStep, ValueSet, VariableId};
use crate::thresholds::Allowance;

/// Open slots that conditions tie together.
#[derive(Default)]
struct Cluster {
    slots: Vec<Slot>,
    conditions: Vec<Expr>,
}

pub fn add_start_events(mut document: Document, findings: &mut Findings) -> Fallible<Document> {
    // How borrowed automata start is up to their own file.
    let has_no_runs = document
        .automata
        .iter()
        .any(|it| it.initial.is_empty() && it.role != Some(Role::Controller));
    if has_no_runs || !document.borrowed.is_empty() {
        return Ok(document);
    }
    let mut start = Start::new(&document);
    let (used, mut work) = (events_used(&document, |_| true), listing_work());
    // Without variables, tied automata choose by one event: stored supervisors name those events.
    let chooses_jointly = document.automata.iter().all(|it| it.variables.is_empty());
    for cluster in start.clusters(&document) {
        let is_listed = chooses_jointly || cluster.slots.len() == 1;
        match is_listed.then(|| start.choices(&cluster, &mut work)).flatten() {
            Some(choices) => start.add_step(&mut document, cluster.slots, choices)?,
            None => cluster.slots.iter().try_for_each(|&slot| {
                let choices = start.initial[&slot].iter().take(MAX_EVENTS + 1).map(|it| vec![it]);
                start.add_step(&mut document, vec![slot], choices.collect())
            })?,
        }
    }

    let requirements = std::mem::take(&mut document.requirements);
    let fixed = |slot| Some(initial_values(&document, slot)).filter(|it| it.len() == 1)?.first();
    let is_taken = |rule: &Rule| matches!(rule, Rule::Initial(it) if !start.steps.is_empty() || it.certainly().given(&fixed) == Expr::TRUE);
    let (taken, kept): (Vec<_>, _) =
        requirements.into_iter().partition(|it| !it.role.is_judged() && is_taken(&it.rule));
    document.requirements = kept;
    let slots = start.steps.iter().flat_map(|step| &step.slots);
    let Some(list) = enumerate(slots.clone().map(|&slot| slot_name(&document, slot))) else {
        return Ok(document);
    };
    let what =
        if slots.clone().all(|it| matches!(it, Slot::State(_))) { "location" } else { "value" };
    let span = document.events[start.steps[0].choices[0].event as usize].span;
    let message = format!("the initial {what} of {list} is not fixed");
    let note = "runs begin with uncontrollable events that choose it; see `hscc explain start`";
    findings.add(Diagnostic::new(SEVERAL_INITIAL_STATES, span, message).note(note));

    let name = start.names.claim("startup".into());
    document.invented.insert(name.clone());
    document.automata.push(gate(name, span, &start.steps, &used));
    let conditions = taken.iter().map(|it| (it.rule.condition().clone(), it.span)).collect();
    document.startup =
        Some(Startup { gate: document.automata.len() - 1, steps: start.steps, conditions });
    Ok(document)
}

struct Start {
    /// Of the open slots.
    initial: BTreeMap<Slot, ValueSet>,
    names: Distinct,
    steps: Vec<StartStep>,
}

impl Start {
    fn new(document: &Document) -> Self {
        let slots = document.automata.iter().enumerate().flat_map(|(component, automaton)| {
            let variable = move |index| Slot::Variable(VariableId { component, index });
            std::iter::once(Slot::State(component))
                .chain((0..automaton.variables.len()).map(variable))
        });
        let initial = slots.map(|slot| (slot, initial_values(document, slot)));
        let initial: BTreeMap<_, _> = initial.filter(|(_, values)| values.len() > 1).collect();
        let mut names = Distinct::default();
        if !initial.is_empty() {
            let (events, automata) = (document.events.iter(), document.automata.iter());
            let rules = document.requirements.iter().chain(&document.dormant).map(|it| &it.name);
            let all = events.map(|it| &it.name).chain(automata.map(|it| &it.name)).chain(rules);
            all.for_each(|name| _ = names.reserve(name));
        }
        Self { initial, names, steps: Vec::new() }
    }

    fn clusters(&self, document: &Document) -> Vec<Cluster> {
        let slots: Vec<Slot> = self.initial.keys().copied().collect();
        let number = |slot: &Slot| slots.binary_search(slot).ok().map(|at| at as u32);
        let fixed =
            |slot| number(&slot).is_none().then(|| initial_values(document, slot).first())?;
        let (mut classes, mut tying) = (DisjointSets::new(slots.len()), Vec::new());
        for requirement in
            document.requirements.iter().filter(|it| !slots.is_empty() && !it.role.is_judged())
        {
            // A state that breaks a plant's invariant does not exist; one that breaks a spec's does.
            let condition = match &requirement.rule {
                Rule::Initial(condition) => written_out(condition),
                Rule::Never(never) if requirement.role == Role::Plant => match written_out(never) {
                    Expr::Any(cases) => Expr::all(cases.into_iter().map(|it| !it)),
                    never => !never,
                },
                _ => continue,
            };
            let conjuncts = if let Expr::All(list) = condition { list } else { vec![condition] };
            for conjunct in conjuncts {
                let open: Vec<_> = conjunct.slots().iter().filter_map(number).collect();
                open.windows(2).for_each(|pair| _ = classes.join(pair[0], pair[1]));
                tying.extend(open.first().map(|&first| (first, conjunct.given(&fixed))));
            }
        }
        let mut clusters: BTreeMap<u32, Cluster> = BTreeMap::new();
        for (at, &slot) in (0..).zip(&slots) {
            clusters.entry(classes.find(at)).or_default().slots.push(slot);
        }
        for (at, condition) in tying {
            clusters.entry(classes.find(at)).or_default().conditions.push(condition);
        }
        clusters.into_values().collect()
    }

    /// Every way to give the slots values that meet the conditions. `None` if there is none, or if
    /// that takes more than is left of `work`.
    fn choices(&self, cluster: &Cluster, work: &mut usize) -> Option<Vec<Vec<i64>>> {
        let counts = cluster.slots.iter().map(|slot| self.initial[slot].len() as usize);
        let combinations = counts.fold(1, usize::saturating_mul);
        let cost = cluster
            .conditions
            .iter()
            .map(Expr::size)
            .fold(cluster.slots.len(), usize::saturating_add);
        *work = work.checked_sub(combinations.saturating_mul(cost))?;
        let candidates: Vec<Vec<i64>> =
            cluster.slots.iter().map(|it| self.initial[it].iter().collect()).collect();
        let combination = |mut number: usize| {
            let mut values = vec![0; candidates.len()];
            for (value, candidates) in values.iter_mut().zip(&candidates).rev() {
                *value = candidates[number % candidates.len()];
                number /= candidates.len();
            }
            values
        };
        let is_possible = |values: &Vec<i64>| {
            let value = |slot| values[cluster.slots.partition_point(|&other| other < slot)];
            // What has no value here is left to the rules themselves.
            cluster.conditions.iter().all(|condition| condition.evaluate(&value) != Some(0))
        };
        let choices: Vec<_> = (0..combinations).map(combination).filter(is_possible).collect();
        (!choices.is_empty()).then_some(choices)
    }

    /// Narrows the slots' initial values to `choices`. One choice needs no event.
    fn add_step(
        &mut self,
        document: &mut Document,
        slots: Vec<Slot>,
        choices: Vec<Vec<i64>>,
    ) -> Fallible<()> {
        let span = document.automata[slots[0].component()].span;
        if document.events.len() + choices.len() > MAX_EVENTS {
            let name = slot_name(document, slots[0]);
            return Err(too_complex(
                span,
                format!("`{name}` has too many initial values to choose from"),
            ));
        }
        for (at, &slot) in slots.iter().enumerate() {
            let values: ValueSet = choices.iter().map(|choice| choice[at]).collect();
            let automaton = &mut document.automata[slot.component()];
            match slot {
                Slot::Variable(id) => automaton.variables[id.index].initial = values,
                Slot::State(_) => {
                    let others = values.iter().filter(|&state| state != choices[0][at]);
                    automaton.initial =
                        [choices[0][at]].into_iter().chain(others).map(|it| it as usize).collect();
                }
            }
        }
        if choices.len() > 1 {
            let mut choice = |values: Vec<i64>| {
                let words =
                    slots.iter().zip(&values).map(|(&slot, &it)| choice_name(document, slot, it));
                let name = self.names.claim(format!("start{}", words.collect::<String>()));
                document.events.push(plain_event(name, span));
                Choice { event: document.events.len() as u32 - 1, values }
            };
            let choices = choices.into_iter().map(&mut choice).collect();
            self.steps.push(StartStep { slots, choices });
        }
        Ok(())
    }
}

fn listing_work() -> usize {
    Budget::default().units(Allowance::ListingStarts) as usize
}

fn initial_values(document: &Document, slot: Slot) -> ValueSet {
    let automaton = &document.automata[slot.component()];
    match slot {
        Slot::State(_) => automaton.initial.iter().map(|&state| state as i64).collect(),
        Slot::Variable(id) => automaton.variables[id.index].initial.clone(),
    }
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

/// With its definitions written out, so that a conjunction in one ties no more than it must.
fn written_out(condition: &Expr) -> Expr {
    if condition.size() > listing_work() {
        return condition.clone();
    }
    condition.rewrite(&mut |part| match part {
        Expr::Named(definition) => Some(written_out(&definition.body)),
        _ => None,
    })
}

/// The plant that takes one event of each step, and only then lets the others happen.
fn gate(name: String, span: Span, steps: &[StartStep], used: &[bool]) -> AutomatonDecl {
    let mut gate = AutomatonDecl::new(name, span);
    (gate.role, gate.initial) = (Some(Role::Plant), vec![0]);
    let edge = |source, event, target| EdgeDecl { source, event, target, action: None, span };
    for (source, step) in steps.iter().enumerate() {
        gate.states.push(StateDecl { name: format!("step_{}", source + 1), span, marked: false });
        gate.edges
            .extend(step.choices.iter().map(|it| edge(source, it.event as usize, source + 1)));
    }
    gate.states.push(StateDecl { name: "running".into(), span, marked: true });
    let others = (0..used.len()).filter(|&event| used[event]);
    gate.edges.extend(others.map(|event| edge(steps.len(), event, steps.len())));
    gate
}
