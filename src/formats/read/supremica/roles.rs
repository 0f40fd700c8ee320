//! What both of Supremica's formats say of an automaton as a whole: its kind, and its forbidden states.

use crate::formats::distinct::Distinct;
use crate::formats::enumerate;
use crate::formats::read::problem::report_supervisors;
use crate::formats::read::source::{Fallible, Findings, malformed};
use crate::model::document::{AutomatonDecl, Document, Requirement};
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

/// The automata that make up the problem, with their roles. The others are reported.
pub fn select<T>(
    all: Vec<(Kind, AutomatonDecl, T)>,
    findings: &mut Findings,
) -> Vec<(AutomatonDecl, T)> {
    let only_supervisors = !all.iter().any(|(kind, ..)| matches!(kind, Kind::Problem(_)));
    let of_kind = |wanted| -> Vec<_> {
        let found = all.iter().filter(|(kind, ..)| *kind == wanted);
        found.map(|(_, automaton, _)| (automaton.name.clone(), automaton.span)).collect()
    };
    report_supervisors(&of_kind(Kind::Supervisor), only_supervisors, findings);
    let properties = of_kind(Kind::Property);
    if let Some(names) = enumerate(properties.iter().map(|(name, _)| name)) {
        let noun = if properties.len() > 1 { "properties" } else { "property" };
        findings.set_aside(properties[0].1, format!("the {noun} {names}"));
    }
    let keep = |(kind, automaton, rest)| match kind {
        Kind::Problem(role) => Some((AutomatonDecl { role: Some(role), ..automaton }, rest)),
        Kind::Supervisor if only_supervisors => Some((automaton, rest)),
        _ => None,
    };
    all.into_iter().filter_map(keep).collect()
}

/// Adds an automaton, and a spec that keeps it out of its `forbidden` states.
pub fn add(
    document: &mut Document,
    automaton: AutomatonDecl,
    forbidden: &[usize],
    names: &mut Distinct,
) {
    if let Some(&first) = forbidden.first() {
        let (at, count) = (document.automata.len(), automaton.states.len() as u32);
        let states = forbidden.iter().map(|&state| Expr::in_state(at, state as u32, count));
        document.requirements.push(Requirement {
            name: names.claim(format!("{}_forbidden", automaton.name)),
            span: automaton.states[first].span,
            role: Role::Spec,
            rule: Rule::Never(Expr::any(states)),
        });
    }
    document.automata.push(automaton);
}
