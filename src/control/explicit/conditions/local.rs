//! The observer property and local control consistency (LCC).
//!
//! Both are as in Schmidt and Breindl, *Maximally permissive hierarchical control of decentralized
//! discrete event systems*, 2011.

use super::missing::{MissingContinuation, Requirements, find_missing};
use super::on_diagrams;
use crate::automata::{
    Abstraction, Alphabet, Automaton, Budget, Edge, Limited, Product, clusters, compose, minimise,
    project,
};
use crate::control::explicit::hiding::hide;
use crate::control::explicit::silent_reach::{Continuation, SilentReach};
use crate::control::{Answer, EventAttributes};
use crate::thresholds::Allowance;

pub struct LocalChecks<'a> {
    pub(super) plants: &'a [&'a Automaton],
    high: &'a Alphabet,
    budget: &'a Budget<'a>,
    /// The plants that low-level events join, composed.
    clusters: Limited<Vec<Automaton>>,
}

impl<'a> LocalChecks<'a> {
    pub fn new(plants: &'a [&'a Automaton], high: &'a Alphabet, budget: &'a Budget<'a>) -> Self {
        let groups = clusters(plants, |event| !high.contains(event));
        let composed = groups.iter().map(|group| minimise(compose(group, budget)?, budget));
        let clusters = budget.within(Allowance::Clusters, || composed.collect());
        Self { plants, high, budget, clusters }
    }

    pub(super) fn clusters(&self) -> Limited<&[Automaton]> {
        self.clusters.as_deref().map_err(Clone::clone)
    }

    /// After every run, the plant can do whatever the abstraction can: each next high-level event,
    /// and marking, with only low-level events before it.
    pub fn observer(&self) -> Answer<MissingContinuation> {
        let budget = self.budget;
        if let Ok(Some(missing)) = budget.within(Allowance::HiddenChoice, || self.hidden_choice()) {
            return Answer::Violated(missing);
        }
        let requirements = |cluster: &Automaton| {
            let low = cluster.alphabet().difference(self.high);
            let kept = cluster.alphabet().difference(&low);
            let (automaton, required) = if hide(cluster, &low, None, budget)?.is_ok() {
                (cluster.clone(), SilentReach::new(cluster, &kept, &low, budget)?)
            } else {
                with_expectations(cluster, self.high, budget)?
            };
            let possible = SilentReach::new(&automaton, &kept, &low, budget)?;
            Ok(Requirements { automaton, required, possible })
        };
        let on_diagrams = || on_diagrams::observer(self.plants, self.high, budget);
        self.decide(requirements, |_| true, None, on_diagrams)
    }

    /// A run whose last event is low-level and rules out what was possible before it. Most
    /// projections that are not observers have one, and finding it needs no subset construction.
    fn hidden_choice(&self) -> Limited<Option<MissingContinuation>> {
        let is_low = |edge: &&Edge| !self.high.contains(edge.event);
        let mut per_cluster = Vec::new();
        for cluster in self.clusters()? {
            let low = cluster.alphabet().difference(self.high);
            let kept = cluster.alphabet().difference(&low);
            let required = SilentReach::new(cluster, &kept, &low, self.budget)?;
            let possible = required.after_every_step(cluster, &low, self.budget)?;
            per_cluster.push(Requirements { automaton: cluster.clone(), required, possible });
        }
        let Some(MissingContinuation { mut run, continuation }) =
            find_missing(&per_cluster, |_| true, self.budget)?
        else {
            return Ok(None);
        };
        let choice = per_cluster.iter().find_map(|Requirements { automaton, required, .. }| {
            let mut steps = automaton.edges(automaton.after(&run)?).iter().filter(is_low);
            steps.find(|step| !required.reaches(step.target, continuation))
        });
        run.push(choice.expect("the run ends before such a step").event);
        Ok(Some(MissingContinuation { run, continuation }))
    }

    /// Wherever low-level events lead to an uncontrollable high-level event, some that are outside
    /// `controllable` do.
    pub fn lcc(&self, controllable: &Alphabet) -> Answer<MissingContinuation> {
        let budget = self.budget;
        let requirements = |cluster: &Automaton| {
            let low = cluster.alphabet().difference(self.high);
            let kept = cluster.alphabet().difference(&low);
            let required = SilentReach::new(cluster, &kept, &low, budget)?;
            let possible = SilentReach::new(cluster, &kept, &low.difference(controllable), budget)?;
            Ok(Requirements { automaton: cluster.clone(), required, possible })
        };
        let matters = |continuation| matches!(continuation, Continuation::Event(e) if !controllable.contains(e));
        let attributes = EventAttributes {
            controllable: controllable.clone(),
            observable: controllable.clone(),
        };
        let on_diagrams = || on_diagrams::lcc(self.plants, self.high, controllable, budget);
        self.decide(requirements, matters, Some(&attributes), on_diagrams)
    }

    fn decide(
        &self,
        requirements: impl Fn(&Automaton) -> Limited<Requirements>,
        matters: impl Fn(Continuation) -> bool,
        control: Option<&EventAttributes>,
        on_diagrams: impl FnOnce() -> Limited<Option<MissingContinuation>>,
    ) -> Answer<MissingContinuation> {
        let budget = self.budget;
        let exact = budget.within(Allowance::ExactCondition, || {
            let per_cluster =
                self.clusters()?.iter().map(requirements).collect::<Limited<Vec<_>>>()?;
            find_missing(&per_cluster, matters, budget)
        });
        if exact.is_err() && self.holds_step_by_step(control) {
            return Answer::Holds(());
        }
        Answer::from_search(
            exact.or_else(|_| budget.aside(Allowance::ConditionOnDiagrams, on_diagrams)),
        )
    }

    /// For clusters too large to compose: observers compose, and so do consistent observers.
    pub(super) fn holds_step_by_step(&self, control: Option<&EventAttributes>) -> bool {
        let budget = self.budget;
        let mut holds = true;
        let inspect = |automaton: &Automaton, kept: &Alphabet| {
            let hidden = automaton.alphabet().difference(kept);
            holds = holds && hide(automaton, &hidden, control, budget)?.is_ok();
            Ok(())
        };
        let finished = budget.within(Allowance::StepwiseCondition, || {
            Abstraction::inspecting(self.plants, self.high, budget, inspect).is_ok()
        });
        finished && holds
    }
}

/// The cluster in step with its own abstraction, and what that expects in each state.
pub(super) fn with_expectations(
    cluster: &Automaton,
    high: &Alphabet,
    budget: &Budget,
) -> Limited<(Automaton, SilentReach)> {
    let top = minimise(project(cluster, high, budget)?, budget)?;
    let expected = SilentReach::new(&top, top.alphabet(), &Alphabet::default(), budget)?;
    let both = Product::explore(&[cluster, &top.mark_all()], budget)?;
    let states = both.automaton.state_count();
    let required =
        SilentReach::from_fn(states, expected.events(), budget, |state, continuation| {
            expected.reaches(both.local(state, 1), continuation)
        })?;
    Ok((both.automaton, required))
}
