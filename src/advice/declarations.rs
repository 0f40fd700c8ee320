//! What is wrong with a model's problems before any is solved.

use std::collections::BTreeMap;

use super::adviser::Adviser;
use crate::automata::{Alphabet, Event};
use crate::control::NeedOfAutomata;
use crate::diagnostics::catalogue::control::*;
use crate::diagnostics::{Diagnostic, Span};
use crate::model::{High, Role};
use crate::outcome::{Request, Stop};

impl Adviser<'_> {
    pub(super) fn stop(&mut self, stop: &Stop) {
        let cannot_start = |span, label: String| {
            Diagnostic::new(
                NO_SUPERVISOR,
                span,
                "there is no supervisor, since the plant cannot start",
            )
            .label(label)
        };
        let finding = match stop {
        Stop::NoPlant => {
            let message = "there is no plant, so nothing is synthesised and nothing is enforced";
            Diagnostic::new(NO_PLANT, self.first_place(), message)
        }
        Stop::RuledOutStart(objection) => {
            let blame = self.say.blame(objection, &self.say.stepper().initial(), None);
            cannot_start(blame.span, blame.sentence)
        }
        Stop::NoStart(span) => cannot_start(*span, "no start meets the conditions".into()),
        Stop::TooLarge(too_large, need) => self.model.too_large(too_large).note(match need {
            NeedOfAutomata::Asked => "leave out `--engine explicit`: the symbolic engine unfolds nothing",
            NeedOfAutomata::StartEvents => {
                "a condition on a start event, or a start that is only partly hidden, needs unfolded automata"
            }
            NeedOfAutomata::Abstraction => "an abstraction is made of unfolded automata; `--flat` needs none",
        }),
    };
        self.found.push(finding);
    }

    /// Where to say something of the whole model.
    pub(super) fn first_place(&self) -> Span {
        self.model.sources.first().map_or(Span::new(self.root.file(self.db), 0..0), |it| it.span)
    }

    /// Or the verdicts could be taken for those of the controller.
    pub(super) fn unjudged_controller(&self) -> Option<Diagnostic> {
        let id = self.model.with_role(Role::Controller).next()?;
        let message = format!("{} is neither judged nor built here", self.say.components([id]));
        let note = Diagnostic::new(CONTROLLER_NOT_JUDGED, self.model.sources[id].span, message);
        Some(note.note("the verdicts are those of the synthesised supervisor; `hscc verify` judges this controller"))
    }

    pub(super) fn check_declarations(&mut self, requests: &[Request]) {
        let model = self.model;
        if let [only] = requests
            && only.problem.specs.is_empty()
            && self.unmarked(only.problem.components()).is_empty()
        {
            let note =
                Diagnostic::new(NO_SPEC, only.span, "there is no spec, so nothing is enforced");
            self.found.push(note.note("the supervisor only keeps the plant from blocking"));
        }
        let used: Alphabet = requests.iter().flat_map(|it| it.problem.events.iter()).collect();
        let unseen =
            used.filter(|event| model.event(event).controllable && !model.event(event).observable);
        for family in
            unseen.as_slice().chunk_by(|&a, &b| model.event(a).span == model.event(b).span)
        {
            let warning = self.never_disabled(model.event(family[0]).span, family);
            self.found.push(warning.label("controllable, but unobservable"));
        }
        for request in requests {
            let Some(clause) = request.declared(model).and_then(|it| it.observe.as_ref()) else {
                continue;
            };
            let needed = request
                .problem
                .spec_events()
                .intersection(&request.problem.attributes.controllable);
            let missing = needed.difference(&clause.events).difference(&unseen);
            if !missing.is_empty() {
                let warning = self.never_disabled(clause.span, missing.as_slice());
                self.add_once(
                    request,
                    warning.label("leaves out a controllable event of the spec"),
                );
            }
        }
        let mut is_enforced = vec![false; model.sources.len()];
        requests
            .iter()
            .flat_map(|request| &request.problem.specs)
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

    /// The specs have to fit their high level.
    pub(super) fn check_high_levels(&mut self, requests: &[Request]) {
        // By what must change: a `high` clause, or else the attributes.
        let mut wanting: BTreeMap<Option<Span>, (&Request, Alphabet)> = BTreeMap::new();
        for request in requests {
            let missing = request.problem.missing_high_events();
            if !missing.is_empty() {
                let (_, all) = wanting
                    .entry(self.high_clause(request))
                    .or_insert((request, Alphabet::default()));
                *all = all.union(&missing);
            }
        }
        for (clause, (request, missing)) in wanting {
            self.found.push(self.not_high_level(request, clause, &missing));
        }
    }

    pub(super) fn high_clause(&self, request: &Request) -> Option<Span> {
        match &request.declared(self.model)?.high {
            High::Listed(clause) => Some(clause.span),
            High::Attributes | High::Auto => None,
        }
    }

    fn not_high_level(
        &self,
        request: &Request,
        clause: Option<Span>,
        missing: &Alphabet,
    ) -> Diagnostic {
        let specs = request.parts.iter().flat_map(|it| it.named(&it.specs));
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
        .fix(self.promotion(request, missing))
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
