//! What may come next in each kind of statement.

use super::{Place, Wanted, ends_operand};
use crate::model::names::SymbolKind;
use crate::syntax::Token;
use crate::syntax::tree::Role;

impl Place {
    pub(super) fn wanted(&self, text: &str) -> Vec<Wanted> {
        use Token::*;
        use Wanted::*;
        let Some(&last) = self.statement.last() else { return self.statement_start() };
        let head = self.statement[0].token;
        let integers = || Integers(self.index_variables(text));
        let own_states = || self.own_automaton(text).map(|it| Members(it, &[SymbolKind::State]));
        let role = match head {
            Plant => Some(Role::Plant),
            Controller => Some(Role::Controller),
            Property => Some(Role::Property),
            _ => Some(Role::Spec),
        };
        let bracket = self.open_bracket();
        let in_index = bracket.is_some_and(|at| self.statement[at].token == OpenBracket);

        if ends_operand(last) {
            return match head {
                _ if in_index => vec![Keywords(&["in"])],
                _ if self.in_expression() => self.after_operand(),
                _ if self.has(Arrow) => vec![Keywords(&["if", "do"])],
                Allow => vec![Keywords(&["if"])],
                For if !self.has(In) => vec![Keywords(&["in"])],
                Import if !self.has(From) => vec![Keywords(&["from"])],
                _ => Vec::new(),
            };
        }
        match head {
            _ if in_index && self.in_expression() => self.values(text),
            _ if in_index => {
                let event = bracket.and_then(|at| self.operand_before(at, text));
                event.into_iter().chain([integers()]).collect()
            }
            _ if self.in_expression() => self.before_operand(last.token, text),
            Input | Var if last.token == Colon => {
                vec![Keywords(&["bool"]), Global(&[SymbolKind::Enum]), integers()]
            }
            Input | Var if self.has(Colon) => vec![integers()],
            Const | For if self.has(Assign) || self.has(In) => vec![integers()],
            _ if bracket.is_some() => vec![Automata(None)],
            _ if last.token == Arrow => own_states().into_iter().collect(),
            Event | Override if self.has(Colon) => {
                let written = self.statement.iter().skip_while(|lexeme| lexeme.token != Colon);
                vec![Attributes(written.map(|lexeme| lexeme.range.of(text).to_owned()).collect())]
            }
            Initial | Marked => own_states().into_iter().collect(),
            _ if head.is_role() && (self.has(Assign) || self.is_inside(Supervisor)) => {
                vec![Automata(role)]
            }
            Import if last.token == Import => {
                vec![Keywords(&["plant", "spec", "controller", "property"])]
            }
            Always => vec![Keywords(&["reachable"])],
            High if last.token == High => vec![Wanted::Events, Keywords(&["auto", "events"])],
            Group if !self.has(Assign) => Vec::new(),
            Group
            | Override
            | Alphabet
            | Allow
            | Observe
            | High
            | Possible
            | Name
            | Token::Events => {
                vec![Wanted::Events, Keywords(&["events"])]
            }
            _ => Vec::new(),
        }
    }

    fn statement_start(&self) -> Vec<Wanted> {
        let keywords: &[&str] = match self.blocks.len() {
            0 => &[
                "event",
                "plant",
                "spec",
                "supervisor",
                "controller",
                "property",
                "const",
                "enum",
                "input",
                "let",
                "group",
                "import",
                "override",
            ],
            _ if self.is_inside(Token::State) => {
                return vec![Wanted::Events, Wanted::Keywords(&["for", "events"])];
            }
            _ if self.is_inside(Token::Supervisor) => &["spec", "plant", "observe", "high"],
            1 => &["state", "initial", "marked", "var", "let", "alphabet", "allow", "never", "for"],
            _ => &["allow", "never", "marked", "for"],
        };
        let claims =
            self.is_inside(Token::Property).then_some(&["possible", "reachable", "always"][..]);
        claims.into_iter().chain([keywords]).map(Wanted::Keywords).collect()
    }
}
