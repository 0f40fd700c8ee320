//! Splits a task into conjuncts, and builds a part for those over each set of machines.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::explore::explore;
use super::job::{Job, Objective, Stopped};
use super::tracker::{Tracker, observe};
use super::{Origin, Part, Tracking};
use crate::automata::{Alphabet, Automaton, Budget, Event, Limited, State};
use crate::system::{ComponentId, Expr, Slot, ValueSet};

/// Conjuncts that read the same machines.
#[derive(Default)]
struct Bundle {
    conjuncts: Vec<Expr>,
    numbers: FxHashMap<Expr, usize>,
    /// For `allow`, the conjuncts that each event needs.
    needs: BTreeMap<Event, BTreeSet<usize>>,
}

type Bundles = BTreeMap<BTreeSet<ComponentId>, Bundle>;

pub fn build(job: &Job, budget: &Budget) -> Result<Vec<Part>, Stopped> {
    let mut bundles = Bundles::new();
    match &job.task {
        Objective::Follow => return Ok(vec![follow(job, budget)?]),
        Objective::FindClash => return observe(job, job.owner, budget).map(|_| Vec::new()),
        Objective::Never(condition, plants) => {
            let faults = plants.iter().filter_map(|&id| {
                let machine = job.machine(id);
                Some(Expr::in_state(id, machine.fault?, machine.graph.state_count() as u32))
            });
            let kept = Expr::any([!on_machines(condition, job, budget)?].into_iter().chain(faults));
            add(&mut bundles, clauses_of(kept.normal_form(true), budget)?, None);
        }
        Objective::Marked(condition) => {
            let condition = on_machines(condition, job, budget)?.normal_form(true);
            add(&mut bundles, clauses_of(condition, budget)?, None);
        }
        Objective::Allow(clauses) => {
            let mut sources = Sources::default();
            let own = job.machines.get(&job.owner).map(|machine| &machine.graph);
            for (events, condition, states) in clauses {
                let elsewhere = states.clone().zip(own).map(|(states, graph)| !Expr::InState {
                    component: job.owner,
                    states,
                    count: graph.state_count() as u32,
                });
                let condition = on_machines(condition, job, budget)?;
                let condition =
                    Expr::any([condition].into_iter().chain(elsewhere)).normal_form(true);
                for event in events.iter() {
                    let rest = sources.assume(job, event, &condition, budget)?;
                    let conjuncts = clauses_of(rest, budget)?;
                    if conjuncts.is_empty() && !own.is_some_and(|it| it.alphabet().contains(event))
                    {
                        // Always allowed, but still one of the statement's events.
                        bundles.entry(BTreeSet::new()).or_default().needs.entry(event).or_default();
                    }
                    add(&mut bundles, conjuncts, Some(event));
                }
            }
        }
    }
    let build = |(machines, bundle)| part(job, &Vec::from_iter(machines), &bundle, budget);
    bundles.into_iter().map(build).collect()
}

/// The condition with its definitions written out, and with each part that reads one component as
/// a test of that machine's state. Variables remain where several components are compared.
fn on_machines(condition: &Expr, job: &Job, budget: &Budget) -> Limited<Expr> {
    let bytes = condition.size().saturating_mul(size_of::<Expr>());
    budget.advance(bytes.min(u32::MAX as usize), 0, bytes)?;
    let mut result = Ok(());
    let rewritten = condition.rewrite(&mut |part| {
        let components = Vec::from_iter(part.components());
        let machine = components.first().map(|&id| job.machine(id));
        match (&components[..], machine, part) {
            ([], ..) => Some(part.given(&|_| None)),
            (_, Some(machine), Expr::InState { .. }) if !machine.has_variables() => None,
            (_, _, Expr::Not(_) | Expr::All(_) | Expr::Any(_)) => None,
            (&[component], Some(machine), _) if part.is_condition() => {
                let count = machine.graph.state_count();
                result = result.clone().and(budget.charge(count.saturating_mul(part.size())));
                let holds = |&state: &State| part.holds(&|slot| machine.value(state, slot));
                let states = machine.graph.states().take_while(|_| result.is_ok()).filter(holds);
                let states = states.map(i64::from).collect();
                Some(Expr::InState { component, states, count: count as u32 })
            }
            (_, _, Expr::Named(definition)) => {
                let body = on_machines(&definition.body, job, budget);
                Some(body.map_err(|limit| result = Err(limit)).unwrap_or(Expr::FALSE))
            }
            _ => None,
        }
    });
    result.map(|()| rewritten)
}

/// Conditions that together say the same as one in normal form. `a or (b and c)` gives `a or b`
/// and `a or c`; a disjunction of several conjunctions stays whole, since it would multiply out.
fn clauses_of(condition: Expr, budget: &Budget) -> Limited<Vec<Expr>> {
    let is_all = |part: &Expr| matches!(part, Expr::All(_));
    let (mut pending, mut found) = (vec![condition], Vec::new());
    while let Some(condition) = pending.pop() {
        match condition {
            Expr::Bool(true) => {}
            Expr::All(parts) => pending.extend(parts.into_iter().rev()),
            Expr::Any(parts) if parts.iter().filter(|part| is_all(part)).count() == 1 => {
                let (all, rest): (Vec<_>, Vec<_>) = parts.into_iter().partition(is_all);
                let Some(Expr::All(factors)) = all.into_iter().next() else { continue };
                for factor in factors.into_iter().rev() {
                    budget.charge(rest.iter().map(bytes).sum())?;
                    pending.push(Expr::any(rest.iter().cloned().chain([factor])).normal_form(true));
                }
            }
            other => found.push(other),
        }
    }
    Ok(found)
}

/// Charged as work for each copy, which bounds the memory that conditions take.
fn bytes(condition: &Expr) -> usize {
    let mut bytes = 32;
    if let Expr::InState { states, .. } = condition {
        bytes += size_of_val(states.ranges());
    }
    condition.for_each_operand(|operand| bytes += self::bytes(operand));
    bytes
}

fn add(bundles: &mut Bundles, found: Vec<Expr>, event: Option<Event>) {
    for conjunct in found {
        let Bundle { conjuncts, numbers, needs } =
            bundles.entry(conjunct.components()).or_default();
        let number = *numbers.entry(conjunct).or_insert_with_key(|conjunct| {
            conjuncts.push(conjunct.clone());
            conjuncts.len() - 1
        });
        if let Some(event) = event {
            needs.entry(event).or_default().insert(number);
        }
    }
}

/// The states in which a machine has an edge for an event, and the other states.
#[derive(Default)]
struct Sources(FxHashMap<(ComponentId, Event), (ValueSet, ValueSet)>);

impl Sources {
    /// Decides each test whose outcome is the same wherever the event can happen at all.
    fn assume(
        &mut self,
        job: &Job,
        event: Event,
        condition: &Expr,
        budget: &Budget,
    ) -> Limited<Expr> {
        let mut work = bytes(condition);
        let rest = condition.rewrite(&mut |part| {
            let Expr::InState { component, states, count } = part else { return None };
            let (machine, graph) = (job.machine(*component), &job.machine(*component).graph);
            if !job.is_enforced(*component, machine) || !graph.alphabet().contains(event) {
                return None;
            }
            let (sources, others) = self.0.entry((*component, event)).or_insert_with(|| {
                work += graph.state_count();
                let sources = graph.states().filter(|&state| graph.target(state, event).is_some());
                let sources: ValueSet = sources.map(i64::from).collect();
                (sources.clone(), sources.complement(*count))
            });
            let is_true = sources.is_subset(states);
            (is_true || states.is_subset(others)).then_some(Expr::Bool(is_true))
        });
        budget.charge(work)?;
        Ok(rest.normal_form(true))
    }
}

/// Adds the largest parts of `expr` that read one machine: what its tracker must know.
fn add_questions<'a>(expr: &'a Expr, questions: &mut BTreeMap<ComponentId, Vec<&'a Expr>>) {
    match (Vec::from_iter(expr.components()).as_slice(), expr) {
        ([], _) => {}
        (&[only], _) => questions.entry(only).or_default().push(expr),
        _ => expr.for_each_operand(|operand| add_questions(operand, questions)),
    }
}

/// The value of a slot in a condition that is [`on_machines`].
pub fn value_in(job: &Job, slot: Slot, state: State) -> i64 {
    match slot {
        Slot::State(_) => state.into(),
        Slot::Variable(id) => job.machine(id.component).value(state, slot),
    }
}

fn part(job: &Job, machines: &[usize], bundle: &Bundle, budget: &Budget) -> Result<Part, Stopped> {
    let mut questions = BTreeMap::new();
    bundle.conjuncts.iter().for_each(|conjunct| add_questions(conjunct, &mut questions));
    let trackers =
        questions.iter().map(|(&id, questions)| Tracker::new(job, id, questions, budget));
    let trackers = trackers.collect::<Result<Vec<_>, _>>()?;
    let watched = trackers.iter().flat_map(|tracker| tracker.automaton.alphabet().iter());
    let alphabet: Alphabet = watched.chain(bundle.needs.keys().copied()).collect();

    let tests = |conjunct: &Expr| {
        let mut count = 0;
        conjunct.for_each_slot(&mut |_| count += 1);
        count
    };
    let costs: Vec<usize> = bundle.conjuncts.iter().map(tests).collect();
    let total_cost: usize = costs.iter().sum();
    let holds = |conjunct: usize, tuple: &[State]| {
        bundle.conjuncts[conjunct].holds(&|slot: Slot| {
            let at = machines.partition_point(|&other| other < slot.component());
            value_in(job, slot, trackers[at].representative(tuple[at]))
        })
    };
    let all_hold = |tuple: &[State]| (0..costs.len()).all(|conjunct| holds(conjunct, tuple));
    let step = |current: &[State], event, next: &mut [State]| {
        for (state, tracker) in next.iter_mut().zip(&trackers) {
            *state = tracker.next(*state, event);
        }
        if let Some(needs) = bundle.needs.get(&event) {
            budget.charge(needs.iter().map(|&conjunct| costs[conjunct]).sum())?;
            return Ok(needs.iter().all(|&conjunct| holds(conjunct, current)));
        }
        if matches!(job.task, Objective::Allow(_)) || current == next {
            return Ok(true);
        }
        budget.charge(total_cost)?;
        Ok(!matches!(job.task, Objective::Never(..)) || all_hold(next))
    };
    let is_marked = |tuple: &[State]| !matches!(job.task, Objective::Marked(_)) || all_hold(tuple);
    let is_broken = matches!(job.task, Objective::Never(..)) && !all_hold(&vec![0; trackers.len()]);
    let explored = if is_broken {
        (Automaton::empty(alphabet), Vec::new())
    } else {
        explore(trackers.len(), alphabet, budget, step, is_marked)?
    };
    Ok(tracked_part(job, explored, machines.iter().copied().zip(trackers)))
}

/// Whether any guard holds is left to the parts of the guards.
fn follow(job: &Job, budget: &Budget) -> Result<Part, Stopped> {
    let tracker = Tracker::new(job, job.owner, &[], budget)?;
    let graph = &job.machine(job.owner).graph;
    let step = |current: &[State], event, next: &mut [State]| {
        next[0] = tracker.next(current[0], event);
        Ok(graph.follow(tracker.representative(current[0]), event).is_some())
    };
    let is_marked = |tuple: &[State]| graph.is_marked(tracker.representative(tuple[0]));
    let alphabet = graph.alphabet().union(tracker.automaton.alphabet());
    let explored = explore(1, alphabet, budget, step, is_marked)?;
    Ok(tracked_part(job, explored, [(job.owner, tracker)]))
}

/// The caller knows its origin.
fn tracked_part(
    job: &Job,
    (automaton, tuples): (Automaton, Vec<State>),
    trackers: impl IntoIterator<Item = (ComponentId, Tracker)>,
) -> Part {
    let tracked = |(id, tracker): (_, Tracker)| (id, job.machines[&id].clone(), tracker.classes);
    let trackers = trackers.into_iter().map(tracked).collect();
    let tracking = Arc::new(Tracking::Product { trackers, tuples });
    Part { automaton: Arc::new(automaton), origin: Origin::States, tracking }
}
