//! Turns verdicts into diagnostics.

mod controllers;
mod properties;

use super::{Adviser, Phrases};
use crate::automata::{Event, Exhausted, Resource};
use crate::database::{Db, Root};
use crate::diagnostics::catalogue::control::NO_PLANT;
use crate::diagnostics::catalogue::verification::{NO_REQUIREMENT, UNDECIDED};
use crate::diagnostics::{Code, Diagnostic, Label, Severity, Span};
use crate::model::{ComponentId, Model, Role};
use crate::outcome::{Judged, Options, Verification};
use crate::system::{Configuration, Objection, Reason, Rule};
use crate::verify::Task;

/// How many lines of the controllers one diagnostic points at, besides the one at fault.
const MOST_LABELS: usize = 3;

struct VerificationAdviser<'a> {
    db: &'a dyn Db,
    root: Root,
    options: Options,
    model: &'a Model,
    say: Phrases<'a>,
    task: &'a Task,
    verification: &'a Verification,
}

impl Adviser<'_> {
    pub fn no_plant_to_verify(&self) -> Diagnostic {
        let error = Diagnostic::new(
            NO_PLANT,
            self.first_place(),
            "there is no plant, so nothing can be verified",
        )
        .note("import this file and its plants into one model, and verify that");
        Diagnostic { severity: Severity::Error, ..error }
    }

    pub(super) fn on_verification(&self, verification: &Verification) -> Vec<Diagnostic> {
        let task = &*verification.task;
        let (db, root, options, model) = (self.db, self.root, self.options, self.model);
        let it = VerificationAdviser {
            db,
            root,
            options,
            model,
            say: Phrases::new(db, model),
            task,
            verification,
        };
        let mut found =
            Vec::from_iter(verification.lacks_requirements.then(|| it.no_requirement()));
        if verification.controllers != Judged::Supervisors {
            found.extend(it.on_controllers());
        }
        let properties = verification.properties.iter().zip(&task.properties);
        for ((place, property), verdicts) in properties.zip(&verification.verdicts.properties) {
            found.extend(
                it.on_property(place, property, verdicts)
                    .into_iter()
                    .map(|own| it.graded(own, place)),
            );
        }
        found
    }
}

pub fn undecided(span: Span, what: &str, limit: &Exhausted, options: Options) -> Diagnostic {
    let mebibytes = options.limits.mebibytes();
    let excess = match limit.resource {
        Resource::Memory => "more than the limit",
        Resource::Work | Resource::Method => "more work than goes with the limit",
    };
    Diagnostic::new(UNDECIDED, span, format!("it is not known whether {what}"))
        .note(format!("{} needs {excess} of {mebibytes} MiB", limit.progress.step))
        .note(format!("`--limit {}` raises the limit", mebibytes * 4))
}

impl VerificationAdviser<'_> {
    fn no_requirement(&self) -> Diagnostic {
        let span = self.controller_span();
        let name = span.file.name(self.db).file_name().unwrap_or_default().display();
        let message = "the file states no requirement, so there is no optimum to compare with";
        Diagnostic::new(NO_REQUIREMENT, span, message).note(format!(
            "to judge it by the requirements, verify a file that imports the original model and has \
             `import controller Built from \"{name}\";`"
        ))
    }

    /// Where to say something of the controllers as a whole.
    fn controller_span(&self) -> Span {
        let first = self.task.controllers.first().copied();
        self.model.sources[first.or(self.model.with_role(Role::Plant).next()).unwrap_or(0)].span
    }

    fn subject(&self) -> String {
        match &self.verification.controllers {
            Judged::Controllers(ids) if ids.len() == 1 => self.say.components(ids.clone()),
            Judged::Specs if self.task.specs.is_empty() => "the plant alone".into(),
            Judged::Specs => "the plant with its specs".into(),
            _ => "the controller".into(),
        }
    }

    fn is_fault(&self, objection: &Objection) -> bool {
        self.model.component(objection.component).role == Role::Plant && objection.reason.is_fault()
    }

    fn is_refusal(&self, objection: &Objection) -> bool {
        self.task.controllers.contains(&objection.component)
            || self.task.refuses_faults && self.is_fault(objection)
    }

    /// The first objection in `run` that `counts`, or else the one to its start.
    fn blame(&self, run: &[Event], counts: impl Fn(&Objection) -> bool) -> Option<(String, Label)> {
        let stepper = self.say.stepper();
        let blame = |objections: Vec<Objection>, at: &Configuration, event| {
            let objection = objections.into_iter().find(&counts)?;
            let name = self.say.components([objection.component]);
            Some((name, self.label(&objection, at, event)))
        };
        let mut at = stepper.initial();
        let mut found = blame(stepper.objections_to_start(), &at, None);
        for &event in run {
            let step = stepper.step(&at, event);
            found = found.or_else(|| blame(step.objections, &at, Some(event)));
            at.apply(&step.changes);
        }
        found.or_else(|| {
            blame(self.broken_initial_rules(&at), &at, None).filter(|_| self.say.is_start(run))
        })
    }

    fn label(&self, objection: &Objection, at: &Configuration, event: Option<Event>) -> Label {
        let (blame, rules) = (
            self.say.blame(objection, at, event),
            &self.model.component(objection.component).rules,
        );
        let looks_ahead =
            matches!(objection.reason, Reason::Rule(at) if matches!(rules[at], Rule::Never(_)));
        let message = match &*blame.values {
            "" => blame.label,
            values if looks_ahead && event.is_some() => format!("then {values}"),
            values => format!("{}, since {values}", blame.label),
        };
        Label { span: blame.span, message }
    }

    fn broken_initial_rules(&self, at: &Configuration) -> Vec<Objection> {
        let mut found = Vec::new();
        for (component, it) in self.model.system.components.iter().enumerate() {
            let is_broken =
                |rule: &Rule| matches!(rule, Rule::Initial(it) if it.evaluate(at) != Some(1));
            let rule = it.rules.iter().position(is_broken);
            found.extend(rule.map(|rule| Objection { component, reason: Reason::Rule(rule) }));
        }
        found
    }

    /// Points at the line that objects to `run`. `message` gets the name of its component.
    fn blaming(
        &self,
        code: Code,
        run: &[Event],
        counts: impl Fn(&Objection) -> bool,
        message: impl Fn(&str) -> String,
    ) -> Diagnostic {
        let diagnostic = match self.blame(run, counts) {
            None => Diagnostic::new(code, self.controller_span(), message(&self.subject())),
            Some((name, label)) => {
                Diagnostic::new(code, label.span, message(&name)).label(label.message)
            }
        };
        diagnostic.witness(self.say.witness(run))
    }

    /// Points at the line of a controller that lets the last controllable event of `run` happen.
    fn label_last_chance(&self, diagnostic: Diagnostic, run: &[Event]) -> Diagnostic {
        let Judged::Controllers(controllers) = &self.verification.controllers else {
            return diagnostic;
        };
        let Some(last) = run.iter().rposition(|&it| self.model.event(it).controllable) else {
            return diagnostic.note("no event of this run is controllable");
        };
        let (at, event) = (self.say.stepper().after(&run[..last]), run[last]);
        let what = self.say.event(event);
        let label = |span, values: String| match values.is_empty() {
            true => (span, format!("this allows {what}")),
            false => (span, format!("this allows {what}, since {values}")),
        };
        let permission = |&id: &ComponentId| {
            let (component, source) = (self.model.component(id), &self.model.sources[id]);
            let edges = &component.edges[component.edge_range(at.state(id), event)];
            let edge = edges.iter().find(|edge| edge.guard.holds(&at));
            let edge =
                edge.map(|it| (source.edges[it.statement], self.say.values([&it.guard], &at)));
            let names =
                |rule: &Rule| matches!(rule, Rule::Allow { events, .. } if events.contains(event));
            let rule = component.rules.iter().position(names).map(|rule| {
                (source.rules[rule], self.say.values([component.rules[rule].condition()], &at))
            });
            let state = source.states.get(at.state(id) as usize);
            let state = state.filter(|_| component.graph.alphabet().contains(event));
            let state = state.map(|state| (state.span, String::new()));
            edge.or(rule).or(state).map(|(span, values)| label(span, values))
        };
        let labels: Vec<_> = controllers.iter().filter_map(permission).take(MOST_LABELS).collect();
        if labels.is_empty() {
            return diagnostic.also(self.controller_span(), format!("this never refuses {what}"));
        }
        labels
            .into_iter()
            .fold(diagnostic, |diagnostic, (span, label)| diagnostic.also(span, label))
    }
}
