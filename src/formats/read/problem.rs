//! What Supremica and CIF files, which hold whole problems, have in common.

use rustc_hash::FxHashMap;

use super::source::{Fallible, Findings};
use crate::diagnostics::catalogue::formats::{DOUBTFUL_FILE, SET_ASIDE};
use crate::diagnostics::{Diagnostic, FileId, Severity, Span};
use crate::formats::distinct::Distinct;
use crate::formats::enumerate;
use crate::model::document::{Action, AutomatonDecl, Document, EdgeDecl};
use crate::model::{Content, Model, Role, Unit, lower};
use crate::system::Expr;
use crate::system::unfold::NoCache;

/// The model of one file without imports, or its first error.
pub fn lower_alone(file: FileId, content: Content<'_>) -> Fallible<Model> {
    let (model, found) = lower(&[Unit { file, content, alias: None }], &[], &NoCache);
    found.into_iter().find(Diagnostic::is_error).map_or(Ok(model), |error| Err(error.into()))
}

/// Reports stored supervisors that are not judged. They `are_read` if the file holds nothing else.
pub fn report_supervisors(stored: &[(String, Span)], are_read: bool, findings: &mut Findings) {
    let Some(names) = enumerate(stored.iter().map(|(name, _)| name)) else { return };
    let (span, plural) = (stored[0].1, if stored.len() > 1 { "s" } else { "" });
    if are_read {
        let message = format!("the file holds only the supervisor{plural} {names}");
        let note = "a supervisor by itself is read as a plant, unless an import makes it a spec";
        let diagnostic = Diagnostic::new(DOUBTFUL_FILE, span, message).note(note);
        findings.add(Diagnostic { severity: Severity::Note, ..diagnostic });
    } else {
        leave_to_verify(span, &format!("the stored supervisor{plural} {names}"), findings);
    }
}

pub fn leave_to_verify(span: Span, what: &str, findings: &mut Findings) {
    let note = "`hscc verify` judges what the file stores";
    findings.add(Diagnostic::new(SET_ASIDE, span, format!("set aside: {what}")).note(note));
}

pub fn report_if_no_start(automaton: &AutomatonDecl, findings: &mut Findings) {
    if automaton.initial.is_empty() {
        let message = format!("`{}` has no initial state, so it has no runs", automaton.name);
        findings.doubt(automaton.span, message);
    }
}

/// For each event, whether it is in the alphabet of an automaton that `counts`.
pub fn events_used(document: &Document, counts: impl Fn(&AutomatonDecl) -> bool) -> Vec<bool> {
    let mut used = vec![false; document.events.len()];
    for automaton in document.automata.iter().filter(|automaton| counts(automaton)) {
        let on_edges = automaton.edges.iter().map(|edge| edge.event);
        automaton.alphabet.iter().copied().chain(on_edges).for_each(|event| used[event] = true);
    }
    used
}

/// Adds loops, so that the automaton stays where no edge for one of the sorted `events` is enabled.
pub fn stay_where_blocked(automaton: &mut AutomatonDecl, events: &[usize]) {
    let mut enabled: FxHashMap<_, Vec<Expr>> = FxHashMap::default();
    for edge in automaton.edges.iter().filter(|it| events.binary_search(&it.event).is_ok()) {
        enabled.entry((edge.source, edge.event)).or_default().push(edge.guard());
    }
    for (source, state) in automaton.states.iter().enumerate() {
        for &event in events {
            let guard = !Expr::any(enabled.remove(&(source, event)).unwrap_or_default());
            if guard != Expr::FALSE {
                let (action, span) = (Action::new(guard, Vec::new()), state.span);
                automaton.edges.push(EdgeDecl { source, event, target: source, action, span });
            }
        }
    }
}

/// In these tools an event that only specs have can happen at any time. We want a plant for it.
pub fn free_spec_events(document: &mut Document, names: &mut Distinct, findings: &mut Findings) {
    let is_plant = AutomatonDecl::is_plant;
    if !document.automata.iter().any(is_plant) {
        return;
    }
    let (in_plant, in_any) = (events_used(document, is_plant), events_used(document, |_| true));
    for (event, declaration) in document.events.iter().enumerate() {
        if in_plant[event] || !in_any[event] {
            continue;
        }
        let (name, span) = (&declaration.name, declaration.span);
        let doubt =
            format!("no plant here has `{name}`, so this file leaves it possible at any time");
        findings.doubt(span, doubt);
        let name = names.claim(format!("free_{name}"));
        document.invented.insert(name.clone());
        document.automata.push(AutomatonDecl {
            has_nameless_state: true,
            edges: vec![EdgeDecl::plain(0, event, 0, span)],
            ..AutomatonDecl::of_one_state(name, span, Role::Plant, "always")
        });
    }
}
