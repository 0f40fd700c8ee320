//! Runs the generated parser and gathers every kind of syntax error.

use super::habits::{Habits, merge_operators};
use super::repair::Repairer;
use super::{Tree, errors, placement};
use crate::diagnostics::catalogue::language::{SYNTAX_ERROR, TOO_LARGE};
use crate::diagnostics::{Diagnostic, FileId, Span};

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all)]
    #[rustfmt::skip]
    generated,
    "/hsc.rs"
);

pub fn parse(file: FileId, text: &str) -> Tree {
    let mut tree = parse_as_written(file, text);
    if tree.errors.iter().all(|error| error.code == TOO_LARGE) {
        return tree;
    }
    if let Some(habits) = Habits::find(text) {
        let others = parse_as_written(file, &habits.masked(text)).errors;
        (tree.errors, tree.abandoned) = (habits.errors(file, others), true);
        crate::sorting::by_key(&mut tree.errors, |error| error.primary.span);
    }
    tree.errors = merge_operators(text, std::mem::take(&mut tree.errors));
    tree
}

fn parse_as_written(file: FileId, text: &str) -> Tree {
    let mut tree = Tree::default();
    let mistakes = errors::Mistakes::default();
    let mut tokens = Repairer::new(file, text, &mistakes);
    let parsed = generated::FileParser::new().parse(text, &mut tree, &mistakes, &mut tokens);
    let mut found = tokens.finish();
    if let Some(refusal) = found.refusal {
        tree = Tree::default();
        (tree.errors, tree.abandoned) = (vec![refusal], true);
        return tree;
    }
    let mistakes = mistakes.into_inner();
    // One error for each statement: a missing `;` is no news after a worse mistake.
    found.missing.retain(|missing| !mistakes.iter().any(|m| m.covers(missing.primary.span)));
    tree.errors = found.errors;
    tree.errors.extend(found.missing);
    tree.errors.extend(mistakes.iter().map(|mistake| mistake.describe(file, text)));
    match parsed {
        Ok(items) => tree.items = items,
        Err(_) => {
            let end = Span::new(file, text.len()..text.len());
            tree.errors.push(Diagnostic::new(SYNTAX_ERROR, end, "the file ends too soon"));
            tree.abandoned = true;
        }
    }
    placement::check(file, text, &mut tree);
    crate::sorting::by_key(&mut tree.errors, |error| error.primary.span);
    (tree.trivia, tree.token_count) = (found.trivia, found.token_count);
    tree.abandoned |= found.cut_short;
    tree.shrink_to_fit();
    tree
}
