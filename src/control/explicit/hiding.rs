//! Hides events only where the projection is an observer, and so keeps every conflict.
//!
//! The observer property is that of Wong and Wonham, *Hierarchical control of discrete-event
//! systems*, 1996.
//!
//! Under an observer, the two ends of a hidden edge have the same future. So the projection is the
//! quotient that merges them, and the test needs no subset construction.

use super::silent_reach::{Continuation, SilentReach};
use crate::automata::{
    Alphabet, Automaton, Budget, Builder, DisjointSets, Edge, Event, Limited, State, minimise,
};
use crate::control::EventAttributes;

/// The projection that hides `hidden`, or some hidden events that are to blame if it is not an
/// observer. With `control`, it must also be locally control consistent for those attributes.
pub fn hide(
    automaton: &Automaton,
    hidden: &Alphabet,
    control: Option<&EventAttributes>,
    budget: &Budget,
) -> Limited<Result<Automaton, Alphabet>> {
    let kept = automaton.alphabet().difference(hidden);
    let near = SilentReach::new(automaton, &kept, hidden, budget)?;
    let is_hidden = hidden.mask();
    let hidden_edges =
        || automaton.transitions().filter(|&(_, e, _)| is_hidden.contains(e as usize));
    let (columns, mut blamed) = (hidden.columns(), vec![false; hidden.len()]);
    for (source, event, target) in hidden_edges() {
        blamed[columns.of(event)] |= near.row(source) != near.row(target);
    }
    if let Some(attributes) =
        control.filter(|attributes| hidden.iter().any(|e| attributes.can_disable(e)))
    {
        let forced = SilentReach::new(automaton, &kept, &attributes.forced(hidden), budget)?;
        let is_forced = |continuation| matches!(continuation, Continuation::Event(e) if !attributes.can_disable(e));
        for (source, event, target) in hidden_edges().filter(|&(_, e, _)| attributes.can_disable(e))
        {
            blamed[columns.of(event)] |= forced.gain(source, target).any(is_forced);
        }
    }
    if blamed.contains(&true) {
        return Ok(Err(hidden.filter(|event| blamed[columns.of(event)])));
    }
    let mut quotient = Quotient::new(automaton, &kept, &near, budget)?;
    for (source, event, target) in hidden_edges() {
        if !quotient.merge(source, target, budget)? {
            return Ok(Err([event].into_iter().collect()));
        }
    }
    Ok(Ok(minimise(quotient.into_automaton(kept), budget)?))
}

/// Hides as many of the `candidates` as [`hide`] can be found to allow.
pub fn hide_most(
    automaton: &Automaton,
    candidates: &Alphabet,
    control: Option<&EventAttributes>,
    budget: &Budget,
) -> Limited<Automaton> {
    let mut hidden = candidates.clone();
    let mut image = loop {
        if hidden.is_empty() {
            break automaton.clone();
        }
        match hide(automaton, &hidden, control, budget)? {
            Ok(image) => break image,
            Err(blamed) => hidden = hidden.difference(&blamed),
        }
    };
    // An event that could not be hidden together with others may still be hidden alone.
    loop {
        let left = candidates.intersection(image.alphabet());
        for event in left.iter() {
            if let Ok(smaller) = hide(&image, &[event].into_iter().collect(), control, budget)? {
                image = smaller;
            }
        }
        if left.is_subset(image.alphabet()) {
            return Ok(image);
        }
    }
}

struct Quotient<'a> {
    near: &'a SilentReach,
    classes: DisjointSets,
    /// For the state that names a class, the kept edges of its members.
    rows: Vec<Vec<Edge>>,
    pending: Vec<(State, State)>,
}

impl<'a> Quotient<'a> {
    fn new(
        automaton: &Automaton,
        kept: &Alphabet,
        near: &'a SilentReach,
        budget: &Budget,
    ) -> Limited<Self> {
        let states = automaton.state_count();
        budget.advance(
            automaton.size().transitions,
            states,
            2 * automaton.bytes() + 40 * states,
        )?;
        let kept = kept.mask();
        let is_kept = |edge: &Edge| kept.contains(edge.event as usize);
        let row = |state| automaton.edges(state).iter().copied().filter(is_kept).collect();
        let rows = automaton.states().map(row).collect();
        Ok(Self { near, classes: DisjointSets::new(states), rows, pending: Vec::new() })
    }

    /// Merges two states, and then their successors. `false` if two of them differ in what they reach.
    fn merge(&mut self, a: State, b: State, budget: &Budget) -> Limited<bool> {
        self.pending.push((a, b));
        while let Some((a, b)) = self.pending.pop() {
            let Some((stays, goes)) = self.classes.join(a, b) else { continue };
            if self.near.row(stays) != self.near.row(goes) {
                return Ok(false);
            }
            let edges = std::mem::take(&mut self.rows[goes as usize]);
            budget.charge(1 + 2 * edges.len())?;
            let row = &mut self.rows[stays as usize];
            for edge in edges {
                match row.binary_search_by_key(&edge.event, |own| -> Event { own.event }) {
                    Ok(at) => self.pending.push((row[at].target, edge.target)),
                    Err(at) => row.insert(at, edge),
                }
            }
        }
        Ok(true)
    }

    fn into_automaton(mut self, kept: Alphabet) -> Automaton {
        let mut builder = Builder::new(kept);
        for (state, row) in (0..).zip(&self.rows) {
            row.iter().for_each(|edge| builder.edge(edge.event, self.classes.find(edge.target)));
            builder.end_state(self.near.reaches(state, Continuation::Marking));
        }
        builder.finish().reachable()
    }
}
