//! TCT's `.ads` files: state 0 is initial, and the odd events are controllable.

use super::draft::Draft;
use super::source::{Fallible, Findings, Source, expected, malformed};
use crate::model::document::Document;

#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Section {
    Name,
    Size,
    Marked,
    Vocal,
    Transitions,
}

const HEADINGS: [(&str, Section); 4] = [
    ("state size", Section::Size),
    ("marker states", Section::Marked),
    ("vocal states", Section::Vocal),
    ("transitions", Section::Transitions),
];

pub fn read(source: Source<'_>, stem: &str, findings: &mut Findings) -> Fallible<Document> {
    let mut draft = Draft::new(source, stem);
    let mut section = Section::Name;
    let (mut size, mut all_marked) = (None, false);
    for line in source.lines() {
        let mut line = line.split('#').next().unwrap_or_default().trim_end();
        if let Some((next, rest)) = heading(line, section) {
            let span = source.span(line);
            if next <= section {
                return Err(malformed(span, "this heading is repeated or out of order"));
            } else if next > Section::Size && size.is_none() {
                let lacking =
                    if section == Section::Name { "`State size:`" } else { "the number of states" };
                return Err(malformed(span, format!("{lacking} is missing before this heading")));
            }
            (section, line) = (next, rest.trim_start());
        } else if section != Section::Name && line.ends_with(':') {
            let what = "one of the headings `Marker states:`, `Vocal states:` and `Transitions:`";
            return Err(expected(source.span(line), what, line));
        }
        let span = source.span(line);
        draft.make_room(0, span)?;
        let state = |word: &str| match source.number(word, "a state number")? {
            state if Some(state) < size => Ok(state),
            state => {
                let message =
                    format!("there is no state {state}: the size is {}", size.unwrap_or(0));
                Err(malformed(source.span(word), message))
            }
        };
        let words: Vec<&str> = line.split_whitespace().take(4).collect();
        match (section, words.as_slice()) {
            (Section::Name, _) | (_, []) => {}
            (Section::Size, [count]) if size.is_none() => {
                let count = source.number(count, "the number of states")?;
                draft.numbered_states(count, span)?;
                draft.automaton.initial = Vec::from_iter((count > 0).then_some(0));
                size = Some(count);
            }
            (Section::Size, _) => return Err(expected(span, "one number of states", line)),
            (Section::Marked, ["*"]) => all_marked = true,
            (Section::Marked, _) => {
                for word in line.split_whitespace() {
                    draft.automaton.states[state(word)?].marked = true;
                }
            }
            (Section::Vocal, [vocal, output]) => {
                state(vocal)?;
                source.number(output, "a vocal output")?;
                findings.set_aside(span, "the vocal outputs, which do not change the language");
            }
            (Section::Vocal, _) => return Err(expected(span, "a state and its output", line)),
            (Section::Transitions, [from, label, to]) => {
                let number = source.number(label, "an event number")?;
                let event = draft.event(itoa::Buffer::new().format(number), source.span(label));
                draft.events[event].controllable = Some(number % 2 == 1);
                draft.edge(state(from)?, event, state(to)?, span);
            }
            (Section::Transitions, _) => {
                return Err(expected(span, "a source, an event and a target", line));
            }
        }
    }
    if section != Section::Transitions {
        let what = if size.is_none() { "`State size:` and a number" } else { "`Transitions:`" };
        return Err(expected(source.end(), what, ""));
    }
    draft.automaton.states.iter_mut().for_each(|state| state.marked |= all_marked);
    Ok(draft.finish())
}

/// The section that a line begins, and the rest of the line. The colon may be left out, except
/// where the line could be the automaton's name.
fn heading(line: &str, current: Section) -> Option<(Section, &str)> {
    let (words, rest) = line.split_once(':').unwrap_or_else(|| {
        let number = || line.find(|it: char| it.is_ascii_digit() || it == '*');
        line.split_at(line.rfind(')').map(|at| at + 1).or_else(number).unwrap_or(line.len()))
    });
    let words = words.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
    let &(_, next) = HEADINGS.iter().find(|entry| words.starts_with(entry.0))?;
    (line.contains(':') || current != Section::Name || next != Section::Transitions)
        .then_some((next, rest))
}
