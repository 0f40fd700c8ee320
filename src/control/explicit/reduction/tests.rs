use fastrand::Rng;

use super::*;
use crate::automata::testing::{canonical, random_automaton, random_subset};

struct Case {
    plant: Automaton,
    supervisor: Automaton,
    controllable: Alphabet,
    observable: Alphabet,
}

impl Case {
    /// The closed loop of any observer that refuses only controllable events is controllable and
    /// normal, and every such language is one.
    fn random(rng: &mut Rng, events: u32) -> Self {
        let events: Alphabet = (0..events).collect();
        let plant = random_automaton(rng, &events, 7).mark_all();
        let share = if rng.bool() { 1.0 } else { 0.7 };
        let observable = random_subset(rng, &events, share);
        let controllable = random_subset(rng, &events, 0.6);
        let mut edges = Vec::new();
        for (state, event) in (0..5).flat_map(|s| observable.iter().map(move |event| (s, event))) {
            if !controllable.contains(event) || rng.f64() < 0.8 {
                edges.push((state, event, rng.u32(0..5)));
            }
        }
        let observer = Automaton::from_transitions(&observable, 5, edges, |_| true);
        Self { supervisor: canonical(&[&plant, &observer]), plant, controllable, observable }
    }

    fn supervised(&self) -> Supervised<'_> {
        let Self { plant, supervisor, controllable, observable } = self;
        Supervised { supervisor, plant, controllable, observable }
    }

    fn reduce(&self, effort: u64) -> Controller {
        reduce(self.supervised(), effort, &Budget::default()).unwrap()
    }

    fn closed_loop(&self, controller: &Controller) -> Automaton {
        canonical(&[&self.plant, &controller.automaton])
    }
}

#[test]
fn the_closed_loop_is_the_same_whenever_the_effort_ends() {
    let mut rng = Rng::with_seed(1);
    for number in 0..600 {
        let case = Case::random(&mut rng, if number % 50 == 0 { 70 } else { 5 });
        let mut most = usize::MAX;
        for effort in [0, 40, 300, u64::MAX] {
            let controller = case.reduce(effort);
            assert_eq!(case.closed_loop(&controller), case.supervisor, "case {number}");
            assert!(controller.automaton.alphabet().is_subset(&case.observable));
            assert!(controller.disabled.iter().all(|&(_, e)| case.controllable.contains(e)));
            assert!(controller.automaton.state_count() <= most);
            most = controller.automaton.state_count();
        }
    }
}

#[test]
fn what_the_plant_enforces_is_dropped() {
    let machine = |start, finish| {
        Automaton::from_transitions(
            &Alphabet::default(),
            2,
            [(0, start, 1), (1, finish, 0)],
            |_| true,
        )
    };
    let plant = canonical(&[&machine(0, 1), &machine(2, 3), &machine(4, 5)]);
    let turns = machine(0, 2);
    let (observable, controllable) = (plant.alphabet().clone(), [0, 2, 4].into_iter().collect());
    let case = Case { supervisor: canonical(&[&plant, &turns]), plant, controllable, observable };
    assert_eq!(case.supervisor.state_count(), 16);
    let controller = case.reduce(u64::MAX);
    assert_eq!(controller.automaton, turns);
    assert_eq!(controller.disabled, [(0, 2), (1, 0)]);
}

#[test]
fn verification_refuses_every_damage_that_changes_the_closed_loop() {
    let mut rng = Rng::with_seed(2);
    let mut refused = 0;
    for _ in 0..600 {
        let case = Case::random(&mut rng, 5);
        let mut controller = case.reduce(u64::MAX);
        let (events, states) = (controller.automaton.alphabet(), controller.automaton.states());
        let Some(&event) = rng.choice(events.as_slice()) else { continue };
        let state = rng.u32(states.clone());
        let mut edges: Vec<_> = controller.automaton.transitions().collect();
        edges.retain(|edge| (edge.0, edge.1) != (state, event));
        controller.disabled.retain(|&pair| pair != (state, event));
        if rng.bool() {
            edges.push((state, event, rng.u32(states.clone())));
        } else {
            controller.disabled.push((state, event));
            controller.disabled.sort();
        }
        controller.automaton = Automaton::from_transitions(events, states.len(), edges, |_| true);
        if case.closed_loop(&controller) != case.supervisor {
            assert!(
                verification::verify(&controller, case.supervised(), &Budget::default()).is_err()
            );
            refused += 1;
        }
    }
    assert!(refused > 100);
}

#[test]
fn a_supervisor_that_cannot_be_realised_is_refused() {
    let automaton = |edges: &[_]| {
        Automaton::from_transitions(&(0..2).collect(), 3, edges.iter().copied(), |_| true)
    };
    let plant = automaton(&[(0, 0, 1), (0, 1, 2), (1, 1, 2)]);
    let supervisor = automaton(&[(0, 0, 1), (0, 1, 2)]);
    // Event 1 must be disabled after event 0 alone.
    for (controllable, observable) in [(0..1, 0..2), (0..2, 1..2)] {
        let (controllable, observable) = (&controllable.collect(), &observable.collect());
        let supervised =
            Supervised { supervisor: &supervisor, plant: &plant, controllable, observable };
        let failure = reduce(supervised, u64::MAX, &Budget::default());
        assert_eq!(failure, Err(ReductionFailure::Disagreement(1)));
    }
}
