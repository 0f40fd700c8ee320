//! Tells why a run is ruled out: for `no-supervisor`, and for `hscc why`.

use super::{Findings, Statement};
use crate::automata::Event;
use crate::compiler::engines::symbolic_problem;
use crate::compiler::phrases::Blame;
use crate::compiler::queries::with_budget;
use crate::compiler::{Analysis, Db, Options, Root, Supervisor};
use crate::control::{Cause, ChainEnd, Explanation, Obstacle, explain, symbolic};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::catalogue::control::DISABLED;
use crate::model::Role;
use crate::system::Objection;

/// A longer chain loses its middle.
const LONGEST_CHAIN: usize = 10;

/// Why the last event of `run` cannot happen after the others in the closed loop: one note for the
/// plant that cannot do it, or for each supervisor that disables it. If an earlier event cannot
/// happen, the notes are about that one. Empty if the whole run can happen.
pub fn why(
    db: &dyn Db,
    root: Root,
    options: Options,
    analysis: &Analysis,
    run: &[Event],
) -> Vec<Diagnostic> {
    let findings = Findings::new(db, root, options);
    let (model, say) = (findings.model, &findings.say);
    let impossible = findings.first_impossible(run);
    let possible = &run[..impossible.as_ref().map_or(run.len(), |(at, _)| *at)];
    let refusal = |it: &Supervisor| it.form()?.first_refusal(&model.system, possible);
    let refusals: Vec<_> = analysis.supervisors.iter().map(refusal).collect();
    if let Some(&at) = refusals.iter().flatten().min() {
        let refusing = analysis.supervisors.iter().zip(&refusals).filter(|it| *it.1 == Some(at));
        return refusing
            .map(|(supervisor, _)| findings.disabled(supervisor, &run[..=at]))
            .collect();
    }
    let Some((at, blame)) = impossible else { return Vec::new() };
    let (before, event) = (&run[..at], run[at]);
    let message = format!("the plant cannot do {} {}", say.event(event), say.after(before));
    let note = |span| Diagnostic::new(DISABLED, span, message);
    vec![match blame {
        Some(blame) if blame.values.is_empty() => note(blame.span).label(blame.label),
        Some(blame) => note(blame.span).label(blame.label).note(blame.sentence),
        None => note(model.event(event).span).label("no plant has this event"),
    }]
}

impl Findings<'_> {
    /// Where the plant first cannot go on with `run`, and who objects, if some plant has the event.
    fn first_impossible(&self, run: &[Event]) -> Option<(usize, Option<Blame>)> {
        let stepper = self.say.stepper();
        let mut before = stepper.initial();
        for (at, &event) in run.iter().enumerate() {
            let step = stepper.step(&before, event);
            let mut users = stepper.users(event).iter().map(|&id| self.model.component(id).role);
            if let Some(objection) = step.objections.iter().find(|it| stepper.prevents(it)) {
                return Some((at, Some(self.say.blame(objection, &before, Some(event)))));
            } else if !users.any(|role| role == Role::Plant) {
                return Some((at, None));
            }
            before.apply(&step.changes);
        }
        None
    }

    fn disabled(&self, supervisor: &Supervisor, run: &[Event]) -> Diagnostic {
        let statement = &supervisor.statement;
        let note = Diagnostic::new(DISABLED, statement.span, self.disables(statement, run));
        let own = statement.events.project(run);
        let found = with_budget(self.db, self.options.limits, |budget| match &statement.explicit {
            Some(explicit) if supervisor.guards().is_none() => {
                explain(&explicit.problem, &supervisor.solution.high, &own, budget).ok()?
            }
            _ => {
                let (problem, abstracting) = symbolic_problem(self.model, statement);
                let is_own =
                    |&event: &Event| statement.events.contains(event) || self.is_start(event);
                let own: Vec<_> = run.iter().copied().filter(is_own).collect();
                symbolic::explain(&problem, abstracting.as_ref(), &own, budget)
            }
        });
        let Some(explanation) = found else {
            return note.note("the search for the cause passed the limit");
        };
        self.because(note, supervisor, &explanation)
    }

    fn is_start(&self, event: Event) -> bool {
        let mut steps = self.model.system.start_steps();
        steps.any(|(.., step)| step.choices.iter().any(|choice| choice.event == event))
    }

    /// Says that the supervisor disables the last event of `run`.
    pub(super) fn disables(&self, statement: &Statement, run: &[Event]) -> String {
        let (before, event) = (&run[..run.len() - 1], run[run.len() - 1]);
        format!(
            "`{}` disables {} {}",
            statement.name,
            self.say.event(event),
            self.say.after(before)
        )
    }

    /// Adds why the supervisor disables an event.
    pub(super) fn because(
        &self,
        note: Diagnostic,
        supervisor: &Supervisor,
        explanation: &Explanation,
    ) -> Diagnostic {
        let statement = &supervisor.statement;
        let note = self.tell(note, statement, explanation);
        if supervisor.is_coordinator && supervisor.guards().is_none() {
            let note = note.note("a coordinator keeps the other supervisors from blocking; its runs leave out what it does not see");
            return Diagnostic { witness: None, ..note };
        }
        let Some(outcome) = supervisor.outcome().filter(|_| explanation.optimum_allows) else {
            return note;
        };
        note.note("only the abstraction is at fault: the optimal supervisor allows this")
            .fix(self.promotion(statement, &outcome.remedy))
    }

    /// Adds a note for each cause, and points at the spec that breaks or the states that block.
    pub(super) fn tell(
        &self,
        mut diagnostic: Diagnostic,
        statement: &Statement,
        explanation: &Explanation,
    ) -> Diagnostic {
        let Explanation { chain, is_abstract, witness, .. } = explanation;
        let say = &self.say;
        if *is_abstract && !chain.causes.is_empty() {
            diagnostic = diagnostic.note("on the high level, where only high-level events show:");
        }
        let is_forced = |cause: &Cause| matches!(cause, Cause::Forced(_));
        let steps = chain.causes.chunk_by(|a, b| is_forced(a) && is_forced(b));
        let mut steps: Vec<String> = steps.map(|causes| self.step(statement, causes)).collect();
        if let Some(first) =
            steps.first_mut().filter(|_| !matches!(chain.causes[0], Cause::Alike(_)))
        {
            first.insert_str(
                0,
                if explanation.start.is_empty() { "at the start, " } else { "if that happened, " },
            );
        }
        steps.iter_mut().skip(1).for_each(|step| step.insert_str(0, "and then "));
        if steps.len() > LONGEST_CHAIN {
            let middle = LONGEST_CHAIN / 2..steps.len() - LONGEST_CHAIN / 2;
            steps.splice(middle.clone(), [format!("… {} more steps …", middle.len())]);
        }
        diagnostic.notes.extend(steps);
        match chain.end {
            ChainEnd::Forbidden => self.breach(diagnostic, statement, witness),
            ChainEnd::Blocks => self.dead_end(diagnostic, statement, explanation),
        }
        .witness(say.names(witness))
    }

    fn dead_end(
        &self,
        diagnostic: Diagnostic,
        statement: &Statement,
        explanation: &Explanation,
    ) -> Diagnostic {
        let (Explanation { chain, obstacle, witness, .. }, say) = (explanation, &self.say);
        // Unfolded, a step that leaves a range leads to a dead end.
        let at_start = self.objection(statement, &[]).map(|_| 0);
        if let Some(length) = at_start.or_else(|| self.first_fault(statement, witness)) {
            return self.breach(diagnostic, statement, &witness[..length]);
        }
        let diagnostic = say.label_unfinished(diagnostic, statement.components(), witness);
        let stuck = format!("{}, no marked state can be reached", say.after(&chain.run));
        let Some(Obstacle { way, witness }) = obstacle else { return diagnostic.note(stuck) };
        let note = format!(
            "{stuck} within the specs:\nto finish, the plant would go on with {}",
            say.run(way)
        );
        self.breach(diagnostic.note(note), statement, witness)
    }

    fn step(&self, statement: &Statement, causes: &[Cause]) -> String {
        let say = &self.say;
        match &causes[0] {
            Cause::Alike(run) => {
                format!("to a supervisor, the run so far looks just like {}", say.run(run))
            }
            Cause::Detour(way) => {
                format!(
                    "every way to a marked state is ruled out; the shortest goes on with {}",
                    say.run(way)
                )
            }
            Cause::Forced(_) => {
                let forced = |cause: &Cause| {
                    if let Cause::Forced(event) = cause { Some(*event) } else { None }
                };
                let events: Vec<Event> = causes.iter().filter_map(forced).collect();
                let controllable = statement.attributes.controllable.project(&events);
                let reason = match controllable.len() {
                    0 => "uncontrollable",
                    count if count == events.len() => "unobserved",
                    _ => "uncontrollable or unobserved",
                };
                format!(
                    "the plant can do {}, which cannot be prevented ({reason})",
                    say.run(&events)
                )
            }
        }
    }

    /// The length of the shortest start of `run` whose last step leaves a range or is undefined.
    fn first_fault(&self, statement: &Statement, run: &[Event]) -> Option<usize> {
        let stepper = self.say.stepper();
        let mut before = stepper.initial();
        let faults = |&event: &Event| {
            let step = stepper.step(&before, event);
            before.apply(&step.changes);
            step.objections.iter().any(|it| it.reason.is_fault() && counts(statement, it))
        };
        run.iter().position(faults).map(|at| at + 1)
    }

    fn objection(&self, statement: &Statement, run: &[Event]) -> Option<Blame> {
        self.say.blame_for(run, |objection| counts(statement, objection))
    }

    /// Points at the state, edge or rule that forbids the last event of `run`, or else the start.
    fn breach(&self, diagnostic: Diagnostic, statement: &Statement, run: &[Event]) -> Diagnostic {
        let Some(Blame { span, label, sentence, .. }) = self.objection(statement, run) else {
            return diagnostic;
        };
        let when = run.split_last().map(|(_, before)| self.say.after(before) + ", ");
        diagnostic.also(span, label).note(when.unwrap_or_default() + &sentence)
    }
}

/// Whether an objection forbids a step of this problem.
fn counts(statement: &Statement, Objection { component, reason }: &Objection) -> bool {
    statement.specs.binary_search(component).is_ok()
        || reason.is_fault() && statement.plants.binary_search(component).is_ok()
}
