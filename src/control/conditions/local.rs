//! The observer property and local control consistency (LCC).
//!
//! Both are as in Schmidt and Breindl, *Maximally permissive hierarchical control of decentralized
//! discrete event systems*, 2011.

use super::unmet::{Survey, Unmet, find_unmet};
use crate::automata::{
    Abstraction, Alphabet, Automaton, Budget, Edge, Limited, Product, clusters, compose, minimise,
    project,
};
use crate::control::hiding::hide;
use crate::control::prospects::{Demand, Prospects};
use crate::control::{Powers, Verdict};
use crate::thresholds::Allowance;

pub struct LocalChecks<'a> {
    plants: &'a [&'a Automaton],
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
    pub fn observer(&self) -> Verdict<Unmet> {
        let budget = self.budget;
        if let Ok(Some(unmet)) = budget.within(Allowance::HiddenChoice, || self.hidden_choice()) {
            return Verdict::Violated(unmet);
        }
        let survey = |cluster: &Automaton| {
            let low = cluster.alphabet().difference(self.high);
            let kept = cluster.alphabet().difference(&low);
            let (automaton, asked) = if hide(cluster, &low, None, budget)?.is_ok() {
                (cluster.clone(), Prospects::new(cluster, &kept, &low, budget)?)
            } else {
                with_expectations(cluster, self.high, budget)?
            };
            let met = Prospects::new(&automaton, &kept, &low, budget)?;
            Ok(Survey { automaton, asked, met })
        };
        self.decide(survey, |_| true, None)
    }

    /// A run whose last event is low-level and rules out what was possible before it. Most
    /// projections that are not observers have one, and finding it needs no subset construction.
    fn hidden_choice(&self) -> Limited<Option<Unmet>> {
        let is_low = |edge: &&Edge| !self.high.contains(edge.event);
        let mut surveys = Vec::new();
        for cluster in self.clusters()? {
            let low = cluster.alphabet().difference(self.high);
            let kept = cluster.alphabet().difference(&low);
            let asked = Prospects::new(cluster, &kept, &low, self.budget)?;
            let met = asked.after_every_step(cluster, &low, self.budget)?;
            surveys.push(Survey { automaton: cluster.clone(), asked, met });
        }
        let Some(Unmet { mut run, demand }) = find_unmet(&surveys, |_| true, self.budget)? else {
            return Ok(None);
        };
        let choice = surveys.iter().find_map(|Survey { automaton, asked, .. }| {
            let mut steps = automaton.edges(automaton.after(&run)?).iter().filter(is_low);
            steps.find(|step| !asked.meets(step.target, demand))
        });
        run.push(choice.expect("the run ends before such a step").event);
        Ok(Some(Unmet { run, demand }))
    }

    /// Wherever low-level events lead to an uncontrollable high-level event, some that are outside
    /// `controllable` do.
    pub fn lcc(&self, controllable: &Alphabet) -> Verdict<Unmet> {
        let budget = self.budget;
        let survey = |cluster: &Automaton| {
            let low = cluster.alphabet().difference(self.high);
            let kept = cluster.alphabet().difference(&low);
            let asked = Prospects::new(cluster, &kept, &low, budget)?;
            let met = Prospects::new(cluster, &kept, &low.difference(controllable), budget)?;
            Ok(Survey { automaton: cluster.clone(), asked, met })
        };
        let matters = |demand| matches!(demand, Demand::Event(e) if !controllable.contains(e));
        let powers =
            Powers { controllable: controllable.clone(), observable: controllable.clone() };
        self.decide(survey, matters, Some(&powers))
    }

    fn decide(
        &self,
        survey: impl Fn(&Automaton) -> Limited<Survey>,
        matters: impl Fn(Demand) -> bool,
        control: Option<&Powers>,
    ) -> Verdict<Unmet> {
        let budget = self.budget;
        let exact = budget.within(Allowance::ExactCondition, || {
            let surveys = self.clusters()?.iter().map(survey).collect::<Limited<Vec<_>>>()?;
            find_unmet(&surveys, matters, budget)
        });
        if exact.is_err() && self.holds_step_by_step(control) {
            return Verdict::Holds(());
        }
        Verdict::from_search(exact)
    }

    /// For clusters too large to compose: observers compose, and so do consistent observers.
    pub(super) fn holds_step_by_step(&self, control: Option<&Powers>) -> bool {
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
) -> Limited<(Automaton, Prospects)> {
    let top = minimise(project(cluster, high, budget)?, budget)?;
    let expected = Prospects::new(&top, top.alphabet(), &Alphabet::default(), budget)?;
    let both = Product::explore(&[cluster, &top.mark_all()], budget)?;
    let states = both.automaton.state_count();
    let asked = Prospects::from_fn(states, expected.events(), budget, |state, demand| {
        expected.meets(both.local(state, 1), demand)
    })?;
    Ok((both.automaton, asked))
}
