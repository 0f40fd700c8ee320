//! libFAUDES generators, in the token style, its short form, and the XML style.

mod events;
mod states;
mod tokens;

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::problem::report_if_no_start;
use super::source::{Fallible, Findings, Source, expected, unsupported};
use crate::diagnostics::{Diagnostic, Span};
use crate::model::document::Document;
use tokens::{Kind, Token, Tokens};

/// Sections of libFAUDES's plug-ins that change what the generator means.
const EXTENSIONS: [(&str, &str); 7] = [
    ("Clocks", "time"),
    ("Timing", "time"),
    ("Invariant", "time"),
    ("Stochastic", "a probability"),
    ("Colors", "coloured marking"),
    ("Priority", "an event priority"),
    ("RabinAcceptance", "Rabin acceptance"),
];

pub fn read(source: Source<'_>, stem: &str, findings: &mut Findings) -> Fallible<Document> {
    let mut reader = Reader {
        source,
        tokens: Tokens::new(source)?,
        draft: Draft::new(source, stem),
        states: StateTable::default(),
        has_alphabet: false,
        findings,
    };
    reader.file()?;
    Ok(reader.draft.finish())
}

struct Reader<'a> {
    source: Source<'a>,
    tokens: Tokens<'a>,
    draft: Draft,
    states: StateTable,
    has_alphabet: bool,
    findings: &'a mut Findings,
}

#[derive(Default)]
struct StateTable {
    by_index: FxHashMap<u32, usize>,
    by_name: FxHashMap<String, usize>,
    largest_index: u32,
    is_declared: bool,
    /// How many states the ranges of the initial and marked sets have covered.
    covered: usize,
}

impl<'a> Reader<'a> {
    /// Early releases wrapped the generator, and listed the events' attributes after it.
    fn file(&mut self) -> Fallible<()> {
        let mut token = self.tokens.take()?;
        if matches!(token.kind, Kind::Open { tag: "cGenerator" | "aGenerator", .. }) {
            token = self.tokens.take()?;
        }
        match token.kind {
            Kind::Open { tag: tag @ ("Generator" | "System"), .. } => self.generator(tag)?,
            Kind::Open { tag, .. } if tag.ends_with("Vector") => return Err(self.several(token)),
            _ => return Err(self.expected("`<Generator>`", token)),
        }
        loop {
            let token = self.tokens.take()?;
            match token.kind {
                Kind::End => return Ok(()),
                Kind::Close("cGenerator" | "aGenerator" | "EventAttributes") => {}
                Kind::Open { tag: "EventAttributes", .. }
                    if matches!(self.tokens.next.kind, Kind::Open { .. }) => {}
                Kind::Open { tag: "Generator", .. } => return Err(self.several(token)),
                Kind::Open { tag: tag @ ("Controllable" | "Observable"), .. } => {
                    self.event_list(tag)?;
                }
                Kind::Open { .. } => self.other_section(token)?,
                _ => self.findings.set_aside(self.span(token), "the text after the generator"),
            }
        }
    }

    fn generator(&mut self, tag: &str) -> Fallible<()> {
        // Its own name is often a stale copy or a formula, so the file's name is used.
        if matches!(self.tokens.next.kind, Kind::Name(_) | Kind::Index(_)) {
            self.tokens.take()?;
        }
        while let Some(token) = self.inside(tag)? {
            let Kind::Open { tag, .. } = token.kind else {
                return Err(self.expected("a section, such as `<TransRel>`", token));
            };
            match tag {
                "Alphabet" | "A" => self.alphabet(tag)?,
                "States" | "S" | "StateSet" => self.declare_states(tag)?,
                "TransRel" | "T" | "TransitionRelation" => self.transitions(tag)?,
                "InitStates" | "I" => self.state_set(tag, Self::make_initial)?,
                "MarkedStates" | "M" => self.state_set(tag, Self::mark)?,
                _ => self.other_section(token)?,
            }
        }
        self.name_anonymous_states();
        report_if_no_start(&self.draft.automaton, self.findings);
        Ok(())
    }

    fn transitions(&mut self, tag: &str) -> Fallible<()> {
        while let Some(first) = self.inside(tag)? {
            let (from, event, to, last) = match first.kind {
                Kind::Open { tag: "Transition", .. } => {
                    let event = self.required(first, "event")?;
                    let event = Token { kind: Kind::Name(event), text: event };
                    let ends = (self.index(first, "x1")?, self.index(first, "x2")?);
                    self.attributes_of("Transition")?;
                    (ends.0, event, ends.1, first)
                }
                Kind::Open { .. } | Kind::Flags(_) | Kind::Hex(_) => {
                    self.attribute(first)?;
                    continue;
                }
                _ => {
                    let (event, to) = (self.tokens.take()?, self.tokens.take()?);
                    (first, event, to, to)
                }
            };
            let from = self.state_on_edge(from)?;
            let event = self.event_on_edge(event)?;
            let to = self.state_on_edge(to)?;
            self.draft.edge(from, event, to, Span { end: self.span(last).end, ..self.span(first) });
        }
        Ok(())
    }

    /// The next token of a section, or `None` at its end.
    fn inside(&mut self, tag: &str) -> Fallible<Option<Token<'a>>> {
        let token = self.tokens.take()?;
        self.draft.make_room(0, self.source.span(token.text))?;
        match token.kind {
            Kind::Close(closed) if closed == tag => Ok(None),
            Kind::Close(_) | Kind::End => Err(self.expected(&format!("`</{tag}>`"), token)),
            _ => Ok(Some(token)),
        }
    }

    fn attributes_of(&mut self, tag: &str) -> Fallible<()> {
        while let Some(token) = self.inside(tag)? {
            self.attribute(token)?;
        }
        Ok(())
    }

    /// An attribute that means nothing to synthesis, unless it is one of the [`EXTENSIONS`].
    fn attribute(&mut self, token: Token<'a>) -> Fallible<()> {
        if matches!(token.kind, Kind::Open { .. }) {
            return self.other_section(token);
        }
        self.findings.set_aside(self.span(token), format!("the attribute `{}`", token.text));
        Ok(())
    }

    fn other_section(&mut self, first: Token<'a>) -> Fallible<()> {
        let (mut token, mut depth) = (first, 0);
        loop {
            match token.kind {
                Kind::Open { tag, .. } => {
                    if let Some((_, what)) = EXTENSIONS.iter().find(|entry| entry.0 == tag) {
                        return Err(unsupported(self.span(token), format!("{what} (`<{tag}>`)")));
                    } else if depth == 0 {
                        self.findings.set_aside(self.span(token), format!("the section `<{tag}>`"));
                    }
                    depth += 1;
                }
                Kind::Close(_) if depth == 1 => return Ok(()),
                Kind::Close(_) => depth -= 1,
                Kind::End => {
                    return Err(self.expected(&format!("the end of `{}`", first.text), token));
                }
                _ => {}
            }
            token = self.tokens.take()?;
        }
    }

    fn required(&self, tag: Token<'a>, attribute: &str) -> Fallible<&'a str> {
        let missing = || self.expected(&format!("the attribute `{attribute}`"), tag);
        tag.attribute(attribute).ok_or_else(missing)
    }

    /// A tag's attribute as the token that the older style has in its place.
    fn index(&self, tag: Token<'a>, attribute: &str) -> Fallible<Token<'a>> {
        let text = self.required(tag, attribute)?;
        Ok(Token { kind: Kind::Index(self.source.number(text, "a state index")? as u32), text })
    }

    fn span(&self, token: Token<'_>) -> Span {
        if token.kind == Kind::End { self.source.end() } else { self.source.span(token.text) }
    }

    fn expected(&self, what: &str, found: Token<'_>) -> Box<Diagnostic> {
        expected(self.span(found), what, found.text)
    }

    fn several(&self, token: Token<'_>) -> Box<Diagnostic> {
        unsupported(self.span(token), "more than one generator in a file")
    }
}
