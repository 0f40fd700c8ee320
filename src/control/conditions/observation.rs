//! Observation consistency (OC) and its local form (LOC). Both ask about two runs that look alike,
//! that is, about two copies of the plant that share the observable events.

use super::local::{LocalChecks, with_expectations};
use super::unmet::{Survey, find_unmet};
use super::{MocMethod, Searched, moc};
use crate::automata::{Alphabet, Automaton, Budget, Event, Limited, Product, Run, refs};
use crate::control::prospects::{Demand, Prospects};
use crate::control::{Powers, Verdict};
use crate::thresholds::Allowance;

/// The witness is two high-level strings that look alike, though no two runs behind them do.
pub type OcVerdict = Verdict<[Run; 2], MocMethod, Searched>;

/// Two runs that look alike, after which the high level expects `event` of both, but which cannot
/// both get to it by low-level events that look alike.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LocWitness {
    pub runs: [Run; 2],
    pub event: Event,
}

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
    match moc(&[plants, &refs(&copies)].concat(), &high, &second_high, budget) {
        Verdict::Holds(method) => Verdict::Holds(method),
        Verdict::Unknown(searched) => Verdict::Unknown(searched),
        Verdict::Violated(witness) => {
            let [_, second] = twin.part(&witness.high);
            Verdict::Violated([high.project(&witness.run), second])
        }
    }
}

pub fn loc(
    checks: &LocalChecks,
    powers: &Powers,
    high: &Alphabet,
    budget: &Budget,
) -> Verdict<LocWitness> {
    let search = || {
        let clusters = checks.clusters()?;
        let events = Alphabet::of(clusters);
        let observable = powers.observable.intersection(&events);
        let twin = Twin { observable: &observable, offset: events.bound() as Event };
        let surveys = clusters.iter().map(|cluster| survey(cluster, &twin, high, budget));
        let surveys = surveys.collect::<Limited<Vec<_>>>()?;
        let matters =
            |demand| matches!(demand, Demand::Event(e) if powers.controllable.contains(e));
        Limited::Ok(find_unmet(&surveys, matters, budget)?.map(|unmet| match unmet.demand {
            Demand::Event(event) => LocWitness { runs: twin.part(&unmet.run), event },
            Demand::Finish => unreachable!("only events matter"),
        }))
    };
    Verdict::from_search(budget.within(Allowance::Loc, search))
}

fn survey(cluster: &Automaton, twin: &Twin, high: &Alphabet, budget: &Budget) -> Limited<Survey> {
    let (single, expected) = with_expectations(cluster, high, budget)?;
    let both = Product::explore(&[&single, &twin.copy(&single)], budget)?;
    let of_both = |table: &Prospects| {
        Prospects::from_fn(both.automaton.state_count(), table.events(), budget, |state, demand| {
            (0..2).all(|copy| table.meets(both.local(state, copy), demand))
        })
    };
    let enabled = Prospects::new(&single, expected.events(), &Alphabet::default(), budget)?;
    let low = both.automaton.alphabet().filter(|event| !high.contains(event % twin.offset));
    let (asked, met) =
        (of_both(&expected)?, of_both(&enabled)?.spread(&both.automaton, &low, budget)?);
    Ok(Survey { automaton: both.automaton, asked, met })
}
