//! Puts the parser's complaints into a user's words.

use std::cell::RefCell;
use std::convert::Infallible;

use lalrpop_util::ParseError;

use super::lexer::is_quote;
use super::tree::TextRange;
use super::{Lexeme, Token, tokens};
use crate::diagnostics::catalogue::language::{LOOK_ALIKE, SYNTAX_ERROR};
use crate::diagnostics::{Diagnostic, FileId, Fix, Span, excerpt};

/// A file with this many syntax errors is probably not a model at all.
pub(super) const MAX_ERRORS: usize = 100;
/// The most tokens that the files of one model may hold together.
pub const MAX_TOKENS: usize = 24_000_000;
/// The deepest that blocks may nest.
pub const MAX_BLOCK_DEPTH: usize = 32;

pub(super) type Mistakes = RefCell<Vec<Mistake>>;

pub(super) struct Mistake {
    pub error: ParseError<u32, Token, Infallible>,
    pub statement: TextRange,
}

impl Mistake {
    /// Whether `span` is in the rest of the statement, or in its block.
    pub fn covers(&self, span: Span) -> bool {
        self.statement.start < span.start && span.end <= self.statement.end
    }

    pub fn describe(&self, file: FileId, text: &str) -> Diagnostic {
        let ParseError::UnrecognizedToken { token: (start, token, end), expected } = &self.error
        else {
            let span = self.statement.span(file);
            return Diagnostic::new(SYNTAX_ERROR, span, "this statement is not complete");
        };
        let range = TextRange::new(*start, *end);
        let (span, found) = (range.span(file), range.of(text));
        let error = |message: String| Diagnostic::new(SYNTAX_ERROR, span, message);
        if *token == Token::Unknown {
            return error(unknown(found));
        }
        let expects = |terminal: &str| expected.iter().any(|e| e.trim_matches('"') == terminal);
        let source = self.statement.of(text);
        let first = tokens(source).next().map_or(TextRange::default(), |first| first.range);
        let has_arrow = source.lines().next().is_some_and(|line| line.contains('>'));
        let lone_word = expects("->") && !has_arrow;
        if expects("supervisor") || lone_word {
            let (word, start) = (excerpt(first.of(source)), self.statement.start);
            let span = TextRange::new(start + first.start, start + first.end).span(file);
            let message = if lone_word {
                format!("`{word}` is not a keyword, and no `->` follows it")
            } else {
                format!("expected a keyword or an edge, found `{word}`")
            };
            if lone_word && source[first.end as usize..].trim_start().starts_with(":=") {
                let message = format!("this assignment to `{word}` is on no edge");
                return Diagnostic::new(SYNTAX_ERROR, span, message).note(
                    "assignments follow the `do` of an edge, with commas between them: \
                     `fill -> full do level := 3, wet := true;`",
                );
            }
            return Diagnostic::new(SYNTAX_ERROR, span, message).note(
                "a statement starts with a word such as `event`, `plant`, `spec` or `state`; \
                 an edge reads `event -> target;`",
            );
        }
        let wanted = wanted(&expects);
        if found.is_empty() {
            return error(format!("expected {wanted} after this"));
        }
        let error = error(format!("expected {wanted}, found `{}`", excerpt(found)));
        let replace = |by: &str| Fix::edit(format!("write `{by}`"), span, by);
        let glued = !text[..*start as usize].ends_with(char::is_whitespace);
        match token {
            Token::Assign | Token::Equal if expects(":=") => error.fix(replace(":=")),
            Token::Becomes if expects("=") => error.fix(replace("=")),
            Token::Assign | Token::Becomes if expects("==") => error.fix(replace("==")),
            Token::Parallel if expects("or") => error.fix(replace("or")),
            Token::Comma if expects("||") => error.fix(replace("||")),
            Token::Parallel if expects(",") => error.fix(replace(",")),
            Token::Implies | Token::Greater if expects("->") => error.fix(replace("->")),
            Token::Number if expects("name") => error.note(BACKTICKS),
            Token::Minus if glued => error.note(BACKTICKS),
            _ => error,
        }
    }
}

const BACKTICKS: &str = "a name that is not a plain word goes in backticks: `cb1-x`, `11`";

fn unknown(found: &str) -> String {
    match found.chars().next().unwrap_or_default() {
        '/' => "this comment has no closing `*/`".into(),
        '`' => "this name has no closing backtick".into(),
        '#' => "this has no closing `]`".into(),
        c if is_quote(c) => "this text has no closing quote".into(),
        c if c.is_ascii_graphic() => format!("unexpected character `{c}`"),
        c => format!("unexpected character `{c}` (U+{:04X})", c as u32),
    }
}

/// The few things that could come next, leaving out those that could follow nearly anything.
fn wanted(expects: &dyn Fn(&str) -> bool) -> String {
    if expects("not") {
        return "a number or a condition".into();
    }
    if expects("number") {
        return "a number".into();
    }
    let mut choices = Vec::new();
    if expects("name") {
        choices.push(if expects("events") { "an event" } else { "a name" }.to_owned());
    }
    if expects("string") {
        choices.push("a file name in quotes".into());
    }
    let symbols = [
        "->",
        "from",
        "in",
        "then",
        "else",
        ":=",
        "..",
        "]",
        ")",
        "{",
        "=",
        "||",
        ",",
        ":",
        "if",
        "do",
        "reachable",
        ";",
    ];
    let in_expression = expects("+");
    let shown = |symbol: &&&str| expects(symbol) && !(in_expression && **symbol == "in");
    choices.extend(symbols.iter().filter(shown).map(|symbol| format!("`{symbol}`")));
    if in_expression {
        choices.push("an operator".into());
    }
    match choices.split_last() {
        Some((last, [])) => last.clone(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
        None => "something else".into(),
    }
}

pub(super) fn look_alike(file: FileId, text: &str, lexeme: Lexeme) -> Diagnostic {
    let mut span = lexeme.range.span(file);
    if lexeme.token == Token::Comment {
        span.end = span.start + 1;
    }
    let found = &text[span.range()];
    let meant = match lexeme.token {
        Token::Comment => "//",
        Token::String => &format!("\"{}\"", found.trim_matches(is_quote)),
        Token::Arrow => "->",
        Token::Implies => "=>",
        Token::Becomes => ":=",
        Token::Parallel => "||",
        Token::Unequal => "!=",
        Token::AtMost => "<=",
        Token::AtLeast => ">=",
        Token::Minus => "-",
        Token::Star => "*",
        Token::DotDot => "..",
        Token::And => "and",
        Token::Or => "or",
        Token::Not => "not",
        Token::In => "in",
        Token::Semicolon => ";",
        Token::Comma => ",",
        Token::Colon => ":",
        Token::OpenParen => "(",
        _ => ")",
    };
    // A word must not run into its neighbours.
    let (before, after) = (&text[..span.start as usize], &text[span.end as usize..]);
    let is_word = meant.starts_with(char::is_alphabetic);
    let space = |apart: bool| if is_word && !apart { " " } else { "" };
    let left = space(before.ends_with([' ', '\n', '(']));
    let replacement = format!("{left}{meant}{}", space(after.starts_with(char::is_whitespace)));
    let meant = excerpt(meant);
    Diagnostic::new(LOOK_ALIKE, span, format!("expected `{meant}`, found `{}`", excerpt(found)))
        .fix(Fix::edit(format!("write `{meant}`"), span, replacement))
}
