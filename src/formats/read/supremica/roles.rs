//! What both of Supremica's formats say of an automaton as a whole: its kind, and its forbidden states.

use rustc_hash::FxHashMap;

use super::next_values::primed_on;
use crate::formats::distinct::Distinct;
use crate::formats::enumerate;
use crate::formats::read::problem::{events_used, leave_to_verify, report_supervisors};
use crate::formats::read::source::{Fallible, Findings, Stored, malformed, unsupported};
use crate::model::document::{AutomatonDecl, Document};
use crate::system::{Expr, Role, Rule};

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Problem(Role),
    Supervisor,
    Property,
}

impl Kind {
    pub fn of(word: Option<&str>, automaton: &AutomatonDecl) -> Fallible<Self> {
        match word.unwrap_or_default().to_ascii_lowercase().as_str() {
            "plant" => Ok(Self::Problem(Role::Plant)),
            "spec" | "specification" => Ok(Self::Problem(Role::Spec)),
            "supervisor" => Ok(Self::Supervisor),
            "property" => Ok(Self::Property),
            _ => {
                Err(malformed(automaton.span, format!("`{}` is of no known kind", automaton.name)))
            }
        }
    }
}

/// The automata that are read, with their roles. The others are reported.
pub fn select<T>(
    all: Vec<(Kind, AutomatonDecl, T)>,
    stored: Stored,
    findings: &mut Findings,
) -> Vec<(AutomatonDecl, T)> {
    let only_supervisors = !all.iter().any(|(kind, ..)| matches!(kind, Kind::Problem(_)));
    let of_kind = |wanted| -> Vec<_> {
        let found = all.iter().filter(|(kind, ..)| *kind == wanted);
        found.map(|(_, automaton, _)| (automaton.name.clone(), automaton.span)).collect()
    };
    if stored != Stored::Everything {
        report_supervisors(&of_kind(Kind::Supervisor), only_supervisors, findings);
    }
    let properties = of_kind(Kind::Property);
    let names = enumerate(properties.iter().map(|(name, _)| name));
    if let Some(names) = names.filter(|_| stored == Stored::Nothing) {
        let noun = if properties.len() > 1 { "properties" } else { "property" };
        leave_to_verify(properties[0].1, &format!("the {noun} {names}"), findings);
    }
    let keep = |(kind, automaton, rest)| {
        let role = match kind {
            Kind::Problem(role) => Some(role),
            Kind::Supervisor if stored == Stored::Everything => Some(Role::Controller),
            Kind::Supervisor if only_supervisors => None,
            Kind::Property if stored != Stored::Nothing => Some(Role::Property),
            _ => return None,
        };
        Some((AutomatonDecl { role, ..automaton }, rest))
    };
    all.into_iter().filter_map(keep).collect()
}

/// Refuses a stored supervisor or property that would change the problem, and not only watch it.
pub fn check_stored(document: &Document) -> Fallible<()> {
    let used = events_used(document, |automaton| automaton.role != Some(Role::Property));
    let has_plants = document.automata.iter().any(AutomatonDecl::is_plant);
    for automaton in &document.automata {
        let Some(role) = automaton.role.filter(|role| role.is_judged()) else { continue };
        let refuse = |span, why: &str| {
            let what = format!("the {} `{}`, which {why},", role.keyword(), automaton.name);
            Err(unsupported(span, what))
        };
        let mut targets = FxHashMap::default();
        for edge in &automaton.edges {
            let target = *targets.entry((edge.source, edge.event)).or_insert(edge.target);
            if !edge.updates().is_empty() || !primed_on(edge).is_empty() {
                return refuse(edge.span, "sets a variable");
            } else if role == Role::Property && target != edge.target {
                return refuse(edge.span, "has two targets for one event");
            }
        }
        let mut events = automaton.edges.iter().map(|it| &it.event).chain(&automaton.alphabet);
        if automaton.initial.len() != 1 {
            return refuse(automaton.span, "does not have one initial state");
        } else if has_plants && events.any(|&event| !used[event]) {
            return refuse(automaton.span, "has an event that no other automaton has");
        }
    }
    Ok(())
}

/// Adds an automaton, and a spec that keeps it out of its `forbidden` states.
pub fn add(
    document: &mut Document,
    mut automaton: AutomatonDecl,
    forbidden: &[usize],
    names: &mut Distinct,
) {
    // Supremica checks only that a property has every run, and not what it marks.
    let is_property = automaton.role == Some(Role::Property);
    automaton.states.iter_mut().for_each(|state| state.marked |= is_property);
    if let Some(&first) = forbidden.first() {
        let (at, count) = (document.automata.len(), automaton.states.len() as u32);
        let states = forbidden.iter().map(|&state| Expr::in_state(at, state as u32, count));
        let name = names.claim(format!("{}_forbidden", automaton.name));
        let role = if is_property { Role::Property } else { Role::Spec };
        document.invent(name, automaton.states[first].span, role, Rule::Never(Expr::any(states)));
    }
    document.automata.push(automaton);
}
