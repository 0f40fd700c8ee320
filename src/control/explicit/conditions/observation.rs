//! Observation consistency (OC) and its local form (LOC). Both ask about two runs that look alike,
//! that is, about two copies of the plant that share the observable events.

use super::local::{LocalChecks, with_expectations};
use super::missing::{LocWitness, Requirements, find_missing};
use super::{MocMethod, Searched, moc_at_any_size};
use crate::automata::{Alphabet, Automaton, Budget, Event, Limited, Product, Run, refs};
use crate::control::explicit::silent_reach::{Continuation, SilentReach};
use crate::control::{Answer, EventAttributes};
use crate::thresholds::Allowance;

/// The witness is two high-level strings that look alike, though no two runs behind them do.
pub type OcVerdict = Answer<[Run; 2], MocMethod, Searched>;

/// Gives the second copy of the plant unobservable events of its own.
struct Twin<'a> {
    observable: &'a Alphabet,
    offset: Event,
}

impl Twin<'_> {
    fn second(&self, event: Event) -> Event {
        if self.observable.contains(event) { event } else { event + self.offset }
    }

    fn copy(&self, automaton: &Automaton) -> Automaton {
        automaton.rename_events(|event| self.second(event))
    }

    /// The two runs that a run of both copies consists of.
    fn part(&self, run: &[Event]) -> [Run; 2] {
        let first = run.iter().copied().filter(|&event| event < self.offset);
        let second = run.iter().filter(|&&e| e >= self.offset || self.observable.contains(e));
        [first.collect(), second.map(|event| event % self.offset).collect()]
    }
}

/// OC is MOC of the two copies, with the first one's high-level events in the observable ones' role.
pub fn oc(
    plants: &[&Automaton],
    observable: &Alphabet,
    high: &Alphabet,
    budget: &Budget,
) -> OcVerdict {
    let events = Alphabet::of(plants.iter().copied());
    let (observable, high) = (observable.intersection(&events), high.intersection(&events));
    let twin = Twin { observable: &observable, offset: events.bound() as Event };
    let copies: Vec<Automaton> = plants.iter().map(|plant| twin.copy(plant)).collect();
    let second_high = high.iter().map(|event| twin.second(event)).collect();
    match moc_at_any_size(&[plants, &refs(&copies)].concat(), &high, &second_high, budget) {
        Answer::Holds(method) => Answer::Holds(method),
        Answer::Unknown(searched) => Answer::Unknown(searched),
        Answer::Violated(witness) => {
            let [_, second] = twin.part(&witness.high);
            Answer::Violated([high.project(&witness.run), second])
        }
    }
}

pub fn loc(
    checks: &LocalChecks,
    attributes: &EventAttributes,
    high: &Alphabet,
    budget: &Budget,
) -> Answer<LocWitness> {
    let search = || {
        let clusters = checks.clusters()?;
        let events = Alphabet::of(clusters);
        let observable = attributes.observable.intersection(&events);
        let twin = Twin { observable: &observable, offset: events.bound() as Event };
        let per_cluster = clusters.iter().map(|cluster| requirements(cluster, &twin, high, budget));
        let per_cluster = per_cluster.collect::<Limited<Vec<_>>>()?;
        let matters = |continuation| matches!(continuation, Continuation::Event(e) if attributes.controllable.contains(e));
        Limited::Ok(find_missing(&per_cluster, matters, budget)?.map(|missing| {
            match missing.continuation {
                Continuation::Event(event) => LocWitness { runs: twin.part(&missing.run), event },
                Continuation::Marking => unreachable!("only events matter"),
            }
        }))
    };
    let on_diagrams = || super::on_diagrams::loc(checks.plants, attributes, high, budget);
    let found = budget.within(Allowance::Loc, search);
    Answer::from_search(
        found.or_else(|_| budget.aside(Allowance::ConditionOnDiagrams, on_diagrams)),
    )
}

fn requirements(
    cluster: &Automaton,
    twin: &Twin,
    high: &Alphabet,
    budget: &Budget,
) -> Limited<Requirements> {
    let (single, expected) = with_expectations(cluster, high, budget)?;
    let both = Product::explore(&[&single, &twin.copy(&single)], budget)?;
    let of_both = |table: &SilentReach| {
        SilentReach::from_fn(
            both.automaton.state_count(),
            table.events(),
            budget,
            |state, continuation| {
                (0..2).all(|copy| table.reaches(both.local(state, copy), continuation))
            },
        )
    };
    let enabled = SilentReach::new(&single, expected.events(), &Alphabet::default(), budget)?;
    let low = both.automaton.alphabet().filter(|event| !high.contains(event % twin.offset));
    let (required, possible) =
        (of_both(&expected)?, of_both(&enabled)?.spread(&both.automaton, &low, budget)?);
    Ok(Requirements { automaton: both.automaton, required, possible })
}
