//! Tells why a run is ruled out: for `no-supervisor`, and for `hscc why`.

use super::adviser::Adviser;
use super::phrases::Blame;
use crate::automata::Event;
use crate::control::{Cause, ChainEnd, Explanation, Obstacle};
use crate::diagnostics::{Diagnostic, Label};
use crate::outcome::{Request, Solved};
use crate::system::Objection;

/// A longer chain loses its middle.
const LONGEST_CHAIN: usize = 10;

impl Adviser<'_> {
    /// Says that the supervisor disables the last event of `run`.
    pub(super) fn disables(&self, request: &Request, run: &[Event]) -> String {
        let verb = if self.say.is_start(run) { "refuses" } else { "disables" };
        format!("{} {verb} {}", self.say.supervisor(request), self.say.last_step(run))
    }

    /// Adds why the supervisor disables an event.
    pub(super) fn because(
        &self,
        note: Diagnostic,
        supervisor: &Solved,
        explanation: &Explanation,
    ) -> Diagnostic {
        let request = &supervisor.request;
        let note = self.tell(note, request, explanation);
        if supervisor.is_coordinator() && supervisor.guards().is_none() {
            let note = note.note("a coordinator keeps the other supervisors from blocking; its runs leave out what it does not see");
            return Diagnostic { witness: None, ..note };
        }
        let Some(result) = supervisor.result().filter(|_| explanation.optimum_allows) else {
            return note;
        };
        note.note("only the abstraction is at fault: the optimal supervisor allows this")
            .fix(self.promotion(request, &result.remedy))
    }

    /// Adds a note for each cause, and points at the spec that breaks or the states that block. The
    /// label that is most to blame comes first.
    pub(super) fn tell(
        &self,
        mut diagnostic: Diagnostic,
        request: &Request,
        explanation: &Explanation,
    ) -> Diagnostic {
        let Explanation { chain, is_abstract, witness, .. } = explanation;
        let say = &self.say;
        if *is_abstract && !chain.causes.is_empty() {
            diagnostic = diagnostic.note("on the high level, where only high-level events show:");
        }
        let is_forced = |cause: &Cause| matches!(cause, Cause::Forced(_));
        let steps = chain.causes.chunk_by(|a, b| is_forced(a) && is_forced(b));
        let mut steps: Vec<String> = steps.map(|causes| self.step(request, causes)).collect();
        if let Some(first) =
            steps.first_mut().filter(|_| !matches!(chain.causes[0], Cause::Alike(_)))
        {
            let opening = match &explanation.start[..] {
                run if say.is_start(run) => say.after(run) + ", ",
                _ => "if that happened, ".into(),
            };
            first.insert_str(0, &opening);
        }
        for step in steps.iter_mut().skip(1) {
            step.insert_str(0, if step.starts_with("to a") { "but " } else { "and then " });
        }
        if steps.len() > LONGEST_CHAIN {
            let middle = LONGEST_CHAIN / 2..steps.len() - LONGEST_CHAIN / 2;
            steps.splice(middle.clone(), [format!("… {} more steps …", middle.len())]);
        }
        diagnostic.notes.extend(steps);
        match chain.end {
            ChainEnd::Forbidden => self.breach(diagnostic, request, witness),
            ChainEnd::Blocks => self.dead_end(diagnostic, request, explanation),
        }
        .witness(say.witness(witness))
    }

    fn dead_end(
        &self,
        diagnostic: Diagnostic,
        request: &Request,
        explanation: &Explanation,
    ) -> Diagnostic {
        let (Explanation { chain, obstacle, witness, .. }, say) = (explanation, &self.say);
        // Unfolded, a step that leaves a range leads to a dead end.
        let at_start = self.objection(request, &[]).map(|_| 0);
        let is_fault = |it: &Objection| it.reason.is_fault() && counts(request, it);
        if let Some(length) = at_start.or_else(|| self.first_objected(witness, is_fault)) {
            return self.breach(diagnostic, request, &witness[..length]);
        }
        let diagnostic = say.label_unfinished(diagnostic, request.problem.components(), witness);
        let stuck = format!("{}, no marked state can be reached", say.after(&chain.run));
        let Some(Obstacle { way, witness }) = obstacle else { return diagnostic.note(stuck) };
        let note = format!(
            "{stuck} within the specs:\nto finish, the plant would go on with {}",
            say.run(way)
        );
        self.breach(diagnostic.note(note), request, witness)
    }

    fn step(&self, request: &Request, causes: &[Cause]) -> String {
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
                let controllable = request.problem.attributes.controllable.project(&events);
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

    /// The length of the shortest start of `run` whose last step meets an objection that `counts`.
    pub(super) fn first_objected(
        &self,
        run: &[Event],
        counts: impl Fn(&Objection) -> bool,
    ) -> Option<usize> {
        let stepper = self.say.stepper();
        let mut before = stepper.initial();
        let is_objected = |&event: &Event| {
            let step = stepper.step(&before, event);
            before.apply(&step.changes);
            step.objections.iter().any(&counts)
        };
        run.iter().position(is_objected).map(|at| at + 1)
    }

    fn objection(&self, request: &Request, run: &[Event]) -> Option<Blame> {
        self.say.blame_for(run, |objection| counts(request, objection))
    }

    /// Points at the state, edge or rule that forbids the last event of `run`, or else the start.
    fn breach(&self, mut diagnostic: Diagnostic, request: &Request, run: &[Event]) -> Diagnostic {
        let Some(Blame { span, label, sentence, .. }) = self.objection(request, run) else {
            return diagnostic;
        };
        let when = run.split_last().map(|(_, before)| self.say.after(before) + ", ");
        diagnostic.secondary.insert(0, Label { span, message: label });
        diagnostic.note(when.unwrap_or_default() + &sentence)
    }
}

/// Whether an objection forbids a step of this problem.
fn counts(request: &Request, Objection { component, reason }: &Objection) -> bool {
    request.problem.specs.binary_search(component).is_ok()
        || reason.is_fault() && request.problem.plants.binary_search(component).is_ok()
}
