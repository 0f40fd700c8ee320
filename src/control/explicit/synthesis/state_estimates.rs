//! An automaton refined by its state estimates: the sets of states that one observation can lead to.

use std::ops::Range;

use crate::automata::{
    Alphabet, Automaton, Budget, Builder, Event, Interner, Limited, Run, State, Subsets,
    lift_through,
};

/// The product of an automaton with its subset construction on the observable events. States that
/// look alike are consecutive.
pub struct StateEstimates {
    pub graph: Automaton,
    /// Where an observable event leads if it may enter a bad state, if it ever can.
    pub trap: Option<State>,
    observable: Alphabet,
    subsets: Interner,
    subset_of: Vec<u32>,
}

impl StateEstimates {
    /// Unobservable edges must not enter a bad state. `sink` is a bad state without edges.
    pub fn new(
        source: &Automaton,
        observable: &Alphabet,
        is_bad: impl Fn(State) -> bool,
        sink: State,
        budget: &Budget,
    ) -> Limited<Self> {
        let collapse_if_bad = |targets: &mut Vec<State>| {
            if targets.iter().any(|&target| is_bad(target)) {
                targets.splice(.., [sink]);
            }
        };
        let Subsets { automaton: observer, members: subsets } =
            Subsets::build(source, observable, budget, collapse_if_bad)?;
        let trapped = observer.states().find(|&subset| is_bad(subsets.get(subset)[0]));
        let held = source.bytes() + subsets.bytes() * 2;
        let mut builder = Builder::new(source.alphabet().clone());
        let mut subset_of = Vec::with_capacity(subsets.items().len());
        let (columns, mut onward) = (source.alphabet().columns(), vec![0; source.alphabet().len()]);
        for subset in observer.states() {
            // An unobservable event stays in the subset.
            let members = subsets.get(subset);
            let offered = members.iter().flat_map(|&state| source.edges(state));
            offered.for_each(|edge| onward[columns.of(edge.event)] = subset);
            observer
                .edges(subset)
                .iter()
                .for_each(|edge| onward[columns.of(edge.event)] = edge.target);
            for &state in members {
                for edge in source.edges(state) {
                    let next = onward[columns.of(edge.event)];
                    let position = subsets.get(next).binary_search(&edge.target).unwrap_or(0);
                    builder.edge(edge.event, (subsets.range(next).start + position) as State);
                }
                builder.end_state(source.is_marked(state));
                subset_of.push(subset);
                budget
                    .advance(1 + source.edges(state).len(), subset_of.len(), held + builder.bytes())
                    .map_err(|limit| limit.growing(source.alphabet()))?;
            }
        }
        let trap = trapped.map(|subset| subsets.range(subset).start as State);
        let observable = observable.intersection(source.alphabet());
        Ok(Self { graph: builder.finish(), trap, observable, subsets, subset_of })
    }

    /// The state of the source automaton.
    pub fn source_state(&self, state: State) -> State {
        self.subsets.items()[state as usize]
    }

    /// The states that the same observations lead to, `state` among them.
    pub fn alike(&self, state: State) -> Range<State> {
        let range = self.subsets.range(self.subset_of[state as usize]);
        range.start as State..range.end as State
    }

    /// A shortest run to `state` that looks like `run`, which leads to a state alike.
    pub fn run_alike(&self, run: &[Event], state: State, budget: &Budget) -> Limited<Run> {
        let seen = self.observable.project(run);
        let found = lift_through(&self.graph, &self.observable, &seen, |end| end == state, budget)?;
        Ok(found.expect("each member of a subset follows every observation that leads to it"))
    }
}
