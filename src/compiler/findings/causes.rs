//! Tells why a run is ruled out: for `no-supervisor`, and for `hscc why`.

use super::{Findings, Statement};
use crate::automata::{Automaton, Event};
use crate::compiler::queries::with_budget;
use crate::compiler::{Analysis, Db, Options, Root, Supervisor};
use crate::control::{Cause, ChainEnd, Explanation, explain};
use crate::diagnostics::Diagnostic;
use crate::diagnostics::catalogue::control::DISABLED;
use crate::model::Role;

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
    let (model, say) = (findings.model, findings.say);
    let plants = || model.with_role(Role::Plant).map(|id| &model.components[id]);
    let supervisors =
        || analysis.supervisors.iter().filter_map(|it| Some((it, &**it.automaton()?)));
    let automata = plants()
        .map(|plant| &*plant.automaton)
        .chain(supervisors().map(|(_, automaton)| automaton));
    let refusal = |automaton: &Automaton| automaton.first_refusal(run);
    let is_unused =
        |&event: &Event| plants().all(|plant| !plant.automaton.alphabet().contains(event));
    let Some(at) = automata.filter_map(refusal).chain(run.iter().position(is_unused)).min() else {
        return Vec::new();
    };
    let (before, event) = (&run[..at], run[at]);
    let impossible = |span| {
        let message = format!("the plant cannot do {} {}", say.event(event), say.after(before));
        Diagnostic::new(DISABLED, span, message)
    };
    let mut states = say.states_after(model.with_role(Role::Plant), before);
    if let Some((plant, state)) =
        states.find(|(plant, state)| plant.automaton.follow(*state, event).is_none())
    {
        let state = plant.state(state);
        return vec![
            impossible(state.span).label(format!(
                "`{}` is in `{}`, which has no edge for it",
                plant.name, state.name
            )),
        ];
    } else if is_unused(&event) {
        return vec![impossible(model.event(event).span).label("no plant has this event")];
    }
    let refusing = supervisors().filter(|(_, automaton)| refusal(automaton) == Some(at));
    refusing.map(|(supervisor, _)| findings.disabled(supervisor, &run[..=at])).collect()
}

impl Findings<'_> {
    fn disabled(&self, supervisor: &Supervisor, run: &[Event]) -> Diagnostic {
        let statement = &supervisor.statement;
        let note = Diagnostic::new(DISABLED, statement.span, self.disables(statement, run));
        let own = statement.problem.events().project(run);
        let found = with_budget(self.db, self.options.limits, |budget| {
            explain(&statement.problem, &supervisor.solution.high, &own, budget)
        });
        let Ok(Some(explanation)) = found else {
            return note.note("the search for the cause passed the limit");
        };
        self.because(note, supervisor, &explanation)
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
        if supervisor.is_coordinator {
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
        let say = self.say;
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
            ChainEnd::Forbidden => self.breach(diagnostic, statement, &chain.run),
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
        let (Explanation { chain, obstacle, witness, .. }, say) = (explanation, self.say);
        let mut specs = statement.specs.iter().map(|&id| &self.model.components[id]);
        if let Some(spec) = specs.find(|spec| spec.automaton.is_empty()) {
            return diagnostic
                .also(spec.span, format!("`{}` rules out the initial state", spec.name));
        }
        let diagnostic = say.label_unfinished(diagnostic, statement.components(), witness);
        let stuck = format!("{}, no marked state can be reached", say.after(&chain.run));
        let Some(way) = obstacle else { return diagnostic.note(stuck) };
        let note = format!(
            "{stuck} within the specs:\nto finish, the plant would go on with {}",
            say.run(way)
        );
        self.breach(diagnostic.note(note), statement, &[&chain.run[..], way].concat())
    }

    fn step(&self, statement: &Statement, causes: &[Cause]) -> String {
        let say = self.say;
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
                let controllable = statement.problem.attributes.controllable.project(&events);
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

    /// Points at the state of the spec that forbids the last event of `run`.
    fn breach(&self, diagnostic: Diagnostic, statement: &Statement, run: &[Event]) -> Diagnostic {
        let Some((&event, before)) = run.split_last() else { return diagnostic };
        let mut states = self.say.states_after(statement.specs.iter().copied(), before);
        let Some((spec, state)) =
            states.find(|(spec, state)| spec.automaton.follow(*state, event).is_none())
        else {
            return diagnostic;
        };
        let (event, state) = (self.say.event(event), spec.state(state));
        diagnostic.also(state.span, format!("`{}` does not allow {event} here", spec.name)).note(
            format!(
                "{}, `{}` is in `{}` and forbids {event}",
                self.say.after(before),
                spec.name,
                state.name
            ),
        )
    }
}
