//! The projection of a product, formed without building the product, and the way back from it.

use rustc_hash::FxHashSet;

use super::{
    Alphabet, Automaton, Budget, Event, Limited, Run, SearchTree, Stage, State, fold, minimise,
    project, refs,
};
use crate::thresholds::Allowance;

/// `Q(G₁ ‖ … ‖ Gₙ)` as a product of minimal automata on kept events.
pub struct Abstraction {
    pub parts: Vec<Automaton>,
    pub history: History,
}

impl Abstraction {
    /// Projection distributes over a product when the shared events are kept, so each event is
    /// hidden once all the parts that have it are composed.
    pub fn new(parts: &[&Automaton], keep: &Alphabet, budget: &Budget) -> Limited<Self> {
        Self::inspecting(parts, keep, budget, |_, _| Ok(()))
    }

    /// Also shows `inspect` each automaton that loses events, with those that it keeps.
    pub fn inspecting(
        parts: &[&Automaton],
        keep: &Alphabet,
        budget: &Budget,
        mut inspect: impl FnMut(&Automaton, &Alphabet) -> Limited<()>,
    ) -> Limited<Self> {
        let mut history = History::default();
        let hide = |Stage { automaton, local, has_partners, .. }: Stage| {
            if local.is_empty() {
                return Ok(Some(automaton));
            }
            let kept = automaton.alphabet().difference(&local);
            let patience = budget.units_for(Allowance::EarlyHiding, automaton.size().transitions);
            let allowance = if has_partners { patience } else { u64::MAX };
            let image = match budget.capped(allowance, || project(&automaton, &kept, budget)) {
                Err(_) if has_partners && !budget.is_spent() => return Ok(Some(automaton)),
                image => minimise(image?, budget)?,
            };
            inspect(&automaton, &kept)?;
            history.record(automaton, kept);
            Ok(Some(image))
        };
        let parts = fold(parts, keep, None, budget, hide)?.expect("hiding never stops the fold");
        Ok(Self { parts, history })
    }

    pub fn refs(&self) -> Vec<&Automaton> {
        refs(&self.parts)
    }
}

/// The automata from which events were hidden, in order, each with the events that it kept.
#[derive(Default)]
pub struct History(Vec<(Automaton, Alphabet)>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Anywhere,
    Marked,
}

impl History {
    pub fn record(&mut self, automaton: Automaton, kept: Alphabet) {
        self.0.push((automaton, kept));
    }

    /// Puts hidden events back into a run of the abstraction, to give a run of the original parts.
    /// Events that the parts do not know stay where they are. `None` if `run` is no such run.
    pub fn lift(&self, run: &[Event], ending: Ending, budget: &Budget) -> Limited<Option<Run>> {
        let mut run = run.to_vec();
        for (automaton, kept) in self.0.iter().rev() {
            let ends = |state| ending == Ending::Anywhere || automaton.is_marked(state);
            match lift_through(automaton, kept, &run, ends, budget)? {
                Some(longer) => run = longer,
                None => return Ok(None),
            }
        }
        Ok(Some(run))
    }
}

/// Adds the fewest hidden events of one automaton that make `run` one of its runs into an `ends` state.
pub fn lift_through(
    automaton: &Automaton,
    kept: &Alphabet,
    run: &[Event],
    ends: impl Fn(State) -> bool,
    budget: &Budget,
) -> Limited<Option<Run>> {
    let word = kept.project(run);
    let mut queue: Vec<(State, usize)> = automaton.states().take(1).map(|s| (s, 0)).collect();
    let mut seen: FxHashSet<_> = queue.iter().copied().collect();
    let mut tree = SearchTree::default();
    let mut next = 0;
    while let Some(&(state, done)) = queue.get(next) {
        if done == word.len() && ends(state) {
            return Ok(Some(weave(run, &tree.run_to(next as u32), kept)));
        }
        budget.advance(1 + automaton.edges(state).len(), queue.len(), queue.len() * 48)?;
        for edge in automaton.edges(state) {
            let is_kept = kept.contains(edge.event);
            let node = (edge.target, done + usize::from(is_kept));
            if (!is_kept || word.get(done) == Some(&edge.event)) && seen.insert(node) {
                queue.push(node);
                tree.push(next as u32, edge.event);
            }
        }
        next += 1;
    }
    Ok(None)
}

/// Merges two runs that agree on the `shared` events.
fn weave(outer: &[Event], inner: &[Event], shared: &Alphabet) -> Run {
    let mut inner = inner.iter().copied();
    let mut woven = Run::new();
    for &event in outer {
        if shared.contains(event) {
            woven.extend(inner.by_ref().take_while(|&own| !shared.contains(own)));
        }
        woven.push(event);
    }
    woven.extend(inner);
    woven
}
