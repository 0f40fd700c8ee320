//! Expressions against enumeration, and unfolding against `step`.

use std::collections::{BTreeMap, HashSet};

use fastrand::Rng;

use super::testing::{Behaviour, Vocabulary, any_random_system, behaviour, random_system};
use super::unfold::{NoCache, Origin, Unfolder};
use super::*;
use crate::automata::{Automaton, Budget, State};
use crate::thresholds::Allowance;
use crate::thresholds::forcing::{forced_past, without, without_all};

type Values = BTreeMap<Slot, i64>;

/// Every valuation of the slots that an expression reads.
fn valuations(vocabulary: &Vocabulary, expr: &Expr) -> Vec<Values> {
    expr.slots().into_iter().fold(vec![Values::new()], |so_far, slot| {
        let (states, variables) = &vocabulary.0[slot.component()];
        let values = match slot {
            Slot::State(_) => ValueSet::range(0, i64::from(*states) - 1),
            Slot::Variable(id) => variables[id.index].domain.values(),
        };
        let extend = |it: &Values, value| it.clone().into_iter().chain([(slot, value)]).collect();
        so_far.iter().flat_map(|it| values.iter().map(move |value| extend(it, value))).collect()
    })
}

#[test]
fn transformations_keep_the_value_of_a_condition() {
    let (mut rng, mut undefined, mut unsatisfiable) = (Rng::with_seed(1), 0, 0);
    for round in 0..1500 {
        let vocabulary = Vocabulary::random(&mut rng, 2);
        let condition = vocabulary.condition(&mut rng, 0, 3);
        let (defined, negation) = (condition.definedness(), condition.normal_form(false));
        let (conjuncts, all) = (condition.clone().conjuncts(), valuations(&vocabulary, &condition));
        for values in &all {
            let (at, truth) = (|slot| values[&slot], condition.holds(&|slot| values[&slot]));
            assert_eq!(defined.holds(&at), condition.evaluate(&at).is_some(), "{condition:?}");
            assert_eq!(negation.holds(&at), !truth, "{condition:?}");
            assert_eq!(conjuncts.iter().all(|it| it.holds(&at)), truth, "{condition:?}");
            let rest = condition.given(&|slot| (slot.component() == 0).then(|| values[&slot]));
            assert_eq!(rest.holds(&at), truth, "{condition:?}");
            undefined += usize::from(!defined.holds(&at));
        }
        // Diagrams get their turn in every other round, with narrow levels in some.
        let skipped = &[Allowance::ShortBacktracking][..round % 2];
        match forced_past(skipped, round, || satisfy(&condition, &Budget::default())).unwrap() {
            None => {
                assert!(!all.iter().any(|it| condition.holds(&|slot| it[&slot])), "{condition:?}")
            }
            Some(found) => {
                let extends = |it: &&Values| found.iter().all(|(slot, value)| it[slot] == *value);
                assert!(
                    all.iter().filter(extends).all(|it| condition.holds(&|slot| it[&slot])),
                    "{condition:?}"
                );
                continue;
            }
        }
        unsatisfiable += 1;
    }
    assert!(undefined > 50 && unsatisfiable > 100, "{undefined} {unsatisfiable}");
}

#[test]
fn a_number_stays_within_its_bounds() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..3000 {
        let vocabulary = Vocabulary::random(&mut rng, 2);
        let number = vocabulary.number(&mut rng, 0, 3);
        let (low, high) = number.bounds().unwrap();
        for values in valuations(&vocabulary, &number) {
            assert!(
                (low..=high).contains(&number.total_value(&|slot| values[&slot])),
                "{number:?}"
            );
        }
    }
}

#[test]
fn a_chain_of_definitions_costs_its_length_and_not_its_size() {
    let id = VariableId { component: 0, index: 0 };
    let double = |it: Expr, _| Expr::named("twice", it.clone().apply(Operator::Add, it));
    let number = (0..60).fold(Expr::Variable(id, Domain::Range(0, 1)), double);
    assert_eq!(number.evaluate(&|_| 1), Some(1 << 60));
    assert_eq!(number.given(&|_| Some(1)), Expr::Int(1 << 60));
    assert_eq!(number.bounds(), Some((0, 1 << 60)));
}

#[test]
fn two_of_many_conditions_hold_just_if_a_pair_does() {
    let mut rng = Rng::with_seed(6);
    for count in (0..7).cycle().take(300) {
        let vocabulary = Vocabulary::random(&mut rng, 2);
        let all = Vec::from_iter((0..count).map(|_| vocabulary.condition(&mut rng, 0, 1)));
        let (two, reads_all) = (Expr::two_of(&all), Expr::All(all.clone()));
        for values in valuations(&vocabulary, &reads_all) {
            let at = |slot| values[&slot];
            assert_eq!(two.holds(&at), all.iter().filter(|it| it.holds(&at)).count() > 1);
        }
    }
}

#[test]
fn a_wide_range_is_searched_by_halves() {
    let wide = Expr::Variable(VariableId { component: 0, index: 0 }, Domain::Range(0, 1 << 40));
    let test = |comparison, end| wide.clone().compare(comparison, Expr::Int(end));
    let between = |high| Expr::all([test(Comparison::Greater, 999), test(Comparison::Less, high)]);
    let budget = Budget::default();
    assert_eq!(satisfy(&between(1000), &budget).unwrap(), None);
    assert_eq!(satisfy(&between(1001), &budget).unwrap().unwrap()[0].1, 1000);
    assert!(budget.spent() < 100_000);
}

/// Walks both in step, and counts the pairs of states and the faults.
fn compare(system: &System, parts: &[&Automaton], wanted: &Behaviour) -> [usize; 2] {
    if wanted.automaton.size().transitions == 0
        && !wanted.automaton.states().any(|it| wanted.automaton.is_marked(it))
    {
        // No possible start can show as no state, or as one that leads nowhere.
        let product = crate::automata::compose(parts, &Budget::default()).unwrap();
        assert!(product.trim().is_empty(), "{system:?}");
        return [0, 0];
    }
    assert!(parts.iter().all(|part| !part.is_empty()), "{system:?}");
    let (mut pending, mut seen, mut faults) = (vec![(0, vec![0; parts.len()])], HashSet::new(), 0);
    while let Some((state, locals)) = pending.pop() {
        let each = || parts.iter().zip(&locals);
        if !seen.insert((state, locals.clone())) {
            continue;
        } else if wanted.configurations[state as usize].is_none() {
            assert!(
                each().any(|(part, &at)| !part.coreachable().contains(at as usize)),
                "{system:?}"
            );
            faults += 1;
            continue;
        }
        let is_marked = each().all(|(part, &at)| part.is_marked(at));
        assert_eq!(is_marked, wanted.automaton.is_marked(state), "{system:?}");
        for event in wanted.automaton.alphabet().iter() {
            let next: Option<Vec<State>> = each().map(|(it, &at)| it.follow(at, event)).collect();
            let target = wanted.automaton.target(state, event);
            let at = &wanted.configurations[state as usize];
            assert_eq!(next.is_some(), target.is_some(), "{event} at {at:?} in {system:?}");
            pending.extend(target.zip(next));
        }
    }
    [seen.len(), faults]
}

#[test]
fn unfolding_agrees_with_step_whichever_specs_are_enforced() {
    let (mut rng, mut states, mut faults, mut starts) = (Rng::with_seed(3), 0, 0, 0);
    for round in 0..800 {
        let system = random_system(&mut rng, 4);
        let always: Vec<_> = system.with_role(Role::Spec).filter(|_| rng.u8(..3) == 0).collect();
        let unfolder = Unfolder::new(&system, |id| always.contains(&id), &NoCache);
        let unfold =
            || (0..system.components.len()).map(|id| unfolder.parts(id).unwrap()).collect();
        let parts: Vec<Vec<_>> =
            if round % 4 == 0 { without(Allowance::MergingTrackers, unfold) } else { unfold() };
        for share in [0.0, 0.6] {
            let specs = system.with_role(Role::Spec);
            let specs: Vec<_> =
                specs.filter(|id| always.contains(id) || rng.f64() < share).collect();
            let Some(wanted) = behaviour(&system, &specs, 300) else { continue };
            let members = system.with_role(Role::Plant).chain(specs);
            // The compiler looks at these first, since an `Initial` rule counts in every spec.
            let on_start = system.components.iter().zip(&parts).flat_map(|(component, parts)| {
                let is_initial = |at: usize| matches!(component.rules[at], Rule::Initial(_));
                parts
                    .iter()
                    .filter(move |it| matches!(it.origin, Origin::Rule(at) if is_initial(at)))
            });
            let own = members.flat_map(|id| &parts[id]);
            let automata: Vec<_> = own.chain(on_start).map(|it| &*it.automaton).collect();
            let counts = compare(&system, &automata, &wanted);
            (states, faults) = (states + counts[0], faults + counts[1]);
            starts += usize::from(counts[0] > 0 && system.start_gates().count() > 0);
        }
    }
    assert!(states > 5000 && faults > 50 && starts > 100, "{states} {faults} {starts}");
}

#[test]
fn two_effects_that_a_run_can_meet_are_reported() {
    let (mut rng, mut met) = (Rng::with_seed(4), 0);
    for _ in 0..1500 {
        let system = any_random_system(&mut rng, 3);
        let Some(plant) = behaviour(&system, &[], 200) else { continue };
        let (unfolder, stepper) =
            (Unfolder::new(&system, |_| false, &NoCache), Stepper::new(&system));
        for (source, event, _) in plant.automaton.transitions() {
            let Some(at) = &plant.configurations[source as usize] else { continue };
            let objections = stepper.step(at, event).objections;
            for (id, component) in system.components.iter().enumerate() {
                let effect = |edge: &Edge| {
                    let mut values: Vec<_> =
                        system.slots(id).map(|slot| Some(at.get(slot))).collect();
                    values[0] = Some(edge.target.into());
                    edge.updates
                        .iter()
                        .for_each(|it| values[1 + it.variable] = it.value.evaluate(at));
                    let fits = |(value, it): (&Option<i64>, &Variable)| {
                        value.is_some_and(|v| it.domain.contains(v))
                    };
                    values[1..].iter().zip(&component.variables).all(fits).then_some(values)
                };
                let edges = &component.edges[component.edge_range(at.state(id), event)];
                let effects: HashSet<_> =
                    edges.iter().filter(|it| it.guard.holds(at)).map(effect).collect();
                let is_defined = edges.iter().all(|edge| edge.guard.evaluate(at).is_some());
                if effects.len() > 1 && is_defined && objections.iter().all(|it| it.component != id)
                {
                    assert!(
                        unfolder.clash(id).is_some(),
                        "{id} on {event} at {at:?} in {system:?}"
                    );
                    let searches = [
                        Allowance::ClashFromGuards,
                        Allowance::ClashOnAutomata,
                        Allowance::ClashOnDiagrams,
                    ];
                    for skipped in 1..=3 {
                        let clash = without_all(&searches[..skipped], || unfolder.clash(id));
                        assert!(!clash.unwrap().is_reached || skipped < 3);
                    }
                    met += 1;
                }
            }
        }
    }
    assert!(met > 10, "{met}");
}

#[test]
fn giving_up_on_unfinished_starts_adds_no_run_that_can_finish() {
    let (mut rng, mut longer) = (Rng::with_seed(5), 0);
    for _ in 0..400 {
        let mut system = random_system(&mut rng, 3);
        // Every first choice but one leaves a condition on the last that none meets.
        let steps: Vec<_> = system.start_steps().map(|(.., step)| step.clone()).collect();
        if let [first, .., last] = &steps[..] {
            let is = |step: &StartStep, choice: usize| {
                system.slot_in(step.slots[0], &ValueSet::one(step.choices[choice].values[0]))
            };
            let condition = Expr::any([is(first, 0), Expr::all([is(last, 0), is(last, 1)])]);
            let rules = Component::of_rules(Role::Plant, vec![Rule::Initial(condition)]);
            system.components.push(rules.into());
        }
        let explore = || Some(behaviour(&system, &[], 200)?.automaton);
        let both = explore().zip(without(Allowance::CompletingStart, explore));
        let Some((exact, hasty)) = both else { continue };
        let trimmed = |it: &Automaton| crate::automata::testing::canonical(&[&it.trim()]);
        assert_eq!(trimmed(&exact), trimmed(&hasty), "{system:?}");
        longer += usize::from(hasty.state_count() > exact.state_count());
    }
    assert!(longer > 0);
}
