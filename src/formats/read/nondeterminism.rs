//! Reads an uncontrollable event with several outcomes as a family `u[1]`, `u[2]`, … of events with
//! one outcome each. That is faithful for a tool whose supervisor sees which edge was taken.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::draft::{MAX_EVENTS, MAX_TRANSITIONS};
use super::problem::lower_alone;
use super::source::{Fallible, Findings, too_complex};
use super::start::with_starts;
use crate::automata::{Budget, Event};
use crate::diagnostics::catalogue::formats::SPLIT_EVENT;
use crate::diagnostics::{Diagnostic, Span};
use crate::formats::conditions::shared;
use crate::formats::distinct::Distinct;
use crate::model::Content;
use crate::model::document::{Action, AutomatonDecl, Document, EdgeDecl, EventDecl};
use crate::system::{Comparison, Expr, Role, Rule, Slot, Update, satisfy};
use crate::thresholds::Allowance;

/// The most outcomes that one event can have in one state.
const MAX_OUTCOMES: usize = 1000;

/// Decides whether conditions can hold together, within one budget for a file.
#[derive(Default)]
pub struct Overlaps {
    budget: Budget<'static>,
    has_guessed: Cell<bool>,
}

impl Overlaps {
    /// `None` if that is too much work.
    fn can_hold(&self, condition: impl FnOnce() -> Expr) -> Option<bool> {
        let budget = &self.budget;
        let left = budget.units(Allowance::AllExclusions).checked_sub(budget.spent() + 1)?;
        let work = left.min(budget.units(Allowance::OneExclusion));
        Some(budget.capped(work, || satisfy(&condition(), budget)).ok()?.is_some())
    }

    /// What is undecided may hold. That costs needless events and nothing else.
    pub fn may_hold(&self, condition: impl FnOnce() -> Expr) -> bool {
        let answer = self.can_hold(condition);
        self.has_guessed.update(|before| before || answer.is_none());
        answer != Some(false)
    }

    /// Whether an answer since the last call was undecided.
    pub fn take_doubt(&self) -> bool {
        self.has_guessed.take()
    }
}

/// Puts each item in the first class in which it conflicts with none: a greedy graph colouring.
pub fn classes<T>(
    items: impl IntoIterator<Item = T>,
    span: Span,
    conflict: impl Fn(&T, &T) -> bool,
) -> Fallible<Vec<Vec<T>>> {
    let mut classes: Vec<Vec<T>> = Vec::new();
    for item in items {
        match classes.iter().position(|class| !class.iter().any(|other| conflict(other, &item))) {
            Some(at) => classes[at].push(item),
            None if classes.len() < MAX_OUTCOMES => classes.push(vec![item]),
            None => {
                let message =
                    format!("more than {MAX_OUTCOMES} edges can be enabled together here");
                return Err(too_complex(span, message));
            }
        }
    }
    Ok(classes)
}

/// One automaton's edges for one event, in sets that are each deterministic.
struct Outcomes {
    automaton: usize,
    sets: Vec<Vec<EdgeDecl>>,
    /// Of an edge that is not in the first set.
    span: Span,
    /// Whether some of the edges could be shown neither to overlap nor to exclude each other.
    is_doubtful: bool,
}

type ByEvent = BTreeMap<usize, Vec<Outcomes>>;

/// Call it on a whole document, before its starts are chosen. A controllable event is never split,
/// since the supervisor would gain a choice; lowering reports it.
pub fn split_events(document: &mut Document, findings: &mut Findings) -> Fallible<()> {
    let overlaps = Overlaps::default();
    let mut found = outcomes_by_event(document, &overlaps)?;
    // A model whose clashes are all out of reach keeps the names of its events.
    if found.is_empty() || !may_clash(document) {
        return Ok(());
    }
    let is_controllable =
        |event: &usize, _: &mut _| document.events[*event].controllable == Some(true);
    for (event, all) in found.extract_if(.., is_controllable).collect::<Vec<_>>() {
        all.iter().for_each(|it| separate_guards(document, it.automaton, event, &overlaps));
    }
    split(document, found, findings)
}

/// False only if no run of the automata gets to where two edges with different effects are enabled.
/// With variables there may be far too many runs to look at.
fn may_clash(document: &Document) -> bool {
    if document.automata.iter().any(|it| !it.variables.is_empty()) {
        return true;
    }
    let Ok(all) = with_starts(document.clone(), &mut Findings::default()) else { return true };
    let Document { events, mut automata, mut startup, .. } = all;
    automata.iter_mut().filter(|it| !it.is_plant()).for_each(|it| it.role = Some(Role::Spec));
    startup.iter_mut().for_each(|it| it.conditions.clear());
    let bare = Document { events, automata, startup, ..Document::default() };
    lower_alone(bare.automata[0].span.file, Content::Foreign(&bare)).is_err()
}

/// For a Supremica module whose variables have no owners yet. A supervisor there strengthens the
/// guard of each edge by itself, so a controllable event is split too if guards or actions set its
/// edges apart.
pub fn split_events_of_module(document: &mut Document, findings: &mut Findings) -> Fallible<()> {
    let mut found = outcomes_by_event(document, &Overlaps::default())?;
    found.retain(|&event, all| {
        let EventDecl { name, controllable: Some(true), .. } = &document.events[event] else {
            return true;
        };
        let has_actions = |it: &Outcomes| it.sets.iter().flatten().any(|it| it.action.is_some());
        let is_split = all.iter().all(has_actions);
        if is_split {
            let message =
                format!("`{name}` is controllable, so the supervisor chooses among its outcomes");
            findings.doubt(all[0].span, message);
        }
        is_split
    });
    split(document, found, findings)
}

fn outcomes_by_event(document: &Document, overlaps: &Overlaps) -> Fallible<ByEvent> {
    let mut found = ByEvent::new();
    for (id, automaton) in document.automata.iter().enumerate() {
        let mut edges: Vec<_> = automaton.edges.iter().collect();
        edges.sort_by_key(|edge| (edge.event, edge.source));
        for edges in edges.chunk_by(|a, b| a.event == b.event) {
            if let Some(outcomes) = outcomes(id, automaton, edges, overlaps)? {
                found.entry(edges[0].event).or_default().push(outcomes);
            }
        }
    }
    Ok(found)
}

fn split(document: &mut Document, found: ByEvent, findings: &mut Findings) -> Fallible<()> {
    let mut sizes = BTreeMap::new();
    for (&event, all) in &found {
        let size = all.iter().map(|it| it.sets.len()).fold(1, usize::saturating_mul);
        let place = format!("in `{}`", document.automata[all[0].automaton].name);
        sizes.insert(event, size);
        let (name, is_doubtful) = (&document.events[event].name, all[0].is_doubtful);
        findings.add(split_note(name, size, &place, is_doubtful, all[0].span));
        for outcomes in all {
            let automaton = &mut document.automata[outcomes.automaton];
            automaton.edges.retain(|edge| edge.event != event);
            automaton.alphabet.push(event);
        }
    }
    let families = make_families(document, &sizes)?;
    for (event, all) in found {
        let mut period = families[&event].len();
        for Outcomes { automaton, sets, span, .. } in all {
            let edges = &mut document.automata[automaton].edges;
            period /= sets.len();
            for (at, &event) in families[&event].iter().enumerate() {
                let set = &sets[at / period % sets.len()];
                check_size(edges.len() + set.len(), MAX_TRANSITIONS, span)?;
                edges.extend(set.iter().map(|edge| EdgeDecl { event, ..edge.clone() }));
            }
        }
    }
    Ok(())
}

/// `place` says where the outcomes differ.
pub fn split_note(name: &str, size: usize, place: &str, is_doubtful: bool, at: Span) -> Diagnostic {
    let (has, last) =
        (if is_doubtful { "may have" } else { "has" }, if size == 2 { "and" } else { "to" });
    let message = format!(
        "`{name}` {has} several outcomes {place}, so it is read as `{name}[1]` {last} `{name}[{size}]`"
    );
    let mut note = Diagnostic::new(SPLIT_EVENT, at, message);
    note.notes.extend(is_doubtful.then(|| UNDECIDED_OVERLAP.into()));
    note.note(
        "the supervisor must be told which of them happened, and other files must use these names",
    )
}

pub const UNDECIDED_OVERLAP: &str =
    "it is too much work to tell whether the guards exclude each other";

/// `edges` are all those for one event, sorted by their source. `None` if they are deterministic.
fn outcomes(
    id: usize,
    automaton: &AutomatonDecl,
    edges: &[&EdgeDecl],
    overlaps: &Overlaps,
) -> Fallible<Option<Outcomes>> {
    if edges.windows(2).all(|pair| pair[0].source != pair[1].source) {
        return Ok(None);
    }
    let mut rows = Vec::new();
    for row in edges.chunk_by(|a, b| a.source == b.source) {
        let guards = || Vec::from_iter(row.iter().map(|it| it.guard()));
        let any_two = || at_source(id, row[0], [Expr::two_of(&guards())]);
        if row.len() > 2 && overlaps.can_hold(any_two) == Some(false) {
            rows.push(vec![row.to_vec()]);
            continue;
        }
        let clash = |(a, fixed): &(&EdgeDecl, Vec<_>), (b, others): &(&EdgeDecl, Vec<_>)| {
            let is_other = |&(slot, value): &(Slot, i64)| {
                others.iter().any(|&(other, wanted)| other == slot && wanted != value)
            };
            !fixed.iter().any(is_other)
                && !have_one_effect(a, b)
                && overlaps.may_hold(|| at_source(id, a, [a.guard(), b.guard()]))
        };
        let classes = classes(row.iter().map(|&it| (it, fixed_values(it))), row[0].span, clash)?;
        let edges = |class: Vec<_>| class.into_iter().map(|(edge, _)| edge).collect::<Vec<_>>();
        rows.push(classes.into_iter().map(edges).collect::<Vec<_>>());
    }
    let is_doubtful = overlaps.take_doubt();
    let Some(span) = rows.iter().find_map(|row| Some(row.get(1)?[0].span)) else { return Ok(None) };
    let mut sets = vec![Vec::new(); rows.iter().map(Vec::len).max().unwrap_or(0)];
    check_size(sets.len().saturating_mul(edges.len()), MAX_TRANSITIONS, span)?;
    for (at, set) in sets.iter_mut().enumerate() {
        for row in &rows {
            set.extend(row.get(at).into_iter().flatten().map(|&edge| edge.clone()));
            if !automaton.is_plant() {
                set.extend(stand_ins(row, at));
            }
        }
    }
    Ok(Some(Outcomes { automaton: id, sets, span, is_doubtful }))
}

/// The first few tests `x = 3` that a guard requires. They tell the rows of a long table apart
/// without a search for each pair.
fn fixed_values(edge: &EdgeDecl) -> Vec<(Slot, i64)> {
    let fixed = edge.guard().conjuncts().into_iter().filter_map(|conjunct| match conjunct {
        Expr::Compare(Comparison::Equal, sides) => match &*sides {
            [Expr::Variable(id, _), value] => Some((Slot::Variable(*id), value.constant()?)),
            _ => None,
        },
        Expr::InState { component, states, .. } if states.len() == 1 => {
            Some((Slot::State(component), states.first()?))
        }
        _ => None,
    });
    fixed.take(8).collect()
}

/// A spec that allows an event allows its whole family. So where no edge of its class `own` is
/// enabled, those of the next class stand in.
fn stand_ins(row: &[Vec<&EdgeDecl>], own: usize) -> Vec<EdgeDecl> {
    let is_enabled = |class: &[&EdgeDecl]| Expr::any(class.iter().map(|edge| edge.guard()));
    let mut is_open = !is_enabled(row.get(own).map_or(&[], Vec::as_slice));
    let mut edges = Vec::new();
    for (_, class) in row.iter().enumerate().filter(|&(at, _)| at != own) {
        is_open = shared(is_open);
        let restricted = |it: &&EdgeDecl| with_guard(it, Expr::all([is_open.clone(), it.guard()]));
        edges.extend(class.iter().filter_map(restricted));
        is_open = Expr::all([is_open, !is_enabled(class)]);
    }
    edges
}

/// A controllable event has one outcome if its edges overlap only where other plants block it, or
/// where all but one leave a range. This writes that into their guards.
fn separate_guards(document: &mut Document, id: usize, event: usize, overlaps: &Overlaps) {
    let (automaton, context) = (&document.automata[id], plants_allow(document, event));
    let works = |edge: &EdgeDecl| {
        let range = |it: &Update| automaton.variables[it.variable].domain.bounds();
        let fit = edge.updates().iter().map(|it| it.value.within(range(it)));
        Expr::all([edge.guard()].into_iter().chain(fit))
    };
    let mut edges: Vec<_> = automaton.edges.iter().filter(|edge| edge.event == event).collect();
    edges.sort_by_key(|edge| edge.source);
    let mut separated = Vec::new();
    for row in edges.chunk_by(|a, b| a.source == b.source) {
        for (at, edge) in row.iter().enumerate() {
            let mut conditions = vec![works(edge)];
            for other in row[..at].iter().filter(|other| !have_one_effect(edge, other)) {
                let both = || at_source(id, edge, [works(edge), works(other)]);
                if !overlaps.may_hold(both) {
                    continue;
                } else if overlaps.may_hold(|| at_source(id, edge, [both(), context.clone()])) {
                    return;
                }
                conditions.push(!works(other));
            }
            separated.extend(with_guard(edge, Expr::all(conditions)));
        }
    }
    let automaton = &mut document.automata[id];
    automaton.edges.retain(|edge| edge.event != event);
    automaton.edges.extend(separated);
    automaton.alphabet.push(event);
}

/// That each plant which has `event` can take an edge for it, and no plant's rule prevents it.
pub fn plants_allow(document: &Document, event: usize) -> Expr {
    let plants = document.automata.iter().enumerate().filter(|(_, it)| it.is_plant());
    let can_move = plants.filter_map(|(id, plant)| has_edge_for(id, plant, event));
    let rules = document.requirements.iter().filter_map(|it| match &it.rule {
        Rule::Allow { events, condition }
            if it.role == Role::Plant && events.contains(event as Event) =>
        {
            Some(condition.clone())
        }
        _ => None,
    });
    Expr::all(can_move.chain(rules))
}

/// That automaton `id` can take an edge for `event`. `None` if that is not in its alphabet.
pub fn has_edge_for(id: usize, automaton: &AutomatonDecl, event: usize) -> Option<Expr> {
    let edges = automaton.edges.iter().filter(|edge| edge.event == event);
    let here = |it: &EdgeDecl| Expr::in_state(id, it.source as u32, automaton.states.len() as u32);
    let enabled: Vec<_> = edges.map(|it| Expr::all([here(it), it.guard()])).collect();
    (!enabled.is_empty() || automaton.alphabet.contains(&event)).then(|| Expr::any(enabled))
}

/// Replaces events by families of the given sizes, in every edge, alphabet and rule. Gives the
/// members of each.
pub fn make_families(
    document: &mut Document,
    sizes: &BTreeMap<usize, usize>,
) -> Fallible<BTreeMap<usize, Vec<usize>>> {
    let mut names = Distinct::from_iter(document.events.iter().map(|event| &event.name));
    let mut families = BTreeMap::new();
    for (&event, &size) in sizes {
        let (whole, first_added) = (document.events[event].clone(), document.events.len());
        check_size(first_added.saturating_add(size), MAX_EVENTS, whole.span)?;
        let member =
            |at| EventDecl { name: names.claim(format!("{}[{at}]", whole.name)), ..whole.clone() };
        let mut declarations: Vec<_> = (1..=size).map(member).collect();
        document.events[event] = declarations.remove(0);
        document.events.extend(declarations);
        let members = [event].into_iter().chain(first_added..document.events.len());
        families.insert(event, members.collect::<Vec<_>>());
    }
    let others = |event: usize| families.get(&event).map_or(&[][..], |members| &members[1..]);
    let mut added = 0;
    let mut others = |event: usize| {
        added += others(event).len();
        check_size(added, MAX_TRANSITIONS, document.events[event].span).map(|()| others(event))
    };
    for automaton in &mut document.automata {
        for at in 0..automaton.alphabet.len() {
            automaton.alphabet.extend(others(automaton.alphabet[at])?);
        }
        for at in 0..automaton.edges.len() {
            for &event in others(automaton.edges[at].event)? {
                automaton.edges.push(EdgeDecl { event, ..automaton.edges[at].clone() });
            }
        }
    }
    for requirement in &mut document.requirements {
        if let Rule::Allow { events, .. } = &mut requirement.rule {
            let mut all: Vec<_> = events.iter().collect();
            for event in events.iter() {
                all.extend(others(event as usize)?.iter().map(|&member| member as Event));
            }
            *events = all.into_iter().collect();
        }
    }
    Ok(families)
}

fn check_size(size: usize, limit: usize, span: Span) -> Fallible<()> {
    let message = "this event has too many combinations of outcomes";
    if size > limit { Err(too_complex(span, message)) } else { Ok(()) }
}

fn have_one_effect(a: &EdgeDecl, b: &EdgeDecl) -> bool {
    (a.target, a.updates()) == (b.target, b.updates())
}

/// The conditions, given that automaton `id` is where `edge` starts.
fn at_source(id: usize, edge: &EdgeDecl, conditions: impl IntoIterator<Item = Expr>) -> Expr {
    Expr::all(conditions).given(&|slot| (slot == Slot::State(id)).then_some(edge.source as i64))
}

fn with_guard(edge: &EdgeDecl, guard: Expr) -> Option<EdgeDecl> {
    let updates = edge.updates().to_vec();
    (guard != Expr::FALSE).then(|| EdgeDecl { action: Action::new(guard, updates), ..*edge })
}
