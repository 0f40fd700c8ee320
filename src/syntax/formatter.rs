//! The formatter. It changes only white space: one statement a line, two spaces a level.
//!
//! Line breaks inside a statement are kept, and so is a block of one line if nothing nests in it.

use super::tree::{Kind, TextRange};
use super::{Lexeme, Token, line_end, parse, tokens};
use crate::diagnostics::FileId;

/// `None` if the text has syntax errors.
pub fn format(text: &str) -> Option<String> {
    let tree = parse(FileId::default(), text);
    if !tree.errors.is_empty() {
        return None;
    }
    let stays_on_one_line = |kind: Kind, range: TextRange| {
        let is_flat = tree[kind.body()].iter().all(|inner| inner.range.of(text).ends_with(';'));
        matches!(
            kind,
            Kind::State { .. }
                | Kind::For { .. }
                | Kind::Automaton { .. }
                | Kind::Supervisor { .. }
        ) && is_flat
            && range.of(text).ends_with('}')
            && !range.of(text).contains(['\n', '\r'])
    };
    let statements = tree.statements().iter().filter(|s| stays_on_one_line(s.kind, s.range));
    let mut one_liners: Vec<TextRange> = statements.map(|statement| statement.range).collect();
    one_liners.sort_unstable();
    drop(tree);

    let mut printer = Printer::new(text);
    let mut one_liners = one_liners.into_iter().peekable();
    for lexeme in tokens(text) {
        while one_liners.next_if(|range| range.end <= lexeme.range.start).is_some() {}
        printer
            .print(lexeme, one_liners.peek().is_some_and(|range| range.start < lexeme.range.start));
    }
    Some(printer.finish())
}

struct Printer<'a> {
    text: &'a str,
    line_end: &'static str,
    out: String,
    depth: usize,
    /// The last token printed, comments included.
    previous: Option<Lexeme>,
    /// The last two that were not comments, the latest first.
    code: [Token; 2],
    line_has_code: bool,
}

impl<'a> Printer<'a> {
    fn new(text: &'a str) -> Self {
        let out = String::from(if text.starts_with('\u{feff}') { "\u{feff}" } else { "" });
        let (line_end, code) = (line_end(text), [Token::Semicolon; 2]);
        Self { text, line_end, out, depth: 0, previous: None, code, line_has_code: false }
    }

    fn print(&mut self, lexeme: Lexeme, in_one_liner: bool) {
        let token = lexeme.token;
        self.depth -= usize::from(token == Token::CloseBrace);
        if let Some(previous) = self.previous {
            self.separate(previous, lexeme, in_one_liner);
        }
        let source = lexeme.range.of(self.text);
        self.out.push_str(if token.is_trivia() { source.trim_end() } else { source });
        self.depth += usize::from(token == Token::OpenBrace);
        if !token.is_trivia() {
            self.code = [token, self.code[0]];
            self.line_has_code = true;
        }
        self.previous = Some(lexeme);
    }

    fn separate(&mut self, previous: Lexeme, next: Lexeme, in_one_liner: bool) {
        let gap = TextRange::new(previous.range.end, next.range.start).of(self.text);
        let breaks = gap.replace("\r\n", "\n").matches(['\n', '\r']).count();
        let between_statements = self.code[0].ends_statement();
        let after_code = !previous.token.is_trivia();
        let is_empty_block = previous.token == Token::OpenBrace && next.token == Token::CloseBrace;
        let new_line = match next.token {
            Token::OpenBrace | Token::Semicolon | Token::Comma if after_code => false,
            _ if is_empty_block || in_one_liner => false,
            Token::CloseBrace => true,
            _ if breaks > 0 => true,
            // A comment stays on the line that it was on.
            token => between_statements && !token.is_trivia() && self.line_has_code,
        };
        if new_line {
            let keeps_blank = breaks > 1
                && between_statements
                && previous.token != Token::OpenBrace
                && next.token != Token::CloseBrace;
            self.out.push_str(&self.line_end.repeat(1 + usize::from(keeps_blank)));
            self.out.push_str(&"  ".repeat(self.depth + usize::from(!between_statements)));
            self.line_has_code = false;
        } else if next.range.of(self.text).starts_with("//") && gap.chars().count() > 1 {
            // Comments that were lined up stay so.
            let before = &self.text[..next.range.start as usize];
            let column = before.rsplit(['\n', '\r']).next().unwrap_or_default().chars().count();
            let width = self.out.rsplit(['\n', '\r']).next().unwrap_or_default().chars().count();
            self.out.push_str(&" ".repeat(column.saturating_sub(width).max(1)));
        } else if !is_empty_block && (!after_code || self.needs_space(next)) {
            self.out.push(' ');
        }
    }

    fn needs_space(&self, next: Lexeme) -> bool {
        use Token::*;
        match (self.code[0], next.token) {
            _ if next.token.is_trivia() => true,
            // Closing up `a. b` would make it one name.
            (Dot, _) if !self.out.ends_with("].") && !self.out.ends_with("`.") => {
                !next.range.of(self.text).starts_with('`')
            }
            (_, Comma | Semicolon | Colon | OpenBracket | CloseBracket | CloseParen) => false,
            (OpenBracket | OpenParen | Events | Dot | DotDot, _) | (_, Dot | DotDot) => false,
            (Minus, _) => self.code[1].ends_operand(),
            _ => true,
        }
    }

    fn finish(mut self) -> String {
        if self.previous.is_some() {
            self.out.push_str(self.line_end);
        }
        self.out
    }
}
