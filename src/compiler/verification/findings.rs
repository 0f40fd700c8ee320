//! Turns verdicts into diagnostics.

use super::{Judged, JudgedProperty, Verification};
use crate::automata::{Event, Exhausted, Resource};
use crate::compiler::foreign::foreign_taking;
use crate::compiler::phrases::Blame;
use crate::compiler::{Analysis, Db, Options, Phrases, Root, front};
use crate::diagnostics::catalogue::control::NO_PLANT;
use crate::diagnostics::catalogue::verification::*;
use crate::diagnostics::{Code, Diagnostic, Severity, Span, excerpt};
use crate::model::{ComponentId, Model, Role};
use crate::system::{Claim, Configuration, Objection, Reason, Rule};
use crate::verify::{Property, PropertyVerdicts, Task, Verdict};

/// How many refusals are shown where the closed loop is stuck.
const MOST_REFUSALS: usize = 3;

pub struct Findings<'a> {
    db: &'a dyn Db,
    root: Root,
    options: Options,
    model: &'a Model,
    say: Phrases<'a>,
    task: &'a Task,
    verification: &'a Verification,
}

pub fn no_plant(db: &dyn Db, root: Root) -> Diagnostic {
    let model = &front(db, root).model;
    let span = model.sources.first().map_or(Span::new(root.file(db), 0..0), |it| it.span);
    let error = Diagnostic::new(NO_PLANT, span, "there is no plant, so nothing can be verified")
        .note("import this file and its plants into one model, and verify that");
    Diagnostic { severity: Severity::Error, ..error }
}

pub fn undecided(span: Span, what: &str, limit: &Exhausted, options: Options) -> Diagnostic {
    let mebibytes = options.limits.mebibytes();
    let excess = match limit.resource {
        Resource::Memory => "more than the limit",
        Resource::Work => "more work than goes with the limit",
    };
    Diagnostic::new(UNDECIDED, span, format!("it is not known whether {what}"))
        .note(format!("{} needs {excess} of {mebibytes} MiB", limit.progress.step))
        .note(format!("`--limit {}` raises the limit", mebibytes * 4))
}

impl<'a> Findings<'a> {
    pub fn new(
        db: &'a dyn Db,
        root: Root,
        options: Options,
        task: &'a Task,
        verification: &'a Verification,
    ) -> Self {
        let model = &front(db, root).model;
        Self { db, root, options, model, say: Phrases::new(db, model), task, verification }
    }

    pub fn add_to(&self, analysis: &mut Analysis) {
        let mut found = Vec::new();
        if self.verification.controllers != Judged::Supervisors {
            found.extend(self.on_controllers());
        }
        for ((place, verdicts), property) in
            self.verification.on_properties().zip(&self.task.properties)
        {
            let own = self.on_property(place, property, verdicts);
            found.extend(own.into_iter().map(|it| self.graded(it, place)));
        }
        let silencing = &front(self.db, self.root).silencing;
        analysis.diagnostics.extend(found.into_iter().filter(|it| !silencing.silences(it)));
    }

    fn on_controllers(&self) -> Vec<Diagnostic> {
        let verdicts = &*self.verification.verdicts;
        let found = [
            verdicts.controllable.runs().first().map(|run| self.uncontrollable(run)),
            verdicts.observable.runs().first_chunk().map(|[a, b]| self.unobservable(a, b)),
            verdicts.safe.runs().first().map(|run| self.unsafe_run(run)),
            verdicts.nonblocking.runs().first().map(|run| self.blocking(run)),
            self.undecided(),
            verdicts.refused_start.as_ref().map(|run| self.refused_start(run)),
            verdicts.permissive.runs().first().and_then(|run| self.too_strict(run)),
        ];
        found.into_iter().flatten().collect()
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
    fn blame(&self, run: &[Event], counts: impl Fn(&Objection) -> bool) -> Option<(String, Blame)> {
        let stepper = self.say.stepper();
        let blame = |objections: Vec<Objection>, at: &Configuration, event| {
            let objection = objections.into_iter().find(&counts)?;
            let name = self.say.components([objection.component]);
            Some((name, self.say.blame(&objection, at, event)))
        };
        let mut at = stepper.initial();
        let mut found = blame(stepper.objections_to_start(), &at, None);
        for &event in run {
            let step = stepper.step(&at, event);
            found = found.or_else(|| blame(step.objections, &at, Some(event)));
            at.apply(&step.changes);
        }
        found.or_else(|| {
            blame(self.broken_initial_rules(&at), &at, None).filter(|_| self.is_start(run))
        })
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

    fn is_start(&self, run: &[Event]) -> bool {
        run.len() <= self.model.system.start_steps().count()
    }

    /// The last step of a run, and when it comes.
    fn last_step(&self, run: &[Event]) -> String {
        match run.split_last() {
            None => "the start".into(),
            Some(_) if self.is_start(run) => format!("the start {}", self.say.run(run)),
            Some((&last, before)) => format!("{} {}", self.say.event(last), self.say.after(before)),
        }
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
            Some((name, blame)) => {
                let diagnostic = Diagnostic::new(code, blame.span, message(&name));
                diagnostic.label(with_values(&blame))
            }
        };
        diagnostic.witness(self.say.names(run))
    }

    fn uncontrollable(&self, run: &[Event]) -> Diagnostic {
        let step = self.last_step(run);
        let message = |name: &str| match self.verification.controllers {
            Judged::Specs => format!("{name} forbids {step}, and that event is uncontrollable"),
            _ => format!("{name} refuses {step}, and that event is uncontrollable"),
        };
        let error = self.blaming(NOT_CONTROLLABLE, run, |it| self.is_refusal(it), message);
        match self.verification.controllers {
            Judged::Specs => error
                .note("the model has no controller, so its specs stand in; `hscc build` makes one"),
            _ => error,
        }
    }

    fn unobservable(&self, allowed: &[Event], refused: &[Event]) -> Diagnostic {
        let event = self.say.run(&refused[refused.len() - 1..]);
        let message =
            |name: &str| format!("{name} decides on {event} by something that it cannot see");
        let [first, second] = [allowed, refused].map(|run| self.say.after(&run[..run.len() - 1]));
        let before = [allowed, refused].into_iter().flat_map(|run| &run[..run.len() - 1]);
        let unseen: std::collections::BTreeSet<_> =
            before.copied().filter(|&it| !self.model.event(it).observable).collect();
        self.blaming(NOT_OBSERVABLE, refused, |it| self.is_refusal(it), message)
            .note(format!("{event} is allowed {first}"))
            .note(format!("{event} is refused {second}"))
            .note(format!("the two differ only in the unobservable {}", self.say.events(unseen)))
    }

    fn unsafe_run(&self, run: &[Event]) -> Diagnostic {
        let (subject, step) = (self.subject(), self.last_step(run));
        let is_spec = |it: &Objection| self.task.specs.contains(&it.component);
        let error = if self.blame(run, is_spec).is_some() {
            let message = |name: &str| format!("{subject} allows {step}, which breaks {name}");
            self.blaming(NOT_SAFE, run, is_spec, message)
        } else {
            let message =
                |name: &str| format!("{subject} allows {step}, which {name} cannot do properly");
            self.blaming(NOT_SAFE, run, |it| self.is_fault(it), message)
        };
        self.label_last_chance(error, run)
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
        let labels: Vec<_> =
            controllers.iter().filter_map(permission).take(MOST_REFUSALS).collect();
        if labels.is_empty() {
            return diagnostic.also(self.controller_span(), format!("this never refuses {what}"));
        }
        labels
            .into_iter()
            .fold(diagnostic, |diagnostic, (span, label)| diagnostic.also(span, label))
    }

    fn blocking(&self, run: &[Event]) -> Diagnostic {
        let (subject, span) = (self.subject(), self.controller_span());
        let states = self.verification.verdicts.explored.as_ref().map(|it| &it.states);
        if states.is_some_and(|count| *count == 0_u32.into()) {
            return Diagnostic::new(
                CONTROLLER_BLOCKS,
                span,
                format!("{subject} has no way to start"),
            );
        }
        let message = match self.verification.controllers {
            Judged::Specs => format!("{subject} blocks {}", self.say.after(run)),
            _ => format!("with {subject}, the plant blocks {}", self.say.after(run)),
        };
        let error = Diagnostic::new(CONTROLLER_BLOCKS, span, message)
            .note("no marked state can be reached from there")
            .witness(self.say.names(run));
        let is_marking = |id: &ComponentId| self.model.component(*id).role != Role::Property;
        let marking = (0..self.model.sources.len()).filter(is_marking);
        self.label_refusals(self.say.label_unfinished(error, marking, run), run)
    }

    /// Points at the lines that refuse what the plant could do after `run`.
    fn label_refusals(&self, diagnostic: Diagnostic, run: &[Event]) -> Diagnostic {
        let (stepper, at) = (self.say.stepper(), self.say.stepper().after(run));
        let refusal = |event: Event| {
            let objections = stepper.step(&at, event).objections;
            let is_plant = |&id: &ComponentId| self.model.component(id).role == Role::Plant;
            let is_possible = stepper.users(event).iter().any(is_plant)
                && !objections.iter().any(|it| stepper.prevents(it));
            let objection = objections.iter().find(|it| is_possible && self.is_refusal(it))?;
            Some(self.say.blame(objection, &at, Some(event)))
        };
        let refusals =
            (0..self.model.events.len() as Event).filter_map(refusal).take(MOST_REFUSALS);
        refusals.fold(diagnostic, |diagnostic, it| diagnostic.also(it.span, with_values(&it)))
    }

    fn refused_start(&self, run: &[Event]) -> Diagnostic {
        let message = |name: &str| format!("{name} refuses {}", self.last_step(run));
        self.blaming(REFUSED_START, run, |it| self.is_refusal(it), message)
            .note("the verdicts are about the other starts")
    }

    /// `None` for an uncontrollable event, which has an error of its own.
    fn too_strict(&self, run: &[Event]) -> Option<Diagnostic> {
        let step = self.last_step(run);
        let message = |name: &str| format!("{name} refuses {step}, which the optimum allows");
        let is_choice = self.is_start(run) || self.model.event(*run.last()?).controllable;
        is_choice
            .then(|| self.blaming(CONTROLLER_TOO_STRICT, run, |it| self.is_refusal(it), message))
    }

    fn undecided(&self) -> Option<Diagnostic> {
        let mut open = self.verification.on_controllers();
        open.retain(|(key, it)| {
            matches!(it, Verdict::Unknown(Some(_))) && *key != "maximally_permissive"
        });
        let Some((_, Verdict::Unknown(Some(limit)))) = open.first() else { return None };
        let keys: Vec<_> = open.iter().map(|(key, _)| *key).collect();
        let what = format!("{} is {}", self.subject(), keys.join(", "));
        Some(undecided(self.controller_span(), &what, limit, self.options))
    }

    fn on_property(
        &self,
        place: &JudgedProperty,
        property: &Property,
        verdicts: &PropertyVerdicts,
    ) -> Vec<Diagnostic> {
        let name = format!("`{}`", excerpt(&place.name));
        if let Verdict::Unknown(Some(limit)) = verdicts.overall() {
            return vec![undecided(place.span, &format!("{name} holds"), limit, self.options)];
        }
        let breach = verdicts.kept.runs().first().map(|run| {
            let message = |_: &str| format!("{name} is broken by {}", self.last_step(run));
            let is_own = |it: &Objection| property.components.contains(&it.component);
            self.label_last_chance(self.blaming(PROPERTY_VIOLATED, run, is_own, message), run)
        });
        let claims = property.claims.iter().zip(&place.claims).zip(&verdicts.claims);
        let claims = claims.filter(|(_, verdict)| verdict.is_violated());
        let claims = claims.map(|((claim, &span), verdict)| {
            let error = |why: String| {
                Diagnostic::new(PROPERTY_VIOLATED, span, format!("{name} does not hold: {why}"))
            };
            match (claim, verdict.runs()) {
                (Claim::Possible(events), _) => {
                    let events = events.intersection(&verdicts.impossible);
                    error(format!("no run has {}", self.say.events(events.iter())))
                }
                (Claim::AlwaysReachable(goal), [run]) => {
                    let values = self.say.values([goal], &self.say.stepper().after(run));
                    let label =
                        if values.is_empty() { values } else { format!("by then {values}") };
                    let error = error(format!("this is out of reach {}", self.say.after(run)));
                    error.label(label).witness(self.say.names(run))
                }
                _ => error("no run gets here".into()),
            }
        });
        breach.into_iter().chain(claims).collect()
    }

    /// A build does not fail on another tool's property, or on one that is only too costly.
    fn graded(&self, diagnostic: Diagnostic, place: &JudgedProperty) -> Diagnostic {
        let is_foreign =
            || foreign_taking(self.db, place.span.file, self.root.stored(self.db)).is_some();
        let severity = match self.verification.controllers {
            Judged::Supervisors if is_foreign() => Severity::Note,
            Judged::Supervisors if diagnostic.code == UNDECIDED => Severity::Warning,
            _ => diagnostic.severity,
        };
        Diagnostic { severity, ..diagnostic }
    }
}

fn with_values(blame: &Blame) -> String {
    match blame.values.is_empty() {
        true => blame.label.clone(),
        false => format!("{}: {}", blame.label, blame.values),
    }
}
