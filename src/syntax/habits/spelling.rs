//! Recognises one statement of another language, and writes it in ours.

use super::{Habit, Occurrence};
use crate::syntax::tree::TextRange;
use crate::syntax::{ATTRIBUTES, Lexeme, Token};

/// The other tools' words that start a statement, and ours.
const FIRST_WORDS: [(&str, &str); 7] = [
    ("accepting", "marked"),
    ("automaton", "plant"),
    ("blocked", "alphabet"),
    ("forbidden", "never"),
    ("foreach", "for"),
    ("requirement", "spec"),
    ("specification", "spec"),
];
const OPERATORS: [(&str, &str); 3] = [("mod", "%"), ("div", "/"), ("when", "if")];

/// Where a statement stands.
pub(super) enum Place {
    File,
    Automaton,
    State(String),
}

/// Some tokens in a row. Past their end, every word is empty.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub text: &'a str,
    pub all: &'a [Lexeme],
}

/// A habit, our spelling without the `;`, and whether that can stand in the statement's place.
type Spelled = (Habit, String, bool);

impl<'a> Words<'a> {
    pub fn word(self, at: usize) -> &'a str {
        self.all.get(at).map_or("", |it| it.range.of(self.text))
    }

    pub fn token(self, at: usize) -> Token {
        self.all.get(at).map_or(Token::Unknown, |it| it.token)
    }

    /// A name, or a keyword, which may be meant as one.
    pub fn is_word(self, at: usize) -> bool {
        self.word(at).starts_with(|c: char| c.is_alphabetic() || "_`".contains(c))
    }

    pub fn from(self, start: usize) -> Self {
        Self { all: &self.all[start.min(self.all.len())..], ..self }
    }

    pub fn to(self, end: usize) -> Self {
        Self { all: &self.all[..end.min(self.all.len())], ..self }
    }

    pub fn range(self) -> TextRange {
        self.all
            .first()
            .zip(self.all.last())
            .map_or(TextRange::default(), |(a, b)| a.range.to(b.range))
    }

    pub fn written(self) -> &'a str {
        self.range().of(self.text)
    }

    /// Where `word` follows an operand, which no name does.
    fn infix(self, word: &str) -> Option<usize> {
        let follows_operand = |at: usize| {
            self.token(at - 1).ends_operand() || self.token(at - 1) == Token::CloseBrace
        };
        (1..self.all.len()).find(|&at| self.word(at) == word && follows_operand(at))
    }

    /// Whether names and commas lead from `start` to a `}`.
    pub fn is_set_of_events(self, start: usize) -> bool {
        let length =
            (start..).take_while(|&at| self.is_word(at) || self.token(at) == Token::Comma).count();
        length > 0 && self.token(start + length) == Token::CloseBrace
    }

    /// Whether it begins with a condition or an event, as a requirement does after its name.
    pub fn is_bare_requirement(self) -> bool {
        let is_declaration = self.is_word(0)
            && self.is_word(1)
            && !["not", "needs", "disables", "and", "or"]
                .iter()
                .any(|&it| it == self.word(0) || it == self.word(1));
        !is_declaration
            && !["end", "location", "initial", "marked", "monitor", "alphabet", "never"]
                .contains(&self.word(0))
    }

    /// `number` tells apart the specs that have to be given a name.
    pub fn habit(self, place: &Place, opens_block: bool, number: usize) -> Option<Occurrence> {
        let statement = || {
            (self.events(place))
                .or_else(|| self.declaration())
                .or_else(|| self.requirement(place, number))
                .or_else(|| self.edge(place))
                .or_else(|| self.without_counterpart())
        };
        let whole = if opens_block { None } else { statement() };
        let (habit, written, fits) =
            whole.or_else(|| self.first_word()).or_else(|| self.operators())?;
        let is_block = written.ends_with('}');
        let closer = if opens_block {
            " { … }"
        } else if is_block || !fits && written.ends_with('…') {
            ""
        } else {
            ";"
        };
        let spelling = written.split_whitespace().collect::<Vec<_>>().join(" ") + closer;
        let mut range = self.range();
        // A block takes the place of the `;` too.
        range.end += u32::from(is_block && self.text[range.end as usize..].starts_with(';'));
        let edits = Vec::from_iter(fits.then_some((range, written)));
        Some(Occurrence { habit, range, spelling, edits })
    }

    /// `controllable a, b`
    fn events(self, place: &Place) -> Option<Spelled> {
        let is_attribute = |word: &str| ATTRIBUTES[..2].as_flattened().contains(&word);
        let leads = |&at: &usize| {
            (is_attribute(self.word(at)) || self.word(at) == "event") && self.is_word(at + 1)
        };
        let count = (0..).take_while(leads).count();
        let attributes: Vec<_> =
            (0..count).map(|at| self.word(at)).filter(|it| is_attribute(it)).collect();
        let written = format!("event {}: {}", self.from(count).written(), attributes.join(", "));
        let is_outside = matches!(place, Place::File);
        let habit = if is_outside { Habit::Event } else { Habit::LocalEvent };
        (!attributes.is_empty()).then_some((habit, written, is_outside))
    }

    /// `disc int[0..3] level = 0`, and likewise `input`, `const` and `alg`.
    fn declaration(self) -> Option<Spelled> {
        let keyword =
            ["disc", "var", "input", "const", "alg"].into_iter().find(|&it| it == self.word(0))?;
        let closer = (3..self.all.len()).find(|&at| self.token(at) == Token::CloseBracket);
        let range = closer.filter(|_| self.word(1) == "int" && self.token(2) == Token::OpenBracket);
        let at = range.map_or(2, |closer| closer + 1);
        (self.is_word(1) && self.is_word(at)).then_some(())?;
        let domain = match range {
            Some(closer) => self.to(closer).from(3).written(),
            None if self.word(1) == "int" => "0..MAX",
            None => self.word(1),
        };
        let (name, rest) = (self.word(at), self.from(at + 1));
        let value = match (rest.word(0), domain) {
            ("=", _) => Some(rest.from(1).expression()),
            ("in", _) if rest.word(1) == "any" => Some("any".into()),
            ("", "bool") => Some("false".into()),
            ("", _) if domain.starts_with("0..") => Some("0".into()),
            _ => None,
        };
        let is_one = rest.all.iter().all(|it| it.token != Token::Comma);
        let (fits, is_bounded) = (is_one && value.is_some(), domain != "0..MAX");
        let value = value.filter(|_| is_one).unwrap_or("…".into());
        Some(match keyword {
            "alg" => (Habit::Algebraic, format!("let {name} = {value}"), fits),
            "const" => (Habit::TypeFirst, format!("const {name} = {value}"), fits),
            "input" => (Habit::TypeFirst, format!("input {name}: {domain}"), is_one && is_bounded),
            _ => (Habit::TypeFirst, format!("var {name}: {domain} = {value}"), fits && is_bounded),
        })
    }

    /// `requirement start needs Door.shut`, `c disables e`, and `requirement invariant c`.
    fn requirement(self, place: &Place, number: usize) -> Option<Spelled> {
        let is_opening = |&at: &usize| {
            ["requirement", "plant", "invariant", "allow"].contains(&self.word(at))
                && (self.is_word(at + 1)
                    || matches!(self.token(at + 1), Token::OpenParen | Token::OpenBrace))
        };
        let count = (0..2).take_while(is_opening).count();
        let has_name = count > 0 && self.token(count + 1) == Token::Colon;
        let rest = self.from(count + if has_name { 2 } else { 0 });
        let events = |words: Self| words.written().trim_matches(['{', '}', ' ']);
        let says_invariant = self.word(0) != "allow"
            && (0..count).any(|at| ["requirement", "invariant"].contains(&self.word(at)));
        let (habit, rule) = if let Some(at) = rest.infix("needs") {
            (
                Habit::Requirement,
                format!("allow {} if {}", events(rest.to(at)), rest.from(at + 1).expression()),
            )
        } else if let Some(at) = rest.infix("disables") {
            (
                Habit::Requirement,
                format!("allow {} if {}", events(rest.from(at + 1)), rest.to(at).negation()),
            )
        } else if says_invariant
            && (self.word(0) != "plant" || rest.all.len() > 1 || rest.word(0).contains('.'))
        {
            (Habit::Invariant, format!("never {}", rest.negation()))
        } else {
            return None;
        };
        let role = if self.word(0) == "plant" { "plant" } else { "spec" };
        let name = if has_name { self.word(count).into() } else { format!("Rule{number}") };
        Some(match place {
            Place::File => (habit, format!("{role} {name} {{ {rule}; }}"), true),
            // In a plant, the rule would say what cannot happen, rather than what must not.
            Place::Automaton if self.word(0) == "requirement" => {
                (habit, format!("spec {name} {{ {rule}; }}"), false)
            }
            Place::Automaton => (habit, rule, true),
            Place::State(_) => (habit, rule, false),
        })
    }

    /// `edge start when ready do n := n + 1 goto busy`, or an edge of ours with some of those words.
    fn edge(self, place: &Place) -> Option<Spelled> {
        let has_keyword = self.word(0) == "edge" && self.is_word(1);
        let words = self.from(has_keyword.into());
        let (when, goto) = (words.infix("when"), words.infix("goto"));
        let arrow = words.all.iter().position(|it| it.token == Token::Arrow);
        (has_keyword || goto.is_some() || when.is_some() && arrow.is_some()).then_some(())?;
        let starts = [when.or_else(|| words.infix("if")), words.infix("do"), goto.or(arrow)];
        let next = |after: usize| {
            starts.into_iter().flatten().filter(|&at| at > after).min().unwrap_or(usize::MAX)
        };
        let [guard, updates, target] =
            starts.map(|start| start.map(|at| words.to(next(at)).from(at + 1)));
        let own = if let Place::State(name) = place { Some(name.as_str()) } else { None };
        let target = target.map(Self::written).or(own).unwrap_or("target");
        let mut written = format!("{} -> {target}", words.to(next(0)).written());
        written.extend(guard.map(|it| format!(" if {}", it.conjunction())));
        written.extend(updates.map(|it| format!(" do {}", it.rewritten(false))));
        Some((Habit::Edge, written, own.is_some()))
    }

    fn without_counterpart(self) -> Option<Spelled> {
        if self.word(0) == "monitor" && (self.all.len() == 1 || self.is_word(1)) {
            let event = if self.all.len() == 1 { "event" } else { self.word(1) };
            return Some((Habit::Monitor, format!("state s {{ {event} -> s; }}"), false));
        }
        let is_instance =
            self.token(1) == Token::Colon && self.is_word(2) && self.token(3) == Token::OpenParen;
        is_instance.then(|| {
            (Habit::Definition, format!("plant {}[i in 1..N] {{ … }}", self.word(2)), false)
        })
    }

    fn first_word(self) -> Option<Spelled> {
        let skipped = usize::from(self.word(1) == "automaton" && self.is_word(2));
        let doubled = (self.word(0) == "plant" && skipped > 0).then_some(("automaton", "plant"));
        let (theirs, ours) = FIRST_WORDS.into_iter().find(|it| it.0 == self.word(0)).or(doubled)?;
        let rest = self.from(1 + skipped);
        let rest = if ours == "never" {
            rest.written().replace(',', " or")
        } else {
            rest.written().into()
        };
        self.is_word(1).then(|| (Habit::Word(theirs), format!("{ours} {rest}"), true))
    }

    fn operators(self) -> Option<Spelled> {
        let is_prime = |at: usize| {
            self.word(at).starts_with('\'')
                && self.is_glued(at)
                && self.token(at - 1) == Token::Name
        };
        if let Some(at) = (1..self.all.len()).find(|&at| is_prime(at)) {
            return Some((Habit::NextValue, format!("… do {} := …", self.word(at - 1)), false));
        }
        let word =
            OPERATORS.into_iter().find(|it| self.infix(it.0).is_some()).map(|it| Habit::Word(it.0));
        let increment =
            (1..self.all.len()).find_map(|at| self.increment(at)).map(|_| Habit::Increment);
        Some((increment.or(word)?, self.rewritten(false), true))
    }

    fn is_glued(self, at: usize) -> bool {
        self.all.get(at).is_some_and(|it| it.range.start == self.all[at - 1].range.end)
    }

    /// What stands for `+=` or `++` at `at`, and likewise for `-`.
    fn increment(self, at: usize) -> Option<String> {
        let (name, sign) = (self.word(at.checked_sub(1)?), self.word(at));
        (["+", "-"].contains(&sign) && self.token(at - 1) == Token::Name && self.is_glued(at + 1))
            .then_some(())?;
        let space = if self.is_glued(at) { " " } else { "" };
        match self.word(at + 1) {
            "=" => Some(format!("{space}:= {name} {sign}")),
            next if next == sign && ["", ","].contains(&self.word(at + 2)) => {
                Some(format!("{space}:= {name} {sign} 1"))
            }
            _ => None,
        }
    }

    /// With our operators. In a condition, `=` compares.
    fn rewritten(self, is_condition: bool) -> String {
        let (mut written, mut copied, mut at) = (String::new(), self.range().start, 0);
        while at < self.all.len() {
            let follows_operand = at > 0 && self.token(at - 1).ends_operand();
            let operator =
                OPERATORS.into_iter().find(|it| follows_operand && it.0 == self.word(at));
            let (length, ours) = match (self.increment(at), operator, self.word(at)) {
                (Some(update), ..) => (2, update),
                (_, Some((_, ours)), _) => (1, ours.into()),
                (.., "<=") if self.word(at + 1) == ">" => (2, "==".into()),
                (.., "=") if is_condition => (1, "==".into()),
                (.., word) => (1, word.into()),
            };
            written += TextRange::new(copied, self.all[at].range.start).of(self.text);
            written += &ours;
            (copied, at) = (self.all[at + length - 1].range.end, at + length);
        }
        written
    }

    fn expression(self) -> String {
        self.rewritten(true)
    }

    /// CIF lists guards that must all hold.
    fn conjunction(self) -> String {
        let mut depth = 0;
        let parts = self.all.split(|it| {
            depth += i32::from(matches!(it.token, Token::OpenParen | Token::OpenBracket));
            depth -= i32::from(matches!(it.token, Token::CloseParen | Token::CloseBracket));
            depth == 0 && it.token == Token::Comma
        });
        let parts: Vec<_> = parts.map(|all| Self { all, ..self }.expression()).collect();
        if let [only] = &parts[..] { only.clone() } else { format!("({})", parts.join(") and (")) }
    }

    fn negation(self) -> String {
        let inner = self.from(2).to(self.all.len().saturating_sub(3));
        let has_no_brackets =
            inner.all.iter().all(|it| !matches!(it.token, Token::OpenParen | Token::CloseParen));
        match (self.word(0), self.all.len()) {
            ("not", 2) => self.word(1).into(),
            ("not", length)
                if self.word(1) == "(" && self.word(length - 1) == ")" && has_no_brackets =>
            {
                inner.expression()
            }
            (_, 1) => format!("not {}", self.word(0)),
            _ => format!("not ({})", self.conjunction()),
        }
    }
}
