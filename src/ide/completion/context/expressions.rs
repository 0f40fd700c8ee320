//! What may come next in an expression or an assignment.

use super::{Place, Wanted};
use crate::model::names::SymbolKind;
use crate::syntax::Token;
use crate::syntax::tree::Name;

impl Place {
    pub(super) fn after_operand(&self) -> Vec<Wanted> {
        use Token::*;
        // The word that each unfinished `if` waits for. One after an operand starts a guard.
        let mut awaited: Vec<&'static [&str]> = Vec::new();
        for pair in self.statement.windows(2) {
            let starts_rule =
                super::ends_operand(pair[0]) || matches!(pair[0].token, Marked | Initial);
            match pair[1].token {
                If if !starts_rule => awaited.extend([&["else"][..], &["then"]]),
                Then | Else => _ = awaited.pop(),
                _ => {}
            }
        }
        let assignments = (self.has(Arrow) && !self.has(Do)).then_some(&["do"][..]);
        let words = [&["and", "or"][..]].into_iter().chain(awaited.pop().or(assignments));
        words.map(Wanted::Keywords).collect()
    }

    pub(super) fn before_operand(&self, last: Token, text: &str) -> Vec<Wanted> {
        use Token::*;
        let own = |kinds| self.own_automaton(text).map(|name| Wanted::Members(name, kinds));
        let before = |token| {
            let at = self.statement.iter().rposition(|it| it.token == token)?;
            self.operand_before(at, text)
        };
        let (first, words): (_, &[&str]) = match last {
            Do | Comma => return own(&[SymbolKind::Variable]).into_iter().collect(),
            Assign if self.head() == Some(Var) => {
                let is_bool = self.statement[self.statement.len() - 2].range.of(text) == "bool";
                let words =
                    Wanted::Keywords(if is_bool { &["true", "false", "any"] } else { &["any"] });
                let constants = Wanted::Integers(self.index_variables(text));
                return before(Assign).into_iter().chain([words, constants]).collect();
            }
            If | Never | Reachable | And | Or | Not | Implies | OpenParen => {
                (own(&[SymbolKind::State]), &["not", "true", "false"])
            }
            Becomes | Then | Else => (before(Becomes), &["if", "not", "true", "false"]),
            Assign => (own(&[SymbolKind::State]), &["if", "not", "true", "false"]),
            Equal | Unequal => (before(last), &[]),
            _ => (None, &[]),
        };
        first.into_iter().chain(self.values(text)).chain([Wanted::Keywords(words)]).collect()
    }

    /// Whatever has a value, or may be followed by a dot and a name that has.
    pub(super) fn values(&self, text: &str) -> Vec<Wanted> {
        use SymbolKind::*;
        let own = self.own_automaton(text).map(|name| Wanted::Members(name, &[Variable, Let]));
        let others = [
            Wanted::Global(&[Input, Let]),
            Wanted::Integers(self.index_variables(text)),
            Wanted::Automata(None),
            Wanted::Global(&[Enum]),
        ];
        own.into_iter().chain(others).collect()
    }

    /// The values that go with the name that ends before the statement's token number `end`.
    pub(super) fn operand_before(&self, end: usize, text: &str) -> Option<Wanted> {
        let name_before = |end: usize| {
            let tokens = &self.statement[..end];
            let end = match tokens.last()?.token {
                Token::CloseBracket => {
                    tokens.iter().rposition(|it| it.token == Token::OpenBracket)?
                }
                _ => end,
            };
            let at = end.checked_sub(1).filter(|&at| tokens[at].token == Token::Name)?;
            Some((at, Name(tokens[at].range).text(text).into_owned()))
        };
        let (at, name) = name_before(end)?;
        let (owner, name) = match name.rsplit_once('.') {
            Some((owner, name)) => (Some(owner.into()), name.into()),
            None if at > 0 && self.statement[at - 1].token == Token::Dot => {
                (Some(name_before(at - 1)?.1), name)
            }
            None => (self.own_automaton(text), name),
        };
        Some(Wanted::ValuesOf { owner, name })
    }
}
