//! The error for a problem without a supervisor, placed at the statements that are at fault.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Findings, Statement};
use crate::automata::Event;
use crate::compiler::phrases::list;
use crate::compiler::queries::{self, ConflictTask};
use crate::compiler::state_edits::{mark_initial, marked_line};
use crate::control::Explanation;
use crate::control::diagnosis::{Conflict, Demand, Restriction, demands, relaxed};
use crate::control::symbolic::Problem;
use crate::diagnostics::catalogue::control::NO_SUPERVISOR;
use crate::diagnostics::{Diagnostic, Label, Span};
use crate::model::{ComponentId, Model};
use crate::system::Rule;

/// Each search may take a second, and nobody reads further before mending these.
const MOST_DIAGNOSED: usize = 5;

impl Findings<'_> {
    /// Those that have states, and mark none.
    pub(super) fn unmarked(&self, ids: impl Iterator<Item = ComponentId>) -> Vec<ComponentId> {
        let is_unmarked = |&id: &ComponentId| {
            let graph = &self.model.component(id).graph;
            !graph.is_empty() && graph.states().all(|state| !graph.is_marked(state))
        };
        ids.filter(is_unmarked).collect()
    }

    /// The error for a plant or spec without a marked state. Other causes can wait until it has one.
    pub(super) fn nothing_marked(&self, statement: &Statement) -> Option<Diagnostic> {
        let all = self.unmarked(statement.components());
        let source = &self.model.sources[*all.first()?];
        let (names, initial) = (self.say.components(all.iter().copied()), &source.states[0]);
        let message = format!("there is no supervisor, since nothing is marked in {names}");
        let error = match marked_line(self.db, source) {
            Some(line) => {
                Diagnostic::new(NO_SUPERVISOR, line, message).label("this marks no state")
            }
            None => Diagnostic::new(NO_SUPERVISOR, initial.span, message)
                .label("neither this state nor any other is marked"),
        };
        let error = error.note(
            "a supervisor must always leave a way to a state that every plant and spec marks",
        );
        let error =
            error.note("mark the states in which the work is done, or the machine may rest");
        let edits: Option<Vec<_>> =
            all.iter().map(|&id| mark_initial(self.db, &self.model.sources[id])).collect();
        let action = match all[..] {
            [_] => format!("mark `{}`", initial.name),
            _ => "mark the initial states".into(),
        };
        let fix = edits.and_then(|edits| self.confirmed(statement, &action, edits, &[]));
        Some(error.choice(fix))
    }

    /// `headline` says that there is no supervisor, and `known` is the cause that synthesis found.
    /// `None` if the plant itself has a supervisor, or if the search passes its allowance.
    pub(super) fn conflicting(
        &self,
        statement: &Statement,
        headline: &str,
        known: Option<&Explanation>,
    ) -> Option<Diagnostic> {
        if self.found.iter().filter(|it| it.code == NO_SUPERVISOR).count() >= MOST_DIAGNOSED {
            return None;
        }
        let blank = || Diagnostic::new(NO_SUPERVISOR, statement.span, headline);
        let suspects = known.map(|it| self.tell(blank(), statement, it).secondary);
        let whole = self.with_whole_specs(statement);
        let problem = self.own_rules(statement, whole.symbolic(self.model));
        let statements = self.statements(&problem, &suspects.unwrap_or_default());
        let groups: Vec<_> = statements.iter().map(|(_, demands)| demands.clone()).collect();
        let task =
            ConflictTask::new(self.db, Arc::new(problem.clone()), groups, self.options.limits);
        let Conflict { statements: kept, cause } = queries::conflict(self.db, task).as_ref()?;

        let (at_fault, others): (Vec<_>, Vec<_>) =
            statements.iter().enumerate().partition(|(at, _)| kept.contains(at));
        let dropped = others.into_iter().flat_map(|(_, (_, demands))| demands).copied();
        let system = Arc::new(relaxed(&problem, dropped).system);
        let reduced = Model { system, ..self.model.clone() };
        let within_set = self.about(&reduced);
        let mut error = within_set.tell(blank(), &whole, cause);
        let run = cause.obstacle.as_ref().map_or(&cause.witness, |it| &it.witness);
        if let Some(length) = self.first_breach(&whole, run)
            && within_set.first_breach(&whole, &run[..length]).is_none()
        {
            error.notes.push(format!(
                "another statement forbids {}, but leaving it out does not help",
                self.say.last_step(&run[..length])
            ));
        }
        if !cause.start.is_empty() {
            error.notes.insert(0, "every start fails; for example:".into());
        }
        let at_fault: Vec<_> = at_fault.into_iter().map(|(_, it)| (it.0, it.1[0])).collect();
        Some(self.placed(error, &whole, &at_fault))
    }

    /// The length of the shortest start of `run` whose last step a spec forbids.
    fn first_breach(&self, statement: &Statement, run: &[Event]) -> Option<usize> {
        self.first_objected(run, |it| statement.specs.contains(&it.component))
    }

    /// Leaves the labels of the statements `at_fault`, and no others.
    fn placed(
        &self,
        mut error: Diagnostic,
        statement: &Statement,
        at_fault: &[(Span, Demand)],
    ) -> Diagnostic {
        if at_fault.is_empty() {
            let error = error.promote_first_label();
            let is_in_plant = |&id: &ComponentId| self.model.component(id).variables.is_empty();
            return match !statement.specs.is_empty() && statement.specs.iter().all(is_in_plant) {
                true => error
                    .note("the cause is in the plant: it has no supervisor even without the specs"),
                false => error,
            };
        }
        let is_at_fault = |label: &Label| at_fault.iter().any(|&(span, _)| span == label.span);
        let (mut labels, others): (Vec<_>, Vec<_>) =
            std::mem::take(&mut error.secondary).into_iter().partition(is_at_fault);
        let states = others.iter().filter(|label| label.message.starts_with('`'));
        error
            .notes
            .extend(states.map(|label| format!("the work is not done yet: {}", label.message)));
        for &(span, demand) in at_fault {
            if labels.iter().all(|label| label.span != span) {
                labels.push(Label { span, message: self.demand(demand) });
            }
        }
        let mut seen = rustc_hash::FxHashSet::default();
        labels.retain(|label| seen.insert(label.span));
        error.secondary = labels;
        match at_fault.len() {
            1 => error.message += ": this statement cannot be enforced",
            count => {
                error.message += &format!(": these {count} statements conflict");
                error.notes.push(match count {
                    2 => "either statement could be enforced, but not both".into(),
                    _ => format!(
                        "any {} of these statements could be enforced, but not all",
                        count - 1
                    ),
                });
            }
        }
        error.promote_first_label()
    }

    /// A supervisor for one part of a spec answers for none of its other rules.
    fn own_rules(&self, statement: &Statement, problem: Problem) -> Problem {
        if statement.title.is_none() {
            return problem;
        }
        let is_foreign = |it: &Demand| {
            matches!(it.restriction, Restriction::Rule(_)) && self.place(*it) != statement.span
        };
        relaxed(&problem, demands(&problem).into_iter().filter(is_foreign))
    }

    /// The demands of the specs by their places, those of the `suspects` first.
    fn statements(&self, problem: &Problem, suspects: &[Label]) -> Vec<(Span, Vec<Demand>)> {
        let (mut statements, mut numbers) = (Vec::new(), FxHashMap::default());
        for demand in demands(problem) {
            let span = self.place(demand);
            let at = *numbers.entry(span).or_insert(statements.len());
            if at == statements.len() {
                statements.push((span, Vec::new()));
            }
            statements[at].1.push(demand);
        }
        statements
            .sort_by_key(|it| suspects.iter().position(|s| s.span == it.0).unwrap_or(usize::MAX));
        statements
    }

    fn place(&self, Demand { spec, restriction }: Demand) -> Span {
        let source = &self.model.sources[spec];
        match restriction {
            Restriction::Rule(at) => source.rules[at],
            Restriction::Guards(at) => source.edges[self.model.component(spec).edges[at].statement],
            Restriction::NoEdge(state, _) => source.states[state as usize].span,
            Restriction::Marking => marked_line(self.db, source).unwrap_or(source.span),
        }
    }

    /// What a statement demands, to go under it.
    fn demand(&self, Demand { spec, restriction }: Demand) -> String {
        let (component, say) = (self.model.component(spec), &self.say);
        let (who, graph) = (say.subject(spec), &component.graph);
        match restriction {
            Restriction::Rule(at) => match &component.rules[at] {
                Rule::Allow { events, .. } => {
                    format!("{who} restricts {}", say.events(events.iter()))
                }
                Rule::Never(_) => format!("{who} keeps the plant out of these states"),
                Rule::Marked(_) | Rule::Initial(_) => {
                    format!("{who} has to finish where this holds")
                }
            },
            Restriction::Guards(at) => {
                format!("{who} restricts {}", say.event(component.edges[at].event))
            }
            Restriction::NoEdge(state, _) => {
                let missing = graph.alphabet().filter(|event| graph.target(state, event).is_none());
                format!("{who} does not allow {} here", say.events(missing.iter()))
            }
            Restriction::Marking => {
                let marked = graph.states().filter(|&state| graph.is_marked(state));
                let names =
                    marked.map(|it| self.model.sources[spec].states[it as usize].name.as_str());
                format!("{who} counts only {} as finished", list(names))
            }
        }
    }
}
