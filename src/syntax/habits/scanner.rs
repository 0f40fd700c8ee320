//! Splits text into statements and blocks, ours and CIF's alike, and finds the habits in them.
//! Nothing that the grammar accepts is taken for one.

use super::spelling::{Place, Words};
use super::{Habit, Habits, Occurrence};
use crate::syntax::tree::TextRange;
use crate::syntax::{Lexeme, MAX_BLOCK_DEPTH, Token, line_end, tokens};

/// Nobody types more than this many words and symbols by hand.
const MOST_TOKENS: usize = 200_000;
const ROLES: [&str; 7] =
    ["plant", "spec", "requirement", "specification", "supervisor", "automaton", "group"];
const FLAGS: [&str; 4] = ["initial", "marked", "accepting", "forbidden"];
const FIRST_WORDS: [&str; 8] =
    ["edge", "location", "end", "controllable", "uncontrollable", "requirement", "disc", "alg"];

enum Frame {
    Braces,
    /// A block that CIF's `end` closes, with the index of its occurrence.
    Colon {
        occurrence: usize,
        is_group: bool,
    },
    State(OpenState),
}

struct OpenState {
    /// Up to and with its `{`, `:` or `;`.
    header: TextRange,
    name: String,
    is_location: bool,
    has_braces: bool,
    flags: Vec<&'static str>,
    /// The flags that are statements of their own, each with the space before it.
    flag_ranges: Vec<TextRange>,
    /// Of its last statement that is no flag.
    end: Option<u32>,
}

struct Scanner<'a> {
    text: &'a str,
    open: Vec<Frame>,
    /// How many requirements there have been.
    rules: usize,
    found: Habits,
}

pub(super) fn scan(text: &str) -> Habits {
    let all: Vec<Lexeme> =
        tokens(text).filter(|it| !it.token.is_trivia()).take(MOST_TOKENS).collect();
    let found = Habits { occurrences: Vec::new(), masks: Vec::new() };
    let (mut scanner, mut rest) =
        (Scanner { text, open: Vec::new(), rules: 0, found }, Words { text, all: &all });
    while !rest.all.is_empty() && scanner.open.len() <= MAX_BLOCK_DEPTH {
        rest = rest.from(scanner.take(rest));
    }
    scanner.close_location();
    scanner.found
}

/// How many of `rest` belong to its first statement, with a closing `;` or `{`.
fn statement_length(rest: Words) -> usize {
    let mut in_set = false;
    for at in 1..=rest.all.len() {
        let (last, next) = (rest.token(at - 1), rest.all.get(at));
        let opens_set =
            at > 1 && ["requirement", "invariant", "disables"].contains(&rest.word(at - 2));
        // CIF puts a set of events in braces.
        in_set |= last == Token::OpenBrace && opens_set && rest.is_set_of_events(at);
        in_set &= last != Token::CloseBrace;
        let begins_another = |next: &Lexeme| {
            let is_first =
                next.token.statement_word().is_some() || FIRST_WORDS.contains(&rest.word(at));
            next.token == Token::CloseBrace || next.starts_line && last.ends_operand() && is_first
        };
        if !in_set
            && (matches!(last, Token::Semicolon | Token::OpenBrace)
                || next.is_some_and(begins_another))
        {
            return at;
        }
    }
    rest.all.len()
}

/// The length of a header such as `plant automaton Press:` or `location idle:`, with its colon.
fn header_length(rest: Words) -> Option<usize> {
    let is_state = ["location", "state"].contains(&rest.word(0));
    (is_state || ROLES.contains(&rest.word(0))).then_some(())?;
    let mut depth = 0;
    for at in 1..rest.all.len().min(200) {
        match rest.token(at) {
            Token::OpenParen | Token::OpenBracket => depth += 1,
            Token::CloseParen | Token::CloseBracket => depth -= 1,
            _ if depth > 0 || rest.is_word(at) && rest.word(at) != "invariant" => {}
            // A requirement with a name has its colon too.
            Token::Colon if !is_state && rest.from(at + 1).is_bare_requirement() => return None,
            Token::Colon if is_state || at > 1 => return Some(at + 1),
            _ => return None,
        }
    }
    None
}

impl Scanner<'_> {
    /// Reads the start of `rest`, and says how much.
    fn take(&mut self, rest: Words) -> usize {
        let is_colon = |frame: &Frame| matches!(frame, Frame::Colon { .. });
        let starts_edge = matches!(rest.token(1), Token::Arrow | Token::Comma | Token::OpenBracket);
        let is_end = rest.word(0) == "end" && !starts_edge && self.open.iter().any(is_colon);
        if is_end || rest.token(0) == Token::CloseBrace {
            self.close(rest.all[0].range, is_end);
            return 1;
        }
        let header = header_length(rest);
        let words = rest.to(header.unwrap_or_else(|| statement_length(rest)));
        if let Some(state) = self.state(words) {
            self.open_state(state, words);
        } else if header.is_some() {
            self.open_block(words);
        } else {
            self.statement(words);
        }
        words.all.len()
    }

    fn close(&mut self, range: TextRange, is_end: bool) {
        self.close_location();
        match self.open.pop() {
            Some(Frame::State(state)) => self.close_state(state),
            Some(Frame::Colon { occurrence, is_group }) if is_end || is_group => {
                self.found.masks.push((range, if is_group { "" } else { "}" }, ""));
                let edits = &mut self.found.occurrences[occurrence].edits;
                edits.extend((!edits.is_empty()).then(|| (range, "}".into())));
            }
            _ => {}
        }
    }

    fn open_block(&mut self, header: Words) {
        self.close_location();
        let is_definition = (1..3).any(|at| header.word(at) == "def" && header.is_word(at + 1));
        let skipped = (1..3).take_while(|&at| {
            ["automaton", "def"].contains(&header.word(at)) && header.is_word(at + 1)
        });
        let name = header.from(1 + skipped.count());
        let role = match header.word(0) {
            "plant" | "automaton" | "group" => "plant",
            "supervisor" => "controller",
            _ => "spec",
        };
        let (range, is_group) = (header.range(), header.word(0) == "group");
        let opening = format!("{role} {} {{", name.to(name.all.len() - 1).written());
        let (habit, spelling, edits) = match (is_definition, is_group) {
            (true, _) => (
                Habit::Definition,
                format!("{role} {}[i in 1..N] {{ … }}", name.word(0)),
                Vec::new(),
            ),
            (_, true) => (Habit::Group, format!("plant {}.Name {{ … }}", name.word(0)), Vec::new()),
            _ => (Habit::Block, format!("{opening} … }}"), vec![(range, opening)]),
        };
        self.found.masks.push(if is_group { (range, "", "") } else { (range, "spec _", "{") });
        self.open.push(Frame::Colon { occurrence: self.found.occurrences.len(), is_group });
        self.found.occurrences.push(Occurrence { habit, range, spelling, edits });
    }

    /// Reads `words` as the header of a state, with any flags before and after its name.
    fn state(&self, words: Words) -> Option<OpenState> {
        let closer = words.token(words.all.len() - 1);
        matches!(closer, Token::OpenBrace | Token::Colon | Token::Semicolon).then_some(())?;
        let flag = |at: usize| FLAGS.into_iter().find(|&flag| flag == words.word(at));
        let (keyword, last) =
            ((0..).take_while(|&at| flag(at).is_some()).count(), words.all.len() - 1);
        let is_nameless = keyword + 1 == last && closer == Token::Colon;
        (["state", "location"].contains(&words.word(keyword))
            && (words.is_word(keyword + 1) || is_nameless))
            .then_some(())?;
        let after = (keyword + 2..last).rev().take_while(|&at| flag(at).is_some()).count();
        let name = words.to(last - after).from(keyword + 1);
        (name.all.len() <= 1 || name.token(1) == Token::OpenBracket).then_some(())?;
        Some(OpenState {
            header: words.range(),
            name: if is_nameless { "only" } else { name.written() }.into(),
            is_location: words.word(keyword) == "location" || closer == Token::Colon,
            has_braces: closer == Token::OpenBrace,
            flags: (0..keyword).chain(last - after..last).filter_map(flag).collect(),
            flag_ranges: Vec::new(),
            end: None,
        })
    }

    fn open_state(&mut self, state: OpenState, header: Words) {
        self.close_location();
        if state.is_location || !state.flags.is_empty() {
            self.found.masks.push(if state.has_braces {
                (state.header, "state _", "{")
            } else {
                (state.header, "", "")
            });
        }
        match header.token(header.all.len() - 1) {
            Token::Semicolon => self.close_state(state),
            _ => self.open.push(Frame::State(state)),
        }
    }

    /// Whatever follows a location's statements ends it.
    fn close_location(&mut self) {
        let is_location = |frame: &mut Frame| matches!(frame, Frame::State(it) if !it.has_braces);
        if let Some(Frame::State(state)) = self.open.pop_if(is_location) {
            self.close_state(state);
        }
    }

    fn close_state(
        &mut self,
        OpenState { header, name, is_location, has_braces, flags, flag_ranges, end }: OpenState,
    ) {
        if !is_location && flags.is_empty() {
            return;
        }
        let line =
            self.text[..header.start as usize].rsplit(['\n', '\r']).next().unwrap_or_default();
        let next_line = if line.trim().is_empty() {
            format!("{}{line}", line_end(self.text))
        } else {
            " ".into()
        };
        let statement = |&flag: &&str| match flag {
            "accepting" => format!("marked {name};"),
            "forbidden" => format!("never {name};"),
            flag => format!("{flag} {name};"),
        };
        let mut lines: Vec<_> = flags.iter().map(statement).collect();
        let has_body = has_braces || end.is_some();
        lines.push(format!("state {name}{}", if has_body { " {" } else { ";" }));
        let spelling = lines.join(" ") + if has_body { " … }" } else { "" };
        let mut edits = vec![(header, lines.join(&next_line))];
        edits.extend(flag_ranges.iter().map(|&range| (range, String::new())));
        if let Some(end) = end.filter(|_| !has_braces) {
            let is_one_line =
                !TextRange::new(header.start, end).of(self.text).contains(['\n', '\r']);
            edits.push((
                TextRange::new(end, end),
                format!("{}}}", if is_one_line { " " } else { &next_line }),
            ));
        }
        let habit = if is_location { Habit::Location } else { Habit::StateFlags };
        let range = flag_ranges.first().filter(|_| !is_location).map_or(header, |flag| {
            TextRange::new(flag.end - flag.of(self.text).trim_start().len() as u32, flag.end)
        });
        self.found.occurrences.push(Occurrence { habit, range, spelling, edits });
    }

    fn statement(&mut self, whole: Words) {
        let (range, closer) = (whole.range(), whole.token(whole.all.len() - 1));
        let is_closed = matches!(closer, Token::Semicolon | Token::OpenBrace);
        let words = whole.to(whole.all.len() - usize::from(is_closed));
        let is_outside =
            self.open.iter().all(|it| matches!(it, Frame::Colon { is_group: true, .. }));
        let mut place = if is_outside { Place::File } else { Place::Automaton };
        let mut is_in_location = false;
        if let Some(Frame::State(state)) = self.open.last_mut() {
            let flag = FLAGS.into_iter().find(|&flag| flag == words.written());
            if let Some(flag) = flag.filter(|_| closer == Token::Semicolon) {
                let start = self.text[..range.start as usize].trim_end_matches([' ', '\t']).len();
                let ends_line = self.text[range.end as usize..]
                    .trim_start_matches([' ', '\t'])
                    .starts_with(['\n', '\r']);
                let line_start =
                    self.text[..start].strip_suffix(line_end(self.text)).filter(|_| ends_line);
                let start = (line_start.map_or(start, str::len) as u32)
                    .max(state.flag_ranges.last().map_or(0, |it| it.end));
                state.flags.push(flag);
                state.flag_ranges.push(TextRange::new(start, range.end));
                return self.found.masks.push((range, "", ""));
            }
            state.end = Some(range.end);
            (place, is_in_location) = (Place::State(state.name.clone()), !state.has_braces);
        }
        let number = self.rules + 1;
        let opens_block = closer == Token::OpenBrace;
        match words.habit(&place, opens_block, number) {
            Some(occurrence) => {
                self.rules +=
                    usize::from(matches!(occurrence.habit, Habit::Requirement | Habit::Invariant));
                self.found.masks.push(match (opens_block, occurrence.habit) {
                    (false, _) => (range, "", ""),
                    (true, Habit::Word("foreach")) => (words.all[0].range, "for", ""),
                    (true, _) => (range, "spec _", "{"),
                });
                self.found.occurrences.push(occurrence);
            }
            // With its header masked, it would seem out of place.
            None if is_in_location && !opens_block => self.found.masks.push((range, "", "")),
            None => {}
        }
        self.open.extend(opens_block.then_some(Frame::Braces));
    }
}
