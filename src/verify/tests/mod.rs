//! Both engines against the definitions, on the whole closed loop as `Stepper::step` gives it.

pub mod definitions;

use std::collections::BTreeMap;
use std::sync::Arc;

use fastrand::Rng;

use super::*;
use crate::automata::testing::{random_automaton, random_subset};
use crate::automata::{Budget, Limits};
use crate::system::testing::{EVENTS, Vocabulary, random_system, rounds};
use crate::system::{Component, Role, Rule};
use crate::thresholds::Allowance;
use crate::thresholds::forcing::{Threshold, forced, never_forced};
use definitions::Definitions;

fn random_task(rng: &mut Rng) -> Task {
    let (mut system, events) = (random_system(rng, 5), (0..EVENTS).collect::<Alphabet>());
    let shape = |it: &Arc<Component>| (it.graph.state_count() as u32, it.variables.clone());
    let vocabulary = Vocabulary(system.components.iter().map(shape).collect());
    let vocabulary = Vocabulary(vocabulary.0[..vocabulary.0.len() - 1].to_vec());
    let condition = |rng: &mut Rng| vocabulary.condition(rng, 0, 1);
    for _ in 0..rng.usize(..3) {
        let component = if rng.bool() {
            let own = random_subset(rng, &events.union(&system.start_events()), 0.3);
            Component::plain(Role::Spec, Arc::new(random_automaton(rng, &own, 3)))
        } else {
            let rule =
                Rule::Allow { events: random_subset(rng, &events, 0.3), condition: condition(rng) };
            Component::of_rules(Role::Spec, vec![rule])
        };
        system.components.push(Arc::new(component));
    }
    let seen = |rng: &mut Rng, events: &Alphabet| match rng.bool() {
        true => random_subset(rng, events, 0.6),
        false => events.clone(),
    };
    let mut task = Task {
        refuses_faults: rng.u8(..4) == 0,
        controllable: random_subset(rng, &events, 0.8),
        observable: seen(rng, &events).union(&seen(rng, &system.start_events())),
        properties: vec![Property::default(); 2],
        ..Task::default()
    };
    let mut reference = Reference { components: Vec::new(), is_exact: rng.u8(..4) == 0 };
    for id in system.with_role(Role::Spec) {
        match rng.u8(..11) {
            0..=3 => task.controllers.push(id),
            4 => [&mut task.controllers, &mut task.specs].into_iter().for_each(|it| it.push(id)),
            5 | 6 => task.specs.push(id),
            7 => reference.components.push(id),
            8 => task.unenforced_specs.push(id),
            _ => task.properties[rng.usize(..2)].components.push(id),
        }
    }
    if rng.u8(..3) == 0 && !task.refuses_faults {
        let controllers = task.controllers.iter().copied().filter(|_| rng.bool()).collect();
        task.views.push(View { controllers, observable: seen(rng, &task.observable) });
    }
    task.properties[0].claims = vec![
        Claim::Possible(random_subset(rng, &events.union(&system.start_events()), 0.2)),
        Claim::Reachable(condition(rng)),
        Claim::AlwaysReachable(condition(rng)),
    ];
    let mut order: Vec<_> = (0..system.components.len()).flat_map(|id| system.slots(id)).collect();
    rng.shuffle(&mut order);
    order.truncate(order.len() - rng.usize(..2));
    let hint = rng.bool().then(|| Hint { order, work: 1 << rng.u32(8..20) });
    Task { system, reference: Some(reference), hint, ..task }
}

#[test]
fn both_engines_agree_with_the_definitions_and_give_real_runs() {
    let (mut rng, mut tally) = (Rng::with_seed(14), BTreeMap::new());
    for round in 0..rounds(250) {
        let task = random_task(&mut rng);
        let Some(definitions) = Definitions::new(&task, 60) else { continue };
        for method in [Method::Explicit, Method::Symbolic] {
            let task = Task { method, ..task.clone() };
            let verdicts = verify(&task, &Budget::default());
            for (name, verdict) in definitions.check(&verdicts, true, (round, method)) {
                assert!(!matches!(verdict, Finding::Unknown(Some(_))), "{name} {round}");
                *tally.entry((name, verdict.is_violated())).or_insert(0) += 1;
            }
        }
        for seed in 3 * round..3 * round + 3 {
            let verdicts = forced(seed, || verify(&task, &Budget::default()));
            definitions.check(&verdicts, false, (seed, Method::Auto));
        }
    }
    assert!(tally.len() == 18 && tally.values().all(|&count| count >= 5), "{tally:?}");
    let unforced: Vec<_> = never_forced().into_iter().filter(Threshold::is_of_verifier).collect();
    // The compiler puts these around the verifier, and its tests force them.
    let around = [Allowance::OptimumForVerifier, Allowance::LeastRecheck];
    assert_eq!(unforced, around.map(Threshold::Work));
}

#[test]
fn a_search_that_is_cut_short_proves_nothing() {
    let (mut rng, mut unknown) = (Rng::with_seed(15), 0);
    for round in 0..90 {
        let task = random_task(&mut rng);
        let Some(definitions) = Definitions::new(&task, 60) else { continue };
        let limits = Limits { work: 1 << rng.u32(4..15), ..Limits::DEFAULT };
        let method = [Method::Auto, Method::Explicit, Method::Symbolic][round % 3];
        let verdicts = verify(&Task { method, ..task.clone() }, &Budget::new(limits, &()));
        definitions.check(&verdicts, false, (round, method));
        unknown += usize::from(matches!(verdicts.safe, Finding::Unknown(Some(_))));
    }
    assert!(unknown > 15, "{unknown}");
}
