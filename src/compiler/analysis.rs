//! A whole compilation.

#[cfg(test)]
mod tests;

use super::diagnosis::diagnose;
use super::synthesis::synthesise;
use super::verification::{judge_properties, second_opinion};
use crate::advice::Adviser;
use crate::database::{Database, Root, front};
use crate::outcome::{Analysis, Options};

/// Unwinds with `salsa::Cancelled` if the database is about to change.
pub fn analyse(db: &Database, root: Root, options: Options) -> Analysis {
    let front = front(db, root);
    let mut analysis = Analysis { diagnostics: front.diagnostics.clone(), ..Analysis::default() };
    if !front.has_errors() {
        let (plan, retry) = options.rounds(&front.model);
        analysis = synthesise(db, &front.model, root, options, plan);
        if let Some(retry) =
            retry.filter(|_| analysis.supervisors.iter().any(|it| it.result().is_none()))
        {
            let second = synthesise(db, &front.model, root, options, retry);
            analysis = if second.together.is_some() { second } else { analysis };
        }
        diagnose(db, root, options, &mut analysis);
        analysis.verification = judge_properties(db, &front.model, options, &analysis);
        analysis.diagnostics = Adviser::new(db, root, options).diagnostics(&analysis);
    }
    second_opinion(db, root, options, &mut analysis);
    analysis
}
