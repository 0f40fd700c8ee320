//! Changes that give a supervisor, as words and as edits.

use super::adviser::Adviser;
use super::phrases::list;
use super::source_edits::{attribute_changes, event_entries, event_list};
use super::state_edits::self_loops;
use crate::automata::{Alphabet, Event};
use crate::control::conflicts::{Allowed, Change, Families};
use crate::diagnostics::{Diagnostic, Edit, Fix, Span};
use crate::model::ComponentId;
use crate::outcome::{Proposal, Request};
use crate::syntax::ATTRIBUTES;

/// More controllable events than this are not listed.
const MOST_LISTED: usize = 6;

impl Adviser<'_> {
    /// Adds changes after which there is a supervisor that allows `run`. One without edits becomes a note.
    pub(super) fn with_proposals(
        &self,
        diagnostic: Diagnostic,
        proposals: &[Proposal],
        run: &[Event],
    ) -> Diagnostic {
        proposals.iter().fold(
            diagnostic,
            |diagnostic, Proposal { action, edits, controllable, allowed }| {
                let title = format!("{action}: {}", self.effect(controllable, allowed, run));
                match edits.clone() {
                    Some(edits) => diagnostic.choice(Some(Fix { title, edits })),
                    None => diagnostic.note(format!("help: {title}")),
                }
            },
        )
    }

    /// The environment alone decides on inputs and starts.
    pub fn families(&self, request: &Request) -> Families {
        let model = self.model;
        let inputs: Vec<_> = request
            .problem
            .plants
            .iter()
            .copied()
            .filter(|&id| model.sources[id].is_input)
            .collect();
        let events = model.written(&request.problem.events).difference(&model.events_of(&inputs));
        let events =
            events.as_slice().chunk_by(|&a, &b| model.event(a).span == model.event(b).span);
        let specs =
            request.problem.specs.chunk_by(|&a, &b| model.sources[a].span == model.sources[b].span);
        Families {
            events: events.map(|family| family.iter().copied().collect()).collect(),
            specs: specs.map(<[_]>::to_vec).collect(),
        }
    }

    /// The changes in words, the events that they make controllable, and their edits.
    pub fn change(
        &self,
        request: &Request,
        changes: &[Change],
    ) -> (String, Alphabet, Option<Vec<Edit>>) {
        let (mut loops, mut controlled, mut seen) =
            (Vec::new(), Alphabet::default(), Alphabet::default());
        for change in changes {
            match change {
                Change::SelfLoops(more) => loops.extend(more),
                Change::Control(events) => controlled = controlled.union(events),
                Change::Observe(events) => seen = seen.union(events),
            }
        }
        if !loops.is_empty() {
            loops.sort_unstable();
            return (
                self.adding_loops(&loops),
                controlled,
                self_loops(self.db, self.model, &loops),
            );
        }
        let events = controlled.union(&seen);
        let is_hidden = !events.is_subset(&request.problem.attributes.observable);
        let is_unobservable = events.iter().any(|event| !self.model.event(event).observable);
        let names = self.families_named(&events);
        let action = match (controlled.is_empty(), is_hidden) {
            (true, _) if is_unobservable => format!("make {names} observable"),
            (true, _) => format!("add {names} to the `observe` clause"),
            (false, true) => format!("make {names} controllable and observable"),
            (false, false) => format!("make {names} controllable"),
        };
        let [control, observation, _] = ATTRIBUTES;
        let pairs =
            [(!controlled.is_empty()).then_some(control), is_unobservable.then_some(observation)];
        let pairs: Vec<_> = pairs.into_iter().flatten().collect();
        let mut edits = attribute_changes(self.db, self.root, self.model, &events, &pairs);
        let clause = request.declared(self.model).and_then(|it| it.observe.as_ref());
        if let (Some(edits), Some(clause)) = (&mut edits, clause)
            && !events.is_subset(&clause.events)
        {
            let joint = if clause.span.range().is_empty() { " " } else { ", " };
            let added = event_list(self.model, &events.difference(&clause.events));
            let span = Span { start: clause.span.end, ..clause.span };
            edits.push(Edit { span, text: format!("{joint}{added}") });
        }
        (action, controlled, edits)
    }

    /// A whole family goes by its bare name.
    fn families_named(&self, events: &Alphabet) -> String {
        let entries = event_entries(self.model, events);
        list(entries.iter().map(|entry| entry.trim_matches('`')))
    }

    fn adding_loops(&self, loops: &[(ComponentId, u32, Event)]) -> String {
        let sources = &self.model.sources;
        let events = self.families_named(&loops.iter().map(|it| it.2).collect());
        let mut states: Vec<_> = loops
            .iter()
            .map(|&(spec, state, _)| sources[spec].states[state as usize].name.as_str())
            .collect();
        let mut seen = rustc_hash::FxHashSet::default();
        states.retain(|&name| seen.insert(name));
        let mut specs: Vec<_> = loops.iter().map(|it| it.0).collect();
        specs.dedup();
        let noun = if loops.len() == 1 { "a self-loop" } else { "self-loops" };
        format!("add {noun} on {events} to {} in {}", list(states), self.say.components(specs))
    }

    fn effect(&self, controllable: &Alphabet, allowed: &Allowed, run: &[Event]) -> String {
        if let Some(&event) = run.last() {
            return format!("this supervisor then allows {} there", self.say.event(event));
        }
        let controllable = self.model.written(controllable);
        let (used, unused) =
            (controllable.intersection(&allowed.events), controllable.difference(&allowed.events));
        let (names, never) = (self.families_named(&used), self.families_named(&unused));
        let allows = match (event_entries(self.model, &used).len(), unused.is_empty()) {
            (0, true) => String::new(),
            (0, false) => format!(", but it never allows {never}"),
            (1..=MOST_LISTED, true) => format!(", which allows {names}"),
            (1..=MOST_LISTED, false) => format!(", which allows {names}, but never {never}"),
            (_, true) => ", under which every controllable event can happen".into(),
            (_, false) => {
                format!(", under which every controllable event can happen, except {never}")
            }
        };
        let starts = if allowed.restricts_start { " for some of the starts" } else { "" };
        format!("there is then a supervisor{starts}{allows}")
    }
}
