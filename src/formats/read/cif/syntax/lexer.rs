//! CIF's tokens, and a cursor over them.

use std::sync::LazyLock;

use logos::Logos;
use rustc_hash::FxHashSet;

use super::tree::{Anchor, Path, Word};
use crate::diagnostics::catalogue::formats::UNENFORCED_ANNOTATION;
use crate::diagnostics::{Diagnostic, Span};
use crate::formats::MAX_NESTING;
use crate::formats::read::source::{Fallible, Findings, Source, expected, malformed, too_complex};
use crate::syntax::normalise;

pub const MAX_TOKENS: usize = 10_000_000;

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(skip r"[ \t\r\n\f]+")]
#[logos(skip(r"//[^\n]*", allow_greedy = true))]
#[logos(subpattern word = r"\$?[_a-zA-Z\u{80}-\u{10ffff}][_a-zA-Z0-9$\u{80}-\u{10ffff}]*")]
enum Token {
    #[regex(r"[.^]?(?&word)(\.(?&word))*")]
    Name,
    #[regex(r"@@?[_a-zA-Z][_a-zA-Z0-9]*(:[_a-zA-Z][_a-zA-Z0-9]*)*")]
    Annotation,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    String,
    #[regex(r"[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")]
    Number,
    #[regex(r"<=>|=>|:=|!=|<=|>=|\.\.|[-+*/<>=(){}\[\],;:!?~'.]")]
    Symbol,
    #[token("/*")]
    Comment,
}

/// The keywords that cannot be names.
static KEYWORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    "alg alphabet and automaton case const cont controllable def disables disc do edge elif else \
     end enum equation event false func goto group if import initial input invariant location \
     marked monitor namespace needs not now or plant print printfile requirement self supervisor \
     svgcopy svgfile svgin svgmove svgout switch tau time true type uncontrollable urgent when"
        .split(' ')
        .collect()
});

/// The keywords that their place tells from names. ESCET refuses them as names, and we do not.
static SOFT_KEYWORDS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    "any attr bool break continue der dict dist div file final for id in int list mod post pre \
     real return sample set string sub text to tuple value void while"
        .split(' ')
        .chain(LIBRARY.iter().copied())
        .collect()
});

/// The functions of the standard library.
pub static LIBRARY: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    "abs acos acosh asin asinh atan atanh bernoulli beta binomial cbrt ceil constant cos cosh del \
     empty erlang exp exponential floor fmt gamma geometric ln log lognormal max min normal \
     poisson pop pow random round scale sign sin sinh size sqrt tan tanh triangle uniform weibull"
        .split(' ')
        .collect()
});

/// The annotations that document a model, or record what a tool has found.
const INERT_ANNOTATIONS: [&str; 3] = ["doc", "state", "controller:properties"];

pub struct Cursor<'a> {
    pub findings: &'a mut Findings,
    source: Source<'a>,
    /// Without annotations.
    tokens: Vec<&'a str>,
    at: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    /// Takes the tokens out of `room`, which the files of a model share.
    pub fn new(source: Source<'a>, room: &mut usize, findings: &'a mut Findings) -> Fallible<Self> {
        let mut tokens = Vec::new();
        let mut lexer = Token::lexer(source.text);
        let (mut after_annotation, mut open_parentheses) = (false, 0);
        while let Some(token) = lexer.next() {
            let (text, start) = (lexer.slice(), source.at(lexer.span().start));
            match token {
                Err(()) if text.starts_with('"') => {
                    return Err(malformed(start, "this quote is never closed"));
                }
                Err(()) => return Err(malformed(start, "this character has no meaning in CIF")),
                Ok(Token::Comment) => {
                    let end = lexer.remainder().find("*/");
                    lexer.bump(
                        end.ok_or_else(|| malformed(start, "this comment is never closed"))? + 2,
                    );
                    continue;
                }
                Ok(Token::Annotation) => report_annotation(text, source.span(text), findings),
                Ok(_) if text == "(" && (after_annotation || open_parentheses > 0) => {
                    open_parentheses += 1
                }
                Ok(_) if open_parentheses > 0 => open_parentheses -= usize::from(text == ")"),
                Ok(_) => {
                    let message =
                        || format!("the model has more than {MAX_TOKENS} words and symbols");
                    *room = room.checked_sub(1).ok_or_else(|| too_complex(start, message()))?;
                    tokens.push(text);
                }
            }
            after_annotation = token == Ok(Token::Annotation);
        }
        if open_parentheses > 0 {
            return Err(expected(source.end(), "the `)` of an annotation", ""));
        }
        Ok(Self { findings, source, tokens, at: 0, depth: 0 })
    }

    /// The text of a token ahead; empty past the end.
    pub fn ahead(&self, distance: usize) -> &'a str {
        self.tokens.get(self.at + distance).copied().unwrap_or_default()
    }

    pub fn peek(&self) -> &'a str {
        self.ahead(0)
    }

    pub fn span(&self) -> Span {
        self.tokens.get(self.at).map_or_else(|| self.source.end(), |token| self.source.span(token))
    }

    /// From `start` to the end of the last token taken.
    pub fn since(&self, start: Span) -> Span {
        Span { end: self.source.span(self.tokens[self.at - 1]).end.max(start.end), ..start }
    }

    pub fn take(&mut self) -> &'a str {
        let token = self.peek();
        self.at = self.tokens.len().min(self.at + 1);
        token
    }

    pub fn eat(&mut self, token: &str) -> bool {
        let is_next = self.peek() == token;
        self.at += usize::from(is_next);
        is_next
    }

    pub fn expect(&mut self, token: &str) -> Fallible<()> {
        if self.eat(token) { Ok(()) } else { Err(self.expected(&format!("`{token}`"))) }
    }

    pub fn expected(&self, what: &str) -> Box<Diagnostic> {
        expected(self.span(), what, self.peek())
    }

    /// Takes the next token if it is one of `tokens`.
    pub fn eat_any(&mut self, tokens: &[&'static str]) -> Option<&'static str> {
        let found = tokens.iter().find(|token| **token == self.peek())?;
        self.at += 1;
        Some(found)
    }

    pub fn is_name(&self, token: &str) -> bool {
        let start = token.trim_start_matches(['.', '^', '$']).chars().next();
        start.is_some_and(|c| c.is_alphabetic() || c == '_') && !KEYWORDS.contains(token)
    }

    pub fn word(&mut self) -> Fallible<Word> {
        if self.peek().contains(['.', '^']) {
            return Err(self.expected("a name without dots"));
        }
        self.path().map(|Path { text, span, .. }| Word { text, span })
    }

    pub fn path(&mut self) -> Fallible<Path> {
        let (token, span) = (self.peek(), self.span());
        let (anchor, rest) = match token.split_at_checked(1) {
            Some((".", rest)) => (Anchor::Definition, rest),
            Some(("^", rest)) => (Anchor::Specification, rest),
            _ => (Anchor::Relative, token),
        };
        let text = normalise(rest).replace('$', "");
        if !self.is_name(token) {
            return Err(self.expected("a name"));
        } else if SOFT_KEYWORDS.contains(token) {
            let message = format!("`{token}` is a keyword; as a name it is written `${token}`");
            self.findings.irregular(span, message);
        }
        self.take();
        Ok(Path { anchor, text, span })
    }

    pub fn string(&mut self) -> Fallible<Word> {
        let (token, span) = (self.peek(), self.span());
        let inside = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let inside = inside.ok_or_else(|| self.expected("a file name in quotes"))?;
        self.take();
        Ok(Word { text: inside.replace("\\\\", "/"), span })
    }

    /// One or more items with `separator` between them.
    pub fn list<T>(
        &mut self,
        separator: &str,
        mut item: impl FnMut(&mut Self) -> Fallible<T>,
    ) -> Fallible<Vec<T>> {
        let mut items = vec![item(self)?];
        while self.eat(separator) {
            items.push(item(self)?);
        }
        Ok(items)
    }

    /// Items between brackets, perhaps none.
    pub fn enclosed<T>(
        &mut self,
        [open, separator, close]: [&str; 3],
        item: impl FnMut(&mut Self) -> Fallible<T>,
    ) -> Fallible<Vec<T>> {
        self.expect(open)?;
        let items = if self.peek() == close { Vec::new() } else { self.list(separator, item)? };
        self.expect(close).map(|()| items)
    }

    /// What `parse` makes of the text after `token`, if that comes next.
    pub fn after<T>(
        &mut self,
        token: &str,
        parse: impl FnOnce(&mut Self) -> Fallible<T>,
    ) -> Fallible<Option<T>> {
        self.eat(token).then(|| parse(self)).transpose()
    }

    /// Every recursion of the parser goes through here.
    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Fallible<T>) -> Fallible<T> {
        if self.depth == MAX_NESTING {
            return Err(too_complex(
                self.span(),
                format!("this nests more than {MAX_NESTING} deep"),
            ));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }
}

fn report_annotation(text: &str, span: Span, findings: &mut Findings) {
    let name = text.trim_start_matches('@');
    if !INERT_ANNOTATIONS.contains(&name) {
        let message = if name.starts_with("requirement:") {
            format!("`{text}` states a requirement, and it is not enforced")
        } else {
            format!("`{text}` is an unknown annotation; whatever it states is not enforced")
        };
        findings.add(Diagnostic::new(UNENFORCED_ANNOTATION, span, message));
    }
}
