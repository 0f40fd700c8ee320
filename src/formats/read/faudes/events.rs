//! A generator's alphabet and the flags of its events.

use super::Reader;
use super::tokens::{Kind, Token, unescape};
use crate::formats::read::source::Fallible;

const CONTROLLABLE_BIT: u32 = 1;
const OBSERVABLE_BIT: u32 = 2;
const FLAG_TAGS: [&str; 4] = ["Controllable", "Observable", "HighLevel", "LowLevel"];

impl<'a> Reader<'a> {
    pub(super) fn alphabet(&mut self, tag: &str) -> Fallible<()> {
        self.has_alphabet = true;
        let mut last = None;
        while let Some(token) = self.inside(tag)? {
            match (token.kind, last) {
                (Kind::Name(name), _) => last = Some(self.event(name, token)?),
                (Kind::Open { tag: "Event", .. }, _) => {
                    let event = self.event(self.required(token, "name")?, token)?;
                    while let Some(token) = self.inside("Event")? {
                        self.event_attribute(event, token)?;
                    }
                }
                (Kind::Index(_), _) | (_, None) => {
                    return Err(self.expected("an event name", token));
                }
                (_, Some(event)) => self.event_attribute(event, token)?,
            }
        }
        // Events are high-level by default, which says something only if the file has levels. Likewise
        // for control, so that no other file quietly makes such an event controllable.
        let events = &mut self.draft.events;
        let high = events.iter().any(|it| it.high.is_some()).then_some(true);
        let controllable = events.iter().any(|it| it.controllable.is_some()).then_some(false);
        for event in events {
            (event.high, event.controllable) =
                (event.high.or(high), event.controllable.or(controllable));
        }
        Ok(())
    }

    /// A `<Controllable>` or `<Observable>` list of an early release.
    pub(super) fn event_list(&mut self, tag: &str) -> Fallible<()> {
        let mut listed = vec![false; self.draft.events.len()];
        while let Some(token) = self.inside(tag)? {
            let Kind::Name(name) = token.kind else {
                return Err(self.expected("an event name", token));
            };
            let span = self.span(token);
            match self.draft.find_event(&unescape(name)) {
                Some(event) => listed[event] = true,
                None => self.findings.doubt(span, format!("`{name}` is not in the alphabet")),
            }
        }
        for (event, listed) in self.draft.events.iter_mut().zip(listed) {
            match (tag, listed) {
                ("Controllable", _) => event.controllable = Some(listed),
                ("Observable", false) => event.observable = Some(false),
                _ => {}
            }
        }
        Ok(())
    }

    pub(super) fn event_on_edge(&mut self, token: Token<'a>) -> Fallible<usize> {
        let Kind::Name(name) = token.kind else {
            return Err(self.expected("an event name", token));
        };
        if let Some(event) = self.draft.find_event(&unescape(name)) {
            return Ok(event);
        }
        if self.has_alphabet {
            self.findings.doubt(self.span(token), format!("`{name}` is added to the alphabet"));
        }
        self.event(name, token)
    }

    fn event(&mut self, name: &'a str, token: Token<'a>) -> Fallible<usize> {
        if name.is_empty() {
            return Err(self.expected("an event name", token));
        }
        Ok(self.draft.event(&unescape(name), self.source.span(name)))
    }

    fn event_attribute(&mut self, event: usize, token: Token<'a>) -> Fallible<()> {
        match token.kind {
            Kind::Flags(letters) => {
                for letter in letters.chars() {
                    self.flag(event, letter.to_ascii_uppercase(), letter.is_uppercase(), token);
                }
            }
            Kind::Hex(bits) => self.flag_bits(event, bits, token),
            Kind::Open { tag: "Flags", .. } => {
                let value = self.required(token, "value")?;
                let hex = value.strip_prefix("0x");
                let bits = hex.map_or(value.parse(), |hex| u32::from_str_radix(hex, 16));
                self.flag_bits(event, bits.map_err(|_| self.expected("a number", token))?, token);
                self.attributes_of("Flags")?;
            }
            Kind::Open { tag, .. } if FLAG_TAGS.contains(&tag) => {
                let set = !matches!(token.attribute("value"), Some("false" | "False" | "0"));
                match tag {
                    "Controllable" => self.flag(event, 'C', set, token),
                    "Observable" => self.flag(event, 'O', set, token),
                    _ => self.flag(event, 'A', set == (tag == "HighLevel"), token),
                }
                self.attributes_of(tag)?;
            }
            _ => self.attribute(token)?,
        }
        Ok(())
    }

    fn flag(&mut self, event: usize, letter: char, set: bool, token: Token<'a>) {
        let span = self.span(token);
        let event = &mut self.draft.events[event];
        match letter {
            'C' => event.controllable = Some(set),
            'O' => event.observable = Some(set),
            'A' => event.high = Some(set),
            _ if set => self.findings.set_aside(span, format!("the event flag `{letter}`")),
            _ => {}
        }
    }

    /// Releases differ on what the other bits mean.
    fn flag_bits(&mut self, event: usize, bits: u32, token: Token<'a>) {
        self.flag(event, 'C', bits & CONTROLLABLE_BIT != 0, token);
        self.flag(event, 'O', bits & OBSERVABLE_BIT != 0, token);
        if bits & !(CONTROLLABLE_BIT | OBSERVABLE_BIT) != 0 {
            let what = "the flag bits besides controllable and observable";
            self.findings.set_aside(self.span(token), what);
        }
    }
}
