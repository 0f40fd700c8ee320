//! The guarantees, the choice of alphabets and coordination, against the optimum of the definition.

mod engines;
mod forced;

use std::collections::BTreeSet;
use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::automata::testing::canonical;
use crate::automata::{Alphabet, Automaton, Budget, Run, project, refs};
use crate::control::testing::{
    is_nonblocking, optimum_by_definition, random_factory, random_high, random_problem,
};
use crate::control::*;
use crate::thresholds::Allowance;
use crate::thresholds::forcing::without;

fn closed_loop(problem: &AutomataProblem, supervisors: &[&Automaton]) -> Automaton {
    canonical(&[&problem.plants()[..], supervisors].concat())
}

fn blocks_after(automaton: &Automaton, run: &Run) -> bool {
    !automaton.coreachable().contains(automaton.after(run).unwrap() as usize)
}

fn outcome(problem: &AutomataProblem, high_level: HighLevel) -> SynthesisResult {
    solve(problem, &high_level, &Budget::default()).result.unwrap()
}

#[test]
fn every_guarantee_is_true_and_every_remedy_works() {
    let mut rng = Rng::with_seed(40);
    let mut seen = BTreeSet::new();
    for round in 0..2500 {
        let problem = random_problem(&mut rng, 2);
        let high = random_high(&mut rng, &problem);
        let solve = || outcome(&problem, HighLevel::Declared(high.clone()));
        let found =
            if round % 2 == 0 { solve() } else { without(Allowance::OptimumOnPlant, solve) };
        let (optimum, running) =
            (optimum_by_definition(&problem), closed_loop(&problem, &[&found.automaton()]));
        let top = project(&canonical(&problem.plants()), &high, &Budget::default()).unwrap();
        assert_eq!(found.plant_size, Some(canonical(&[&top]).size()));
        assert_eq!(found.cause.is_some(), running.is_empty());
        assert_eq!(found.nonblocking.holds(), !running.is_empty() && is_nonblocking(&running));
        if let Some(run) = found.nonblocking.witness() {
            assert!(blocks_after(&running, run));
            seen.insert("blocks".to_string());
        } else if let Answer::Holds(ground) = found.optimal {
            assert_eq!(running, optimum, "{ground:?}");
            seen.insert(format!("{ground:?}"));
            continue;
        } else {
            let lost = found.optimal.witness().unwrap();
            assert!(optimum.after(lost).is_some() && running.after(lost).is_none());
            let why = explain(&problem, &high, lost, &Budget::default()).unwrap().unwrap();
            assert!(why.optimum_allows && why.is_abstract);
            seen.insert("loses".to_string());
        }
        let mended = outcome(&problem, HighLevel::Declared(high.union(&found.remedy)));
        assert_eq!(closed_loop(&problem, &[&mended.automaton()]), optimum);
    }
    assert_eq!(seen.len(), 8, "{seen:?}");
}

#[test]
fn a_chosen_alphabet_gives_the_optimum() {
    let mut rng = Rng::with_seed(41);
    let mut abstracted = 0;
    for _ in 0..800 {
        let problem = random_problem(&mut rng, 3);
        let solution = solve(&problem, &HighLevel::Auto, &Budget::default());
        let found = solution.result.unwrap();
        assert_eq!(closed_loop(&problem, &[&found.automaton()]), optimum_by_definition(&problem));
        assert!(found.optimal.holds() && solution.conditions.moc.holds());
        abstracted += usize::from(solution.high != problem.events());
    }
    assert!(abstracted > 400, "{abstracted}");
}

#[test]
fn shrunk_alphabets_keep_the_closed_loop() {
    let mut rng = Rng::with_seed(42);
    let mut smaller = 0;
    for _ in 0..150 {
        let problem = random_problem(&mut rng, 2);
        let before = outcome(&problem, HighLevel::Flat).automaton();
        if !before.is_empty() {
            let Shrunk { high, observable, supervisor } =
                shrink(&problem, &before, true, &Budget::default()).unwrap();
            smaller += usize::from(high != problem.events());
            let attributes = EventAttributes { observable, ..problem.attributes.clone() };
            let after = outcome(
                &AutomataProblem { attributes, ..problem.clone() },
                HighLevel::Declared(high),
            )
            .automaton();
            assert_eq!(
                (closed_loop(&problem, &[&after]), after.size()),
                ((*before).clone(), supervisor)
            );
        }
    }
    assert!(smaller > 20, "{smaller}");
}

/// A supervisor for one spec, on the plants that `joins` ties to it.
fn member(
    whole: &AutomataProblem,
    spec: &Arc<Automaton>,
    joins: impl Fn(u32) -> bool,
) -> Option<(Arc<Automaton>, LocalSupervisor)> {
    let plants = AutomataNeighbourhoods::new(&whole.plants(), joins).of(spec.alphabet());
    let own: Vec<_> = plants.iter().map(|&at| whole.plants[at].clone()).collect();
    let events = Alphabet::of(refs(&own));
    let families = whole.families.iter().map(|family| family.intersection(&events)).collect();
    let problem = AutomataProblem {
        plants: own,
        specs: vec![spec.clone()],
        attributes: whole.attributes.clone(),
        families,
    };
    let supervisor = outcome(&problem, HighLevel::Auto).automaton();
    let observable = whole.attributes.observable.clone();
    let facts = LocalSupervisor { plants, events, observable, is_optimal: true };
    (!supervisor.is_empty()).then_some((supervisor, facts))
}

#[test]
fn coordinated_supervisors_are_nonblocking_and_optimal_where_they_say_so() {
    let mut rng = Rng::with_seed(44);
    let mut coordinated = 0;
    for round in 0..2500 {
        let whole =
            if round % 5 == 0 { random_problem(&mut rng, 4) } else { random_factory(&mut rng) };
        let is_self_contained = round % 4 > 0;
        let joins = |event| is_self_contained && !whole.attributes.can_disable(event);
        let members: Option<(Vec<_>, Vec<_>)> =
            whole.specs.iter().map(|spec| member(&whole, spec, joins)).collect();
        let optimum =
            supremal(&whole.plants(), &whole.specs(), &whole.attributes, &Budget::default())
                .unwrap();
        let task = members.map(|(all, members)| {
            (together(&whole, &all, &members, true, &Budget::default()), all)
        });
        let Some((found, supervisors)) = task.filter(|(found, _)| !found.cannot_coordinate) else {
            assert!(optimum.is_empty() || !is_self_contained);
            continue;
        };
        let added = found.coordinators.iter().map(|coordinator| &coordinator.supervisor);
        let all: Vec<_> = refs(&supervisors).into_iter().chain(added).collect();
        let running = closed_loop(&whole, &all);
        assert!(found.nonblocking.holds() && is_nonblocking(&running));
        // A controllable and normal language is its own supremal sublanguage.
        let own = supremal(&whole.plants(), &[&running], &whole.attributes, &Budget::default());
        assert_eq!(own.unwrap(), running);
        assert_eq!(found.optimal.holds(), running == optimum);
        assert!(found.optimal.holds() || !is_self_contained);
        coordinated += usize::from(!found.coordinators.is_empty());
    }
    assert!(coordinated > 50, "{coordinated}");
}
