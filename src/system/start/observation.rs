//! What a supervisor that sees only the `observable` events can know of the start.

use std::collections::{BTreeMap, BTreeSet};

use super::StartStep;
use crate::automata::{Alphabet, DisjointSets};
use crate::system::{ComponentId, Slot, System};

impl StartStep {
    pub fn is_seen(&self, observable: &Alphabet) -> bool {
        self.events().all(|event| observable.contains(event))
    }

    pub fn is_hidden(&self, observable: &Alphabet) -> bool {
        !self.events().any(|event| observable.contains(event))
    }
}

impl System {
    /// Whether the start can be taken as one choice from a set. Otherwise its events have to be taken one
    /// by one, like any others: a condition is about one, or a step is neither seen nor hidden, so that a
    /// supervisor cannot tell how far the start has come.
    pub fn starts_in_one_step(&self, observable: &Alphabet) -> bool {
        let is_whole = |step: &StartStep| step.is_seen(observable) || step.is_hidden(observable);
        self.fits_diagrams() && self.start_steps().all(|(.., step)| is_whole(step))
    }

    /// The slots that can differ between two starts that look alike.
    pub fn hidden_at_start(&self, observable: &Alphabet) -> BTreeSet<Slot> {
        let hidden = self.start_events().difference(observable);
        if hidden.is_empty() {
            return BTreeSet::new();
        }
        let steps = self.start_steps().filter(|(.., step)| !step.is_seen(observable));
        let chosen = steps.flat_map(|(.., step)| step.slots.iter().copied());
        chosen.chain(self.components_following(&hidden).map(Slot::State)).collect()
    }

    /// Those with edges for some of `events`, start gates aside.
    fn components_following(&self, events: &Alphabet) -> impl Iterator<Item = ComponentId> {
        (0..self.components.len()).filter(move |&id| {
            let component = &self.components[id];
            component.start_steps.is_empty() && component.graph.alphabet().intersects(events)
        })
    }

    /// Sets of slots whose first values may depend on each other. The possible starts are those that
    /// meet one condition on each set.
    pub fn start_ties(&self) -> Vec<BTreeSet<Slot>> {
        let steps: Vec<&StartStep> = self.start_steps().map(|(.., step)| step).collect();
        let open: BTreeSet<Slot> = steps.iter().flat_map(|step| step.slots.clone()).collect();
        let with_followed_steps = |id: ComponentId| {
            let own = self.components[id].graph.alphabet();
            let followed = steps.iter().filter(|it| it.events().any(|event| own.contains(event)));
            let slots = followed.flat_map(|step| step.slots.iter().copied());
            slots.chain([Slot::State(id)]).collect()
        };
        let followers: Vec<BTreeSet<Slot>> =
            self.components_following(&self.start_events()).map(with_followed_steps).collect();
        let mut ties: Vec<BTreeSet<Slot>> =
            steps.iter().map(|step| step.slots.iter().copied().collect()).collect();
        let conjuncts = self.start_conditions().into_iter().flat_map(|(.., it)| it.conjuncts());
        ties.extend(conjuncts.map(|it| &it.slots() & &open).chain(followers));
        ties
    }

    /// Whether a hidden start event can decide which observable ones come after it. Refusing those
    /// then strands a run halfway through the start, which synthesis on automata takes for blocking.
    /// It may so refuse more starts than it must.
    pub fn hides_start_before_seen_one(&self, observable: &Alphabet) -> bool {
        let steps: Vec<_> = self.start_steps().collect();
        if steps.iter().all(|(.., step)| step.is_seen(observable)) {
            return false;
        }
        let numbered = (0..).zip(&steps);
        let step_of: BTreeMap<Slot, u32> =
            numbered.flat_map(|(at, it)| it.2.slots.iter().map(move |&slot| (slot, at))).collect();
        let mut classes = DisjointSets::new(steps.len());
        for tie in self.start_ties() {
            let tied: Vec<u32> = tie.iter().filter_map(|slot| step_of.get(slot).copied()).collect();
            tied.windows(2).for_each(|pair| _ = classes.join(pair[0], pair[1]));
        }
        let mut by_class: BTreeMap<u32, Vec<_>> = BTreeMap::new();
        (0..)
            .zip(steps)
            .for_each(|(at, it)| by_class.entry(classes.find(at)).or_default().push(it));
        by_class.into_values().any(|class| {
            let (seen, hidden): (Vec<_>, Vec<_>) =
                class.into_iter().partition(|(.., step)| step.is_seen(observable));
            // The steps of different gates come in any order.
            hidden.iter().any(|first| seen.iter().any(|it| it.0 != first.0 || it.1 > first.1))
        })
    }
}
