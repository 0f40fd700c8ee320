//! CIF's tokens, and a cursor over them.

use std::collections::VecDeque;
use std::sync::LazyLock;

use logos::Logos;
use rustc_hash::FxHashSet;

use super::annotations::{Annotation, is_reachability, report_annotation};
use super::tree::{Anchor, Path, Word};
use crate::diagnostics::{Diagnostic, Span};
use crate::formats::MAX_NESTING;
use crate::formats::read::source::{
    Fallible, Findings, Source, expected, malformed, too_complex, too_deep,
};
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

/// Whether ESCET takes the word as a name only after a `$`.
pub fn is_keyword(word: &str) -> bool {
    KEYWORDS.contains(word) || SOFT_KEYWORDS.contains(word)
}

pub fn is_input_output(token: &str) -> bool {
    matches!(token, "svgfile" | "svgcopy" | "svgmove" | "svgout" | "svgin" | "print" | "printfile")
}

pub struct Cursor<'a> {
    pub findings: &'a mut Findings,
    source: Source<'a>,
    /// Without annotations.
    tokens: Vec<&'a str>,
    /// Those on reachability, each with the index of the token after it.
    annotations: VecDeque<(usize, Annotation<'a>)>,
    at: usize,
    depth: usize,
}

impl<'a> Cursor<'a> {
    /// Takes the tokens out of `room`, which the files of a model share.
    pub fn new(source: Source<'a>, room: &mut usize, findings: &'a mut Findings) -> Fallible<Self> {
        let (mut tokens, mut annotations) = (Vec::new(), VecDeque::new());
        let mut lexer = Token::lexer(source.text);
        let (mut after_annotation, mut is_kept, mut open_parentheses) = (false, false, 0);
        while let Some(token) = lexer.next() {
            let (text, offset) = (lexer.slice(), lexer.span().start);
            let start = || source.at(offset);
            match token {
                Err(()) if text.starts_with('"') => {
                    return Err(malformed(start(), "this quote is never closed"));
                }
                Err(()) => return Err(malformed(start(), "this character has no meaning in CIF")),
                Ok(Token::Comment) => {
                    let unclosed = || malformed(start(), "this comment is never closed");
                    lexer.bump(lexer.remainder().find("*/").ok_or_else(unclosed)? + 2);
                    continue;
                }
                Ok(_) => {}
            }
            let list = if token == Ok(Token::Annotation) {
                report_annotation(text, source.span(text), findings);
                is_kept = is_reachability(text);
                let annotation = Annotation { name: text, arguments: Vec::new() };
                annotations.extend(is_kept.then_some((tokens.len(), annotation)));
                None
            } else if open_parentheses > 0 || after_annotation && text == "(" {
                open_parentheses += i64::from(text == "(") - i64::from(text == ")");
                annotations.back_mut().filter(|_| is_kept).map(|(_, it)| &mut it.arguments)
            } else {
                Some(&mut tokens)
            };
            if let Some(list) = list {
                let message = || format!("the model has more than {MAX_TOKENS} words and symbols");
                *room = room.checked_sub(1).ok_or_else(|| too_complex(start(), message()))?;
                list.push(text);
            }
            after_annotation = token == Ok(Token::Annotation);
        }
        if open_parentheses > 0 {
            return Err(expected(source.end(), "the `)` of an annotation", ""));
        }
        Ok(Self { findings, source, tokens, annotations, at: 0, depth: 0 })
    }

    /// Takes the next annotation, if it stands right here and starts with `prefix`.
    pub fn annotation(&mut self, prefix: &str) -> Option<Annotation<'a>> {
        while self.annotations.pop_front_if(|(at, _)| *at < self.at).is_some() {}
        let found =
            self.annotations.pop_front_if(|(at, it)| *at == self.at && it.name.starts_with(prefix));
        found.map(|(_, annotation)| annotation)
    }

    /// What `parse` makes of other tokens of this file.
    pub fn aside<T>(&mut self, tokens: Vec<&'a str>, parse: impl FnOnce(&mut Cursor) -> T) -> T {
        let (findings, annotations) = (&mut *self.findings, VecDeque::new());
        parse(&mut Cursor { findings, source: self.source, tokens, annotations, at: 0, depth: 0 })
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

    pub fn span_of(&self, token: &str) -> Span {
        self.source.span(token)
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
            return Err(too_deep(self.span(), MAX_NESTING));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }
}
