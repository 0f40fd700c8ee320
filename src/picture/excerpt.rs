//! The states around one state of a closed loop or a plant that may be too large to build, ready to
//! be drawn with the model's own states and values.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::diagram::{DRAWABLE_STATES, Diagram};
use super::states::{self, Centre, Miss};
use crate::automata::{Alphabet, Automaton, Budget, Limited, State};
use crate::model::Model;
use crate::syntax::normalise;
use crate::system::encoding::{BigUint, StateSpace};
use crate::system::{Exploration, Subsystem};

/// If more slots vary in a picture, a state lists only those in which it differs from the centre.
const MOST_LISTED_SLOTS: usize = 6;
/// In characters, for the values that are listed under the title.
const NOTE_WIDTH: usize = 100;

pub struct Excerpt<'a> {
    model: &'a Model,
    exploration: Exploration<'a>,
    /// Its last state stands for all that were left unexplored, if `explored` has no entry for it.
    automaton: Automaton,
    /// For each state of the automaton, its number in the exploration.
    explored: Vec<State>,
    centre: State,
}

impl<'a> Excerpt<'a> {
    pub fn whole(
        model: &'a Model,
        subsystem: &'a Subsystem,
        least_states: &BigUint,
        budget: &Budget,
    ) -> Limited<Self> {
        let mut exploration = Exploration::new(subsystem);
        let automaton = exploration.whole(least_states, budget)?;
        Ok(Self {
            model,
            exploration,
            explored: automaton.states().collect(),
            automaton,
            centre: 0,
        })
    }

    /// With several starts, the initial state is the one after the first.
    pub fn around(
        model: &'a Model,
        subsystem: &'a Subsystem,
        centre: Centre,
        budget: &Budget,
    ) -> Result<Self, Miss> {
        let (mut exploration, mut path) = (Exploration::new(subsystem), vec![0]);
        let run = match centre {
            Centre::Initial => {
                path.extend(states::first_start(&mut exploration));
                Vec::new()
            }
            Centre::After(run) => run,
            Centre::Named(text) => {
                let condition = states::condition(model, &exploration, &normalise(text))?;
                let space = StateSpace::new(&subsystem.system, &subsystem.members, budget);
                let found = space.and_then(|mut it| it.find_state(&condition));
                found.map_err(|_| Miss::Exhausted)?.ok_or(Miss::Unreached(text.into()))?
            }
        };
        for event in run {
            path.push(exploration.follow(path[path.len() - 1], event).ok_or(Miss::RunRefused)?);
        }
        // First what follows the centre, and then what lies around the way there.
        let centre = path.pop().unwrap_or(0);
        let way =
            [0].into_iter().chain(path.into_iter().rev().take(DRAWABLE_STATES / 10)).collect();
        let (mut explored, mut edges) = (vec![0], FxHashMap::default());
        for (mut pending, most) in [(VecDeque::from([centre]), 1), (way, 2)] {
            while let Some(state) =
                pending.pop_front().filter(|_| explored.len() <= most * DRAWABLE_STATES)
            {
                edges.entry(state).or_insert_with(|| {
                    let successors = exploration.successors(state);
                    pending.extend(successors.iter().map(|&(_, target)| target));
                    explored.extend((state > 0).then_some(state));
                    successors
                });
            }
        }
        let numbers: FxHashMap<_, _> = explored.iter().copied().zip(0..).collect();
        let number = |state| numbers.get(&state).copied().unwrap_or(explored.len() as State);
        let transitions = edges.iter().flat_map(|(&source, edges)| {
            edges.iter().map(move |&(event, target)| (source, event, target))
        });
        let transitions: Vec<_> = transitions
            .map(|(source, event, target)| (number(source), event, number(target)))
            .collect();
        let count = transitions.iter().map(|it| it.2 as usize + 1).fold(explored.len(), usize::max);
        let is_marked = |state: State| {
            explored
                .get(state as usize)
                .is_some_and(|&it| exploration.is_marked(&exploration.configuration(it)))
        };
        let automaton =
            Automaton::from_transitions(&subsystem.events, count, transitions, is_marked);
        Ok(Self { model, centre: number(centre), exploration, automaton, explored })
    }

    /// With at most `limit` states.
    pub fn diagram<'s>(
        &'s self,
        title: &str,
        seen: &'s Alphabet,
        limit: Option<usize>,
    ) -> Diagram<'s> {
        let unexplored = self.automaton.states().nth(self.explored.len());
        let diagram = Diagram::new(title, &self.automaton, &self.model.events);
        let mut diagram = Diagram { unexplored, ..diagram.seeing(Some(seen)) };
        if let Some(limit) = limit {
            diagram = diagram.around(self.centre, limit);
        }
        let (shown, centre) = (diagram.states(), self.values(self.centre));
        let mut is_listed = vec![false; centre.len()];
        for &state in &shown {
            let values = self.values(state);
            (0..centre.len()).for_each(|at| is_listed[at] |= values[at] != centre[at]);
        }
        if is_listed.iter().filter(|&&it| it).count() > MOST_LISTED_SLOTS {
            is_listed.fill(false);
        }
        let usual = centre.iter().zip(&is_listed).filter(|it| !it.1).map(|it| it.0.as_str());
        let notes = filled("Unless a state says otherwise:", usual);
        let describe = move |state| {
            let values = self.values(state).into_iter().enumerate();
            let lines: Vec<_> = values
                .filter(|(at, it)| is_listed[*at] || *it != centre[*at])
                .map(|it| it.1)
                .collect();
            if lines.is_empty() { vec!["centre".into()] } else { lines }
        };
        Diagram { describe: Box::new(describe), notes, ..diagram }
    }

    fn values(&self, state: State) -> Vec<String> {
        states::values(self.model, &self.exploration, self.explored[state as usize])
    }
}

/// No lines at all for no items.
fn filled<'t>(heading: &str, items: impl Iterator<Item = &'t str>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for item in items {
        match lines.last_mut() {
            None => lines.push(format!("{heading} {item}")),
            Some(last) if last.len() + item.len() < NOTE_WIDTH => *last += &format!(", {item}"),
            Some(_) => lines.push(item.into()),
        }
    }
    lines
}
