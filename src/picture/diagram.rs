//! An automaton, or a part of one, as states and labelled arrows that have no place yet.

use std::collections::{BTreeMap, BTreeSet};

use super::text::Line;
use crate::automata::{Alphabet, Automaton, Event, State};
use crate::model::EventInfo;
use crate::system::{Edge, ValueSet};

/// The most states that a picture shows unless more are asked for.
pub const READABLE_STATES: usize = 30;
/// The most states that are laid out at all.
pub const DRAWABLE_STATES: usize = 300;
/// Arrows between different states that a picture may have for each state that it may have.
const ARROWS_PER_STATE: usize = 3;
/// Variables and rules that are listed under the title.
pub const MOST_NOTES: usize = 12;

/// An automaton, or a part of one, with the names to draw it by.
pub struct Diagram<'a> {
    pub(super) title: String,
    pub(super) automaton: &'a Automaton,
    pub(super) events: &'a [EventInfo],
    /// What the onlooker sees, if not every observable event.
    pub(super) seen: Option<&'a Alphabet>,
    /// The lines of text in a state, of which the first is its name.
    pub(super) describe: Box<dyn Fn(State) -> Vec<String> + 'a>,
    pub(super) shows_marking: bool,
    pub(super) initial: ValueSet,
    /// Sorted by source and event. They stand in for the automaton's edge of that source and event.
    pub(super) guarded: &'a [Edge],
    /// Spells what one of `guarded` tests and assigns.
    pub(super) action: Box<dyn Fn(usize) -> Action + 'a>,
    pub(super) notes: Vec<String>,
    pub(super) part: Option<Part>,
    /// The state that stands for all that the automaton leaves out. It is never shown, so only a
    /// part [`around`](Self::around) a state can then be drawn.
    pub(super) unexplored: Option<State>,
}

#[derive(Default, PartialEq)]
pub struct Action {
    pub(super) guard: Option<String>,
    pub(super) updates: Vec<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Transition {
    pub source: State,
    pub event: Event,
    pub target: State,
    /// Its place among the component's guarded edges.
    pub edge: Option<usize>,
}

pub struct Part {
    pub(super) centre: State,
    pub(super) states: BTreeSet<State>,
}

/// Events of one kind with the same source and target.
pub struct Arrow {
    pub(super) source: State,
    pub(super) target: State,
    pub(super) controllable: bool,
    pub(super) observable: bool,
    pub(super) transitions: Vec<Transition>,
}

impl<'a> Diagram<'a> {
    /// The whole automaton, with numbered states. `events` is indexed by [`Event`].
    pub fn new(title: &str, automaton: &'a Automaton, events: &'a [EventInfo]) -> Self {
        let describe = Box::new(|state: State| vec![state.to_string()]);
        Self {
            title: title.into(),
            automaton,
            events,
            seen: None,
            describe,
            shows_marking: true,
            initial: ValueSet::one(0),
            guarded: &[],
            action: Box::new(|_| Action::default()),
            notes: Vec::new(),
            part: None,
            unexplored: None,
        }
    }

    pub fn seeing(self, seen: Option<&'a Alphabet>) -> Self {
        Self { seen, ..self }
    }

    /// A controller's automaton: each state lists what it disables, and none is marked.
    pub fn with_disabled(self, disables: impl Fn(State, Event) -> bool + 'a) -> Self {
        let Self { automaton, events, .. } = self;
        let describe = move |state: State| {
            let disabled = automaton.alphabet().iter().filter(|&event| disables(state, event));
            let lines = disabled.map(|event| format!("no {}", events[event as usize].caption()));
            std::iter::once(state.to_string()).chain(lines).collect()
        };
        Self { describe: Box::new(describe), shows_marking: false, ..self }
    }

    /// Whether the whole automaton fits a picture of at most `limit` states.
    pub fn fits(&self, limit: usize) -> bool {
        let arrows = || self.automaton.states().flat_map(|state| self.arrows(state));
        self.automaton.state_count() <= limit
            && self.unexplored.is_none()
            && arrows().filter(|arrow| arrow.source != arrow.target).count()
                <= limit * ARROWS_PER_STATE
    }

    /// Keeps the states nearest to `centre`, before and after it, that fit a picture of `limit`
    /// states. What [`fits`](Self::fits) stays whole.
    pub fn around(mut self, centre: State, limit: usize) -> Self {
        if self.fits(limit) {
            return self;
        }
        let mut states = BTreeSet::from([centre]);
        let mut ring = states.clone();
        let mut arrows = 0;
        'growing: while !ring.is_empty() {
            let after = ring.iter().flat_map(|&state| self.leaving(state));
            let all = self.automaton.states().flat_map(|state| self.leaving(state));
            let before = all.filter(|it| ring.contains(&it.target));
            let mut next = BTreeSet::new();
            for state in after.map(|edge| edge.target).chain(before.map(|it| it.source)) {
                if states.contains(&state) || Some(state) == self.unexplored {
                    continue;
                }
                let between = |source, target| {
                    self.arrows(source).iter().filter(|arrow| arrow.target == target).count()
                };
                let both_ways = |&other| between(state, other) + between(other, state);
                arrows += states.iter().map(both_ways).sum::<usize>();
                if states.len() >= limit || arrows > limit * ARROWS_PER_STATE {
                    break 'growing;
                }
                states.insert(state);
                next.insert(state);
            }
            ring = next;
        }
        self.part = Some(Part { centre, states });
        self
    }

    /// Whether it leaves states out.
    pub fn is_cut(&self) -> bool {
        self.part.as_ref().is_some_and(|it| it.states.len() < self.automaton.state_count())
    }

    /// The transitions that are shown.
    pub fn transitions(&self) -> impl Iterator<Item = Transition> {
        let all = self.states().into_iter().flat_map(|state| self.leaving(state));
        all.filter(|it| self.shows(it.target))
    }

    fn leaving(&self, source: State) -> impl Iterator<Item = Transition> {
        self.automaton.edges(source).iter().flat_map(move |plain| {
            let (event, key) = (plain.event, |it: &Edge| (it.source, it.event));
            let start = self.guarded.partition_point(|it| key(it) < (source, event));
            let end = self.guarded.partition_point(|it| key(it) <= (source, event));
            let guarded = (start..end).map(|at| (self.guarded[at].target, Some(at)));
            let targets = guarded.chain((start == end).then_some((plain.target, None)));
            targets.map(move |(target, edge)| Transition { source, event, target, edge })
        })
    }

    pub(super) fn is_initial(&self, state: State) -> bool {
        self.initial.contains(state.into())
    }

    /// The states that are shown.
    pub fn states(&self) -> Vec<State> {
        match &self.part {
            Some(part) => part.states.iter().copied().collect(),
            None => self.automaton.states().collect(),
        }
    }

    fn shows(&self, state: State) -> bool {
        self.part.as_ref().is_none_or(|part| part.states.contains(&state))
    }

    /// Whether the state has edges to states that are not shown.
    pub(super) fn continues(&self, state: State) -> bool {
        self.leaving(state).any(|edge| !self.shows(edge.target))
    }

    pub(super) fn is_marked(&self, state: State) -> bool {
        self.shows_marking && self.automaton.is_marked(state)
    }

    pub(super) fn arrows(&self, source: State) -> Vec<Arrow> {
        let mut kinds = BTreeMap::<_, Vec<Transition>>::new();
        for edge in self.leaving(source).filter(|edge| self.shows(edge.target)) {
            let info = &self.events[edge.event as usize];
            let observable = self.seen.map_or(info.observable, |seen| seen.contains(edge.event));
            kinds.entry((edge.target, info.controllable, observable)).or_default().push(edge);
        }
        let arrow = |((target, controllable, observable), transitions)| Arrow {
            source,
            target,
            controllable,
            observable,
            transitions,
        };
        kinds.into_iter().map(arrow).collect()
    }

    /// Its events, each run of them followed by the guard and the assignments that they share.
    pub(super) fn label(&self, arrow: &Arrow) -> Vec<Line> {
        let action = |it: &Transition| it.edge.map(&self.action).unwrap_or_default();
        let mut transitions: Vec<_> = arrow.transitions.iter().map(|it| (it, action(it))).collect();
        // Plain events come last, or a guard would seem to be theirs too.
        crate::sorting::by_key(&mut transitions, |(_, action)| *action == Action::default());
        let mut lines = Vec::new();
        for run in transitions.chunk_by(|a, b| a.1 == b.1) {
            let line = |it: &Transition, text, is_detail| Line {
                text,
                event: Some(it.event),
                edge: it.edge,
                is_detail,
            };
            for (at, (it, action)) in run.iter().enumerate() {
                let comma =
                    if at + 1 < run.len() && *action != Action::default() { "," } else { "" };
                lines.push(line(
                    it,
                    format!("{}{comma}", self.events[it.event as usize].caption()),
                    false,
                ));
            }
            let (first, Action { guard, updates }) = &run[0];
            lines.extend(guard.iter().map(|guard| line(first, format!("if {guard}"), true)));
            lines.extend(updates.iter().map(|update| line(first, update.clone(), true)));
        }
        lines
    }

    /// The variables and rules, of which a long list is cut.
    pub(super) fn notes(&self) -> impl Iterator<Item = &str> {
        let cut = (self.notes.len() > MOST_NOTES).then_some("…");
        self.notes.iter().take(MOST_NOTES).map(String::as_str).chain(cut)
    }

    pub fn caption(&self) -> String {
        let (title, mut size) = (&self.title, self.automaton.size());
        let replaced = self.guarded.chunk_by(|a, b| (a.source, a.event) == (b.source, b.event));
        size.transitions += self.guarded.len() - replaced.count();
        let counted = |count, noun| format!("{count} {noun}{}", if count == 1 { "" } else { "s" });
        let states = counted(size.states, "state");
        match &self.part {
            None => format!("{title}: {states}, {}", counted(size.transitions, "transition")),
            Some(Part { centre, states: shown }) => {
                let mut lines = (self.describe)(*centre);
                // A controller's further lines say what it disables.
                lines.truncate(if self.shows_marking { usize::MAX } else { 1 });
                let states = if self.unexplored.is_some() { "its states" } else { &states };
                let centre = lines.join(", ");
                format!("{title}: {} of {states}, around state {centre}", shown.len())
            }
        }
    }
}
