//! What the observations leave uncertain, and how that falls into independent parts.
//!
//! A component is *hidden* if an unobservable event changes it or chooses its start, or if its moves
//! depend on a hidden one. Hidden components share a *cluster* if one unobservable event, one move or
//! one condition of the plant or the start involves them. The states that fit an observation are then
//! a product: of one value for each other component, and of a set for each cluster.
//!
//! What a spec asks joins nothing. Where it forbids a step, the supervisor rules out all steps that
//! look the same, so it never narrows down what is known.

use std::collections::{BTreeMap, BTreeSet};

use crate::automata::{Alphabet, DisjointSets, Event, Limited};
use crate::mdd::Relation;
use crate::system::encoding::{Encoding, Failure, Involvement};
use crate::system::{ComponentId, Slot};

#[derive(Clone)]
pub struct Cluster {
    pub hidden: Vec<ComponentId>,
    /// Those, and the known components that their moves and conditions depend on.
    pub tracked: BTreeSet<ComponentId>,
    /// The positions of the transitions that change a tracked component or tell of a hidden one.
    pub transitions: BTreeSet<usize>,
    /// The slots whose first values tell of those of a hidden component.
    pub telling: BTreeSet<Slot>,
    ties: Vec<Tie>,
}

/// Components on which one thing that a transition does depends.
#[derive(Clone)]
struct Tie {
    transition: usize,
    hidden: Vec<ComponentId>,
    known: Vec<ComponentId>,
    /// Whether it joins all other ties of its transition.
    is_unobserved: bool,
}

/// For each component, whether it is hidden.
pub fn hidden_components(encoding: &Encoding, observable: &Alphabet) -> Vec<bool> {
    let scope = &encoding.scope;
    let mut readers = vec![Vec::new(); scope.system.components.len()];
    for (id, _) in scope.components() {
        let read: BTreeSet<_> = scope.steering(id).flat_map(|expr| expr.components()).collect();
        read.into_iter().for_each(|other| readers[other].push(id));
    }
    let doubtful = scope.system.hidden_at_start(observable).into_iter().map(Slot::component);
    let mut pending: Vec<_> =
        doubtful.filter(|&id| scope.involvement[id] != Involvement::Outside).collect();
    for transition in &encoding.transitions {
        for effect in transition.effects.iter() {
            pending.extend((!observable.contains(transition.event)).then_some(effect.component));
            if !scope.is_member(effect.component) {
                let read = encoding.components_read(&effect.pairs);
                read.into_iter().for_each(|other| readers[other].push(effect.component));
            }
        }
    }
    let mut is_hidden = vec![false; readers.len()];
    while let Some(id) = pending.pop() {
        if !std::mem::replace(&mut is_hidden[id], true) {
            pending.extend(&readers[id]);
        }
    }
    is_hidden
}

pub fn clusters(
    encoding: &Encoding,
    is_hidden: &[bool],
    observable: &Alphabet,
) -> Limited<Vec<Cluster>> {
    let ties = ties(encoding, is_hidden, observable);
    let mut classes = classes(&ties, is_hidden.len(), None);
    let system = &encoding.scope.system;
    let (doubtful, mut start_ties) = (system.hidden_at_start(observable), Vec::new());
    for tie in if doubtful.is_empty() { Vec::new() } else { system.start_ties() } {
        let mut hidden = tie.intersection(&doubtful).map(|slot| slot.component() as u32);
        let Some(first) = hidden.next() else { continue };
        hidden.for_each(|other| _ = classes.join(first, other));
        start_ties.push((first, tie));
    }
    let mut clusters: BTreeMap<u32, Cluster> = BTreeMap::new();
    for id in
        (0..is_hidden.len()).filter(|&id| is_hidden[id] && !encoding.levels_of([id]).is_empty())
    {
        let (hidden, tracked, transitions, telling, ties) = Default::default();
        let cluster = clusters.entry(classes.find(id as u32));
        cluster.or_insert(Cluster { hidden, tracked, transitions, telling, ties }).hidden.push(id);
    }
    for (member, tie) in start_ties {
        if let Some(cluster) = clusters.get_mut(&classes.find(member)) {
            cluster.telling.extend(tie);
        }
    }
    let mut movers = vec![Vec::new(); is_hidden.len()];
    for (at, transition) in encoding.transitions.iter().enumerate() {
        transition.effects.iter().for_each(|effect| movers[effect.component].push(at));
    }
    for same in ties.chunk_by(|a, b| a.transition == b.transition) {
        let any = same.iter().find_map(|tie| tie.hidden.first());
        for tie in same {
            let own = tie.hidden.first().or(any.filter(|_| tie.is_unobserved));
            let cluster = own.and_then(|&id| clusters.get_mut(&classes.find(id as u32)));
            cluster.into_iter().for_each(|cluster| cluster.ties.push(tie.clone()));
        }
    }
    for cluster in clusters.values_mut() {
        cluster.transitions.extend(cluster.ties.iter().map(|tie| tie.transition));
        cluster.tracked.extend(&cluster.hidden);
        let mut pending: Vec<_> = cluster.ties.iter().flat_map(|tie| tie.known.clone()).collect();
        while let Some(id) = pending.pop() {
            if !is_hidden[id] && cluster.tracked.insert(id) {
                encoding.diagrams.budget().charge(8 * movers[id].len())?;
                cluster.transitions.extend(&movers[id]);
                pending.extend(inputs(encoding, id, &movers[id]));
            }
        }
    }
    Ok(clusters.into_values().collect())
}

/// In the order of the transitions.
fn ties(encoding: &Encoding, is_hidden: &[bool], observable: &Alphabet) -> Vec<Tie> {
    let mut ties = Vec::new();
    for (at, transition) in encoding.transitions.iter().enumerate() {
        let is_unobserved = !observable.contains(transition.event);
        if is_unobserved && transition.effects.is_empty() {
            continue;
        }
        let effects = transition.effects.iter().filter(|it| is_hidden[it.component]);
        let effects =
            effects.map(|it| [vec![it.component], encoding.components_read(&it.pairs)].concat());
        let conditions =
            transition.conditions.iter().filter(|it| it.failure == Failure::Impossible);
        for read in effects.chain(conditions.map(|it| encoding.components_read(&it.holds))) {
            let (hidden, known) = read.into_iter().partition(|&id| is_hidden[id]);
            ties.push(Tie { transition: at, hidden, known, is_unobserved });
        }
    }
    ties
}

/// Joins what the ties do, if the transition `observed` is observed too.
fn classes(ties: &[Tie], count: usize, observed: Option<usize>) -> DisjointSets {
    let mut classes = DisjointSets::new(count);
    let is_one = |a: &Tie, b: &Tie| {
        a.transition == b.transition && a.is_unobserved && observed != Some(a.transition)
    };
    for joined in ties.chunk_by(is_one) {
        let hidden: Vec<_> = joined.iter().flat_map(|tie| &tie.hidden).collect();
        hidden.windows(2).for_each(|pair| _ = classes.join(*pair[0] as u32, *pair[1] as u32));
    }
    classes
}

/// What it takes to follow a known component. A guard that only enables its edge does not matter,
/// since the event is seen.
fn inputs(encoding: &Encoding, id: ComponentId, transitions: &[usize]) -> Vec<ComponentId> {
    if !encoding.scope.is_member(id) {
        let effects = transitions.iter().flat_map(|&at| encoding.transitions[at].effects.iter());
        let own = effects.filter(|effect| effect.component == id);
        return own.flat_map(|effect| encoding.components_read(&effect.pairs)).collect();
    }
    let mut inputs = Vec::new();
    for edges in encoding.scope.system.components[id].alternatives() {
        let is_choice = edges.iter().any(|edge| !edge.has_effect_of(&edges[0]));
        let read = edges.iter().flat_map(|edge| edge.expressions().skip(usize::from(!is_choice)));
        inputs.extend(read.flat_map(|expr| expr.components()));
    }
    inputs.retain(|&other| !encoding.levels_of([other]).is_empty());
    inputs
}

impl Cluster {
    /// What each of its transitions does to the tracked components, if the plant allows it there.
    pub fn relations(&self, encoding: &mut Encoding) -> Limited<Vec<(Event, Relation)>> {
        let mut relations = Vec::new();
        for &at in &self.transitions {
            let transition = encoding.transitions[at].clone();
            let mut effects = transition.effects.to_vec();
            effects.retain(|effect| self.tracked.contains(&effect.component));
            for effect in &mut effects {
                let mut others = encoding.components_read(&effect.pairs);
                others.retain(|id| !self.tracked.contains(id));
                let others = encoding.diagrams.levels(encoding.levels_of(others))?;
                effect.pairs = encoding.diagrams.exists(&effect.pairs, &others)?;
            }
            let mut conditions = transition.conditions.to_vec();
            conditions.retain(|it| {
                encoding.components_read(&it.holds).iter().all(|id| self.tracked.contains(id))
            });
            let enabled = encoding.meeting(&conditions, |it| it.failure == Failure::Impossible)?;
            relations.push((transition.event, encoding.relation(&effects, &enabled)?));
        }
        Ok(relations)
    }

    /// The unobservable events that leave the smallest cluster if one of them is observed. That is
    /// all of them if none splits it.
    pub fn splitting_events(&self, encoding: &Encoding) -> Alphabet {
        let largest_part = |observed| {
            let mut classes =
                classes(&self.ties, encoding.scope.system.components.len(), Some(observed));
            let mut sizes: BTreeMap<u32, usize> = BTreeMap::new();
            self.hidden
                .iter()
                .for_each(|&id| *sizes.entry(classes.find(id as u32)).or_default() += 1);
            sizes.into_values().max()
        };
        let unobserved: BTreeSet<_> =
            self.ties.iter().filter(|it| it.is_unobserved).map(|it| it.transition).collect();
        let parts: Vec<_> = unobserved.into_iter().map(|at| (largest_part(at), at)).collect();
        let best = parts.iter().filter(|part| Some(part.0) == parts.iter().map(|it| it.0).min());
        best.map(|&(_, at)| encoding.transitions[at].event).collect()
    }
}
