//! Whether automata that run together can always finish, proved without their product if need be.

use super::hiding::hide_most;
use crate::automata::{
    Alphabet, Automaton, Budget, Builder, Ending, History, Limited, Run, Stage, State, clusters,
    compose, find_marked, fold, project, refs,
};
use crate::thresholds::Allowance;

/// A run of the product after which no marked state can be reached, if there is one. It is a
/// shortest one unless the product is too large to search. Every part must have a state.
pub fn find_block(parts: &[&Automaton], budget: &Budget) -> Limited<Option<Run>> {
    let mut shortest: Option<Run> = None;
    for group in clusters(parts, |_| true) {
        match find_block_in_cluster(&group, budget) {
            Err(_) if shortest.is_some() => break,
            found => shortest = shortest.into_iter().chain(found?).min_by_key(Vec::len),
        }
    }
    Ok(shortest)
}

fn find_block_in_cluster(parts: &[&Automaton], budget: &Budget) -> Limited<Option<Run>> {
    let in_product = || Limited::Ok(block_in(&compose(parts, budget)?));
    if let Ok(found) = budget.within(Allowance::SmallProduct, in_product) {
        return Ok(found);
    }
    match budget.within(Allowance::ConflictByParts, || by_parts(parts, budget)) {
        Ok(Some(run)) => budget.within(Allowance::ShortestConflict, in_product).or(Ok(Some(run))),
        Ok(None) => Ok(None),
        // Partial products lack the constraints of the rest, and can outgrow the whole.
        Err(_) => in_product(),
    }
}

fn block_in(automaton: &Automaton) -> Option<Run> {
    let coreachable = automaton.coreachable();
    if coreachable.is_full() {
        return None;
    }
    automaton.shortest_run(|state| !coreachable.contains(state as usize)).map(|(run, _)| run)
}

/// Observers keep conflicts, so local events are hidden as far as the projection stays one.
fn by_parts(parts: &[&Automaton], budget: &Budget) -> Limited<Option<Run>> {
    let mut history = History::default();
    let mut found: Option<Run> = None;
    let mut probing_left = budget.units(Allowance::BlockingStateSearches);
    let simplify = |stage: Stage| {
        if !stage.has_partners {
            found = block_in(&stage.automaton);
            return Ok(found.is_none().then(Automaton::neutral));
        }
        let coreachable = stage.automaton.coreachable();
        let alive = |state| coreachable.contains(state as usize);
        let mut automaton = with_one_sink(&stage.automaton, alive, |_| true);
        if !coreachable.is_full() {
            let before = budget.spent();
            let probe = || way_into_sink(&automaton, stage.others(), budget);
            match budget.capped(probing_left / 4, probe) {
                Ok(Some(run)) => {
                    found = Some(run);
                    return Ok(None);
                }
                Ok(None) => automaton = automaton.trim(),
                Err(_) => {}
            }
            probing_left = probing_left.saturating_sub(budget.spent() - before);
        }
        let image = hide_most(&automaton, &stage.local, None, budget)?;
        if image.alphabet() != automaton.alphabet() {
            history.record(automaton, image.alphabet().clone());
        }
        without_idle_events(image, budget).map(Some)
    };
    // A part that lost its last partner with an idle event is left over, and not yet checked.
    let left = fold(parts, &Alphabet::default(), None, budget, simplify)?;
    let Some(run) = found.or_else(|| left?.iter().find_map(block_in)) else { return Ok(None) };
    let lifted = history.lift(&run, Ending::Anywhere, budget)?;
    Ok(Some(lifted.expect("an observer's runs are runs of its source")))
}

/// A run with the `others` that takes `group` where it cannot finish. That is a question of
/// reachability, which any projection keeps, so it is far cheaper than one of conflict.
///
/// The others must be the simplified ones: an original may have an event that it has since dropped
/// as idle and that `group` has then hidden, and the two would not synchronise on it.
fn way_into_sink<'a>(
    group: &Automaton,
    others: impl Iterator<Item = &'a Automaton>,
    budget: &Budget,
) -> Limited<Option<Run>> {
    let mut network = Vec::new();
    for other in others {
        budget.charge(other.state_count())?;
        network.push(other.clone().mark_all());
    }
    let coreachable = group.coreachable();
    network.push(group.clone().with_marking(|state| !coreachable.contains(state as usize)));
    find_marked(&refs(&network), budget)
}

/// Replaces the states that are not `alive` by one without edges, and keeps only the edges into
/// it whose events `enters` accepts. Once a part cannot finish, what else it does is of no account.
pub(super) fn with_one_sink(
    automaton: &Automaton,
    alive: impl Fn(State) -> bool,
    enters: impl Fn(crate::automata::Event) -> bool,
) -> Automaton {
    let Some(sink) = automaton.states().find(|&state| !alive(state)) else {
        return automaton.clone();
    };
    let mut builder = Builder::new(automaton.alphabet().clone());
    for state in automaton.states() {
        for edge in automaton.edges(state).iter().filter(|_| alive(state)) {
            if alive(edge.target) {
                builder.edge(edge.event, edge.target);
            } else if enters(edge.event) {
                builder.edge(edge.event, sink);
            }
        }
        builder.end_state(alive(state) && automaton.is_marked(state));
    }
    builder.finish().reachable()
}

/// An event that loops on every state ties the part to its other users for nothing.
fn without_idle_events(automaton: Automaton, budget: &Budget) -> Limited<Automaton> {
    let idles = |event| automaton.states().all(|s| automaton.target(s, event) == Some(s));
    let needed = automaton.alphabet().filter(|event| !idles(event));
    if &needed == automaton.alphabet() {
        Ok(automaton)
    } else {
        project(&automaton, &needed, budget)
    }
}
