//! Every run that the engine gives is replayed on the plain automata.

use super::*;
use crate::control::{Cause, Chain, ChainEnd};
use crate::thresholds::Allowance;
use crate::thresholds::forcing::Threshold;

pub const SHORTEST: Threshold = Threshold::Work(Allowance::ShortestSymbolicRun);

impl Case {
    /// Where a run leads if it is legal and no fault.
    fn legal_end(&self, run: &[Event]) -> Option<State> {
        self.legal
            .automaton
            .after(run)
            .filter(|&state| self.legal.configurations[state as usize].is_some())
    }

    /// Runs of the optimum, each extended by a step of the plant.
    fn boundary(&self) -> Vec<Run> {
        let (mut runs, mut found) = (vec![Run::new()], HashMap::new());
        for at in 0.. {
            let Some(run) = runs.get(at).cloned() else { break };
            let Some(states) = self.plant.after(&run).zip(self.optimum.after(&run)) else {
                continue;
            };
            if found.insert(states, ()).is_none() {
                runs.extend(
                    self.plant
                        .edges(states.0)
                        .iter()
                        .map(|edge| [&run[..], &[edge.event]].concat()),
                );
            }
        }
        runs
    }

    fn check_chain(&self, mut run: Run, chain: &Chain) {
        let observed = &self.problem.observable;
        for cause in &chain.causes {
            match cause {
                Cause::Forced(event) => {
                    assert!(!self.problem.can_disable(*event));
                    run.push(*event);
                }
                Cause::Alike(other) => {
                    assert_eq!(observed.project(&run), observed.project(other));
                    run.clone_from(other);
                }
                Cause::Detour(way) => run.extend(way),
            }
            assert!(self.plant.after(&run).is_some() && self.optimum.after(&run).is_none());
        }
        assert_eq!(run, chain.run);
        match chain.end {
            ChainEnd::Forbidden => {
                // The start events so far may have no completion at all.
                let is_unstarted = |state: State| {
                    let configuration = self.legal.configurations[state as usize].as_ref();
                    !Stepper::new(self.system()).has_started(configuration.unwrap())
                };
                assert!(self.legal_end(&run).is_none_or(is_unstarted));
                assert!(
                    run.split_last().is_none_or(|(_, before)| self.legal_end(before).is_some()
                        || before.iter().all(|&it| it >= EVENTS))
                );
            }
            ChainEnd::Blocks => {
                assert!(!self.legal.automaton.coreachable()[self.legal_end(&run).unwrap() as usize])
            }
        }
    }
}

#[test]
fn a_refusal_is_explained_by_a_chain_of_real_runs() {
    let (mut rng, mut kinds) = (Rng::with_seed(4), BTreeSet::new());
    for round in 0..rounds(1000) {
        if round >= rounds(120) && kinds.len() == 5 {
            break;
        }
        let (case, budget) = (Case::random(&mut rng, round), Budget::default());
        forced(round, || {
            let mut synthesis = Synthesis::new(&case.problem, &budget).unwrap();
            let mut runs = case.boundary();
            rng.shuffle(&mut runs);
            for run in runs.into_iter().take(10) {
                let explained = synthesis.explain(&run).unwrap();
                assert_eq!(explained.is_none(), case.optimum.after(&run).is_some(), "{run:?}");
                let Some((start, chain)) = explained else { continue };
                assert!(start.starts_with(&run));
                kinds.extend(chain.causes.iter().map(|it| format!("{it:?}")[..5].to_owned()));
                kinds.insert(format!("{:?}", chain.end));
                case.check_chain(start, &chain);
            }
            for event in synthesis.solution().unwrap().never_allowed.iter() {
                let run = synthesis.find_refusal(event).unwrap().unwrap();
                assert!(run.ends_with(&[event]) && case.plant.after(&run).is_some());
                assert!(case.optimum.after(&run[..run.len() - 1]).is_some());
            }
        });
    }
    assert_eq!(kinds.len(), 5, "{kinds:?}");
    assert!(!never_forced().contains(&SHORTEST));
}

#[test]
fn the_state_space_is_that_of_step() {
    let (mut rng, mut blocking) = (Rng::with_seed(5), 0);
    for round in 0..rounds(120) {
        let (case, budget) = (Case::random(&mut rng, round), Budget::default());
        let (Behaviour { automaton, configurations }, stepper) =
            (&case.legal, Stepper::new(case.system()));
        let started = |&state: &State| {
            configurations[state as usize].as_ref().is_some_and(|it| stepper.has_started(it))
        };
        let states: Vec<State> = automaton.states().filter(started).collect();
        let coreachable = automaton.coreachable();
        forced(round, || {
            let mut space =
                StateSpace::new(&case.problem.system, &case.problem.members(), &budget).unwrap();
            assert_eq!(space.states(), Ok(case.count(configurations.iter().flatten())));

            let block = space
                .find_block()
                .unwrap()
                .map(|run| coreachable[case.legal_end(&run).unwrap() as usize]);
            assert_eq!(block, states.iter().any(|&it| !coreachable[it as usize]).then_some(false));
            blocking += usize::from(block.is_some());

            let edges = states.iter().flat_map(|&state| automaton.edges(state));
            let possible: Alphabet =
                edges.filter(|edge| started(&edge.target)).map(|edge| edge.event).collect();
            assert_eq!(space.possible_events().as_ref(), Ok(&possible));
            let run = space
                .find_event(0)
                .unwrap()
                .map(|run| run.ends_with(&[0]) && case.legal_end(&run).is_some());
            assert_eq!(run, possible.contains(0).then_some(true));

            let home = Expr::in_state(0, 0, case.system().components[0].graph.state_count() as u32);
            let is_home = |state: State| {
                started(&state) && home.holds(configurations[state as usize].as_ref().unwrap())
            };
            let away = space
                .find_state(&!home.clone())
                .unwrap()
                .map(|run| is_home(case.legal_end(&run).unwrap()));
            assert_eq!(away, states.iter().any(|&it| !is_home(it)).then_some(false));

            if let Some(run) = space.find_fault().unwrap() {
                assert!(case.legal_end(&run).is_none());
            }
            if let Some(run) =
                space.find_objection(&case.problem.specs, case.plant.alphabet()).unwrap()
            {
                assert!(automaton.after(&run).is_none());
            } else if configurations.iter().all(Option::is_some)
                && case.system().start_events().is_empty()
            {
                let faultless = |it: &Automaton| canonical(&[&it.clone().mark_all()]);
                assert!(
                    faultless(automaton) == faultless(&case.plant)
                        || !behaviour(case.system(), &[], 300)
                            .unwrap()
                            .configurations
                            .iter()
                            .all(Option::is_some)
                );
            }
        });
    }
    assert!(blocking > 12, "{blocking}");
}
