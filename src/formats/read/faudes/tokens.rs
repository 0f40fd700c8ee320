//! The tokens of a libFAUDES file, which looks like XML and is not.

use std::borrow::Cow;

use crate::formats::read::source::{Fallible, SMART_QUOTES, Source, malformed, tag_end};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind<'a> {
    /// `<Tag/>` is an `Open` and a `Close`.
    Open {
        tag: &'a str,
        attributes: &'a str,
    },
    Close(&'a str),
    /// Without its quotes, and still escaped.
    Name(&'a str),
    Index(u32),
    Hex(u32),
    /// The letters of `+Co+`.
    Flags(&'a str),
    End,
}

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind<'a>,
    pub text: &'a str,
}

impl<'a> Token<'a> {
    /// The value of one of a tag's attributes, still escaped.
    pub fn attribute(self, name: &str) -> Option<&'a str> {
        let Kind::Open { attributes: mut rest, .. } = self.kind else { return None };
        loop {
            let (key, after) = rest.split_once('=')?;
            let after = after.trim_start();
            let value;
            (value, rest) = match after.chars().next()? {
                quote @ ('"' | '\'') => after[1..].split_once(quote)?,
                _ => after.split_once(char::is_whitespace).unwrap_or((after, "")),
            };
            if key.trim() == name {
                return Some(value);
            }
        }
    }
}

pub struct Tokens<'a> {
    source: Source<'a>,
    rest: &'a str,
    /// The second half of `<Tag/>`.
    owed: Option<Token<'a>>,
    pub next: Token<'a>,
}

impl<'a> Tokens<'a> {
    pub fn new(source: Source<'a>) -> Fallible<Self> {
        let next = Token { kind: Kind::End, text: source.text };
        let mut tokens = Self { source, rest: source.text, owed: None, next };
        tokens.take()?;
        Ok(tokens)
    }

    pub fn take(&mut self) -> Fallible<Token<'a>> {
        let following = self.owed.take().map_or_else(|| self.scan(), Ok)?;
        Ok(std::mem::replace(&mut self.next, following))
    }

    fn scan(&mut self) -> Fallible<Token<'a>> {
        self.skip_comments()?;
        let rest = self.rest;
        let (kind, length) = match rest.chars().next() {
            None => (Kind::End, 0),
            Some('<') => return self.tag(),
            Some(quote @ ('"' | '\'')) => {
                let name = &rest[1..][..rest[1..].find([quote, '\n']).unwrap_or(rest.len() - 1)];
                if !rest[1 + name.len()..].starts_with(quote) {
                    return Err(self.unclosed("quote"));
                }
                (Kind::Name(name), name.len() + 2)
            }
            Some(quote) if SMART_QUOTES.contains(&quote) => {
                let message = "this is not a plain quote";
                return Err(malformed(self.source.span(&rest[..quote.len_utf8()]), message));
            }
            Some(_) => {
                let end = rest.find(|c: char| c.is_whitespace() || c == '<').unwrap_or(rest.len());
                (classify(&rest[..end]), end)
            }
        };
        let text;
        (text, self.rest) = rest.split_at(length);
        Ok(Token { kind, text })
    }

    fn skip_comments(&mut self) -> Fallible<()> {
        const MARKS: [(&str, &str); 4] =
            [("<!--", "-->"), ("<![CDATA[", "]]>"), ("<?", "?>"), ("<!", ">")];
        loop {
            self.rest = self.rest.trim_start();
            let rest = self.rest;
            if rest.starts_with('%') {
                self.rest = &rest[rest.find('\n').unwrap_or(rest.len())..];
            } else if let Some((_, close)) = MARKS.iter().find(|mark| rest.starts_with(mark.0)) {
                self.rest = rest.split_once(close).ok_or_else(|| self.unclosed("comment"))?.1;
            } else {
                return Ok(());
            }
        }
    }

    fn tag(&mut self) -> Fallible<Token<'a>> {
        let end = tag_end(self.rest).ok_or_else(|| self.unclosed("tag"))?;
        let text;
        (text, self.rest) = self.rest.split_at(end + 1);
        let inside = text[1..end].trim();
        if let Some(tag) = inside.strip_prefix('/') {
            return Ok(Token { kind: Kind::Close(tag.trim_start()), text });
        }
        let open = inside.strip_suffix('/').unwrap_or(inside);
        let (tag, attributes) = open.split_once(char::is_whitespace).unwrap_or((open, ""));
        if open.len() < inside.len() {
            self.owed = Some(Token { kind: Kind::Close(tag), text });
        }
        Ok(Token { kind: Kind::Open { tag, attributes }, text })
    }

    fn unclosed(&self, what: &str) -> Box<crate::diagnostics::Diagnostic> {
        malformed(self.source.span(&self.rest[..1]), format!("this {what} is never closed"))
    }
}

fn classify(word: &str) -> Kind<'_> {
    let hex = word.strip_prefix("0x").and_then(|digits| u32::from_str_radix(digits, 16).ok());
    let flags = word.strip_prefix('+').and_then(|rest| rest.strip_suffix('+'));
    let index = word.parse().ok().filter(|_| !word.starts_with('+'));
    (index.map(Kind::Index).or(hex.map(Kind::Hex)).or(flags.map(Kind::Flags)))
        .unwrap_or(Kind::Name(word))
}

pub fn unescape(text: &str) -> Cow<'_, str> {
    const ENTITIES: [(&str, &str); 5] =
        [("&lt;", "<"), ("&gt;", ">"), ("&quot;", "\""), ("&apos;", "'"), ("&amp;", "&")];
    if !text.contains('&') {
        return text.into();
    }
    ENTITIES.iter().fold(text.to_owned(), |text, (from, to)| text.replace(from, to)).into()
}
