//! Finds the automata of the model that an imported supervisor of guards reads.

use super::draft::Start;
use super::lowering::Lowering;
use super::report::{Failed, Fallible};
use crate::diagnostics::catalogue::language::BAD_IMPORT;
use crate::diagnostics::{Span, excerpt};
use crate::model::document::AutomatonDecl;
use crate::system::Domain;

/// A [borrowed](crate::model::document::Document::borrowed) automaton in the model's numbers.
pub struct Borrowed {
    pub draft: u32,
    /// For each of its states, the declared state.
    pub states: Vec<u32>,
    pub variables: Vec<u32>,
}

impl Lowering<'_> {
    pub(super) fn borrow(&self, automaton: &AutomatonDecl) -> Fallible<Borrowed> {
        let name = excerpt(&automaton.name);
        let id = self.automaton_names.get(&automaton.name);
        let Some(id) = id.filter(|&id| !self.drafts[id as usize].is_composition) else {
            return Err(
                self.other_model(automaton.span, format!("the model has no automaton `{name}`"))
            );
        };
        let draft = &self.drafts[id as usize];
        let mut found = Borrowed { draft: id, states: Vec::new(), variables: Vec::new() };
        for state in &automaton.states {
            // An automaton of variables alone has one state, which it does not declare.
            let only = (draft.start == Start::Stateless).then_some(0);
            let missing = || {
                self.other_model(
                    state.span,
                    format!("`{name}` has no state `{}`", excerpt(&state.name)),
                )
            };
            found.states.push(draft.states.get(&state.name).or(only).ok_or_else(missing)?);
        }
        for variable in &automaton.variables {
            let index = draft.variable_names.get(&variable.name);
            let index = index
                .filter(|&it| are_alike(&draft.variables[it as usize].domain, &variable.domain));
            let message =
                || format!("`{name}` has no variable `{}` of this type", excerpt(&variable.name));
            found.variables.push(index.ok_or_else(|| self.other_model(variable.span, message()))?);
        }
        let has_more_states = draft.states.len() > automaton.states.len();
        if has_more_states || draft.variables.len() > automaton.variables.len() {
            let what = if has_more_states { "states" } else { "variables" };
            let message = format!("`{name}` has more {what} in the model than here");
            return Err(self.other_model(automaton.span, message));
        }
        Ok(found)
    }

    fn other_model(&self, span: Span, message: String) -> Failed {
        self.report.add(BAD_IMPORT, span, |error| {
            error(message)
                .note("a supervisor of guards is imported beside the model that it was built from")
        })
    }
}

fn are_alike(a: &Domain, b: &Domain) -> bool {
    match (a, b) {
        (Domain::Enum(a), Domain::Enum(b)) => a.literals == b.literals,
        _ => a == b,
    }
}
