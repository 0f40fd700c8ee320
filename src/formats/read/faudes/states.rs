//! A generator's states. Each has an index, and may have a name: `1` and `"1"` can differ.

use super::Reader;
use super::tokens::{Kind, Token, unescape};
use crate::diagnostics::Span;
use crate::formats::read::source::{Fallible, malformed, too_complex, unsupported};
use crate::syntax::normalise;

type Action<'a> = fn(&mut Reader<'a>, usize, Span) -> Fallible<()>;

impl<'a> Reader<'a> {
    pub(super) fn declare_states(&mut self, tag: &str) -> Fallible<()> {
        self.states.is_declared = true;
        while let Some(token) = self.inside(tag)? {
            let span = self.span(token);
            match token.kind {
                Kind::Index(index) => _ = self.add_state(index, "", span)?,
                Kind::Name(name) => {
                    let position = self.draft.automaton.states.len() + 1;
                    let (name, index) = match name.split_once('#') {
                        Some((name, index)) => (name, self.source.number(index, "a state index")?),
                        None => (name, position),
                    };
                    self.add_state(index as u32, name, span)?;
                }
                Kind::Open { tag: "Consecutive", .. } => {
                    let (first, last) = self.range(token)?;
                    self.draft.make_room((last - first) as usize + 1, span)?;
                    for index in first..=last {
                        self.add_state(index, "", span)?;
                    }
                }
                Kind::Open { tag: "State", .. } => self.state_element(token)?,
                _ => self.attribute(token)?,
            }
        }
        Ok(())
    }

    fn state_element(&mut self, element: Token<'a>) -> Fallible<()> {
        let index = match element.attribute("id") {
            Some(id) => self.source.number(id, "a state index")? as u32,
            None => self.states.largest_index.saturating_add(1),
        };
        let name = element.attribute("name").unwrap_or_default();
        let state = self.add_state(index, name, self.span(element))?;
        while let Some(token) = self.inside("State")? {
            match token.kind {
                Kind::Open { tag: tag @ ("Initial" | "Marked"), .. } => {
                    let action = if tag == "Initial" { Self::make_initial } else { Self::mark };
                    action(self, state, self.span(token))?;
                    self.attributes_of(tag)?;
                }
                _ => self.attribute(token)?,
            }
        }
        Ok(())
    }

    pub(super) fn state_set(&mut self, tag: &str, action: Action<'a>) -> Fallible<()> {
        while let Some(token) = self.inside(tag)? {
            let span = self.span(token);
            let apply = |reader: &mut Self, token| {
                let missing = || malformed(span, "this is not among the generator's states");
                action(reader, reader.find_state(token)?.ok_or_else(missing)?, span)
            };
            match token.kind {
                Kind::Open { tag: "Consecutive", .. } => {
                    let (first, last) = self.range(token)?;
                    for index in first..=last {
                        apply(self, Token { kind: Kind::Index(index), ..token })?;
                    }
                    self.states.covered += (last - first) as usize;
                    if self.states.covered > 4 * self.states.by_index.len() {
                        return Err(too_complex(span, "the ranges list the states over and over"));
                    }
                }
                Kind::Open { tag: "State", .. } => {
                    let state = match token.attribute("name") {
                        Some(name) => Token { kind: Kind::Name(name), text: name },
                        None => self.index(token, "id")?,
                    };
                    apply(self, state)?;
                    self.attributes_of("State")?;
                }
                Kind::Index(_) | Kind::Name(_) => apply(self, token)?,
                _ => self.attribute(token)?,
            }
        }
        Ok(())
    }

    pub(super) fn make_initial(&mut self, state: usize, span: Span) -> Fallible<()> {
        let before = std::mem::replace(&mut self.draft.automaton.initial, vec![state]);
        if before.iter().any(|&other| other != state) {
            return Err(unsupported(span, "nondeterminism (a second initial state)"));
        }
        Ok(())
    }

    pub(super) fn mark(&mut self, state: usize, _: Span) -> Fallible<()> {
        self.draft.automaton.states[state].marked = true;
        Ok(())
    }

    /// A transition declares the states that it is the first to name.
    pub(super) fn state_on_edge(&mut self, token: Token<'a>) -> Fallible<usize> {
        if let Some(state) = self.find_state(token)? {
            return Ok(state);
        }
        let span = self.span(token);
        if self.states.is_declared {
            self.findings
                .doubt(span, "states that only transitions name, like this one, are added");
        }
        match token.kind {
            Kind::Index(index) => self.add_state(index, "", span),
            Kind::Name(name) if !name.is_empty() => {
                self.add_state(self.states.largest_index.saturating_add(1), name, span)
            }
            _ => Err(self.expected("a state", token)),
        }
    }

    /// A state with no name is called by its index, or `#5` if another state is named `5`.
    pub(super) fn name_anonymous_states(&mut self) {
        for (index, &state) in &self.states.by_index {
            let name = &mut self.draft.automaton.states[state].name;
            if name.is_empty() {
                *name = index.to_string();
                while self.states.by_name.contains_key(name) {
                    name.insert(0, '#');
                }
            }
        }
    }

    fn find_state(&self, token: Token<'a>) -> Fallible<Option<usize>> {
        match token.kind {
            Kind::Index(index) => Ok(self.states.by_index.get(&index).copied()),
            Kind::Name(name) => Ok(self.states.by_name.get(&*normalise(&unescape(name))).copied()),
            _ => Err(self.expected("a state", token)),
        }
    }

    fn add_state(&mut self, index: u32, name: &str, span: Span) -> Fallible<usize> {
        let name = normalise(&unescape(name)).into_owned();
        let state = self.draft.state(name.clone(), span);
        self.states.largest_index = self.states.largest_index.max(index);
        if self.states.by_index.insert(index, state).is_some() {
            return Err(malformed(span, format!("two states have the index {index}")));
        }
        if !name.is_empty() && self.states.by_name.insert(name, state).is_some() {
            return Err(malformed(span, "two states have this name"));
        }
        Ok(state)
    }

    fn range(&mut self, open: Token<'a>) -> Fallible<(u32, u32)> {
        let (first, last) = if open.attribute("from").is_some() {
            (self.index(open, "from")?, self.index(open, "to")?)
        } else {
            (self.tokens.take()?, self.tokens.take()?)
        };
        match (first.kind, last.kind) {
            (Kind::Index(first), Kind::Index(last))
                if first <= last && self.inside("Consecutive")?.is_none() =>
            {
                Ok((first, last))
            }
            _ => Err(malformed(self.span(open), "a range needs its first and its last index")),
        }
    }
}
