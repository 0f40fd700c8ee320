//! A whole compilation.

#[cfg(test)]
mod tests;

use super::diagnosis::diagnose;
use super::synthesis::synthesise;
use super::verification::{judge_properties, second_opinion};
use crate::advice::Adviser;
use crate::database::{Database, Root, front};
use crate::outcome::{Options, Outcome};

/// Unwinds with `salsa::Cancelled` if the database is about to change.
pub fn analyse(db: &Database, root: Root, options: Options) -> Outcome {
    let front = front(db, root);
    let mut outcome = Outcome { diagnostics: front.diagnostics.clone(), ..Outcome::default() };
    if !front.has_errors() {
        let (plan, retry) = options.rounds(&front.model);
        outcome = synthesise(db, &front.model, root, options, plan);
        if let Some(retry) =
            retry.filter(|_| outcome.supervisors.iter().any(|it| it.result().is_none()))
        {
            let second = synthesise(db, &front.model, root, options, retry);
            outcome = if second.together.is_some() { second } else { outcome };
        }
        diagnose(db, root, options, &mut outcome);
        outcome.verification = judge_properties(db, &front.model, options, &outcome);
        outcome.diagnostics = Adviser::new(db, root, options).diagnostics(&outcome);
    }
    second_opinion(db, root, options, &mut outcome);
    outcome
}
