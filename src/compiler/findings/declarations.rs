//! What is wrong with a model's problems before any is solved.

use std::collections::BTreeMap;

use super::{Findings, Statement};
use crate::automata::{Alphabet, Event};
use crate::control::HighLevel;
use crate::diagnostics::catalogue::control::*;
use crate::diagnostics::{Diagnostic, Span};
use crate::model::{High, Role, Unfolded};
use crate::system::{Choice, Objection};

impl Findings<'_> {
    /// Whether there is a plant to control.
    pub fn check_plants_exist(&mut self, unfolded: Option<&Unfolded>) -> bool {
        let model = self.model;
        if model.with_role(Role::Plant).next().is_none() {
            let start = Span::new(self.root.file(self.db), 0..0);
            let span = model.sources.first().map_or(start, |first| first.span);
            let message = "there is no plant, so nothing is synthesised and nothing is enforced";
            self.found.push(Diagnostic::new(NO_PLANT, span, message));
            return false;
        }
        let Some((span, label)) = self.lack_of_start(unfolded) else { return true };
        let message = "there is no supervisor, since the plant cannot start";
        self.found.push(Diagnostic::new(NO_SUPERVISOR, span, message).label(label));
        false
    }

    /// Where and why, if no start is possible. An `initial if` counts in a spec too, enforced or not.
    fn lack_of_start(&self, unfolded: Option<&Unfolded>) -> Option<(Span, String)> {
        let parts = unfolded.into_iter().flat_map(|it| &it.parts);
        let empty: Vec<_> = parts.filter(|it| it.automaton.is_empty()).collect();
        if unfolded.is_some() && empty.is_empty() {
            return None;
        }
        let (model, stepper) = (self.model, self.say.stepper());
        let counts = |it: &Objection| {
            model.component(it.component).role == Role::Plant || stepper.prevents(it)
        };
        if let Some(blame) = self.say.blame_for(&[], counts) {
            return Some((blame.span, blame.sentence));
        }
        let initial = stepper.initial();
        let is_impossible = |choice: &Choice| stepper.is_prevented(&initial, choice.event);
        let span = match unfolded {
            Some(_) => empty.iter().find(|it| it.role == Role::Plant)?.span,
            None => {
                let (gate, _, first) = model.system.start_steps().next()?;
                first.choices.iter().all(is_impossible).then_some(model.sources[gate].span)?
            }
        };
        Some((span, "no start meets the conditions".into()))
    }

    pub fn check_declarations(&mut self, statements: &[Statement]) {
        let model = self.model;
        if let [only] = statements
            && only.specs.is_empty()
            && self.unmarked(only.components()).is_empty()
        {
            let note =
                Diagnostic::new(NO_SPEC, only.span, "there is no spec, so nothing is enforced");
            self.found.push(note.note("the supervisor only keeps the plant from blocking"));
        }
        let used: Alphabet = statements.iter().flat_map(|it| it.events.iter()).collect();
        let unseen =
            used.filter(|event| model.event(event).controllable && !model.event(event).observable);
        for family in
            unseen.as_slice().chunk_by(|&a, &b| model.event(a).span == model.event(b).span)
        {
            let warning = self.never_disabled(model.event(family[0]).span, family);
            self.found.push(warning.label("controllable, but unobservable"));
        }
        for statement in statements {
            let Some(clause) = statement.declared(model).and_then(|it| it.observe.as_ref()) else {
                continue;
            };
            let needed =
                statement.spec_events(model).intersection(&statement.attributes.controllable);
            let missing = needed.difference(&clause.events).difference(&unseen);
            if !missing.is_empty() {
                let warning = self.never_disabled(clause.span, missing.as_slice());
                self.add_once(
                    statement,
                    warning.label("leaves out a controllable event of the spec"),
                );
            }
        }
        let mut is_enforced = vec![false; model.sources.len()];
        statements
            .iter()
            .flat_map(|statement| &statement.specs)
            .for_each(|&id| is_enforced[id] = true);
        let idle =
            model.with_role(Role::Spec).filter(|&id| !is_enforced[id]).map(|id| &model.sources[id]);
        // An imported file may well offer more specs than this model wants.
        let mut idle: Vec<_> =
            idle.filter(|spec| spec.span.file == self.root.file(self.db)).collect();
        idle.dedup_by_key(|spec| spec.span);
        self.found.extend(idle.into_iter().map(|spec| {
            Diagnostic::new(
                UNENFORCED_SPEC,
                spec.span,
                match spec.is_invented {
                    true => "no supervisor enforces this".into(),
                    false => format!("no supervisor enforces `{}`", spec.name),
                },
            )
        }));
    }

    fn never_disabled(&self, span: Span, events: &[Event]) -> Diagnostic {
        let message = format!("{} will never be disabled", self.say.events(events.iter().copied()));
        Diagnostic::new(UNOBSERVABLE_CONTROL, span, message)
            .note("a supervisor allows all runs that look the same or none, so it disables only what it sees")
    }

    /// Removes the statements whose specs do not fit their high level, and says if all stayed.
    pub fn keep_solvable(&mut self, statements: &mut Vec<Statement>) -> bool {
        // By what must change: a `high` clause, or else the attributes.
        let mut wanting: BTreeMap<Option<Span>, (Statement, Alphabet)> = BTreeMap::new();
        statements.retain(|statement| {
            let HighLevel::Declared(high) = &statement.high else { return true };
            let missing = statement.spec_events(self.model).difference(high);
            if !missing.is_empty() {
                let entry = wanting.entry(self.high_clause(statement));
                let (_, all) = entry.or_insert_with(|| (statement.clone(), Alphabet::default()));
                *all = all.union(&missing);
            }
            missing.is_empty()
        });
        for (clause, (statement, missing)) in &wanting {
            let error = self.not_high_level(statement, *clause, missing);
            self.found.push(error);
        }
        wanting.is_empty()
    }

    pub(super) fn high_clause(&self, statement: &Statement) -> Option<Span> {
        match &statement.declared(self.model)?.high {
            High::Listed(clause) => Some(clause.span),
            High::Attributes | High::Auto => None,
        }
    }

    fn not_high_level(
        &self,
        statement: &Statement,
        clause: Option<Span>,
        missing: &Alphabet,
    ) -> Diagnostic {
        let specs = statement.explicit.iter().flat_map(|it| it.parts(&it.specs));
        let uses = specs.flat_map(|spec| {
            missing.iter().filter_map(|e| Some((e, spec.mention(self.model, e)?)))
        });
        let (event, span) =
            uses.min_by_key(|&(_, span)| span).expect("a spec has the missing event");
        let verb = if missing.len() == 1 { "is" } else { "are" };
        let message =
            format!("a spec uses {}, which {verb} not high-level", self.say.events(missing.iter()));
        let error = Diagnostic::new(NOT_HIGH_LEVEL, span, message).label("used here");
        match clause {
            Some(clause) => error.also(clause, "the high-level alphabet"),
            None => error.also(self.model.event(event).span, "declared without `high`"),
        }
        .fix(self.promotion(statement, missing))
    }

    pub fn plant_block(&mut self, run: Option<&[Event]>) {
        // With nothing marked, the error says all there is to say.
        let is_marked = self.unmarked(self.model.with_role(Role::Plant)).is_empty();
        let Some(run) = run.filter(|_| is_marked) else { return };
        let message = "the plant can get where it can never reach a marked state";
        let warning = Diagnostic::new(BLOCKING_PLANT, Span::default(), message);
        let warning = self.say.label_unfinished(warning, self.model.with_role(Role::Plant), run);
        if warning.secondary.is_empty() {
            return;
        }
        let note =
            format!("it blocks {}; a supervisor must keep it from there", self.say.after(run));
        self.found.push(warning.promote_first_label().note(note).witness(self.say.witness(run)));
    }
}
