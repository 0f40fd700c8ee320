//! The first pass: plant and specs explored together, and pruned as if everything were seen.

use fixedbitset::FixedBitSet;

use super::{Ranks, StateEstimates};
use crate::automata::{Alphabet, Automaton, Budget, Builder, Edge, Limited, Moves, Network, State};
use crate::control::EventAttributes;
use crate::control::explicit::product_on_diagrams::least_explored;
use crate::thresholds::{Allowance, Cutoff};

/// Where the moves that a spec forbids lead. It is not marked and has no edges.
pub const FORBIDDEN: State = 1;

/// Whether to explore past a *lost* state, one in which a forced event breaks a spec. Synthesis
/// removes it whatever follows, but an explanation may need to know how the plant would finish.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Extent {
    UpToLostStates,
    Whole,
}

/// The product of plants and specs, and the states that the first pass removes from it.
pub struct StateSpace {
    pub graph: Automaton,
    pub ranks: Ranks,
}

impl StateSpace {
    pub fn explore(
        plants: &[&Automaton],
        specs: &[&Automaton],
        attributes: &EventAttributes,
        extent: Extent,
        budget: &Budget,
    ) -> Limited<Self> {
        let events = Alphabet::of(plants.iter().copied());
        let graph = if plants.iter().chain(specs).any(|part| part.is_empty()) {
            Automaton::from_transitions(&events, 2, [], |_| false)
        } else {
            explore(plants, specs, attributes, extent, budget)
                .map_err(|limit| limit.growing(&events))?
        };
        let ranks = Ranks::prune(&graph, &[FORBIDDEN], &attributes.forced(&events), None, budget)?;
        Ok(Self { graph, ranks })
    }

    /// `None` where the first pass has settled the answer.
    pub fn second_pass(
        &self,
        attributes: &EventAttributes,
        budget: &Budget,
    ) -> Limited<Option<(StateEstimates, Ranks)>> {
        let events = self.graph.alphabet();
        if events.is_subset(&attributes.observable)
            || !self.ranks.is_alive(0)
            || self.decides_by_event_alone(budget)?
        {
            return Ok(None);
        }
        let is_dead = |state| !self.ranks.is_alive(state);
        let estimates =
            StateEstimates::new(&self.graph, &attributes.observable, is_dead, FORBIDDEN, budget)?;
        let forced = attributes.forced(events);
        let ranks = Ranks::prune(
            &estimates.graph,
            estimates.trap.as_slice(),
            &forced,
            Some(&estimates),
            budget,
        )?;
        Ok(Some((estimates, ranks)))
    }

    /// Whether the first pass allows each event either always or never. Its result is then normal,
    /// since a supervisor need not know the state, and the subset construction can be spared.
    fn decides_by_event_alone(&self, budget: &Budget) -> Limited<bool> {
        let mut is_allowed = vec![None; self.graph.alphabet().len()];
        let columns = self.graph.alphabet().columns();
        let mut seen = FixedBitSet::with_capacity(self.graph.state_count());
        let mut waiting = vec![0];
        while let Some(state) = waiting.pop() {
            budget.charge(1 + self.graph.edges(state).len())?;
            for edge in self.graph.edges(state) {
                let is_kept = self.ranks.is_alive(edge.target);
                if *is_allowed[columns.of(edge.event)].get_or_insert(is_kept) != is_kept {
                    return Ok(false);
                }
                if is_kept && !seen.put(edge.target as usize) {
                    waiting.push(edge.target);
                }
            }
        }
        Ok(true)
    }
}

/// As much of the plant as matters to a supervisor: the closed loop, and each first step out of it.
pub fn closed_loop_with_exits(
    plants: &[&Automaton],
    supervisor: &Automaton,
    attributes: &EventAttributes,
    budget: &Budget,
) -> Limited<Automaton> {
    explore(plants, &[supervisor], attributes, Extent::Whole, budget)
}

fn explore(
    plants: &[&Automaton],
    specs: &[&Automaton],
    attributes: &EventAttributes,
    extent: Extent,
    budget: &Budget,
) -> Limited<Automaton> {
    let mut network = Network::new(plants, specs);
    let forced = attributes.forced(network.alphabet()).mask();
    // The first pass alone needs no forbidden move that can be disabled.
    let lists_refusals =
        extent == Extent::Whole || !network.alphabet().is_subset(&attributes.observable);
    let mut builder = Builder::new(network.alphabet().clone());
    let mut table = network.table();
    table.reserve();
    let mut moves = Moves::default();
    let mut state = 0;
    while (state as usize) < table.len() {
        if state != FORBIDDEN {
            network.moves(table.key(state), &mut moves);
            let breach = moves.refused.iter().find(|&&event| forced.contains(event as usize));
            if let Some(&event) = breach.filter(|_| extent == Extent::UpToLostStates) {
                builder.edge(event, FORBIDDEN);
            } else {
                table.number(&mut moves);
                let listed = if lists_refusals { &moves.refused[..] } else { &[] };
                let mut refused = listed.iter().copied().peekable();
                for (event, target) in moves.edges() {
                    while let Some(earlier) = refused.next_if(|&other| other < event) {
                        builder.edge(earlier, FORBIDDEN);
                    }
                    builder.edge(event, target);
                }
                refused.for_each(|event| builder.edge(event, FORBIDDEN));
            }
        }
        builder.end_state(state != FORBIDDEN && network.is_marked(table.key(state)));
        budget.advance(moves.work, table.len(), table.bytes() + builder.bytes())?;
        if extent == Extent::UpToLostStates && state as usize == Cutoff::StatesBeforeForesight.get()
        {
            foresee([plants, specs], &attributes.forced(network.alphabet()), budget)?;
        }
        state += 1;
    }
    Ok(builder.finish())
}

/// Fails now if diagrams show that exploring would pass the memory limit, many seconds later.
fn foresee(parts: [&[&Automaton]; 2], forced: &Alphabet, budget: &Budget) -> Limited<()> {
    // Its key, its place in the hash table, and the offset of its edges.
    const LEAST_STATE_BYTES: usize = 24;
    let least = || least_explored(parts, forced, budget.memory() / LEAST_STATE_BYTES, budget);
    let Ok(size) = budget.aside(Allowance::Foresight, least) else { return Ok(()) };
    let edges = size.transitions.saturating_mul(size_of::<Edge>());
    budget.hold(size.states, size.states.saturating_mul(LEAST_STATE_BYTES).saturating_add(edges))
}
