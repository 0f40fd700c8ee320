//! The error for a problem without a supervisor, placed at the statements that are at fault.

use rustc_hash::FxHashMap;

use super::adviser::Adviser;
use super::phrases::list;
use super::state_edits::{mark_initial, marked_line};
use crate::automata::Event;
use crate::control::conflicts::{Demand, Restriction};
use crate::control::{Explanation, Problem};
use crate::diagnostics::catalogue::control::NO_SUPERVISOR;
use crate::diagnostics::{Diagnostic, Edit, Label, Span};
use crate::model::{ComponentId, Model};
use crate::outcome::{Diagnosis, Request};
use crate::system::Rule;

impl Adviser<'_> {
    /// Those that have states, and mark none.
    pub(super) fn unmarked(&self, ids: impl Iterator<Item = ComponentId>) -> Vec<ComponentId> {
        let is_unmarked = |&id: &ComponentId| {
            let graph = &self.model.component(id).graph;
            !graph.is_empty() && graph.states().all(|state| !graph.is_marked(state))
        };
        ids.filter(is_unmarked).collect()
    }

    /// `headline` says that there is no supervisor.
    pub(super) fn diagnosed(
        &self,
        request: &Request,
        headline: &str,
        diagnosis: &Diagnosis,
    ) -> Diagnostic {
        match diagnosis {
            Diagnosis::NothingMarked(proposal) => {
                self.with_proposals(self.nothing_marked(request), proposal.as_slice(), &[])
            }
            Diagnosis::Conflict { reduced, at_fault, cause, proposals } => {
                let error = Diagnostic::new(NO_SUPERVISOR, request.span, headline);
                self.with_proposals(
                    self.conflicting(error, reduced, at_fault, cause),
                    proposals,
                    &[],
                )
            }
        }
    }

    /// If a plant or spec has no marked state: the change in words, and its edits.
    pub fn marking(&self, request: &Request) -> Option<(String, Option<Vec<Edit>>)> {
        let (all, sources) = (self.unmarked(request.problem.components()), &self.model.sources);
        let action = match all[..] {
            [] => return None,
            [only] => format!("mark `{}`", sources[only].states[0].name),
            _ => "mark the initial states".into(),
        };
        Some((action, all.iter().map(|&id| mark_initial(self.db, &sources[id])).collect()))
    }

    fn nothing_marked(&self, request: &Request) -> Diagnostic {
        let all = self.unmarked(request.problem.components());
        let source = &self.model.sources[all[0]];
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
        error.note("mark the states in which the work is done, or the machine may rest")
    }

    fn conflicting(
        &self,
        error: Diagnostic,
        whole: &Request,
        at_fault: &[(Span, Demand)],
        cause: &Explanation,
    ) -> Diagnostic {
        let reduced = Model { system: whole.problem.system.clone(), ..self.model.clone() };
        let within_set = self.about(&reduced);
        let mut error = within_set.tell(error, whole, cause);
        let run = cause.obstacle.as_ref().map_or(&cause.witness, |it| &it.witness);
        if let Some(length) = self.first_breach(whole, run)
            && within_set.first_breach(whole, &run[..length]).is_none()
        {
            error.notes.push(format!(
                "another statement forbids {}, but leaving it out does not help",
                self.say.last_step(&run[..length])
            ));
        }
        if !cause.start.is_empty() {
            let is_seen = cause.start.iter().all(|&event| self.model.event(event).observable);
            let or = if is_seen { "" } else { ", or looks like one that does" };
            error.notes.insert(0, format!("every start fails{or}; for example:"));
        }
        self.placed(error, whole, at_fault)
    }

    /// The length of the shortest start of `run` whose last step a spec forbids.
    fn first_breach(&self, request: &Request, run: &[Event]) -> Option<usize> {
        self.first_objected(run, |it| request.problem.specs.contains(&it.component))
    }

    /// Leaves the labels of the statements `at_fault`, and no others.
    fn placed(
        &self,
        mut error: Diagnostic,
        request: &Request,
        at_fault: &[(Span, Demand)],
    ) -> Diagnostic {
        if at_fault.is_empty() {
            let error = error.promote_first_label();
            let is_in_plant = |&id: &ComponentId| self.model.component(id).variables.is_empty();
            return match !request.problem.specs.is_empty()
                && request.problem.specs.iter().all(is_in_plant)
            {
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
    pub fn own_rules(&self, request: &Request, whole: &Problem) -> Problem {
        let is_foreign = |it: &Demand| {
            request.title.is_some()
                && matches!(it.restriction, Restriction::Rule(_))
                && self.place(*it) != request.span
        };
        whole.without(whole.demands().into_iter().filter(is_foreign))
    }

    /// The demands of the specs by their places. Those that a `known` cause points at come first.
    pub fn statements(
        &self,
        request: &Request,
        problem: &Problem,
        known: Option<&Explanation>,
    ) -> Vec<(Span, Vec<Demand>)> {
        let blank = Diagnostic::new(NO_SUPERVISOR, request.span, "");
        let suspects = known.map(|it| self.tell(blank, request, it).secondary).unwrap_or_default();
        let (mut statements, mut numbers) = (Vec::new(), FxHashMap::default());
        for demand in problem.demands() {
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
