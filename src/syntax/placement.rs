//! Which statements belong in which block.

use super::tree::{Kind, List, Statement, TextRange};
use super::{Token, Tree, errors, tokens};
use crate::diagnostics::catalogue::language::SYNTAX_ERROR;
use crate::diagnostics::{Diagnostic, FileId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Block {
    File,
    Automaton,
    /// A `for` among an automaton's statements.
    Rules,
    /// A state, or a `for` in one.
    Edges,
    Supervisor,
    /// After a statement that makes no sense.
    Unknown,
}

impl Block {
    pub fn keywords(self) -> &'static [Token] {
        use Token::*;
        match self {
            Self::File => &[
                Event, Plant, Spec, Supervisor, Const, Group, Import, Override, Enum, Input, Let,
                Controller, Property,
            ],
            Self::Automaton => &[
                State, Initial, Marked, Alphabet, Allow, Never, For, Var, Let, Possible, Reachable,
                Always,
            ],
            Self::Rules => &[Allow, Never, Marked, For, Initial, Possible, Reachable, Always],
            Self::Edges => &[For],
            Self::Supervisor => &[Spec, Plant, Observe, High],
            Self::Unknown => &[],
        }
    }

    /// The block that a statement opens here, given its first token.
    pub fn opened_by(self, head: Token) -> Self {
        match (head, self) {
            _ if head.is_role() => Self::Automaton,
            (Token::Supervisor, _) => Self::Supervisor,
            (Token::State, _) | (Token::For, Self::Edges) => Self::Edges,
            (Token::For, Self::Automaton | Self::Rules) => Self::Rules,
            _ => Self::Unknown,
        }
    }
}

/// Reports each misplaced statement and marks it broken.
pub(super) fn check(file: FileId, text: &str, tree: &mut Tree) {
    let mut pending: Vec<(Block, List<Statement>)> = vec![(Block::File, tree.items)];
    let mut reported = 0;
    while let Some((block, list)) = pending.pop() {
        for at in 0..tree[list].len() {
            let Statement { range, kind } = tree[list][at];
            let Some((blocks, advice)) = home(kind) else { continue };
            if !blocks.contains(&block) {
                tree.statement_mut(list, at).kind = Kind::Broken { body: kind.body() };
                if reported < errors::MAX_ERRORS {
                    reported += 1;
                    let head = tokens(range.of(text)).next().map_or(0, |first| first.range.end);
                    let span = TextRange::new(range.start, range.start + head).span(file);
                    tree.errors.push(Diagnostic::new(SYNTAX_ERROR, span, advice));
                }
            } else if !kind.body().is_empty() {
                let head = match kind {
                    Kind::Automaton { .. } => Token::Plant,
                    Kind::Supervisor { .. } => Token::Supervisor,
                    Kind::State { .. } => Token::State,
                    _ => Token::For,
                };
                pending.push((block.opened_by(head), kind.body()));
            }
        }
    }
}

fn home(kind: Kind) -> Option<(&'static [Block], &'static str)> {
    use Block::*;
    Some(match kind {
        Kind::Import { .. }
        | Kind::Const { .. }
        | Kind::Enum { .. }
        | Kind::Input { .. }
        | Kind::Event { .. }
        | Kind::Override { .. }
        | Kind::Group { .. }
        | Kind::Automaton { .. }
        | Kind::Composition { .. }
        | Kind::Supervisor { .. } => (&[File], "this declaration belongs outside all braces"),
        Kind::Let { .. } => (
            &[File, Automaton],
            "`let` belongs outside all braces, or directly inside a `plant` or a `spec`",
        ),
        Kind::Var { .. }
        | Kind::Initial(_)
        | Kind::Marked(_)
        | Kind::Alphabet(_)
        | Kind::State { .. } => {
            (&[Automaton], "this line belongs directly inside a `plant` or a `spec`")
        }
        Kind::Allow { .. } | Kind::Never(_) | Kind::MarkedIf(_) | Kind::InitialIf(_) => {
            (&[Automaton, Rules], "this line belongs inside a `spec` or a `plant`, outside states")
        }
        Kind::Possible(_) | Kind::Reachable(_) | Kind::AlwaysReachable(_) => {
            (&[Automaton, Rules], "this line belongs inside a `property`, outside states")
        }
        Kind::Edge { .. } => (&[Edges], "an edge belongs inside the braces of a `state`"),
        Kind::For { .. } => (
            &[Automaton, Rules, Edges],
            "`for` repeats edges, `allow` and `never`; use indices here",
        ),
        Kind::Uses { .. } => {
            (&[Supervisor], "outside a `supervisor`, a plant or spec needs `{ … }` or `= …`")
        }
        Kind::Observe(_) | Kind::High(_) | Kind::HighAuto => {
            (&[Supervisor], "this clause belongs inside a `supervisor`")
        }
        Kind::Broken { .. } => return None,
    })
}
