//! A converted model reads back with the same closed loop, unless `convert` refuses it or names
//! what is lost. The closed loops come from the definitions, and not from either engine.

use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::sync::Arc;

use fastrand::Rng;

use crate::automata::{Automaton, Budget, Event, State, minimise};
use crate::compiler::random_models::RandomModel;
use crate::database::front;
use crate::formats::testing::model_of;
use crate::formats::{Conversion, Target, Unfolding};
use crate::model::Model;
use crate::system::testing::behaviour;
use crate::system::{Role, Stepper};
use crate::thresholds::Cutoff;
use crate::thresholds::forcing::{Threshold, forced_among, never_forced};

/// What a supervisor knows, and where the model really is.
type Pair = (usize, State);

/// The largest closed loop that is controllable, normal and nonblocking, as its language after each
/// start. `original` gives an event's number in the model that was converted. `None` if it is large.
fn closed_loops(model: &Model, original: impl Fn(&str) -> Event) -> Option<HashSet<Automaton>> {
    let (stepper, starts) = (Stepper::new(&model.system), model.system.start_events());
    let legal = behaviour(&model.system, &Vec::from_iter(model.with_role(Role::Spec)), 150)?;
    let graph = &legal.automaton;
    if graph.is_empty() {
        return Some(HashSet::new());
    }
    let is_seen = |event| model.event(event).observable;
    let is_forced =
        |event| !is_seen(event) || !(model.event(event).controllable || starts.contains(event));
    let is_forbidden = |state: State, event| match &legal.configurations[state as usize] {
        Some(at) => graph.target(state, event).is_none() && !stepper.is_prevented(at, event),
        None => true,
    };
    let closure = |mut pending: Vec<State>| {
        let mut states = BTreeSet::new();
        while let Some(state) = pending.pop() {
            let hidden = graph.edges(state).iter().filter(|it| !is_seen(it.event));
            pending.extend(hidden.map(|it| it.target).filter(|_| !states.contains(&state)));
            states.insert(state);
        }
        states
    };

    let (mut known, mut steps) = (vec![closure(vec![0])], Vec::<(Pair, Event, Pair)>::new());
    let (mut numbers, mut lost, mut at) =
        (HashMap::from([(known[0].clone(), 0)]), HashSet::new(), 0);
    while let Some(states) = known.get(at).cloned() {
        for event in graph.alphabet().iter() {
            let moves = Vec::from_iter(
                states.iter().filter_map(|&it| Some((it, graph.target(it, event)?))),
            );
            if states.iter().any(|&state| is_forbidden(state, event)) {
                lost.extend(is_forced(event).then_some(at));
            } else if !moves.is_empty() {
                let next = if is_seen(event) {
                    closure(moves.iter().map(|it| it.1).collect())
                } else {
                    states.clone()
                };
                let next = *numbers.entry(next).or_insert_with_key(|next| {
                    known.push(next.clone());
                    known.len() - 1
                });
                steps.extend(moves.iter().map(|&(from, to)| ((at, from), event, (next, to))));
            }
        }
        at = Some(at + 1).filter(|_| steps.len() < 3000)?;
    }
    let pairs = Vec::from_iter(
        known.iter().enumerate().flat_map(|(at, all)| all.iter().map(move |&it| (at, it))),
    );
    loop {
        let count = lost.len();
        let doomed = steps.iter().filter(|it| is_forced(it.1) && lost.contains(&it.2.0));
        lost.extend(Vec::from_iter(doomed.map(|it| it.0.0)));
        let is_kept = |it: &Pair| !lost.contains(&it.0);
        let mut live: HashSet<_> =
            pairs.iter().copied().filter(|it| is_kept(it) && graph.is_marked(it.1)).collect();
        while steps
            .iter()
            .rev()
            .filter(|it| is_kept(&it.0) && live.contains(&it.2) && live.insert(it.0))
            .count()
            > 0
        {}
        lost.extend(pairs.iter().filter(|it| !live.contains(it)).map(|it| it.0));
        if lost.len() == count {
            break;
        }
    }
    steps.retain(|(from, _, to)| !lost.contains(&from.0) && !lost.contains(&to.0));

    // A file may have the start events as ordinary ones.
    let is_start =
        |event| starts.contains(event) || original(&model.event(event).name) == Event::MAX;
    let (mut pending, mut languages) =
        (Vec::from_iter((!lost.contains(&0)).then_some((0, 0))), HashSet::new());
    while let Some(start) = pending.pop() {
        let count = pending.len();
        pending.extend(steps.iter().filter(|it| it.0 == start && is_start(it.1)).map(|it| it.2));
        if pending.len() == count {
            let order = Vec::from_iter(
                [start].into_iter().chain(pairs.iter().copied().filter(|&it| it != start)),
            );
            let number: HashMap<_, _> = order.iter().zip(0..).collect();
            let ordinary = steps.iter().filter(|it| !is_start(it.1));
            let edges = ordinary
                .map(|(from, it, to)| (number[from], original(&model.event(*it).name), number[to]));
            let is_marked = |state: State| graph.is_marked(order[state as usize].1);
            let whole =
                Automaton::from_transitions(&(0..100).collect(), order.len(), edges, is_marked);
            languages.insert(minimise(whole, &Budget::default()).unwrap());
        }
    }
    Some(languages)
}

/// What the comparison showed, or `None` if there was nothing to compare.
fn check(model: &Model, target: Target, about: &str) -> Option<&'static str> {
    let (unfolding, mut bytes) = (Unfolding::new(model), Vec::new());
    let conversion = Conversion::new(target, "m", &unfolding, false, None).ok()?;
    if let Err(error) = conversion.write(&mut bytes) {
        assert!(crate::thresholds::are_forced(), "{error}\n{about}");
        return None;
    }
    let (text, notes) = (String::from_utf8(bytes).unwrap(), conversion.losses().join("\n"));
    let about = format!("{about}\n{notes}\n{text}");
    if notes.contains("which no plant has") && !model.supervisors.is_empty() {
        return Some("unreadable, and says so");
    }
    let back = model_of(target, &text).unwrap_or_else(|error| panic!("{error}\n{about}"));

    let mut model = model.clone();
    if notes.contains("cannot say that an event is unobservable") {
        model.events.iter_mut().for_each(|event| event.observable = true);
    }
    let written = conversion.event_names();
    let numbers = |names: Vec<&String>| {
        let number = |at| if model.event(at).start.is_some() { Event::MAX } else { at };
        HashMap::<_, _>::from_iter(names.into_iter().cloned().zip((0..).map(number)))
    };
    let (old, new) = (
        numbers(model.events.iter().map(|it| &it.name).collect()),
        numbers(written.iter().collect()),
    );
    let expected = closed_loops(&model, |name| old[name])?;
    let found = closed_loops(&back, |name| {
        *new.get(name).or(old.get(name)).unwrap_or_else(|| panic!("{name}\n{about}"))
    })?;
    assert!(found == expected, "{} and {} starts\n{about}", expected.len(), found.len());
    Some(match () {
        () if expected.is_empty() => "empty",
        () if notes.contains("start events are written") => "explicit starts",
        () => "same",
    })
}

/// The model with just one of its plants that reads no other, for the formats that hold one automaton.
fn one_plant_of(model: &Model) -> Model {
    let is_alone = |&id: &usize| model.component(id).reads().iter().all(|&read| read == id);
    let (mut model, kept) = (model.clone(), model.with_role(Role::Plant).find(is_alone));
    let components = &mut Arc::make_mut(&mut model.system).components;
    for (_, it) in components
        .iter_mut()
        .enumerate()
        .filter(|(id, it)| Some(*id) != kept && it.start_steps.is_empty())
    {
        let it = Arc::make_mut(it);
        (it.role, it.rules, it.edges) = (Role::Property, Vec::new(), Vec::new());
    }
    model
}

#[test]
fn a_converted_model_has_the_same_closed_loop_or_its_loss_is_named() {
    let mut tally = BTreeMap::<_, usize>::new();
    for seed in 0..100 * std::env::var("ROUNDS").map_or(1, |it| it.parse().unwrap()) {
        let files = RandomModel::new(&mut Rng::with_seed(seed));
        let (db, root) = files.open();
        let whole = &front(&db, root).model;
        let single = &one_plant_of(whole);
        for target in Target::ALL {
            let model = if target.holds_several() { whole } else { single };
            let outcome = check(model, target, &format!("seed {seed} {files}"));
            *tally.entry((target, outcome)).or_default() += 1;
        }
    }
    let count = |target, outcome| tally.get(&(target, Some(outcome))).copied().unwrap_or(0);
    for target in Target::ALL {
        assert!(count(target, "same") >= 8 && count(target, "explicit starts") >= 8, "{tally:?}");
    }
}

#[test]
fn a_condition_that_is_too_large_to_write_out_becomes_automata_or_is_refused() {
    let is_size = |it: &Threshold| {
        matches!(it, Threshold::Size(Cutoff::LargestWrittenOut | Cutoff::LargestStartGuards))
    };
    let mut tally = BTreeMap::<_, usize>::new();
    for seed in 0..60 {
        let files = RandomModel::new(&mut Rng::with_seed(seed as u64));
        let (db, root) = files.open();
        let model = &front(&db, root).model;
        for target in [Target::Cif, Target::Wmod] {
            let about = format!("seed {seed} {files}");
            *tally
                .entry(forced_among(is_size, seed, || check(model, target, &about)))
                .or_default() += 1;
        }
    }
    assert!(!never_forced().iter().any(is_size));
    assert!(tally[&Some("explicit starts")] >= 8, "{tally:?}");
}

#[test]
fn a_plant_without_an_initial_state_may_have_an_open_variable() {
    let text = "event go: controllable;
        plant Never { var open: bool = any; initial; state s { go -> s; } }
        plant Sensor { initial off, on; state off { go -> on; } state on; }
        spec Told { allow start_Sensor_on if false; }";
    let model = model_of(Target::Hsc, text).unwrap();
    for target in [Target::Hsc, Target::Cif, Target::Wmod] {
        assert_eq!(check(&model, target, text), Some("empty"));
    }
}

#[test]
fn a_start_event_may_move_an_automaton_before_its_own_start_is_chosen() {
    let sensor = "event go: controllable;
        plant Sensor { initial off, on; state off { go -> on; } state on { go -> off; } }";
    let by_state = "spec Late { initial a, b;
        state a { start_Sensor_off -> a; start_Sensor_on -> c; go -> b; } state b; state c; }";
    let by_value = "spec Late { var seen: bool = any; initial a;
        state a { start_Sensor_off -> a; start_Sensor_on -> a do seen := true; go -> a if seen; } }";
    // Supremica cannot state this, so that file is unfolded.
    let tie = "spec Tie { marked if Sensor.on or Late.a; }";
    for late in [by_state, by_value] {
        let text = [sensor, late, tie].join("\n");
        let model = model_of(Target::Hsc, &text).unwrap();
        for target in [Target::Hsc, Target::Cif, Target::Wmod] {
            assert_eq!(check(&model, target, &text), Some("explicit starts"));
        }
    }
}

#[test]
fn a_spec_that_only_the_lost_supervisor_declarations_made_harmless_is_named() {
    let text = "event go, other: controllable; plant P { initial s; state s { go -> s; } }
        spec Used { initial s; state s { go -> s; } }
        spec Unused { initial s; state s { other -> s; } } supervisor S { spec Used; }";
    let model = model_of(Target::Hsc, text).unwrap();
    assert_eq!(check(&model, Target::Hsc, text), Some("unreadable, and says so"));
}
