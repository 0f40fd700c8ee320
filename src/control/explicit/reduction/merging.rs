//! Greedy merging of states into a control congruence: union-find that can be undone.

use crate::automata::{Alphabet, Automaton, Budget, Builder, Event, Limited, State};

const NONE: State = State::MAX;

/// Of 64 events, those that some state of a class allows and those that some state disables.
#[derive(Clone, Copy, Default, PartialEq)]
struct Decisions {
    allowed: u64,
    disabled: u64,
}

enum Change {
    Joined { member: State },
    Edge { at: usize },
    Decided { at: usize, before: Decisions },
}

/// A partition of the states, in which each class is known by its lowest state. Rows are dense,
/// since a class soon has an edge for most events.
pub struct Congruence {
    /// The event of each column.
    events: Alphabet,
    parent: Vec<State>,
    targets: Vec<State>,
    /// Elements of `decisions` in each row.
    words: usize,
    decisions: Vec<Decisions>,
    /// What the merge under way has done, and the pairs that it forces.
    changes: Vec<Change>,
    forced: Vec<(State, State)>,
}

impl Congruence {
    pub fn new(
        automaton: &Automaton,
        disabled: &[(State, Event)],
        budget: &Budget,
    ) -> Limited<Self> {
        let (events, states) = (automaton.alphabet().clone(), automaton.state_count());
        let (width, words) = (events.len(), events.len().div_ceil(64));
        let row_bytes = (1 + width) * size_of::<State>() + words * size_of::<Decisions>();
        budget.hold(states, states.saturating_mul(row_bytes))?;
        budget.charge(states * width)?;

        let columns = automaton.alphabet().columns();
        let mut targets = vec![NONE; states * width];
        let mut decisions = vec![Decisions::default(); states * words];
        automaton.transitions().for_each(|(state, event, target)| {
            let (state, column) = (state as usize, columns.of(event));
            targets[state * width + column] = target;
            decisions[state * words + column / 64].allowed |= 1 << (column % 64);
        });
        for &(state, event) in disabled {
            let column = columns.of(event);
            decisions[state as usize * words + column / 64].disabled |= 1 << (column % 64);
        }
        let parent = automaton.states().collect();
        Ok(Self {
            events,
            parent,
            targets,
            words,
            decisions,
            changes: Vec::new(),
            forced: Vec::new(),
        })
    }

    /// Puts each state into the first class that can take it. The partition is a congruence
    /// whenever this returns.
    pub fn merge_greedily(&mut self, budget: &Budget) -> Limited<()> {
        let mut settled: Vec<State> = Vec::new();
        'states: for state in 0..self.parent.len() as State {
            if !self.is_class(state) {
                // Lower states are done, so one step reaches the class. That keeps paths short.
                let parent = self.parent[state as usize];
                self.parent[state as usize] = self.class(parent);
                continue;
            }
            budget.charge(1 + settled.len() / 4)?;
            for &class in &settled {
                if !self.conflict(class, state) && self.try_merge(class, state, budget)? {
                    continue 'states;
                }
            }
            // Classes only grow, so a merge that failed once always will.
            settled.push(state);
        }
        Ok(())
    }

    /// The automaton of the classes, and what they disable. An event that neither changes the
    /// class nor is ever disabled is left out.
    pub fn quotient(mut self) -> (Automaton, Vec<(State, Event)>) {
        let mut classes = Vec::new();
        let mut numbers = std::mem::take(&mut self.parent);
        for state in 0..numbers.len() {
            let parent = numbers[state] as usize;
            numbers[state] = if parent == state { classes.len() as State } else { numbers[parent] };
            classes.extend((parent == state).then_some(state));
        }
        let target = |class: usize, column: usize| {
            numbers.get(self.targets[class * self.events.len() + column] as usize).copied()
        };
        let disables = |class: usize, column: usize| {
            self.decisions[class * self.words + column / 64].disabled >> (column % 64) & 1 == 1
        };
        let matters = |&(column, _): &(usize, Event)| {
            classes.iter().any(|&class| {
                disables(class, column)
                    || target(class, column).is_some_and(|to| to != numbers[class])
            })
        };
        let needed: Vec<_> = self.events.iter().enumerate().filter(matters).collect();

        let mut builder = Builder::new(needed.iter().map(|&(_, event)| event).collect());
        let mut disabled = Vec::new();
        for &class in &classes {
            for &(column, event) in &needed {
                if let Some(target) = target(class, column) {
                    builder.edge(event, target);
                } else if disables(class, column) {
                    disabled.push((numbers[class], event));
                }
            }
            builder.end_state(true);
        }
        (builder.finish(), disabled)
    }

    fn is_class(&self, state: State) -> bool {
        self.parent[state as usize] == state
    }

    #[inline]
    fn class(&self, mut state: State) -> State {
        while !self.is_class(state) {
            state = self.parent[state as usize];
        }
        state
    }

    #[inline]
    fn conflict(&self, a: State, b: State) -> bool {
        let row = |class: State| &self.decisions[class as usize * self.words..][..self.words];
        row(a).iter().zip(row(b)).any(|(a, b)| a.allowed & b.disabled | a.disabled & b.allowed != 0)
    }

    /// Merges two classes and all that this forces, or changes nothing.
    fn try_merge(&mut self, a: State, b: State, budget: &Budget) -> Limited<bool> {
        self.forced.clear();
        self.forced.push((a, b));
        let outcome = self.merge_forced(budget);
        if outcome != Ok(true) {
            self.undo();
        }
        self.changes.clear();
        outcome
    }

    /// Breadth first, since most merges fail, and the nearest conflict is the cheapest to find.
    fn merge_forced(&mut self, budget: &Budget) -> Limited<bool> {
        let mut next = 0;
        while let Some(&(a, b)) = self.forced.get(next) {
            next += 1;
            let (a, b) = (self.class(a), self.class(b));
            if a == b {
                continue;
            }
            budget.charge(1 + self.events.len())?;
            if self.conflict(a, b) || !self.join(a.min(b), a.max(b)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Moves `member`'s class into `class`. False if their successors are already in conflict.
    fn join(&mut self, class: State, member: State) -> bool {
        self.parent[member as usize] = class;
        self.changes.push(Change::Joined { member });
        let (class, member, width) = (class as usize, member as usize, self.events.len());
        for word in 0..self.words {
            let at = class * self.words + word;
            let (before, added) = (self.decisions[at], self.decisions[member * self.words + word]);
            let (allowed, disabled) =
                (before.allowed | added.allowed, before.disabled | added.disabled);
            if before != (Decisions { allowed, disabled }) {
                self.decisions[at] = Decisions { allowed, disabled };
                self.changes.push(Change::Decided { at, before });
            }
            let mut columns = added.allowed;
            while columns != 0 {
                let column = word * 64 + columns.trailing_zeros() as usize;
                columns &= columns - 1;
                let (at, target) = (class * width + column, self.targets[member * width + column]);
                if self.targets[at] == NONE {
                    self.targets[at] = target;
                    self.changes.push(Change::Edge { at });
                    continue;
                }
                let (a, b) = (self.class(self.targets[at]), self.class(target));
                if a != b {
                    if self.conflict(a, b) {
                        return false;
                    }
                    self.forced.push((a, b));
                }
            }
        }
        true
    }

    fn undo(&mut self) {
        while let Some(change) = self.changes.pop() {
            match change {
                Change::Joined { member } => self.parent[member as usize] = member,
                Change::Edge { at } => self.targets[at] = NONE,
                Change::Decided { at, before } => self.decisions[at] = before,
            }
        }
    }
}
