//! The upper steps of the ladder, taken piece by piece so that the product is the last resort.
//!
//! A piece is a group of plants that share an event on neither tape, with such events hidden. It is
//! decomposable if it can do every interleaving of every pair; only the others are suspects.

use super::tapes::{BoundedSearch, Tapes};
use super::{Kinds, MocMethod, MocVerdict, MocWitness, Pair};
use crate::automata::{
    Abstraction, Alphabet, Automaton, Budget, Ending, Event, Limited, Run, State, clusters,
    compose, find_marked, minimise, refs,
};
use crate::control::Answer;
use crate::thresholds::Allowance;

pub fn climb(plants: &[&Automaton], kinds: &Kinds, budget: &Budget) -> Limited<MocVerdict> {
    let generators: Vec<Automaton> = plants.iter().map(|&plant| plant.clone().mark_all()).collect();
    let pieces =
        Abstraction::new(&refs(&generators), &kinds.observable.union(&kinds.high), budget)?;
    let mut suspects = Vec::new();
    for piece in pieces.parts.iter().filter(|piece| kinds.mixes(piece.alphabet())) {
        let tapes = Tapes::new(piece.clone(), kinds, budget)?;
        if let Some(stray) = stray_word(piece, &refs(&tapes.sides), budget)? {
            suspects.push(Suspect { tapes, stray });
        }
    }
    if suspects.is_empty() {
        return Ok(Answer::Holds(MocMethod::Decomposability));
    }
    let side = |events| Abstraction::new(&pieces.refs(), events, budget);
    let sides = [side(&kinds.observable)?, side(&kinds.high)?];
    Ladder { plants, kinds, pieces: &pieces, sides, budget }.judge(suspects)
}

struct Suspect {
    tapes: Tapes,
    /// An interleaving of a pair that the piece cannot do.
    stray: Run,
}

/// An interleaving of the `sides` that `piece` cannot do.
fn stray_word(piece: &Automaton, sides: &[&Automaton], budget: &Budget) -> Limited<Option<Run>> {
    let (events, astray) = (piece.alphabet(), piece.state_count() as State);
    let size = piece.state_count() * events.len();
    budget.advance(size, piece.state_count(), size * 8)?;
    let tester = piece.completed(|_| astray).with_marking(|state| state == astray);
    find_marked(&[&[&tester], sides].concat(), budget)
}

struct Ladder<'a> {
    plants: &'a [&'a Automaton],
    kinds: &'a Kinds,
    pieces: &'a Abstraction,
    /// The observations and the high-level strings of the whole plant.
    sides: [Abstraction; 2],
    budget: &'a Budget<'a>,
}

impl Ladder<'_> {
    fn judge(&self, mut suspects: Vec<Suspect>) -> Limited<MocVerdict> {
        let budget = self.budget;
        if self.pieces.parts.len() > 1 {
            let alone = || first(&suspects, |suspect| self.refute_within(&suspect.tapes));
            if let Ok(Some(witness)) = budget.within(Allowance::MocSuspectsAlone, alone) {
                return Ok(Answer::Violated(witness));
            }
            suspects.retain_mut(|suspect| self.strays_in_context(suspect));
            if suspects.is_empty() {
                return Ok(Answer::Holds(MocMethod::Decomposability));
            }
            if let Ok(Some(witness)) =
                budget.within(Allowance::MocSuspectsTogether, || self.refute_together(&suspects))
            {
                return Ok(Answer::Violated(witness));
            }
            if suspects.len() > 1
                && budget.within(Allowance::MocCommonOrder, || self.agree_on_order(&suspects))
            {
                return Ok(Answer::Holds(MocMethod::BoundedLag));
            }
        }
        let tapes = self.core(&suspects)?;
        Ok(match tapes.decide(Allowance::MocSuspectsProduct, budget) {
            Answer::Holds(method) => Answer::Holds(method),
            Answer::Unknown(searched) => Answer::Unknown(searched),
            Answer::Violated(pair) => match self.witness(&refs(&tapes.words(&pair)))? {
                Some(witness) => Answer::Violated(witness),
                None => Answer::Unknown(super::Searched(None)),
            },
        })
    }

    /// `false` if the other pieces are shown to rule out every interleaving that the suspect
    /// cannot do. If they allow one, that becomes its stray word.
    fn strays_in_context(&self, suspect: &mut Suspect) -> bool {
        let machine = &suspect.tapes.machine;
        let search = || stray_word(machine, &self.interleavings(), self.budget);
        match self.budget.within(Allowance::MocInContext, search) {
            Ok(Some(stray)) => suspect.stray = machine.alphabet().project(&stray),
            Ok(None) => return false,
            Err(_) => {}
        }
        true
    }

    fn interleavings(&self) -> Vec<&Automaton> {
        self.sides.iter().flat_map(|side| &side.parts).collect()
    }

    fn both(&self) -> Alphabet {
        self.kinds.observable.intersection(&self.kinds.high)
    }

    /// A counterexample of some pieces on their own, if it survives in the whole plant.
    fn refute_within(&self, tapes: &Tapes) -> Limited<Option<MocWitness>> {
        match tapes.decide(Allowance::MocOneSuspect, self.budget) {
            Answer::Violated(pair) => self.witness(&refs(&tapes.words(&pair))),
            _ => Ok(None),
        }
    }

    /// MOC does not compose: another piece's events may force the order of a suspect's stray word,
    /// and two suspects may need opposite orders.
    fn refute_together(&self, suspects: &[Suspect]) -> Limited<Option<MocWitness>> {
        let forced = first(suspects, |suspect| self.witness(&[&self.separated(suspect)]))?;
        if forced.is_some() || suspects.len() < 3 {
            return Ok(forced);
        }
        let couples = (1..suspects.len()).flat_map(|b| (0..b).map(move |a| [a, b]));
        first(couples, |couple| {
            let machines = couple.map(|index| &suspects[index].tapes.machine);
            self.refute_within(&Tapes::new(
                compose(&machines, self.budget)?,
                self.kinds,
                self.budget,
            )?)
        })
    }

    /// Marks the stray word with another piece's event of both tapes wherever it changes tape.
    fn separated(&self, Suspect { tapes, stray }: &Suspect) -> Automaton {
        let own = tapes.machine.alphabet();
        let separators = self.both().difference(own);
        let tape = |e: Event| (!self.kinds.is_both(e)).then(|| self.kinds.high.contains(e));
        let (mut transitions, mut state, mut last_tape) = (Vec::new(), 0, None);
        for &event in stray {
            if last_tape.zip(tape(event)).is_some_and(|(before, now)| before != now) {
                transitions.extend(separators.iter().map(|other| (state, other, state + 1)));
                state += 1;
            }
            transitions.extend(separators.iter().map(|other| (state, other, state)));
            transitions.push((state, event, state + 1));
            (state, last_tape) = (state + 1, tape(event));
        }
        Automaton::from_transitions(own, state as usize + 1, transitions, |end| end == state)
    }

    /// Whether every suspect can write each block with the same tape first. The plant then can,
    /// provided that its blocks are theirs.
    fn agree_on_order(&self, suspects: &[Suspect]) -> bool {
        let both = self.both();
        let can_lead = |suspect: &Suspect, lead| {
            both.is_subset(suspect.tapes.machine.alphabet())
                && matches!(suspect.tapes.search(lead, 0, self.budget), Ok(BoundedSearch::Proof(_)))
        };
        (0..2).any(|lead| suspects.iter().all(|suspect| can_lead(suspect, lead)))
    }

    /// A plant that is MOC exactly if the whole is. A cluster without a suspect matters only
    /// through the events of both tapes that it allows.
    fn core(&self, suspects: &[Suspect]) -> Limited<Tapes> {
        let mut parts = Vec::new();
        for cluster in clusters(&self.pieces.refs(), |event| !self.kinds.is_both(event)) {
            if suspects.iter().any(|suspect| cluster.contains(&&suspect.tapes.machine)) {
                parts.extend(cluster.into_iter().cloned());
            } else {
                parts.extend(Abstraction::new(&cluster, &self.both(), self.budget)?.parts);
            }
        }
        let machine = minimise(compose(&refs(&parts), self.budget)?, self.budget)?;
        Tapes::new(machine, self.kinds, self.budget)
    }

    /// Finds a pair of the whole plant that `shape` marks, and confirms that no run writes it.
    fn witness(&self, shape: &[&Automaton]) -> Limited<Option<MocWitness>> {
        let (Kinds { observable, high }, budget) = (self.kinds, self.budget);
        let Some(word) = find_marked(&[shape, &self.interleavings()].concat(), budget)? else {
            return Ok(None);
        };
        let pair = Pair { observed: observable.project(&word), high: high.project(&word) };
        let words =
            [Automaton::word(observable, &pair.observed), Automaton::word(high, &pair.high)];
        if find_marked(&[refs(&words), self.pieces.refs()].concat(), budget)?.is_some() {
            return Ok(None);
        }
        let runs = self.lift(0, &pair.observed)?.zip(self.lift(1, &pair.high)?);
        Ok(runs.map(|(run, behind)| MocWitness { run, high: pair.high, behind }))
    }

    /// A run of the plants behind a word of one side.
    fn lift(&self, side: usize, word: &[Event]) -> Limited<Option<Run>> {
        let Some(run) = self.sides[side].history.lift(word, Ending::Anywhere, self.budget)? else {
            return Ok(None);
        };
        let run = self.pieces.history.lift(&run, Ending::Anywhere, self.budget)?;
        Ok(run.filter(|run| self.plants.iter().all(|plant| plant.after(run).is_some())))
    }
}

fn first<I: IntoIterator, T>(
    items: I,
    mut attempt: impl FnMut(I::Item) -> Limited<Option<T>>,
) -> Limited<Option<T>> {
    items.into_iter().find_map(|item| attempt(item).transpose()).transpose()
}
