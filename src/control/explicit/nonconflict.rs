//! Whether automata that run together can always finish, proved without their product if need be.
//!
//! A projection that is an observer keeps every conflict, so it may replace a part (Pena, Cury and
//! Lafortune, *Verification of nonconflict of supervisors using abstractions*, 2009).

use super::hiding::hide_most;
use super::product_on_diagrams;
use crate::automata::{
    Alphabet, Automaton, Budget, Builder, Ending, Event, History, Limited, Run, Stage, State,
    clusters, compose, find_marked, fold, project, refs,
};
use crate::thresholds::{Allowance, Cutoff};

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
    let on_diagrams = || product_on_diagrams::find_block(parts, budget);
    match budget.within(Allowance::ConflictByParts, || by_parts(parts, budget)) {
        Ok(Some(run)) => budget.within(Allowance::ShortestConflict, in_product).or(Ok(Some(run))),
        Ok(None) => Ok(None),
        // Partial products lack the constraints of the rest, and can outgrow the whole.
        Err(_) => {
            budget.within(Allowance::ConflictOnDiagrams, on_diagrams).or_else(|_| in_product())
        }
    }
}

fn block_in(automaton: &Automaton) -> Option<Run> {
    let coreachable = automaton.coreachable();
    if coreachable.is_full() {
        return None;
    }
    automaton.shortest_run(|state| !coreachable.contains(state as usize)).map(|(run, _)| run)
}

/// Composes a few parts at a time, and hides their local events as far as that gives an observer.
fn by_parts(parts: &[&Automaton], budget: &Budget) -> Limited<Option<Run>> {
    let search_work = budget.units(Allowance::BlockingStateSearches);
    let mut check = CheckByParts { history: History::default(), block: None, search_work, budget };
    // Once a group has grown large, the next ones tend to be larger still, so diagrams get a try.
    let mut on_diagrams = None;
    let simplify = |stage: Stage| {
        let is_large = stage.automaton.state_count() > Cutoff::LargeGroup.get();
        if is_large && stage.members.len() > 1 && stage.has_partners && on_diagrams.is_none() {
            let search = || product_on_diagrams::find_block(parts, budget);
            if on_diagrams.insert(budget.aside(Allowance::EarlyConflictOnDiagrams, search)).is_ok()
            {
                return Ok(None);
            }
        }
        check.simplify(stage)
    };
    let left = fold(parts, &Alphabet::default(), None, budget, simplify)?;
    if let Some(Ok(found)) = on_diagrams {
        return Ok(found);
    }
    // A part whose last partner dropped their shared event as idle has not been checked yet.
    let Some(run) = check.block.or_else(|| left?.iter().find_map(block_in)) else {
        return Ok(None);
    };
    let lifted = check.history.lift(&run, Ending::Anywhere, budget)?;
    Ok(Some(lifted.expect("an observer's runs are runs of its source")))
}

struct CheckByParts<'a> {
    history: History,
    /// A blocking run of the simplified parts, once one is found.
    block: Option<Run>,
    /// What is left for the searches of [`way_into_sink`]. Each may take a quarter of it.
    search_work: u64,
    budget: &'a Budget<'a>,
}

impl CheckByParts<'_> {
    /// A smaller automaton with the same conflicts, or `None` once a blocking run is found.
    fn simplify(&mut self, stage: Stage) -> Limited<Option<Automaton>> {
        if !stage.has_partners {
            self.block = block_in(&stage.automaton);
            return Ok(self.block.is_none().then(Automaton::neutral));
        }
        let Some(automaton) = self.settle_blocking_states(&stage) else { return Ok(None) };
        let image = hide_most(&automaton, &stage.local, None, self.budget)?;
        if image.alphabet() != automaton.alphabet() {
            self.history.record(automaton, image.alphabet().clone());
        }
        without_idle_events(image, self.budget).map(Some)
    }

    /// Merges the group's blocking states into one, and removes it if the other parts keep the
    /// group out of it. `None` if they do not. It stays if the search for that is given up.
    fn settle_blocking_states(&mut self, stage: &Stage) -> Option<Automaton> {
        let coreachable = stage.automaton.coreachable();
        let alive = |state| coreachable.contains(state as usize);
        let automaton = with_one_sink(&stage.automaton, alive, |_| true);
        if coreachable.is_full() {
            return Some(automaton);
        }
        let (budget, before) = (self.budget, self.budget.spent());
        let search = || way_into_sink(&automaton, stage.others(), budget);
        let way = budget.capped(self.search_work / 4, search);
        self.search_work = self.search_work.saturating_sub(budget.spent() - before);
        match way {
            Ok(Some(run)) => {
                self.block = Some(run);
                None
            }
            Ok(None) => Some(automaton.trim()),
            Err(_) => Some(automaton),
        }
    }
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
/// it whose events `enters` accepts. Once one part cannot finish the product blocks, whatever follows.
pub fn with_one_sink(
    automaton: &Automaton,
    alive: impl Fn(State) -> bool,
    enters: impl Fn(Event) -> bool,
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

/// Drops the events that loop on every state: the part never restricts them, so it need not be
/// composed with their other users.
fn without_idle_events(automaton: Automaton, budget: &Budget) -> Limited<Automaton> {
    let idles = |event| automaton.states().all(|s| automaton.target(s, event) == Some(s));
    let needed = automaton.alphabet().filter(|event| !idles(event));
    if &needed == automaton.alphabet() {
        Ok(automaton)
    } else {
        project(&automaton, &needed, budget)
    }
}
