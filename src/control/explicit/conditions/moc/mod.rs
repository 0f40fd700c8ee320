//! Modified observation consistency: each observation `u ∈ P(L)` and high-level string `t ∈ Q(L)`
//! that agree on the events of both alphabets come from one run (Komenda and Masopust,
//! *Hierarchical supervisory control under partial observation: normality*, arXiv 2203.01444).
//!
//! No algorithm decides it, so the check climbs a ladder of tests and may answer "unknown".
//! `docs/guarantees.md` has the argument for each step.

mod ladder;
mod on_diagrams;
mod repair;
mod tapes;
#[cfg(test)]
mod tests;
mod unabstracted;

pub use repair::restore_moc;

use crate::automata::{Alphabet, Automaton, Budget, Run, clusters};
use crate::control::Answer;
use crate::thresholds::Allowance;

pub type MocVerdict = Answer<MocWitness, MocMethod, Searched>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum MocMethod {
    Alphabets,
    Separation,
    Decomposability,
    BoundedBlocks,
    BoundedLag,
}

/// No run looks like `run` and has the abstraction `high`, though the high level cannot tell the
/// two apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct MocWitness {
    pub run: Run,
    pub high: Run,
    /// A run whose abstraction is `high`.
    pub behind: Run,
}

/// How far the search went: no counterexample has blocks of at most this many events.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Searched(pub Option<usize>);

/// [`moc`], and then diagrams if that gives no verdict. They are too costly for the many trials of
/// a search for an alphabet.
pub fn moc_at_any_size(
    plants: &[&Automaton],
    observable: &Alphabet,
    high: &Alphabet,
    budget: &Budget,
) -> MocVerdict {
    let verdict = moc(plants, observable, high, budget);
    if !matches!(verdict, Answer::Unknown(_)) {
        return verdict;
    }
    let search = || on_diagrams::search(plants, &Kinds::new(plants, observable, high), budget);
    match budget.aside(Allowance::MocOnDiagrams, search) {
        Ok(Answer::Unknown(_)) | Err(_) => verdict,
        Ok(decided) => decided,
    }
}

pub fn moc(
    plants: &[&Automaton],
    observable: &Alphabet,
    high: &Alphabet,
    budget: &Budget,
) -> MocVerdict {
    let kinds = Kinds::new(plants, observable, high);
    if !kinds.mixes(&Alphabet::of(plants.iter().copied())) {
        return Answer::Holds(MocMethod::Alphabets);
    }
    let groups = clusters(plants, |event| !kinds.is_both(event));
    if !groups.into_iter().any(|group| kinds.mixes(&Alphabet::of(group))) {
        return Answer::Holds(MocMethod::Separation);
    }
    let depth = match budget.within(Allowance::MocLadder, || ladder::climb(plants, &kinds, budget))
    {
        Ok(Answer::Unknown(Searched(depth))) => depth,
        Ok(verdict) => return verdict,
        Err(_) => None,
    };
    match budget.within(Allowance::MocOnPlant, || unabstracted::search(plants, &kinds, budget)) {
        Ok(Answer::Unknown(Searched(other))) => Answer::Unknown(Searched(depth.max(other))),
        Ok(verdict) => verdict,
        Err(_) => Answer::Unknown(Searched(depth)),
    }
}

/// The two alphabets, which sort events into the four kinds of `docs/guarantees.md`.
struct Kinds {
    observable: Alphabet,
    high: Alphabet,
}

impl Kinds {
    fn new(plants: &[&Automaton], observable: &Alphabet, high: &Alphabet) -> Self {
        let events = Alphabet::of(plants.iter().copied());
        Self { observable: observable.intersection(&events), high: high.intersection(&events) }
    }

    fn is_both(&self, event: crate::automata::Event) -> bool {
        self.observable.contains(event) && self.high.contains(event)
    }

    /// Whether `events` has one that is only observable and one that is only high-level.
    fn mixes(&self, events: &Alphabet) -> bool {
        let only = |own: &Alphabet| events.iter().any(|e| own.contains(e) && !self.is_both(e));
        only(&self.observable) && only(&self.high)
    }
}

/// An observation and a high-level string that agree on the events of both alphabets.
#[derive(Clone, Debug, PartialEq, Eq)]
struct Pair {
    observed: Run,
    high: Run,
}
