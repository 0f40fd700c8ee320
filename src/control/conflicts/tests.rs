use fastrand::Rng;

use super::remedies::changed;
use super::*;
use crate::automata::testing::random_subset;
use crate::automata::{Alphabet, Automaton};
use crate::control::explicit::supremal;
use crate::control::{ChainEnd, EventAttributes};
use crate::system::Stepper;
use crate::system::testing::{EVENTS, behaviour, random_seen_starts, random_system};
use crate::thresholds::forcing::{Threshold, forced_among, never_forced};

fn subsets_of(count: usize) -> impl Iterator<Item = Vec<usize>> {
    (0..1 << count).map(move |bits: u32| (0..count).filter(|at| bits >> at & 1 == 1).collect())
}

#[test]
fn the_subset_that_is_found_is_a_smallest_one() {
    let (mut rng, mut improved) = (Rng::with_seed(1), 0);
    for _ in 0..300 {
        let count = rng.usize(1..9);
        let mut random_core = || {
            let size = rng.usize(1..5);
            rng.choose_multiple(0..count, size)
        };
        let cores: Vec<_> = (0..3).map(|_| random_core()).collect();
        let conflicts =
            |set: &[usize]| Some(cores.iter().any(|core| core.iter().all(|it| set.contains(it))));
        let minimal = subsets::minimal(&Vec::from_iter(0..count), &conflicts).unwrap();
        let smaller = subsets::smaller(count, minimal.len(), &conflicts);
        improved += usize::from(smaller.is_some());
        let found = smaller.unwrap_or(minimal);
        let conflicting = subsets_of(count).filter(|set| conflicts(set) == Some(true));
        assert_eq!(conflicts(&found), Some(true));
        assert_eq!(Some(found.len()), conflicting.map(|set| set.len()).min());
    }
    assert!(improved > 10, "{improved}");
    assert_eq!(subsets::minimal(&[0, 1, 2], &|_| Some(false)), None);
}

/// By the definition of a step. `None` if the problem is too large.
fn optimum(problem: &SystemProblem) -> Option<Automaton> {
    let system = &problem.system;
    let (plant, legal) = (behaviour(system, &[], 100)?, behaviour(system, &problem.specs, 100)?);
    let attributes = EventAttributes {
        controllable: problem.controllable.union(&system.start_events()),
        observable: problem.observable.clone(),
    };
    supremal(&[&plant.automaton], &[&legal.automaton], &attributes, &Budget::default()).ok()
}

/// Few of them fail for the plants' sake alone.
fn unsolvable(rng: &mut Rng) -> SystemProblem {
    loop {
        let events = (0..EVENTS).collect();
        let (controllable, observable) =
            (random_subset(rng, &events, 0.5), random_subset(rng, &events, 0.8));
        let system = random_system(rng, 3);
        let observable = observable.union(&random_seen_starts(rng, &system));
        let problem = SystemProblem::whole(system, controllable, observable);
        let lenient = || optimum(&relaxed(&problem, demands(&problem)));
        if optimum(&problem).is_some_and(|it| it.is_empty())
            && lenient().is_some_and(|it| !it.is_empty() || rng.u8(..30) == 0)
        {
            return problem;
        }
    }
}

/// The engines' own thresholds have their own tests, and would make these trials slow.
fn forced<T>(round: usize, task: impl FnOnce() -> T) -> T {
    forced_among(Threshold::is_of_diagnosis, round, task)
}

#[test]
fn conflicts_and_remedies_agree_with_the_definitions() {
    let (mut rng, mut conflicts, mut mended) = (Rng::with_seed(2), 0, 0);
    for round in 0..80 {
        let problem = unsolvable(&mut rng);
        let all = demands(&problem);
        let statements: Vec<_> = all.iter().map(|&demand| vec![demand]).collect();
        let is_solvable = |kept: &[usize]| {
            let dropped = (0..all.len()).filter(|at| !kept.contains(at)).map(|at| all[at]);
            optimum(&relaxed(&problem, dropped)).map(|it| !it.is_empty())
        };
        let found = forced(round, || conflict(&problem, &statements, &Budget::default()));
        if let Some(Conflict { statements, .. }) = found {
            assert_ne!(is_solvable(&statements), Some(true), "{round}");
            for at in 0..statements.len() {
                let fewer = [&statements[..at], &statements[at + 1..]].concat();
                assert_ne!(is_solvable(&fewer), Some(false), "{round}");
            }
            conflicts += 1;
        }
        let families = Families {
            events: (0..EVENTS).map(|event| Alphabet::from_iter([event])).collect(),
            specs: problem.specs.iter().map(|&spec| vec![spec]).collect(),
        };
        for remedy in forced(round, || remedies(&problem, &families, &[], &Budget::default())) {
            let Some(supervisor) = optimum(&changed(&problem, &remedy.changes)) else { continue };
            let events: Alphabet = supervisor.transitions().map(|(_, event, _)| event).collect();
            assert!(!supervisor.is_empty(), "{round}");
            assert_eq!(events.filter(|event| event < EVENTS), remedy.allowed.events, "{round}");
            mended += 1;
        }
    }
    assert!(conflicts > 40 && mended > 10, "{conflicts} {mended}");
    let unforced: Vec<_> = never_forced().into_iter().filter(Threshold::is_of_diagnosis).collect();
    assert_eq!(unforced, []);
}

#[test]
fn an_obstacle_is_a_legal_way_but_for_its_last_step() {
    let (mut rng, mut seen) = (Rng::with_seed(3), 0);
    while seen < 3 {
        let problem = unsolvable(&mut rng);
        let cause = trial::cause(&problem, &[], &Budget::default()).unwrap().unwrap();
        let Some(obstacle) = cause.obstacle else { continue };
        assert_eq!(cause.chain.end, ChainEnd::Blocks);
        assert_eq!(obstacle.witness, [&cause.chain.run[..], &obstacle.way].concat());
        let stepper = Stepper::new(&problem.system);
        for (at, &event) in obstacle.witness.iter().enumerate() {
            let objections =
                stepper.step(&stepper.after(&obstacle.witness[..at]), event).objections;
            assert!(!objections.iter().any(|it| stepper.prevents(it)));
            assert_eq!(objections.is_empty(), at + 1 < obstacle.witness.len());
        }
        seen += 1;
    }
}
