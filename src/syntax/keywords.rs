//! Tells keywords from names by their neighbours, so that no word is reserved.

use super::lexer::{Lexeme, Lexemes, Token};

const STATEMENT_KEYWORDS: [(&str, Token); 26] = [
    ("import", Token::Import),
    ("const", Token::Const),
    ("enum", Token::Enum),
    ("input", Token::Input),
    ("let", Token::Let),
    ("var", Token::Var),
    ("event", Token::Event),
    ("override", Token::Override),
    ("group", Token::Group),
    ("plant", Token::Plant),
    ("spec", Token::Spec),
    ("controller", Token::Controller),
    ("property", Token::Property),
    ("supervisor", Token::Supervisor),
    ("initial", Token::Initial),
    ("marked", Token::Marked),
    ("alphabet", Token::Alphabet),
    ("state", Token::State),
    ("allow", Token::Allow),
    ("never", Token::Never),
    ("possible", Token::Possible),
    ("reachable", Token::Reachable),
    ("always", Token::Always),
    ("for", Token::For),
    ("observe", Token::Observe),
    ("high", Token::High),
];

pub(super) fn statement_keyword(word: &str) -> Option<Token> {
    STATEMENT_KEYWORDS.iter().find(|(keyword, _)| *keyword == word).map(|&(_, token)| token)
}

fn infix_keyword(word: &str) -> Option<Token> {
    Some(match word {
        "from" => Token::From,
        "in" => Token::In,
        "if" => Token::If,
        "then" => Token::Then,
        "else" => Token::Else,
        "do" => Token::Do,
        "and" => Token::And,
        "or" => Token::Or,
        _ => return None,
    })
}

impl Token {
    /// Whether it is the first word of an automaton or a composition.
    pub fn is_role(self) -> bool {
        matches!(self, Self::Plant | Self::Spec | Self::Controller | Self::Property)
    }

    /// The word that starts this kind of statement.
    pub(super) fn statement_word(self) -> Option<&'static str> {
        STATEMENT_KEYWORDS.iter().find(|(_, token)| *token == self).map(|&(word, _)| word)
    }
}

/// Every token of `text`, comments included.
pub fn tokens(text: &str) -> Tokens<'_> {
    Tokens { text, lexemes: Lexemes::new(text), previous: Token::Semicolon }
}

#[derive(Clone)]
pub struct Tokens<'a> {
    text: &'a str,
    lexemes: Lexemes<'a>,
    previous: Token,
}

impl Iterator for Tokens<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        let mut lexeme = self.lexemes.next()?;
        if lexeme.token == Token::Name {
            lexeme.token = self.keyword(lexeme).unwrap_or(Token::Name);
        }
        if !lexeme.token.is_trivia() {
            self.previous = lexeme.token;
        }
        Some(lexeme)
    }
}

impl Tokens<'_> {
    /// Goes on as if the last token had been `token`.
    pub(super) fn reinterpret(&mut self, token: Token) {
        self.previous = token;
    }

    /// The next token that is no comment; a keyword still counts as a name.
    pub(super) fn peek(&self) -> Option<Lexeme> {
        self.lexemes.clone().find(|next| !next.token.is_trivia())
    }

    fn keyword(&self, lexeme: Lexeme) -> Option<Token> {
        use Token::*;
        let (word, previous) = (lexeme.range.of(self.text), self.previous);
        let next = || self.peek().map(|next| next.token);
        let starts_condition = matches!(
            previous,
            If | Then | Else | And | Or | Not | Never | Reachable | Implies | OpenParen | Becomes
        );
        match word {
            "events" => (next() == Some(OpenParen)).then_some(Events),
            "auto" => {
                (previous == High && !matches!(next(), Some(Comma | OpenBracket))).then_some(Auto)
            }
            "not" if previous == Assign => self.operand_follows().then_some(Not),
            "not" => (starts_condition
                && matches!(next(), Some(Name | Number | OpenParen | Minus)))
            .then_some(Not),
            "if" if matches!(previous, Marked | Initial) => {
                (!matches!(next(), Some(Comma | Semicolon | OpenBracket))).then_some(If)
            }
            "if" if starts_condition || previous == Assign => {
                let may_be_name = matches!(next(), Some(Minus | Name));
                (self.operand_follows() || may_be_name && self.then_follows()).then_some(If)
            }
            "plant" | "spec" | "controller" | "property" if previous == Import => {
                statement_keyword(word)
            }
            "reachable" if previous == Always => Some(Reachable),
            _ => match infix_keyword(word) {
                Some(infix) => previous.ends_operand().then_some(infix),
                None => statement_keyword(word).filter(|_| self.starts_statement(lexeme)),
            },
        }
    }

    /// Whether the next token can only begin an operand.
    fn operand_follows(&self) -> bool {
        self.peek().is_some_and(|next| match next.token {
            Token::Name => infix_keyword(next.range.of(self.text)).is_none(),
            token => matches!(token, Token::Number | Token::OpenParen),
        })
    }

    /// Tells `if -x < 0 then …` from a constant called `if`, less `x`.
    fn then_follows(&self) -> bool {
        const LOOKAHEAD: usize = 200;
        let rest = self.lexemes.clone().take(LOOKAHEAD).filter(|it| !it.token.is_trivia());
        let rest: Vec<_> = rest.take_while(|it| !it.token.ends_statement()).collect();
        let is_then = |lexeme: Lexeme| lexeme.range.of(self.text) == "then";
        let is_operand = |at: usize| {
            let is_member = at > 0 && rest[at - 1].token == Token::Dot;
            let is_infix = infix_keyword(rest[at].range.of(self.text)).is_some();
            rest[at].token.ends_operand() && (is_member || !is_infix)
        };
        (1..rest.len()).any(|at| is_then(rest[at]) && is_operand(at - 1))
    }

    fn starts_statement(&self, lexeme: Lexeme) -> bool {
        let next = self.peek();
        let starts_edge =
            |next: Lexeme| matches!(next.token, Token::Arrow | Token::Comma | Token::OpenBracket);
        if next.is_some_and(starts_edge) {
            return false;
        }
        // Two names in a row are never right, so there the statement before was left unfinished.
        let is_name = |next: Lexeme| {
            next.token == Token::Name
                && !next.starts_line
                && infix_keyword(next.range.of(self.text)).is_none()
        };
        self.previous.ends_statement()
            || (lexeme.starts_line && (self.previous.ends_operand() || next.is_some_and(is_name)))
    }
}
