//! The product of ordinary automata as decision diagrams, for the questions of the explicit engine
//! whose product is too large to build.

use std::cmp::Reverse;
use std::sync::Arc;

use crate::automata::{Alphabet, Automaton, Budget, Event, Limited, Run, Size, State};
use crate::system::encoding::{BigUint, Encoding, StateSpace, race};
use crate::system::{Component, ComponentId, Expr, Role, Rule, System};

/// Automata that run together. Every one has a state.
#[derive(Default)]
pub struct Composite {
    system: System,
}

impl Composite {
    pub fn of(plants: &[&Automaton]) -> Self {
        let mut composite = Self::default();
        composite.add(Role::Plant, plants.iter().map(|&plant| plant.clone()));
        composite
    }

    /// Returns their numbers.
    pub fn add(&mut self, role: Role, parts: impl Iterator<Item = Automaton>) -> Vec<ComponentId> {
        let first = self.system.components.len();
        let components = parts.map(|part| Arc::new(Component::plain(role, Arc::new(part))));
        self.system.components.extend(components);
        (first..self.system.components.len()).collect()
    }

    pub fn explore<'a>(&self, budget: &'a Budget<'a>) -> Limited<StateSpace<'a>> {
        let members: Vec<_> = (0..self.system.components.len()).collect();
        Ok(StateSpace::new(&self.system, &members, budget)?)
    }

    /// For a question that [`explore`](Self::explore) does not answer.
    pub fn on_best_order<'a, T>(
        &self,
        budget: &'a Budget<'a>,
        task: impl FnMut(&mut Encoding<'a>) -> Limited<T>,
    ) -> Limited<T> {
        let members: Vec<_> = (0..self.system.components.len()).collect();
        Ok(race(&self.system, &members, members.len(), budget, task)?.1)
    }

    /// Where all of `parts` that have `event` can take it.
    pub fn enabling(&self, parts: &[ComponentId], event: Event) -> Expr {
        let users = parts.iter().filter(|&&id| self.graph(id).alphabet().contains(event));
        Expr::all(users.map(|&id| self.states(id, |graph, at| graph.target(at, event).is_some())))
    }

    pub fn marking(&self, parts: &[ComponentId]) -> Expr {
        Expr::all(parts.iter().map(|&id| self.states(id, Automaton::is_marked)))
    }

    fn graph(&self, id: ComponentId) -> &Automaton {
        &self.system.components[id].graph
    }

    fn states(&self, component: ComponentId, keep: impl Fn(&Automaton, State) -> bool) -> Expr {
        let graph = self.graph(component);
        let states = graph.states().filter(|&state| keep(graph, state)).map(i64::from).collect();
        Expr::InState { component, states, count: graph.state_count() as u32 }
    }
}

/// At least this much of the product is explored by synthesis: the states in which no `forced` event
/// breaks a spec, as far as they reach each other. Counting stops once there are more than
/// `most_states`, and then leaves out the transitions.
pub fn least_explored(
    [plants, specs]: [&[&Automaton]; 2],
    forced: &Alphabet,
    most_states: usize,
    budget: &Budget,
) -> Limited<Size> {
    let mut composite = Composite::of(plants);
    let judges = composite.add(Role::Spec, specs.iter().map(|&spec| spec.clone()));
    let plants: Vec<_> = (0..plants.len()).collect();
    let mut rules = Vec::new();
    for &spec in &judges {
        for event in composite.graph(spec).alphabet().intersection(forced).iter() {
            budget.charge(plants.len())?;
            let refuses = !composite.enabling(&[spec], event);
            rules.push(Rule::Never(Expr::all([composite.enabling(&plants, event), refuses])));
        }
    }
    composite.system.components.push(Arc::new(Component::of_rules(Role::Spec, rules)));
    composite.on_best_order(budget, |encoding| count_up_to(encoding, most_states))
}

/// Adds the events from the lowest levels up, since a few of them often reach too many states
/// already, at a small part of the cost.
fn count_up_to(encoding: &mut Encoding, most_states: usize) -> Limited<Size> {
    const STAGES: usize = 8;
    let mut relations: Vec<_> = encoding.transitions.iter().map(|it| it.relation).collect();
    crate::sorting::by_key(&mut relations, |&relation| {
        Reverse(encoding.diagrams.first_level(relation))
    });
    let (mut reached, mut states) = (encoding.starts.initial.clone(), 0);
    for stage in 1..=STAGES {
        let diagrams = &mut encoding.diagrams;
        let moves =
            diagrams.unite(relations[..relations.len() * stage / STAGES].iter().copied())?;
        reached = diagrams.reach(&reached, moves, &diagrams.constant(true))?;
        states = saturated(encoding.count(&reached, usize::MAX)?);
        if states > most_states {
            return Ok(Size { states, transitions: 0 });
        }
    }
    let mut transitions = BigUint::ZERO;
    for at in 0..encoding.transitions.len() {
        let sources = encoding.diagrams.and(&reached, &encoding.transitions[at].legal)?;
        transitions += encoding.count(&sources, usize::MAX)?;
    }
    Ok(Size { states, transitions: saturated(transitions) })
}

fn saturated(count: BigUint) -> usize {
    usize::try_from(count).unwrap_or(usize::MAX)
}

/// As [`find_block`](super::find_block).
pub fn find_block(parts: &[&Automaton], budget: &Budget) -> Limited<Option<Run>> {
    Ok(Composite::of(parts).explore(budget)?.find_block()?)
}
