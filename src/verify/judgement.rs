//! From explorations to verdicts.
//!
//! Specs and properties are *watchers*: they have no say in the closed loop. Yet they are explored
//! as if they had, since a watcher that never objects changes nothing, and keeps diagrams small.
//! One that does object is refuted, and the loop is explored again without it. So a controller that
//! is right takes one exploration.

use super::exploration::explore;
use super::observability::observable;
use super::parties::{Parties, Party, ordinary_events};
use super::space::{Dispute, Space};
use super::{Finding, PropertyVerdicts, Task, Verdicts};
use crate::automata::{Alphabet, Budget, Limited, Run};
use crate::system::{Claim, ComponentId, Expr, Role};
use crate::thresholds::Allowance;

const REFUSAL: Dispute = Dispute { objecting: &[Party::Controller], consenting: &[] };
const LOSS: Dispute = Dispute { objecting: &[Party::Controller], consenting: &[Party::Reference] };

pub fn verify<'a>(task: &'a Task, budget: &'a Budget<'a>) -> Verdicts {
    budget.begin("verifying");
    let open = || Finding::Unknown(None);
    let property = |claims: usize| PropertyVerdicts {
        kept: open(),
        claims: vec![open(); claims],
        impossible: Alphabet::default(),
    };
    let verdicts = Verdicts {
        controllable: open(),
        observable: open(),
        safe: open(),
        nonblocking: open(),
        permissive: open(),
        properties: task.properties.iter().map(|it| property(it.claims.len())).collect(),
        refused_start: None,
        explored: None,
    };
    let mut judge = Judge { task, budget, events: ordinary_events(&task.system), verdicts };
    let outcome = judge.closed_loop();
    if !task.only_properties {
        judge.verdicts.observable = observable(task, judge.verdicts.safe.holds(), budget);
        judge.compare_with_reference();
    }
    let mut verdicts = judge.verdicts;
    if let Err(exhausted) = outcome {
        let Verdicts { controllable, safe, nonblocking, properties, .. } = &mut verdicts;
        let own = [controllable, safe, nonblocking].into_iter().filter(|_| !task.only_properties);
        let claims =
            properties.iter_mut().flat_map(|it| it.claims.iter_mut().chain([&mut it.kept]));
        for verdict in own.chain(claims).filter(|it| **it == open()) {
            *verdict = Finding::Unknown(Some(exhausted.clone()));
        }
    }
    verdicts
}

struct Judge<'a> {
    task: &'a Task,
    budget: &'a Budget<'a>,
    events: Alphabet,
    verdicts: Verdicts,
}

impl Task {
    /// The plants and the controllers.
    pub(super) fn parties(&self) -> Parties {
        let mut parties = Parties::new(&self.system, self);
        parties.join(Party::Controller, self.controllers.iter().copied());
        parties
    }

    fn reference(&self) -> &[ComponentId] {
        self.reference.as_ref().map_or(&[], |it| &it.components)
    }

    /// The specs, with the reference if that is exact.
    pub(super) fn all_specs(&self) -> impl Iterator<Item = ComponentId> {
        let exact = self.reference.iter().filter(|it| it.is_exact);
        self.specs.iter().chain(exact.flat_map(|it| &it.components)).copied()
    }
}

impl<'a> Judge<'a> {
    fn explore(&self, watchers: &[Party]) -> Limited<Box<dyn Space + 'a>> {
        let (task, mut parties) = (self.task, self.task.parties());
        for &watcher in watchers {
            let components = match watcher {
                Party::Property(at) => &task.properties[at].components,
                Party::Reference => task.reference(),
                _ => &task.specs,
            };
            parties.join(watcher, components.iter().copied());
        }
        let claims = task.properties.iter().flat_map(|it| &it.claims);
        let goals = claims.filter_map(Claim::condition).cloned();
        explore(parties.finish(goals), task.method, task.hint.as_ref(), self.budget)
    }

    fn find(&self, space: &mut dyn Space, dispute: Dispute) -> Limited<Option<Run>> {
        match space.find_start(dispute)? {
            None => space.find_step(dispute, &self.events),
            found => Ok(found),
        }
    }

    /// A run of the closed loop to whose last step a party objects.
    fn breach(&self, space: &mut dyn Space, party: Party) -> Limited<Option<Run>> {
        let consenting: &[_] = match party {
            Party::Property(_) => &[Party::Controller, Party::Fault],
            _ => &[Party::Controller],
        };
        self.find(space, Dispute { objecting: &[party], consenting })
    }

    /// The verdict that a party's objection refutes.
    fn verdict_on(&mut self, party: Party) -> Option<&mut Finding> {
        let is_exact = self.task.reference.as_ref().is_some_and(|it| it.is_exact);
        match party {
            Party::Property(at) => Some(&mut self.verdicts.properties[at].kept),
            Party::Reference if !is_exact => None,
            _ => Some(&mut self.verdicts.safe),
        }
    }

    fn first_watchers(&self) -> Vec<Party> {
        let task = self.task;
        // An optimum with no states of its own costs next to nothing here, and saves an exploration.
        let is_stateless = |&id: &ComponentId| task.system.components[id].is_stateless;
        let reference = task.reference.as_ref();
        let reference =
            reference.filter(|it| it.is_exact || it.components.iter().all(is_stateless));
        let own = [Party::Specs].into_iter().chain(reference.map(|_| Party::Reference));
        let properties = (0..task.properties.len()).map(Party::Property);
        own.filter(|_| !task.only_properties).chain(properties).collect()
    }

    /// Asks what can be refuted in part of the closed loop. Returns the watchers that object.
    fn refute(&mut self, space: &mut dyn Space, watchers: &[Party]) -> Limited<Vec<Party>> {
        let mut refuted = Vec::new();
        let faults = (!self.task.only_properties).then_some(Party::Fault);
        for party in watchers.iter().copied().chain(faults) {
            let Some(run) = self.breach(space, party)? else { continue };
            self.verdict_on(party).into_iter().for_each(|verdict| verdict.refute(run.clone()));
            refuted.extend((party != Party::Fault).then_some(party));
        }
        if !self.task.only_properties {
            let forced = self.events.difference(&self.task.controllable);
            let refusal = space.find_step(REFUSAL, &forced)?;
            refusal.into_iter().for_each(|run| self.verdicts.controllable.refute(run));
        }
        Ok(refuted)
    }

    fn closed_loop(&mut self) -> Limited<()> {
        let (mut watchers, mut refuted) = (self.first_watchers(), Vec::new());
        let mut space = loop {
            let mut space = self.explore(&watchers)?;
            let objecting = self.refute(&mut *space, &watchers)?;
            if objecting.is_empty() {
                break space;
            }
            watchers.retain(|it| !objecting.contains(it));
            refuted.extend(objecting);
        };
        self.verdicts.properties.iter_mut().for_each(|it| it.kept.confirm());
        if !self.task.only_properties {
            self.judge_controllers(&mut *space, watchers.contains(&Party::Reference))?;
        }
        self.judge_claims(&mut *space)?;
        self.verdicts.explored = Some(space.explored()?);
        drop(space);
        if refuted.len() > 1 {
            // The shortest run that breaks one may break another before.
            let budget = self.budget;
            let shorten = || refuted.iter().try_for_each(|&party| self.refute_alone(party));
            let _ = budget.within(Allowance::ShorterBreaches, shorten);
        }
        Ok(())
    }

    fn refute_alone(&mut self, party: Party) -> Limited<()> {
        if self.verdict_on(party).is_some() {
            self.refute(&mut *self.explore(&[party])?, &[party])?;
        }
        Ok(())
    }

    /// `space` is the whole closed loop.
    fn judge_controllers(&mut self, space: &mut dyn Space, has_reference: bool) -> Limited<()> {
        self.verdicts.controllable.confirm();
        self.verdicts.safe.confirm();
        self.verdicts.refused_start = space.find_start(REFUSAL)?;
        if self.verdicts.safe.holds() {
            let Task { system, controllers, .. } = self.task;
            let marking = system.with_role(Role::Plant).chain(self.task.all_specs());
            let marked = marking.chain(controllers.iter().copied()).map(|id| system.marking(id));
            self.verdicts.nonblocking = always_reachable(space, &Expr::all(marked))?;
        }
        if has_reference {
            self.verdicts.permissive = Finding::unless(self.find(space, LOSS));
        }
        Ok(())
    }

    fn judge_claims(&mut self, space: &mut dyn Space) -> Limited<()> {
        for (property, verdicts) in self.task.properties.iter().zip(&mut self.verdicts.properties) {
            let truth = |holds| if holds { Finding::Holds } else { Finding::Violated(Vec::new()) };
            for (claim, verdict) in property.claims.iter().zip(&mut verdicts.claims) {
                *verdict = match claim {
                    Claim::Possible(events) => {
                        let missing = events.difference(&space.possible_events(events)?);
                        verdicts.impossible = verdicts.impossible.union(&missing);
                        truth(missing.is_empty())
                    }
                    Claim::Reachable(goal) => truth(space.reaches(goal)?),
                    Claim::AlwaysReachable(goal) => always_reachable(space, goal)?,
                };
            }
        }
        Ok(())
    }

    fn compare_with_reference(&mut self) {
        if self.task.reference.is_some() && self.verdicts.permissive == Finding::Unknown(None) {
            self.budget.begin("comparing with the optimum");
            let lost = || self.find(&mut *self.explore(&[Party::Reference])?, LOSS);
            let verdict = Finding::unless(self.budget.within(Allowance::LostRunSearch, lost));
            self.verdicts.permissive = verdict;
        }
    }
}

/// A loop that cannot even start reaches nothing.
fn always_reachable(space: &mut dyn Space, goal: &Expr) -> Limited<Finding> {
    let trap = if space.is_empty() { Some(Run::new()) } else { space.find_trap(goal)? };
    Ok(Finding::unless(Ok(trap)))
}

impl Finding {
    fn unless(found: Limited<Option<Run>>) -> Self {
        match found {
            Ok(run) => run.map_or(Self::Holds, |run| Self::Violated(vec![run])),
            Err(exhausted) => Self::Unknown(Some(exhausted)),
        }
    }

    /// Keeps the shorter run.
    fn refute(&mut self, run: Run) {
        if self.runs().first().is_none_or(|known| run.len() < known.len()) {
            *self = Self::Violated(vec![run]);
        }
    }

    fn confirm(&mut self) {
        if !self.is_violated() {
            *self = Self::Holds;
        }
    }
}
