//! Searches for smaller alphabets that give the same closed loop.

use super::AutomataProblem;
use super::choice::sufficient_alphabet;
use super::level::Abstracted;
use super::reference::{Reference, closed_loop};
use crate::automata::{Abstraction, Alphabet, Automaton, Budget, Event, Limited, Size};
use crate::control::EventAttributes;
use crate::thresholds::Allowance;

/// How many orders of dropping events are tried.
const ORDERS: usize = 12;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shrunk {
    pub high: Alphabet,
    /// Among the high-level events: a supervisor sees no others.
    pub observable: Alphabet,
    pub supervisor: Size,
}

/// Drops events one by one, in several orders, while the closed loop of `supervisor` stays the
/// same: first from the high-level alphabet, then if it `may_unsee` from the observable one. They
/// may end up incomparable, since each candidate is compared directly and needs no condition.
pub fn shrink(
    problem: &AutomataProblem,
    supervisor: &Automaton,
    may_unsee: bool,
    budget: &Budget,
) -> Limited<Shrunk> {
    budget.begin("searching for smaller alphabets");
    let current = supervisor.alphabet();
    let required = problem.spec_events();
    // A smaller alphabet need not lie inside the current one.
    let widest = sufficient_alphabet(problem, current, budget);
    let on = |events: &Alphabet| {
        let plants = Abstraction::new(&problem.plants(), events, budget)?.parts;
        let closed_loop = closed_loop(&plants, supervisor, budget)?;
        Limited::Ok((plants, closed_loop))
    };
    let (plants, closed_loop) =
        budget.within(Allowance::ShrinkingReference, || on(&widest)).or_else(|_| on(current))?;
    let reference =
        Reference { plants: &plants, specs: problem.specs(), closed_loop: &closed_loop };
    let attributes = &problem.attributes;
    let mut best = (current.clone(), supervisor.size());
    budget.within(Allowance::Shrinking, || {
        for order in (0..ORDERS).take_while(|_| !budget.is_spent()) {
            let start = if order % 2 == 0 { current } else { closed_loop.alphabet() };
            let optional = shuffled(&start.difference(&required), order);
            let fits = |high: &Alphabet| reference.reproduce(high, attributes, budget);
            if let Some((high, size)) = drop_greedily(start, &optional, fits, budget)
                && (high.len(), size) < (best.0.len(), best.1)
            {
                best = (high, size);
            }
        }
    });
    let (high, size) = best;
    let observable = high.intersection(&attributes.observable);
    let fits = |observable: &Alphabet| {
        let attributes = EventAttributes { observable: observable.clone(), ..attributes.clone() };
        reference.reproduce(&high, &attributes, budget)
    };
    let optional = if may_unsee { observable.as_slice() } else { &[] };
    let fewer =
        budget.within(Allowance::Shrinking, || drop_greedily(&observable, optional, fits, budget));
    let (observable, supervisor) = fewer.unwrap_or((observable, size));
    Ok(Shrunk { high, observable, supervisor })
}

/// `None` if no event can go. One that has to stay may be free to go after another has.
fn drop_greedily(
    start: &Alphabet,
    optional: &[Event],
    fits: impl Fn(&Alphabet) -> Option<Abstracted>,
    budget: &Budget,
) -> Option<(Alphabet, Size)> {
    let (mut events, mut size) = (start.clone(), None);
    let mut since_success = 0;
    for &event in optional.iter().cycle() {
        since_success += 1;
        // Setting up a trial takes time for each event, however little it then explores.
        if since_success > optional.len() || budget.charge(100 * start.len()).is_err() {
            break;
        }
        let fewer = events.filter(|other| other != event);
        if let Some(level) = events.contains(event).then(|| fits(&fewer)).flatten() {
            (events, size, since_success) = (fewer, Some(level.supervisor.size()), 0);
        }
    }
    size.map(|size| (events, size))
}

/// An order that depends on nothing but `seed`.
fn shuffled(events: &Alphabet, seed: usize) -> Vec<Event> {
    let mut order = events.as_slice().to_vec();
    crate::sorting::by_key(&mut order, |&event| {
        crate::automata::mix(u64::from(event) | (seed as u64) << 32)
    });
    order
}
