//! Fixes that give a supervisor. Each is applied to a copy of the source and checked there.

use std::sync::Arc;

use super::{Findings, Statement};
use crate::automata::{Alphabet, Event};
use crate::compiler::engines::symbolic_problem;
use crate::compiler::front_end::unfolded;
use crate::compiler::phrases::list;
use crate::compiler::queries::{self, RemedyTask, SymbolicTask};
use crate::compiler::source_edits::attribute_changes;
use crate::compiler::state_edits::self_loops;
use crate::compiler::statements::Stating;
use crate::compiler::{event_entries, event_list, front};
use crate::control::diagnosis::{Allowed, Change, Families, Remedy};
use crate::diagnostics::{Diagnostic, Edit, Fix, Span};
use crate::model::ComponentId;
use crate::syntax::ATTRIBUTES;
use crate::thresholds::Allowance;

/// More controllable events than this are not listed.
const MOST_LISTED: usize = 6;

impl Findings<'_> {
    /// Adds the changes after which there is a supervisor that allows `run`. One that cannot be
    /// written as an edit, as in another tool's file, becomes a note.
    pub(super) fn with_remedies(
        &self,
        mut diagnostic: Diagnostic,
        statement: &Statement,
        run: &[Event],
    ) -> Diagnostic {
        let whole = self.with_whole_specs(statement);
        let events = whole.events.union(&self.model.system.start_events());
        let (problem, run) = (Arc::new(whole.symbolic(self.model)), events.project(run));
        let (families, limits) = (self.families(&whole), self.options.limits);
        let task = RemedyTask::new(self.db, problem, families, run.clone(), limits);
        for Remedy { changes, allowed } in queries::remedies(self.db, task) {
            let (action, controlled, edits) = self.proposal(&whole, changes);
            let fix = edits.and_then(|edits| self.confirmed(statement, &action, edits, &run));
            if fix.is_none() && statement.abstraction().is_none() {
                let controllable = whole.attributes.controllable.union(&controlled);
                let effect = self.effect(&controllable, allowed, &run);
                diagnostic.notes.push(format!("help: {action}: {effect}"));
            }
            diagnostic = diagnostic.choice(fix);
        }
        diagnostic
    }

    /// The environment alone decides on inputs and starts.
    fn families(&self, statement: &Statement) -> Families {
        let model = self.model;
        let inputs: Vec<_> =
            statement.plants.iter().copied().filter(|&id| model.sources[id].is_input).collect();
        let fixed = model.events_of(&inputs).union(&model.system.start_events());
        let events = statement.events.difference(&fixed);
        let events =
            events.as_slice().chunk_by(|&a, &b| model.event(a).span == model.event(b).span);
        let specs =
            statement.specs.chunk_by(|&a, &b| model.sources[a].span == model.sources[b].span);
        Families {
            events: events.map(|family| family.iter().copied().collect()).collect(),
            specs: specs.map(<[_]>::to_vec).collect(),
        }
    }

    /// The changes in words, the events that they make controllable, and their edits.
    fn proposal(
        &self,
        statement: &Statement,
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
        let is_hidden = !events.is_subset(&statement.attributes.observable);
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
        let clause = statement.declared(self.model).and_then(|it| it.observe.as_ref());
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

    /// The fix, if the edited model compiles, and has a supervisor that allows `run`.
    pub(super) fn confirmed(
        &self,
        statement: &Statement,
        action: &str,
        mut edits: Vec<Edit>,
        run: &[Event],
    ) -> Option<Fix> {
        // The instances of a family share their text, so they may ask for one edit many times.
        edits.sort_by_key(|edit| edit.span);
        edits.dedup();
        let overlaps =
            |it: &[Edit]| it[0].span.file == it[1].span.file && it[0].span.end > it[1].span.start;
        if edits.windows(2).any(overlaps) {
            return None;
        }
        let mut fix = Fix { title: String::new(), edits };
        let (edited, limits) = (self.db.edited(&fix), self.options.limits);
        let root = edited.root(self.root.file(self.db), self.root.defines(self.db));
        let model = &Some(front(&edited, root)).filter(|front| !front.has_errors())?.model;
        let work = Allowance::Remedies.units(limits.work, 0);
        let automata = statement.abstraction().map(|_| unfolded(&edited, root, work));
        let stating = Stating::new(model, automata.transpose().ok()?, self.options);
        let restated = restated(statement, &stating, self.options.modular)?;
        let (problem, abstracting) = symbolic_problem(model, &restated);
        let task = SymbolicTask::new(self.db, Arc::new(problem), abstracting, limits);
        let allowed = queries::allowed(self.db, task, run.to_vec()).as_ref()?;
        fix.title =
            format!("{action}: {}", self.effect(&restated.attributes.controllable, allowed, run));
        Some(fix)
    }

    fn effect(&self, controllable: &Alphabet, allowed: &Allowed, run: &[Event]) -> String {
        if let Some(&event) = run.last() {
            return format!("this supervisor then allows {} there", self.say.event(event));
        }
        let controllable = controllable.difference(&self.model.system.start_events());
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

    /// The same problem, with the whole spec where `--modular` has taken one part of it.
    pub(super) fn with_whole_specs(&self, statement: &Statement) -> Statement {
        let stating = || Stating::new(self.model, None, self.options);
        let whole =
            statement.title.as_ref().and_then(|_| stating().for_each_spec(&statement.specs).pop());
        whole.unwrap_or_else(|| statement.clone())
    }
}

/// The same problem in an edited model. That of all supervisors together has no name.
fn restated(statement: &Statement, stating: &Stating, is_modular: bool) -> Option<Statement> {
    if statement.name.is_empty() {
        Some(stating.whole(stating.statements().iter()))
    } else if is_modular && statement.declaration.is_none() && !statement.specs.is_empty() {
        stating.for_each_spec(&statement.specs).pop()
    } else {
        stating.statements().into_iter().find(|it| it.name == statement.name)
    }
}
