//! Whole compilations of random models, on each engine and each way that `auto` takes, against the
//! definitions. `ROUNDS=40 cargo test --lib agreement` takes 5,000 models.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::random_models::RandomModel;
use super::*;
use crate::automata::testing::canonical;
use crate::automata::{Alphabet, Automaton, Event, Run, State};
use crate::control::testing::{AutomataProblem, optimum_by_definition};
use crate::control::{Engine, EventAttributes};
use crate::database::front;
use crate::diagnostics::Diagnostic;
use crate::model::{High, Model};
use crate::outcome::{
    Controllers, Options, Outcome, Purpose, Recheck, Rechecked, Solved, stated_specs,
};
use crate::system::testing::{Behaviour, behaviour, rounds};
use crate::system::{ComponentId, System};
use crate::thresholds::Allowance;
use crate::thresholds::forcing::forced_past;
use crate::verify::Method;
use crate::verify::tests::definitions::Definitions;

const MOST_STATES: usize = 150;

/// The meaning of a model, with no regard to the order of its start events: a start is one event for
/// what a supervisor sees of it, which it may disable, and then a hidden one for the rest.
struct Reference<'m> {
    model: &'m Model,
    /// Each start with those two events. Empty if the start events are taken one by one.
    starts: Vec<(Run, [Event; 2])>,
    optimum: Automaton,
}

impl<'m> Reference<'m> {
    fn new(model: &'m Model, observed: &Alphabet) -> Option<Self> {
        let (system, mut runs) = (&*model.system, vec![Run::new()]);
        for (.., step) in system.start_steps() {
            let longer =
                |run: &Run| Vec::from_iter(step.events().map(|it| [&run[..], &[it]].concat()));
            runs = runs.iter().flat_map(longer).collect();
        }
        let views = model.supervisors.iter().map(Some).chain([None]);
        if views.into_iter().any(|it| !system.starts_in_one_step(&model.observed_by(it))) {
            runs.clear();
        }
        let (first, count) = (model.events.len() as Event, runs.len() as Event);
        let mut classes = BTreeMap::new();
        let number = |(at, run): (Event, Run)| {
            let class = *classes.entry(observed.project(&run)).or_insert(first + at);
            (run, [class, first + count + at])
        };
        let starts = (0..).zip(runs).map(number).collect();
        let mut this = Self { model, starts, optimum: Automaton::neutral() };
        let refusable =
            system.start_events().intersection(observed).union(&(first..first + count).collect());
        let attributes = EventAttributes {
            controllable: model.events_where(|it| it.controllable).union(&refusable),
            observable: observed.union(&refusable),
        };
        let plant = this.runs(system, &[], MOST_STATES)?;
        let legal = this.runs(system, &stated_specs(model), MOST_STATES)?;
        this.optimum = match plant.is_empty() || legal.is_empty() {
            true => Automaton::empty(plant.alphabet().clone()),
            false => {
                let (plants, specs) = (vec![plant.into()], vec![legal.into()]);
                optimum_by_definition(&AutomataProblem {
                    plants,
                    specs,
                    attributes,
                    families: Vec::new(),
                })
            }
        };
        Some(this)
    }

    fn runs(&self, system: &System, specs: &[ComponentId], most: usize) -> Option<Automaton> {
        let Behaviour { automaton, configurations } = behaviour(system, specs, most)?;
        if self.starts.is_empty() {
            return Some(canonical(&[&automaton]));
        }
        let start_events = system.start_events();
        let added: Alphabet = self.starts.iter().flat_map(|it| it.1).collect();
        let events = automaton.alphabet().difference(&start_events).union(&added);
        if automaton.is_empty() {
            return Some(Automaton::empty(events));
        }
        // State 0 is new, and the next ones are those after the first event of a start.
        let (first, shift) = (self.model.events.len() as Event, 1 + self.starts.len() as State);
        let steps = automaton.transitions().filter(|it| !start_events.contains(it.1));
        let mut edges: BTreeSet<_> =
            steps.map(|(a, event, b)| (a + shift, event, b + shift)).collect();
        for (run, [class, member]) in &self.starts {
            let step = |state: State, &event: &Event| match configurations[state as usize] {
                Some(_) => automaton.target(state, event),
                None => Some(state),
            };
            if let Some(end) = run.iter().try_fold(0, step) {
                edges.extend([
                    (0, *class, 1 + class - first),
                    (1 + class - first, *member, end + shift),
                ]);
            }
        }
        let is_marked = |state: State| state >= shift && automaton.is_marked(state - shift);
        let count = automaton.state_count() + shift as usize;
        Some(canonical(&[&Automaton::from_transitions(&events, count, edges, is_marked)]))
    }

    fn closed_loop(&self, outcome: &Outcome) -> Automaton {
        let (mut system, mut specs) = ((*self.model.system).clone(), stated_specs(self.model));
        for supervisor in &outcome.supervisors {
            specs.extend(supervisor.existing().unwrap().append_to(&mut system));
        }
        self.runs(&system, &specs, usize::MAX).unwrap()
    }
}

fn has_supervisor(text: &RandomModel) -> bool {
    let (db, root) = text.open();
    let model = &front(&db, root).model;
    Reference::new(model, &model.observed_by(None)).is_some_and(|it| it.optimum.state_count() > 3)
}

/// What came of one build.
#[derive(PartialEq)]
enum Built {
    ClosedLoop(Automaton),
    Refused,
    /// A threshold that was lowered cut it short.
    GivenUp,
}

/// Fails on any claim that is false.
fn checked_build(
    text: &RandomModel,
    options: Options,
    kinds: &mut Vec<&str>,
) -> Option<(Built, Outcome)> {
    let (db, root) = text.open();
    let model = &front(&db, root).model;
    let case = format!("{options:?} {text}");
    let mut outcome = analyse(&db, root, options);
    outcome.diagnostics.retain(|it| it.code.name != "property-violated");
    kinds.extend(outcome.diagnostics.iter().map(|it| it.code.name));
    kinds.extend(outcome.supervisors.iter().map(|it| it.solution.engine.name()));
    let has = |code: &str| outcome.diagnostics.iter().any(|it| it.code.name == code);
    assert!(!has("internal-error"), "{case}");
    let is_undecided = |it: &Diagnostic| it.is_error() && it.message.starts_with("it is not known");
    if has("limit-exceeded") || has("too-large") || outcome.diagnostics.iter().any(is_undecided) {
        return Some((Built::GivenUp, outcome));
    }
    let is_abstracted = !options.flat
        && (model.events.iter().any(|it| it.high)
            || model.supervisors.iter().any(|it| matches!(it.high, High::Listed(_))));
    let is_optimum = !is_abstracted && model.supervisors.is_empty();
    let observed = if model.supervisors.is_empty() {
        model.observed_by(None)
    } else {
        outcome.observed.clone()
    };
    let reference = Reference::new(model, &observed)?;
    if outcome.has_errors() {
        let errors = Vec::from_iter(outcome.diagnostics.iter().map(|it| it.code.name));
        assert!(!is_optimum || reference.optimum.is_empty(), "{errors:?} are wrong: {case}");
        return Some((Built::Refused, outcome));
    }
    let running = reference.closed_loop(&outcome);
    kinds.push(if running.state_count() > 4 { "large closed loop" } else { "small closed loop" });
    assert!(!running.is_empty() && running.coreachable().is_full(), "it blocks: {case}");
    assert!(canonical(&[&running, &reference.optimum]) == running, "it allows too much: {case}");
    let optimal = &outcome.together.as_ref().unwrap().optimal;
    assert!(
        !(optimal.holds() || is_optimum) || running == reference.optimum,
        "it loses runs: {case}"
    );
    assert!(
        optimal.witness().is_none() || running != reference.optimum,
        "it loses nothing: {case}"
    );
    for guards in outcome.supervisors.iter().filter_map(Solved::guards) {
        assert!(
            guards.start.slots().is_disjoint(&model.system.hidden_at_start(&observed)),
            "{case}"
        );
    }
    kinds.extend((!model.system.hidden_at_start(&observed).is_empty()).then_some("hidden start"));
    kinds.extend(outcome.supervisors.iter().any(|it| it.is_coordinator()).then_some("coordinator"));
    let purpose = Purpose::Build(Recheck::Always);
    verification::second_opinion(&db, root, Options { purpose, ..options }, &mut outcome);
    assert!(
        outcome.rechecked != Some(Rechecked::Refuted),
        "{:?} {case}",
        outcome.diagnostics.last()
    );
    Some((Built::ClosedLoop(running), outcome))
}

/// Whether it was small enough for the reference.
fn check_builds(text: &RandomModel, round: usize, kinds: &mut Vec<&str>) -> Option<()> {
    let controllers = [Controllers::Quick, Controllers::Thorough][round % 2];
    let options = Options {
        flat: round % 4 == 1,
        modular: round % 3 == 2,
        controllers,
        ..Options::default()
    };
    let (explicit, first) =
        checked_build(text, Options { engine: Engine::Explicit, ..options }, kinds)?;
    let (symbolic, second) =
        checked_build(text, Options { engine: Engine::Symbolic, ..options }, kinds)?;
    assert!(explicit != Built::GivenUp && symbolic != Built::GivenUp, "{options:?} {text}");
    // `--modular` gives an abstraction to other plants and to parts of a spec on automata.
    let problems = |it: &Outcome| {
        let stated = it.supervisors.iter().filter(|it| !it.is_coordinator());
        Vec::from_iter(stated.map(|it| (it.name().to_owned(), it.request.problem.events.clone())))
    };
    let is_abstracted =
        |it: &Outcome| it.supervisors.iter().any(|it| it.request.problem.abstraction().is_some());
    if problems(&first) == problems(&second) || !is_abstracted(&first) && !is_abstracted(&second) {
        assert!(explicit == symbolic, "the engines differ: {options:?} {text}");
    }
    if options.flat && !options.modular && explicit != Built::Refused {
        let states = |it: &Outcome| {
            Vec::from_iter(it.supervisors.iter().map(|it| it.closed_loop_states.clone()))
        };
        assert_eq!(states(&first), states(&second), "{text}");
    }
    let choices = [Allowance::PromptUnfolding, Allowance::PromptExplicit, Allowance::SymbolicNotes];
    forced_past(&choices[round / 3 % 3..][..1], round, || checked_build(text, options, kinds));
    Some(())
}

fn check_verification(text: &RandomModel, round: usize, kinds: &mut Vec<&str>) {
    for (engine, method) in
        [(Engine::Explicit, Method::Explicit), (Engine::Symbolic, Method::Symbolic)]
    {
        let (db, root) = text.open();
        let options = Options { engine, ..Options::default() };
        let outcome = verify(&db, root, options);
        let found = outcome.verification.unwrap();
        let Some(definitions) = Definitions::new(&found.task, MOST_STATES) else { return };
        kinds.extend(outcome.diagnostics.iter().map(|it| it.code.name));
        definitions.check(&found.verdicts, false, (round, method));
    }
}

#[test]
fn both_engines_agree_with_the_definitions_on_whole_models() {
    let (mut kinds, mut checked, mut round) = (Vec::new(), 0, 0);
    // A failure names its round, and `FIRST_ROUND` starts there.
    round += std::env::var("FIRST_ROUND").map_or(0, |it| it.parse().unwrap());
    while checked < rounds(125) || !kinds.contains(&"coordinator") {
        let text = RandomModel::preferring(&mut Rng::with_seed(round as u64), has_supervisor);
        println!("round {round}");
        if check_builds(&text, round, &mut kinds).is_some() {
            check_verification(&text, round, &mut kinds);
            checked += 1;
        }
        round += 1;
    }
    let mut counts = BTreeMap::<_, usize>::new();
    kinds.into_iter().for_each(|kind| *counts.entry(kind).or_default() += 1);
    println!("{checked} models: {counts:?}");

    let wanted = [
        "explicit",
        "symbolic",
        "hidden start",
        "restricted-start",
        "no-supervisor",
        "step-out-of-range",
        "not-observable",
        "refused-start",
        "controller-too-strict",
    ];
    assert!(wanted.iter().all(|kind| counts.contains_key(kind)));
}
