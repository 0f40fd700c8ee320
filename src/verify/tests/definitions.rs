//! Each verdict by its definition, slowly.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use crate::automata::{Event, Run};
use crate::system::{
    Claim, ComponentId, Configuration, Expr, Objection, Role, Rule, Stepper, System,
};
use crate::verify::{Finding, Method, Task, Verdicts, View};

/// A start or a step that the plant can do.
#[derive(Clone)]
struct Move {
    events: Run,
    objecting: BTreeSet<ComponentId>,
    is_fault: bool,
    is_refused: bool,
    /// `None` unless it is part of the closed loop.
    target: Option<usize>,
}

/// The closed loop. Node 0 comes before the start.
pub struct Definitions<'a> {
    task: &'a Task,
    /// Only with the `Initial` rules that limit the starts.
    system: System,
    nodes: Vec<Configuration>,
    moves: Vec<Vec<Move>>,
}

impl<'a> Definitions<'a> {
    pub fn new(task: &'a Task, most: usize) -> Option<Self> {
        let (mut system, mut demands) = (task.system.clone(), Vec::new());
        for id in task
            .system
            .with_role(Role::Spec)
            .filter(|id| !task.specs.contains(id) && !task.unenforced_specs.contains(id))
        {
            let rules = &mut Arc::make_mut(&mut system.components[id]).rules;
            let own = rules.extract_if(.., |rule| matches!(rule, Rule::Initial(_)));
            demands.extend(own.map(|rule| (id, rule.condition().certainly())));
        }
        let stepper = Stepper::new(&system);
        let plants = Vec::from_iter(system.with_role(Role::Plant));
        let ordinary = system.events_of(&plants).difference(&system.start_events());
        let mut starts = vec![Run::new()];
        for (.., step) in system.start_steps() {
            let longer = |run: &Run| -> Vec<Run> {
                step.choices.iter().map(|it| [&run[..], &[it.event]].concat()).collect()
            };
            starts = starts.iter().flat_map(longer).collect();
        }
        let (mut nodes, mut moves) = (vec![stepper.initial()], Vec::new());
        let mut numbers = HashMap::new();
        while let Some(before) = nodes.get(moves.len()).cloned() {
            let (is_start, mut row) = (moves.is_empty(), Vec::new());
            for events in
                if is_start { starts.clone() } else { ordinary.iter().map(|it| vec![it]).collect() }
            {
                let mut objections =
                    if is_start { stepper.objections_to_start() } else { Vec::new() };
                let mut after = before.clone();
                for &event in &events {
                    let step = stepper.step(&after, event);
                    after.apply(&step.changes);
                    objections.extend(step.objections);
                }
                let is_unstarted = |id: ComponentId, it: &Expr| {
                    is_start && system.components[id].role == Role::Spec && !it.holds(&after)
                };
                if objections.iter().any(|it| stepper.prevents(it))
                    || system
                        .start_conditions()
                        .into_iter()
                        .any(|(id, _, it)| is_unstarted(id, &it))
                {
                    continue;
                }
                let is_plant = |it: &Objection| system.components[it.component].role == Role::Plant;
                let unmet =
                    demands.iter().filter(|it| is_start && !it.1.holds(&after)).map(|it| it.0);
                let objecting: BTreeSet<_> =
                    objections.iter().map(|it| it.component).chain(unmet).collect();
                let is_fault = objections.iter().any(is_plant);
                let is_refused = task.controllers.iter().any(|id| objecting.contains(id))
                    || is_fault && task.refuses_faults;
                let target = (!is_fault && !is_refused).then(|| {
                    *numbers.entry(after.clone()).or_insert_with(|| {
                        nodes.push(after);
                        nodes.len() - 1
                    })
                });
                row.push(Move { events, objecting, is_fault, is_refused, target });
            }
            moves.push(row);
            if nodes.len() > most {
                return None;
            }
        }
        Some(Self { task, system: system.clone(), nodes, moves })
    }

    /// The moves of a run, of which only the last may leave the loop.
    fn replay(&self, mut run: &[Event]) -> Vec<&Move> {
        let (mut node, mut taken) = (Some(0), Vec::new());
        while taken.is_empty() || !run.is_empty() {
            let row = &self.moves[node.expect("the run stays in the loop")];
            let next = row.iter().find(|it| run.starts_with(&it.events)).expect("the plant can");
            (node, run) = (next.target, &run[next.events.len()..]);
            taken.push(next);
        }
        taken
    }

    /// The fewest events of a run that goes `through` moves and ends with a `last` one.
    fn shortest(
        &self,
        through: &dyn Fn(&Move) -> bool,
        last: &dyn Fn(&Move) -> bool,
    ) -> Option<usize> {
        let (mut queue, mut seen) = (std::collections::VecDeque::from([(0, 0)]), BTreeSet::new());
        while let Some((node, length)) = queue.pop_front() {
            for it in &self.moves[node] {
                if last(it) {
                    return Some(length + it.events.len());
                }
                let target = it.target.filter(|&target| through(it) && seen.insert(target));
                queue.extend(target.map(|target| (target, length + it.events.len())));
            }
        }
        None
    }

    fn coreachable(&self, is_goal: impl Fn(&Configuration) -> bool) -> Vec<bool> {
        let mut reaches: Vec<bool> = self.nodes.iter().map(is_goal).collect();
        for node in (0..self.nodes.len()).flat_map(|_| 1..self.nodes.len()) {
            reaches[node] |=
                self.moves[node].iter().any(|it| it.target.is_some_and(|to| reaches[to]));
        }
        reaches
    }

    fn views(&self) -> Vec<View> {
        let Task { controllers, observable, views, .. } = self.task.clone();
        [View { controllers, observable }].into_iter().chain(views).collect()
    }

    /// Whether `first` is allowed, and those who have the view refuse `second`.
    fn are_decided_apart(&self, view: &View, first: &Move, second: &Move) -> bool {
        let is_refused = view.controllers.iter().any(|id| second.objecting.contains(id))
            || second.is_fault && self.task.refuses_faults;
        !first.is_refused && is_refused
    }

    fn is_observable(&self, view: &View) -> bool {
        let mut pending = Vec::new();
        for (first, second) in
            self.moves[0].iter().flat_map(|a| self.moves[0].iter().map(move |b| (a, b)))
        {
            let [shown, other] = [first, second].map(|it| view.observable.project(&it.events));
            if shown.starts_with(&other) && self.are_decided_apart(view, first, second) {
                return false;
            }
            pending.extend(first.target.zip(second.target).filter(|_| shown == other));
        }
        let mut seen = BTreeSet::new();
        while let Some((a, b)) = pending.pop() {
            if !seen.insert((a, b)) {
                continue;
            }
            pending.push((b, a));
            for first in &self.moves[a] {
                let event = first.events[0];
                let second = self.moves[b].iter().find(|it| it.events == first.events);
                if self.task.controllable.contains(event)
                    && second.is_some_and(|it| self.are_decided_apart(view, first, it))
                {
                    return false;
                }
                let is_seen = view.observable.contains(event);
                pending.extend(first.target.zip(if is_seen {
                    second.and_then(|it| it.target)
                } else {
                    Some(b)
                }));
            }
        }
        true
    }

    /// Fails on a wrong verdict or a wrong run. Returns the verdicts that were judged, by name.
    pub fn check(
        &self,
        verdicts: &Verdicts,
        wants_shortest: bool,
        case: (usize, Method),
    ) -> Vec<(&'static str, Finding)> {
        let (task, judged) = (self.task, std::cell::RefCell::new(Vec::new()));
        let expect = |name, verdict: &Finding, is_violated: bool| {
            let is_wrong = if is_violated { verdict.holds() } else { verdict.is_violated() };
            assert!(!is_wrong, "{name} in {case:?}: {verdict:?}");
            judged.borrow_mut().push((name, verdict.clone()));
        };
        type Test<'t> = &'t dyn Fn(&Move) -> bool;
        let by_run = |name, verdict: &Finding, through: Test, last: Test| {
            let shortest = self.shortest(through, last);
            expect(name, verdict, shortest.is_some());
            for run in verdict.runs() {
                let moves = self.replay(run);
                let (end, before) = moves.split_last().unwrap();
                assert!(last(end) && before.iter().all(|it| through(it)), "{name} in {case:?}");
                assert!(!wants_shortest || shortest == Some(run.len()), "{name} in {case:?}");
            }
        };
        let by_trap = |name, verdict: &Finding, is_goal: &dyn Fn(&Configuration) -> bool| {
            let reaches = self.coreachable(is_goal);
            match self.nodes.len() {
                1 => expect(name, verdict, true),
                _ => {
                    by_run(name, verdict, &|_| true, &|it| it.target.is_some_and(|to| !reaches[to]))
                }
            }
        };
        let breaks =
            |it: &Move, ids: &[ComponentId]| ids.iter().any(|id| it.objecting.contains(id));
        let starts = self.system.start_events();
        let unforced = task.controllable.union(&starts);
        let is_forced = |it: &Move| matches!(it.events[..], [event] if !unforced.contains(event));
        let (specs, stepper): (Vec<_>, _) =
            (task.all_specs().collect(), Stepper::new(&self.system));
        by_run("controllable", &verdicts.controllable, &|_| true, &|it| {
            it.is_refused && is_forced(it)
        });
        by_run("safe", &verdicts.safe, &|_| true, &|it| {
            !it.is_refused && (it.is_fault || breaks(it, &specs))
        });
        if verdicts.safe.holds() {
            let marking = self
                .system
                .with_role(Role::Plant)
                .chain(specs.iter().chain(&task.controllers).copied());
            let is_marked =
                |at: &Configuration| marking.clone().all(|id| stepper.unmarked(id, at).is_none());
            by_trap("nonblocking", &verdicts.nonblocking, &is_marked);
        } else {
            assert!(matches!(verdicts.nonblocking, Finding::Unknown(_)));
        }
        if let Some(reference) = &task.reference {
            let is_wanted = |it: &Move| !breaks(it, &reference.components);
            by_run("permissive", &verdicts.permissive, &is_wanted, &|it| {
                it.is_refused && is_wanted(it)
            });
        }
        let views = self.views();
        expect("observable", &verdicts.observable, !views.iter().all(|it| self.is_observable(it)));
        if let [allowed, refused] = verdicts.observable.runs() {
            let ends = [allowed, refused].map(|run| *self.replay(run).last().unwrap());
            let is_start = refused.iter().all(|&event| starts.contains(event));
            let shows = |view: &View| {
                let [shown, other] = [allowed, refused].map(|run| view.observable.project(run));
                self.are_decided_apart(view, ends[0], ends[1])
                    && if is_start { shown.starts_with(&other) } else { shown == other }
            };
            assert!(views.iter().any(shows), "{case:?}");
            assert!(
                is_start || ends[0].events == ends[1].events && !is_forced(ends[0]),
                "{case:?}"
            );
        }
        if verdicts.explored.is_some() {
            let is_refused = |run: &Run| self.replay(run)[0].is_refused;
            assert_eq!(
                verdicts.refused_start.as_ref().is_some_and(is_refused),
                self.moves[0].iter().any(|it| it.is_refused)
            );
        }
        for (property, found) in task.properties.iter().zip(&verdicts.properties) {
            by_run("kept", &found.kept, &|_| true, &|it| {
                it.target.is_some() && breaks(it, &property.components)
            });
            for (claim, verdict) in property.claims.iter().zip(&found.claims) {
                let is_goal =
                    |at: &Configuration| claim.condition().unwrap().evaluate(at) == Some(1);
                match claim {
                    Claim::Possible(events) => {
                        let taken = self.moves.iter().flatten().filter(|it| it.target.is_some());
                        let missing =
                            events.difference(&taken.flat_map(|it| it.events.clone()).collect());
                        assert!(
                            !verdict.is_violated()
                                || found.impossible.intersection(events) == missing
                        );
                        expect("possible", verdict, !missing.is_empty())
                    }
                    Claim::Reachable(_) => {
                        expect("reachable", verdict, !self.nodes[1..].iter().any(is_goal))
                    }
                    Claim::AlwaysReachable(_) => by_trap("always reachable", verdict, &is_goal),
                }
            }
        }
        judged.into_inner()
    }
}
