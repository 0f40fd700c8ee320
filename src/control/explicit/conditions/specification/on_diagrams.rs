//! The properties of a spec on decision diagrams, for a product too large to build. Two runs that
//! look alike are one run of two copies that share the observable events.

use rustc_hash::FxHashMap;

use super::{Flaw, Question};
use crate::automata::{Alphabet, Automaton, Budget, Event, Limited, Run};
use crate::control::explicit::conditions::copies::PlantCopy;
use crate::control::explicit::product_on_diagrams::Composite;
use crate::control::explicit::silent_reach::Continuation;
use crate::mdd::{Relation, Set};
use crate::system::encoding::Encoding;

pub fn answer(
    [plants, specs]: [&[&Automaton]; 2],
    question: &Question,
    budget: &Budget,
) -> Limited<Option<Flaw>> {
    let parts = [plants, specs].concat();
    if parts.iter().any(|part| part.is_empty()) {
        return Ok(None);
    }
    let events = Alphabet::of(parts.iter().copied());
    let search = |count: Event, wanted: &Alphabet| {
        let (mut all, wanted) = (Composite::default(), wanted.intersection(&events));
        if wanted.is_empty() {
            return Ok(None);
        }
        let owner = |copy| move |event| if question.observable.contains(event) { 0 } else { copy };
        let copies = (0..count).map(|copy| PlantCopy::add(&mut all, &parts, owner(copy))).collect();
        let copies = Copies { all, copies, plant_count: plants.len(), events: &events };
        copies.all.on_best_order(budget, |encoding| copies.find_flaw(encoding, &wanted))
    };
    match search(1, question.staying)? {
        None if !events.is_subset(question.observable) => search(2, question.uniform),
        found => Ok(found),
    }
}

/// Each has the plants and then the specs.
struct Copies<'a> {
    all: Composite,
    copies: Vec<PlantCopy>,
    plant_count: usize,
    events: &'a Alphabet,
}

/// One copy as it would run alone.
struct Closure {
    /// Its reachable states from which a marked one can be reached.
    inside: Set,
    /// By the plant's event.
    steps: FxHashMap<Event, Relation>,
}

impl Closure {
    fn staying(&self, encoding: &mut Encoding, event: Event) -> Limited<Set> {
        encoding.diagrams.preimage(&self.inside, self.steps[&event])
    }
}

impl Copies<'_> {
    /// One of the `wanted` events leaves the closure in the first copy, and stays in any other.
    fn find_flaw(&self, encoding: &mut Encoding, wanted: &Alphabet) -> Limited<Option<Flaw>> {
        let closures = self.copies.iter().map(|copy| self.closure(encoding, copy));
        let closures = closures.collect::<Limited<Vec<_>>>()?;
        let bound = encoding.diagrams.all(closures.iter().map(|it| it.inside.clone()))?;
        let (moves, first) = (encoding.legal_moves()?, &self.copies[0]);
        let reachable = encoding.diagrams.reach(&encoding.starts.initial, moves.union, &bound)?;
        for event in wanted.iter() {
            let possible = self.all.enabling(&first.parts[..self.plant_count], first.event(event));
            let (possible, staying) =
                (encoding.condition(&possible)?, closures[0].staying(encoding, event)?);
            let leaving = encoding.diagrams.minus(&possible, &staying)?;
            let mut flawed = encoding.diagrams.and(&reachable, &leaving)?;
            if let Some(other) = closures.get(1).filter(|_| !flawed.is_empty()) {
                let staying = other.staying(encoding, event)?;
                flawed = encoding.diagrams.and(&flawed, &staying)?;
            }
            if let Some((run, _)) = encoding.run_into(&flawed, &moves, &reachable)? {
                let own = |copy: &PlantCopy| -> Run { [copy.run(&run), vec![event]].concat() };
                return Ok(Some(Flaw { run: own(first), alike: self.copies.get(1).map(own) }));
            }
        }
        Ok(None)
    }

    fn closure(&self, encoding: &mut Encoding, copy: &PlantCopy) -> Limited<Closure> {
        let mut steps = FxHashMap::default();
        for event in self.events.iter() {
            let at = encoding.transition(copy.event(event)).expect("a part has each event");
            let effects = encoding.transitions[at].effects.clone();
            let own = effects.iter().filter(|it| copy.parts.binary_search(&it.component).is_ok());
            let enabled = encoding.condition(&copy.goal(&self.all, Continuation::Event(event)))?;
            steps.insert(event, encoding.relation(own, &enabled)?);
        }
        let marked = encoding.condition(&copy.goal(&self.all, Continuation::Marking))?;
        let levels = encoding.levels_of(copy.parts.iter().copied());
        let (diagrams, initial) = (&mut encoding.diagrams, &encoding.starts.initial);
        let levels = diagrams.levels(levels)?;
        let initial = diagrams.project(initial, &levels)?;
        let forwards = diagrams.unite(self.events.iter().map(|event| steps[&event]))?;
        let backwards = diagrams.inverse(forwards)?;
        let reachable = diagrams.reach(&initial, forwards, &diagrams.constant(true))?;
        let marked = diagrams.and(&marked, &reachable)?;
        Ok(Closure { inside: diagrams.reach(&marked, backwards, &reachable)?, steps })
    }
}
