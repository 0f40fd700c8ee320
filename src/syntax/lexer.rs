//! Splits text into tokens. Every word comes out as a name; `keywords` tells them apart.

use logos::{Lexer, Logos};

use crate::diagnostics::{FileId, Span};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TextRange {
    pub start: u32,
    pub end: u32,
}

impl TextRange {
    pub fn new(start: u32, end: u32) -> Self {
        Self { start, end }
    }

    pub fn of(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }

    pub fn span(self, file: FileId) -> Span {
        Span { file, start: self.start, end: self.end }
    }

    pub fn to(self, last: Self) -> Self {
        Self::new(self.start, last.end)
    }
}

/// The line end that a text uses, going by its first.
pub fn line_end(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text.as_bytes()[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[logos(skip r"[\s\u{feff}\u{200b}\u{2060}\x1a]+")]
pub enum Token {
    /// A word, words joined by dots, or anything in backticks.
    #[regex("[A-Za-z_]", word)]
    #[token("`", backticked)]
    Name,
    #[regex("[0-9]+")]
    Number,
    #[regex(r#""[^"\r\n]*""#)]
    String,

    #[token("//", rest_of_line)]
    #[token("/*", block_comment)]
    Comment,
    #[token("///", rest_of_line)]
    DocComment,
    /// `#[allow(code)]` or `#![allow(code)]`.
    #[regex(r"#!?\[[^\]\r\n]*\]")]
    Directive,

    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token("(")]
    OpenParen,
    #[token(")")]
    CloseParen,
    #[token(";")]
    Semicolon,
    #[token(":")]
    Colon,
    #[token(":=")]
    Becomes,
    #[token(",")]
    Comma,
    #[token(".")]
    Dot,
    #[token("..")]
    DotDot,
    #[token("->")]
    Arrow,
    #[token("=>")]
    Implies,
    #[token("||")]
    Parallel,
    #[token("=")]
    Assign,
    #[token("==")]
    Equal,
    #[token("!=")]
    Unequal,
    #[token("<")]
    Less,
    #[token("<=")]
    AtMost,
    #[token(">")]
    Greater,
    #[token(">=")]
    AtLeast,
    #[token("+")]
    Plus,
    #[token("-")]
    Minus,
    #[token("*")]
    Star,
    #[token("/")]
    Slash,
    #[token("%")]
    Percent,

    Import,
    Const,
    Enum,
    Input,
    Let,
    Var,
    Event,
    Override,
    Group,
    Plant,
    Spec,
    Controller,
    Property,
    Supervisor,
    Initial,
    Marked,
    Alphabet,
    State,
    Allow,
    Never,
    Possible,
    Reachable,
    Always,
    For,
    Observe,
    High,
    Auto,
    Events,
    From,
    In,
    If,
    Then,
    Else,
    Do,
    And,
    Or,
    Not,

    /// Text that is no token. The patterns keep look-alikes of one token in one piece.
    #[regex("[-–—−]{1,3}>|&&|\\.\\.\\.", priority = 1)]
    #[regex(r#"[“”„‘’'«][^“”„‘’'«»"\r\n]*[“”‘’'»"]"#)]
    #[regex(r#""[^"“”\r\n]*[“”]"#)]
    #[token("#", rest_of_line)]
    Unknown,
}

impl Token {
    pub fn is_trivia(self) -> bool {
        matches!(self, Self::Comment | Self::DocComment | Self::Directive)
    }

    pub(super) fn ends_operand(self) -> bool {
        use Token::*;
        matches!(self, Name | Number | String | CloseBracket | CloseParen | Auto)
    }

    pub(super) fn ends_statement(self) -> bool {
        matches!(self, Self::Semicolon | Self::OpenBrace | Self::CloseBrace)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    pub token: Token,
    pub range: TextRange,
    /// Whether a line ends between the token before and this one.
    pub starts_line: bool,
    /// Whether the text only resembles the token, as `→` does `->`.
    pub look_alike: bool,
}

#[derive(Clone)]
pub(super) struct Lexemes<'a>(Lexer<'a, Token>);

impl<'a> Lexemes<'a> {
    pub fn new(text: &'a str) -> Self {
        Self(Token::lexer(text))
    }
}

impl Iterator for Lexemes<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        let lexer = &mut self.0;
        let (text, previous_end) = (lexer.source(), lexer.span().end);
        let mut token = lexer.next()?.unwrap_or(Token::Unknown);
        let mut look_alike = false;
        if token == Token::Unknown {
            // Unicode's letters would make the generated lexer many times larger.
            if lexer.slice().starts_with(starts_word) {
                word(lexer);
                token = Token::Name;
            } else if let Some(meant) = resembled(lexer.slice()) {
                (token, look_alike) = (meant, true);
            }
        }
        let span = lexer.span();
        let gap = &text.as_bytes()[previous_end..span.start];
        let starts_line = previous_end == 0 || gap.iter().any(|b| matches!(b, b'\n' | b'\r'));
        let range = TextRange::new(span.start as u32, span.end as u32);
        Some(Lexeme { token, range, starts_line, look_alike })
    }
}

/// What word processors, papers and other languages write in place of our tokens.
fn resembled(text: &str) -> Option<Token> {
    Some(match text {
        "→" | "⟶" | "➔" | "➝" | "➞" | "⭢" | "↦" | "\u{f0e0}" => Token::Arrow,
        "⇒" | "⟹" => Token::Implies,
        "≔" => Token::Becomes,
        "‖" | "∥" => Token::Parallel,
        "≠" => Token::Unequal,
        "≤" => Token::AtMost,
        "≥" => Token::AtLeast,
        "–" | "—" | "−" => Token::Minus,
        "×" => Token::Star,
        "…" | "..." | "‥" => Token::DotDot,
        "∧" | "&&" | "&" => Token::And,
        "∨" | "|" => Token::Or,
        "¬" | "!" => Token::Not,
        "∈" => Token::In,
        "；" | "\u{37e}" => Token::Semicolon,
        "，" | "、" => Token::Comma,
        "：" => Token::Colon,
        "（" => Token::OpenParen,
        "）" => Token::CloseParen,
        _ if text.starts_with('#') && !text.starts_with("#[") && !text.starts_with("#![") => {
            Token::Comment
        }
        _ if text.starts_with(['-', '–', '—', '−']) && text.ends_with('>') => Token::Arrow,
        _ if text.chars().count() > 1 && text.starts_with(is_quote) && text.ends_with(is_quote) => {
            Token::String
        }
        _ => return None,
    })
}

pub(super) fn is_quote(c: char) -> bool {
    "\"“”„‘’'«»".contains(c)
}

fn starts_word(c: char) -> bool {
    c == '_' || unicode_ident::is_xid_start(c)
}

/// How many bytes of `rest` go on with a word that has begun.
fn word_length(rest: &str) -> usize {
    let goes_on = |&(at, c): &(usize, char)| {
        unicode_ident::is_xid_continue(c) || (c == '.' && rest[at + 1..].starts_with(starts_word))
    };
    rest.char_indices().find(|next| !goes_on(next)).map_or(rest.len(), |(at, _)| at)
}

pub(super) fn is_word(text: &str) -> bool {
    text.starts_with(starts_word) && word_length(text) == text.len()
}

fn word(lexer: &mut Lexer<Token>) {
    lexer.bump(word_length(lexer.remainder()));
}

fn backticked(lexer: &mut Lexer<Token>) -> bool {
    let rest = lexer.remainder().as_bytes();
    let mut at = 0;
    loop {
        match rest[at..] {
            [b'\\', b'`' | b'\\', ..] => at += 2,
            [b'`', ..] => {
                lexer.bump(at + 1);
                return true;
            }
            [] | [b'\n' | b'\r', ..] => {
                lexer.bump(at);
                return false;
            }
            _ => at += 1,
        }
    }
}

fn rest_of_line(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\n', '\r']).unwrap_or(rest.len()));
}

fn block_comment(lexer: &mut Lexer<Token>) -> bool {
    let end = lexer.remainder().find("*/");
    lexer.bump(end.map_or(lexer.remainder().len(), |at| at + 2));
    end.is_some()
}
