//! An observer for each uncertain cluster, by the subset construction with diagrams as the subsets.
//!
//! The observers join the problem as specs. A state's *view* is then its values for the observers
//! and the known components, and two runs that look the same end in states with the same view.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::clusters::{Cluster, clusters, hidden_components};
use super::{Bounded, Culprit, Observer, Overflow, SystemProblem};
use crate::automata::{Alphabet, Automaton, Budget, Event, Limited, State};
use crate::mdd::{Relation, Set, with_stack};
use crate::system::encoding::{Encoding, race};
use crate::system::{ComponentId, Role, Slot, StartStep};

/// The work and the bytes for one edge of an observer, beside its diagrams.
const EDGE_COST: usize = 32;

/// What is hidden in a problem.
#[derive(Default)]
pub struct Uncertainty {
    /// For each component. It is empty if none is hidden.
    is_hidden: Vec<bool>,
    /// Each tracks its observer too.
    clusters: Vec<Cluster>,
    /// One for each cluster.
    pub observers: Vec<Observer>,
}

impl Uncertainty {
    /// Adds the observers to `problem`.
    pub fn new(problem: &mut SystemProblem, budget: &Budget) -> Bounded<Self> {
        let first = problem.system.components.len();
        let is_seen = |event| problem.observable.contains(event);
        if problem.system.components.iter().all(|it| it.graph.alphabet().iter().all(is_seen)) {
            return Ok(Self::default());
        }
        let (mut encoding, ()) =
            race(&problem.system, &problem.members(), first, budget, |_| Ok(()))?;
        let mut is_hidden = hidden_components(&encoding, &problem.observable);
        let mut clusters = clusters(&encoding, &is_hidden, &problem.observable)?;
        let mut observers = Vec::new();
        for cluster in &mut clusters {
            let levels = encoding.diagrams.level_count();
            let automaton =
                with_stack(levels, || observer(&mut encoding, cluster, &problem.observable));
            let automaton = Arc::new(automaton.map_err(|exhausted| {
                let (cluster, splitting) =
                    (cluster.hidden.clone(), cluster.splitting_events(&encoding));
                Box::new(Overflow { exhausted, culprit: Culprit::Observer { cluster, splitting } })
            })?);
            cluster.tracked.insert(problem.add_automaton(Role::Spec, automaton.clone()));
            is_hidden.push(false);
            observers.push(Observer { automaton, cluster: cluster.hidden.clone() });
        }
        Ok(Self { is_hidden, clusters, observers })
    }

    pub fn is_hidden(&self, id: ComponentId) -> bool {
        self.is_hidden.get(id) == Some(&true)
    }

    pub fn encode(&self, encoding: &mut Encoding) -> Limited<Knowledge> {
        let (all, mut alike) = (encoding.diagrams.constant(true), Vec::new());
        let (mut fitting, mut cluster_of) = (Vec::new(), FxHashMap::default());
        for (at, cluster) in self.clusters.iter().enumerate() {
            let relations = cluster.relations(encoding)?.into_iter().map(|(_, relation)| relation);
            let steps = encoding.diagrams.unite(relations)?;
            let tracked =
                encoding.diagrams.levels(encoding.levels_of(cluster.tracked.iter().copied()))?;
            let initial = encoding.diagrams.project(&encoding.starts.legal, &tracked)?;
            fitting.push(encoding.diagrams.reach(&initial, steps, &all)?);

            let mut hidden = encoding.levels_of(cluster.hidden.iter().copied());
            hidden.sort_unstable();
            alike.push(encoding.diagrams.relation(&all, &hidden)?);
            cluster_of.extend(cluster.hidden.iter().map(|&id| (id, at)));
        }
        let hidden = self.clusters.iter().flat_map(|cluster| cluster.hidden.iter().copied());
        let hidden = encoding.diagrams.levels(encoding.levels_of(hidden))?;
        Ok(Knowledge { fitting, alike, cluster_of, hidden })
    }
}

/// An [`Uncertainty`] as diagrams.
pub struct Knowledge {
    /// For each cluster, the states that fit the state of its observer.
    pub fitting: Vec<Set>,
    /// For each cluster, the relation that gives its hidden components any values.
    pub alike: Vec<Relation>,
    cluster_of: FxHashMap<ComponentId, usize>,
    /// The levels of the hidden components.
    pub hidden: Set,
}

impl Knowledge {
    /// The views that some state of `set` fits.
    pub fn views(&self, encoding: &mut Encoding, set: &Set) -> Limited<Set> {
        if self.fitting.is_empty() {
            return Ok(set.clone());
        }
        let clusters =
            encoding.components_read(set).into_iter().filter_map(|id| self.cluster_of.get(&id));
        let fitting = encoding
            .diagrams
            .all(clusters.map(|&at| self.fitting[at].clone()).chain([set.clone()]))?;
        encoding.diagrams.exists(&fitting, &self.hidden)
    }
}

/// A state of an observer: how many observable steps of each start gate it has seen, and what is possible.
type Estimate = (Vec<usize>, Set);

fn observer(
    encoding: &mut Encoding,
    cluster: &Cluster,
    observable: &Alphabet,
) -> Limited<Automaton> {
    let (scope, budget, all) =
        (encoding.scope.clone(), encoding.diagrams.budget(), encoding.diagrams.constant(true));
    let (seen, unseen): (Vec<_>, Vec<_>) =
        cluster.relations(encoding)?.into_iter().partition(|it| observable.contains(it.0));
    let unseen = encoding.diagrams.unite(unseen.into_iter().map(|(_, relation)| relation))?;

    let followed =
        Alphabet::of(cluster.tracked.iter().map(|&id| &*scope.system.components[id].graph));
    let matters = |(.., step): &(_, _, &StartStep)| {
        let tells =
            |it: &Slot| cluster.tracked.contains(&it.component()) || cluster.telling.contains(it);
        step.is_seen(observable)
            && (step.slots.iter().any(tells) || step.events().any(|event| followed.contains(event)))
    };
    let steps: Vec<_> = scope.system.start_steps().filter(matters).collect();
    let gates: Vec<_> = steps.chunk_by(|a, b| a.0 == b.0).collect();
    let has_started =
        |progress: &[usize]| gates.iter().map(|steps| steps.len()).eq(progress.iter().copied());

    let mut levels = encoding.levels_of(cluster.tracked.iter().copied());
    levels.extend(
        steps
            .iter()
            .flat_map(|it| &it.2.slots)
            .flat_map(|&slot| encoding.layout.field(slot).levels()),
    );
    let levels = encoding.diagrams.levels(levels)?;
    // That a hidden start is forbidden does not tell that the plant did not start so.
    let starts = encoding.starts_like_legal_ones(observable)?;
    let mut first = encoding.diagrams.project(&starts, &levels)?;
    if gates.is_empty() {
        first = encoding.diagrams.reach(&first, unseen, &all)?;
    }

    let mut estimates: Vec<Estimate> = vec![(vec![0; gates.len()], first)];
    let mut numbers: FxHashMap<Estimate, State> = FxHashMap::from_iter([(estimates[0].clone(), 0)]);
    let (mut transitions, mut source) = (Vec::new(), 0);
    while let Some((progress, possible)) = estimates.get(source as usize).cloned() {
        let mut successors: Vec<(Event, Estimate)> = Vec::new();
        for &(event, relation) in seen.iter().filter(|_| has_started(&progress)) {
            successors
                .push((event, (progress.clone(), encoding.diagrams.image(&possible, relation)?)));
        }
        for (gate, steps) in gates.iter().enumerate() {
            let Some((.., step)) = steps.get(progress[gate]) else { continue };
            let mut progress = progress.clone();
            progress[gate] += 1;
            let others =
                step.slots.iter().filter(|slot| !cluster.tracked.contains(&slot.component()));
            let others = encoding
                .diagrams
                .levels(others.flat_map(|&slot| encoding.layout.field(slot).levels()))?;
            for choice in &step.choices {
                let chosen = encoding.choices(step, [choice].into_iter())?;
                let chosen = encoding.diagrams.and(&chosen, &possible)?;
                successors.push((
                    choice.event,
                    (progress.clone(), encoding.diagrams.exists(&chosen, &others)?),
                ));
            }
        }
        let bytes = EDGE_COST * (transitions.len() + 4 * estimates.len());
        budget.advance(EDGE_COST * (1 + successors.len()), estimates.len(), bytes)?;
        for (event, mut next) in successors.into_iter().filter(|(_, next)| !next.1.is_empty()) {
            if has_started(&next.0) {
                next.1 = encoding.diagrams.reach(&next.1, unseen, &all)?;
            }
            let target = *numbers.entry(next).or_insert_with_key(|next| {
                estimates.push(next.clone());
                estimates.len() as State - 1
            });
            transitions.push((source, event, target));
        }
        source += 1;
    }
    let choices = steps.iter().flat_map(|it| it.2.events());
    let events = seen.iter().map(|&(event, _)| event).chain(choices).collect();
    Ok(Automaton::from_transitions(&events, estimates.len(), transitions, |_| true))
}
