//! The observer property, LCC and LOC on decision diagrams, for plants too large to compose.
//!
//! Each asks whether, wherever some low-level events lead to a goal, some others do too. What the
//! high level expects after a run is what a second copy of the plant can do, if it shares the
//! high-level events and has low-level events of its own.

use super::copies::PlantCopy;
use super::missing::{LocWitness, MissingContinuation};
use crate::automata::{Alphabet, Automaton, Budget, Event, Limited};
use crate::control::EventAttributes;
use crate::control::explicit::product_on_diagrams::Composite;
use crate::control::explicit::silent_reach::Continuation;
use crate::system::Expr;

pub fn observer(
    plants: &[&Automaton],
    high: &Alphabet,
    budget: &Budget,
) -> Limited<Option<MissingContinuation>> {
    let (events, mut all) = (Alphabet::of(plants.iter().copied()), Composite::default());
    let real = PlantCopy::add(&mut all, plants, |_| 0);
    let expected = PlantCopy::add(&mut all, plants, |event| (!high.contains(event)).into());
    let (low, mut space) = (events.difference(high), all.explore(budget)?);
    let goals = high.intersection(&events);
    for continuation in goals.iter().map(Continuation::Event).chain([Continuation::Marking]) {
        let ways = [&expected, &real].map(|it| (it.goal(&all, continuation), it.events(&low)));
        if let Some(run) = space.find_one_way_only(&ways)? {
            return Ok(Some(MissingContinuation { run: real.run(&run), continuation }));
        }
    }
    Ok(None)
}

pub fn lcc(
    plants: &[&Automaton],
    high: &Alphabet,
    controllable: &Alphabet,
    budget: &Budget,
) -> Limited<Option<MissingContinuation>> {
    let (events, all) = (Alphabet::of(plants.iter().copied()), Composite::of(plants));
    let (low, mut space) = (events.difference(high), all.explore(budget)?);
    for event in high.intersection(&events).difference(controllable).iter() {
        let goal = all.enabling(&Vec::from_iter(0..plants.len()), event);
        let ways = [(goal.clone(), low.clone()), (goal, low.difference(controllable))];
        if let Some(run) = space.find_one_way_only(&ways)? {
            return Ok(Some(MissingContinuation { run, continuation: Continuation::Event(event) }));
        }
    }
    Ok(None)
}

/// Two copies share the observable events, and each has a further copy for what is expected.
pub fn loc(
    plants: &[&Automaton],
    EventAttributes { controllable, observable }: &EventAttributes,
    high: &Alphabet,
    budget: &Budget,
) -> Limited<Option<LocWitness>> {
    let (events, mut all) = (Alphabet::of(plants.iter().copied()), Composite::default());
    let second = |event| Event::from(!observable.contains(event));
    let real = [PlantCopy::add(&mut all, plants, |_| 0), PlantCopy::add(&mut all, plants, second)];
    let expected = [
        PlantCopy::add(&mut all, plants, |event| if high.contains(event) { 0 } else { 2 }),
        PlantCopy::add(
            &mut all,
            plants,
            |event| if high.contains(event) { second(event) } else { 3 },
        ),
    ];
    let (low, mut space) = (events.difference(high), all.explore(budget)?);
    for event in high.intersection(&events).intersection(controllable).iter() {
        let ways = [&expected, &real].map(|pair| {
            let goals = pair.iter().map(|it| it.goal(&all, Continuation::Event(event)));
            (Expr::all(goals), pair[0].events(&low).union(&pair[1].events(&low)))
        });
        if let Some(run) = space.find_one_way_only(&ways)? {
            return Ok(Some(LocWitness { runs: real.each_ref().map(|it| it.run(&run)), event }));
        }
    }
    Ok(None)
}
