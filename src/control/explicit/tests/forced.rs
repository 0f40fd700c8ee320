//! The paths that only large models take, forced on small ones. A verdict may then be unknown, but
//! never wrong.

use super::*;
use crate::automata::testing::{random_parts, random_web};
use crate::automata::{Limits, compose};
use crate::control::testing::{random_order_problem, with_many_events, with_random_attributes};
use crate::thresholds::forcing::{Threshold, forced, forced_past, never_forced};

/// Enough for these problems, and soon spent where MOC cannot be decided.
fn small_budget() -> Budget<'static> {
    Budget::new(Limits::from_mebibytes(4), &())
}

#[test]
fn every_conflict_check_finds_a_real_run_exactly_if_the_product_blocks() {
    let mut rng = Rng::with_seed(43);
    let mut blocking = 0;
    let by_parts =
        [Allowance::SmallProduct, Allowance::ShortestConflict, Allowance::BlockingStateSearches];
    for round in 0..1500 {
        let parts =
            if round % 5 == 0 { random_parts(&mut rng, 5, 3) } else { random_web(&mut rng, 6) };
        let parts: Vec<_> = parts.iter().map(Automaton::trim).collect();
        let parts: Vec<_> = parts.iter().filter(|part| !part.is_empty()).collect();
        let product = compose(&parts, &Budget::default()).unwrap();
        let blocks = !product.coreachable().is_full();
        for skipped in [&[][..], &by_parts[..2], &by_parts] {
            let found = forced_past(skipped, round, || find_block(&parts, &Budget::default()));
            let is_real = found.unwrap().map(|run| blocks_after(&product, &run));
            assert_eq!(is_real, blocks.then_some(true), "round {round}");
        }
        blocking += usize::from(blocks);
    }
    assert!((150..1350).contains(&blocking), "{blocking}");
}

#[test]
fn no_threshold_makes_an_answer_wrong() {
    let mut rng = Rng::with_seed(45);
    let mut seen = BTreeSet::new();
    for round in 0..1200 {
        let mut problem = random_problem(&mut rng, 2 + round % 2);
        if round % 40 == 0 {
            problem = with_many_events(&problem);
        }
        let high_level = match round % 3 {
            0 => HighLevel::Auto,
            _ => HighLevel::Declared(random_high(&mut rng, &problem)),
        };
        seen.extend(check_solution(&problem, &high_level, round));
    }
    for round in 0..150 {
        let (problem, high) = random_order_problem(&mut rng);
        seen.extend(check_solution(&problem, &HighLevel::Declared(high), round));
    }
    for round in 0..900 {
        let whole =
            if round % 3 == 0 { random_factory(&mut rng) } else { random_web_problem(&mut rng) };
        seen.extend(check_together(&whole, round));
    }
    let kinds = ["blocks", "coordinated", "impossible", "loses", "optimal", "stopped", "unknown"];
    assert_eq!(seen, BTreeSet::from(kinds));
    for round in 0..200 {
        check_advice(&random_problem(&mut rng, 2), round);
    }
    // The compiler puts this one around `find_block`, and says nothing if it is passed.
    let unforced: Vec<_> = never_forced()
        .into_iter()
        .filter(|it| !it.is_symbolic() && !it.is_around_engines() && !it.is_of_verifier())
        .filter(|it| !it.is_of_generated_code() && !it.is_of_diagnosis())
        .collect();
    assert_eq!(unforced, [Threshold::Work(Allowance::BlockingPlant)]);
}

/// Checks all that is said of one problem, and returns the kind of answer.
fn check_solution(
    problem: &AutomataProblem,
    high_level: &HighLevel,
    round: usize,
) -> Option<&'static str> {
    let solution = forced(round, || solve(problem, high_level, &small_budget()));
    let high = &solution.high;
    check_conditions(problem, &solution, round);
    let Ok(found) = solution.result else { return Some("stopped") };
    let top = canonical(&[&project(&canonical(&problem.plants()), high, &small_budget()).unwrap()]);
    assert!(found.plant_size.is_none_or(|size| size == top.size()), "round {round}");
    let on_top = AutomataProblem { plants: vec![Arc::new(top)], ..problem.clone() };
    assert_eq!(*found.automaton(), optimum_by_definition(&on_top), "round {round}");

    let optimum = optimum_by_definition(problem);
    let running = closed_loop(problem, &[&found.automaton()]);
    let kind = check_guarantees(&found.nonblocking, &found.optimal, &running, &optimum, round);
    if !found.optimal.holds() {
        let mended = outcome(problem, HighLevel::Declared(high.union(&found.remedy)));
        assert_eq!(closed_loop(problem, &[&mended.automaton()]), optimum, "round {round}");
    }
    Some(kind)
}

pub fn check_guarantees(
    nonblocking: &Nonblocking,
    optimal: &Optimality,
    running: &Automaton,
    optimum: &Automaton,
    round: usize,
) -> &'static str {
    let can_finish = !running.is_empty() && running.coreachable().is_full();
    assert!(!nonblocking.holds() || can_finish, "round {round}");
    assert!(!optimal.holds() || running == optimum, "round {round}");
    if let Some(run) = nonblocking.witness() {
        assert!(blocks_after(running, run), "round {round}");
        "blocks"
    } else if let Some(lost) = optimal.witness() {
        assert!(optimum.after(lost).is_some() && running.after(lost).is_none(), "round {round}");
        "loses"
    } else if optimal.holds() {
        "optimal"
    } else {
        "unknown"
    }
}

/// Against the verdicts without forcing, which other tests compare with the definitions.
fn check_conditions(problem: &AutomataProblem, solution: &Solution, round: usize) {
    fn known<W, P, D>(verdict: &Answer<W, P, D>) -> Option<bool> {
        (!matches!(verdict, Answer::Unknown(_))).then(|| verdict.holds())
    }
    let verdicts = |Solution { high, conditions, .. }: &Solution| {
        let mut all =
            vec![known(&conditions.moc), known(&conditions.observer), known(&conditions.lcc)];
        if round.is_multiple_of(10) {
            let further =
                FurtherConditions::check(problem, high, conditions.moc_proof(), &small_budget());
            all.extend([known(&further.oc), known(&further.loc)]);
            for level in [further.low_level, further.high_level] {
                all.extend([level.controllable, level.observable, level.normal].iter().map(known));
            }
        }
        all
    };
    let plain = solve(problem, &HighLevel::Declared(solution.high.clone()), &small_budget());
    for (at, pair) in forced(round, || verdicts(solution)).iter().zip(verdicts(&plain)).enumerate()
    {
        assert!(pair.0.zip(pair.1).is_none_or(|(a, b)| a == b), "round {round}, condition {at}");
    }
    let repaired = solution.high.union(&solution.conditions.moc_repair);
    let moc = conditions::moc(
        &problem.plants(),
        &problem.attributes.observable,
        &repaired,
        &small_budget(),
    );
    assert_eq!(moc.witness(), None, "round {round}");
}

/// Checks local supervisors with and without coordinators, and returns the kind of answer.
fn check_together(whole: &AutomataProblem, round: usize) -> Option<&'static str> {
    let is_self_contained = !round.is_multiple_of(4);
    let joins = |event| is_self_contained && !whole.attributes.can_disable(event);
    let members = whole.specs.iter().map(|spec| member(whole, spec, joins));
    let (supervisors, members): (Vec<_>, Vec<_>) = members.collect::<Option<_>>()?;
    let may_coordinate = !round.is_multiple_of(5);
    let found = forced_past(&[Allowance::SmallProduct], round, || {
        together(whole, &supervisors, &members, may_coordinate, &Budget::default())
    });
    let optimum =
        supremal(&whole.plants(), &whole.specs(), &whole.attributes, &Budget::default()).unwrap();
    if found.cannot_coordinate {
        assert!(optimum.is_empty() || !is_self_contained, "round {round}");
        return Some("impossible");
    }
    let added = found.coordinators.iter().map(|coordinator| &coordinator.supervisor);
    let all: Vec<_> = refs(&supervisors).into_iter().chain(added).collect();
    let running = closed_loop(whole, &all);
    let kind = check_guarantees(&found.nonblocking, &found.optimal, &running, &optimum, round);
    if found.coordinators.is_empty() {
        return Some(kind);
    }
    // A controllable and normal language is its own supremal sublanguage.
    let own = supremal(&whole.plants(), &[&running], &whole.attributes, &Budget::default());
    assert_eq!(own.unwrap(), running, "round {round}");
    Some("coordinated")
}

/// Checks the alphabets that `shrink` proposes, and the events that are said never to be allowed.
fn check_advice(problem: &AutomataProblem, round: usize) {
    let supervisor = outcome(problem, HighLevel::Flat).automaton();
    if supervisor.is_empty() {
        return;
    }
    let shrunk = forced(round, || shrink(problem, &supervisor, true, &small_budget())).unwrap();
    let attributes =
        EventAttributes { observable: shrunk.observable, ..problem.attributes.clone() };
    let after = outcome(
        &AutomataProblem { attributes, ..problem.clone() },
        HighLevel::Declared(shrunk.high),
    );
    assert_eq!(closed_loop(problem, &[&after.automaton()]), *supervisor, "round {round}");

    let happen: Alphabet = supervisor.transitions().map(|(_, event, _)| event).collect();
    let enforcer = Enforcer { supervisor, problem: problem.clone().into(), high: problem.events() };
    let found = forced(round, || never_allowed(problem, &[enforcer], &small_budget()));
    let mut reported = found.refusals.iter().flat_map(|refusal| &refusal.events);
    assert!(reported.all(|&event| !happen.contains(event)), "round {round}");
}

/// A web in which some parts are specs, and some events cannot be observed.
fn random_web_problem(rng: &mut Rng) -> AutomataProblem {
    let mut plants: Vec<_> = random_web(rng, 6).into_iter().map(Arc::new).collect();
    let mut specs = Vec::new();
    for _ in 0..2 {
        let part = plants.swap_remove(rng.usize(..plants.len()));
        let needed = Alphabet::of(refs(&specs)).union(part.alphabet());
        if needed.is_subset(&Alphabet::of(refs(&plants))) {
            specs.push(part);
        } else {
            plants.push(part);
        }
    }
    with_random_attributes(rng, plants, specs)
}
