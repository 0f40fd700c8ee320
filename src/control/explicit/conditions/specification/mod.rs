//! Whether a spec can be achieved as it stands: controllability (Ramadge and Wonham, 1987),
//! observability and normality (Lin and Wonham, 1988) of `K ‖ Lm(G)`.

mod on_diagrams;

use crate::automata::{Alphabet, Automaton, Budget, Builder, Limited, Product, Run, State};
use crate::control::explicit::synthesis::StateEstimates;
use crate::control::{Answer, EventAttributes};
use crate::thresholds::Allowance;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SpecProperties {
    pub controllable: Answer<Flaw>,
    pub observable: Answer<Flaw>,
    pub normal: Answer<Flaw>,
}

/// A run of the plant whose last event leaves the spec's closure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Flaw {
    pub run: Run,
    /// A run inside the closure that a supervisor cannot tell from it, where that is the trouble.
    pub alike: Option<Run>,
}

impl SpecProperties {
    pub const UNKNOWN: Self = Self {
        controllable: Answer::Unknown(()),
        observable: Answer::Unknown(()),
        normal: Answer::Unknown(()),
    };

    pub fn new(
        plants: &[&Automaton],
        specs: &[&Automaton],
        attributes: &EventAttributes,
        budget: &Budget,
    ) -> Self {
        let closure = || SpecClosure::new(plants, specs, budget);
        let closure = budget.within(Allowance::SpecProduct, closure);
        let events = Alphabet::of(plants.iter().copied());
        let EventAttributes { controllable, observable } = attributes;
        let [uncontrollable, unobservable] =
            [controllable, observable].map(|it| events.difference(it));
        let decide = |question: Question| {
            let on_product = || question.answer(closure.as_ref().map_err(Clone::clone)?, budget);
            let on_diagrams = || on_diagrams::answer([plants, specs], &question, budget);
            let found = budget.within(Allowance::SpecProperty, on_product);
            Answer::from_search(
                found.or_else(|_| budget.aside(Allowance::ConditionOnDiagrams, on_diagrams)),
            )
        };
        let none = &Alphabet::default();
        Self {
            controllable: decide(Question { staying: &uncontrollable, uniform: none, observable }),
            observable: decide(Question { staying: none, uniform: controllable, observable }),
            normal: decide(Question { staying: &unobservable, uniform: observable, observable }),
        }
    }
}

/// Each of the three properties restricts how events may leave the closure.
struct Question<'a> {
    /// None of these may leave it.
    staying: &'a Alphabet,
    /// None of these may leave it after one run, and stay in it after another that looks alike.
    uniform: &'a Alphabet,
    observable: &'a Alphabet,
}

impl Question<'_> {
    fn answer(&self, closure: &SpecClosure, budget: &Budget) -> Limited<Option<Flaw>> {
        match closure.exit(self.staying) {
            None if !self.uniform.is_empty() => closure.confusion(self, budget),
            found => Ok(found),
        }
    }
}

/// The closure of `K ‖ Lm(G)`, and the events by which the plant can leave it.
struct SpecClosure {
    inside: Automaton,
    /// The same states, with an edge for each event that leaves.
    exits: Automaton,
}

impl SpecClosure {
    fn new(plants: &[&Automaton], specs: &[&Automaton], budget: &Budget) -> Limited<Self> {
        let product = Product::explore(&[plants, specs].concat(), budget)?;
        let graph = &product.automaton;
        let coreachable = graph.coreachable();
        let is_inside = |state: State| coreachable.contains(state as usize);
        let mut exits = Builder::new(graph.alphabet().clone());
        for state in graph.states().filter(|&state| is_inside(state)) {
            budget.advance(
                graph.alphabet().len() * 2,
                state as usize,
                graph.bytes() + exits.bytes(),
            )?;
            for event in graph.alphabet().iter() {
                let possible = |(at, plant): (usize, &&Automaton)| {
                    plant.follow(product.local(state, at), event).is_some()
                };
                if !graph.target(state, event).is_some_and(is_inside)
                    && plants.iter().enumerate().all(possible)
                {
                    exits.edge(event, 0);
                }
            }
            exits.end_state(false);
        }
        Ok(Self { inside: product.automaton.retain_states(is_inside), exits: exits.finish() })
    }

    /// A shortest run that leaves the closure by one of `events`.
    fn exit(&self, events: &Alphabet) -> Option<Flaw> {
        let leaving =
            |state| self.exits.edges(state).iter().find(|edge| events.contains(edge.event));
        let (mut run, state) = self.inside.shortest_run(|state| leaving(state).is_some())?;
        run.extend(leaving(state).map(|edge| edge.event));
        Some(Flaw { run, alike: None })
    }

    /// Two runs that look alike, after which an event leaves the closure and stays in it.
    fn confusion(&self, question: &Question, budget: &Budget) -> Limited<Option<Flaw>> {
        let estimates =
            StateEstimates::new(&self.inside, question.observable, |_| false, 0, budget)?;
        let graph = &estimates.graph;
        let columns = graph.alphabet().columns();
        let mut continues_at: Vec<Option<State>> = vec![None; graph.alphabet().len()];
        for first in graph.states().filter(|&state| estimates.alike(state).start == state) {
            let alike = estimates.alike(first);
            for state in alike.clone() {
                graph
                    .edges(state)
                    .iter()
                    .for_each(|e| continues_at[columns.of(e.event)] = Some(state));
            }
            for state in alike.clone() {
                let exits = self.exits.edges(estimates.source_state(state));
                budget.charge(1 + exits.len())?;
                for event in
                    exits.iter().map(|edge| edge.event).filter(|&it| question.uniform.contains(it))
                {
                    if let Some(other) =
                        continues_at[columns.of(event)].filter(|s| alike.contains(s))
                        && let Some((mut run, _)) = graph.shortest_run(|end| end == state)
                    {
                        let mut alike = estimates.run_alike(&run, other, budget)?;
                        run.push(event);
                        alike.push(event);
                        return Ok(Some(Flaw { run, alike: Some(alike) }));
                    }
                }
            }
        }
        Ok(None)
    }
}
