//! `.fsm` files of DESUMA and MDESops: a count, then each state with its edges. The first state
//! is initial.

use rustc_hash::FxHashMap;

use super::draft::Draft;
use super::source::{Fallible, Findings, Source, expected, malformed, unsupported};
use crate::formats::FSM_EMPTY_EVENT;
use crate::model::document::Document;
use crate::syntax::normalise;

pub fn read(source: Source<'_>, stem: &str, findings: &mut Findings) -> Fallible<Document> {
    let mut lines = source.lines();
    let count = lines.next().ok_or_else(|| expected(source.end(), "the number of states", ""))?;
    let declared = source.number(count, "the number of states")?;
    let mut reader = Reader { source, draft: Draft::new(source, stem), findings };
    let mut states = FxHashMap::default();
    // A target may be declared further down.
    let mut targets = Vec::new();

    while let Some(line) = lines.next().filter(|&line| line != "EVENTS") {
        let [name, marked @ ("0" | "1"), edges] = fields(line, 3)[..] else {
            let what = "a state, 0 or 1 for its marking, and its number of transitions";
            return Err(expected(source.span(line), what, line));
        };
        reader.draft.make_room(1, source.span(name))?;
        let state = reader.draft.state(tidy(name), source.span(name));
        reader.draft.automaton.states[state].marked = marked == "1";
        if states.insert(tidy(name), state).is_some() {
            let message = format!("the state `{name}` is listed twice");
            return Err(malformed(source.span(name), message));
        }
        for _ in 0..source.number(edges, "the number of transitions")? {
            let what = || format!("one of the {edges} transitions of `{name}`");
            let line = lines.next().ok_or_else(|| expected(source.end(), &what(), ""))?;
            let [event, target, ref flags @ ..] = fields(line, 4)[..] else {
                return Err(expected(source.span(line), &what(), line));
            };
            let event = reader.event(event, flags)?;
            reader.draft.edge(state, event, 0, source.span(line));
            targets.push(target);
        }
    }
    for line in lines {
        let fields = fields(line, 3);
        reader.event(fields[0], &fields[1..])?;
    }

    let Reader { mut draft, .. } = reader;
    for (edge, target) in draft.automaton.edges.iter_mut().zip(targets) {
        let unlisted = || malformed(source.span(target), format!("there is no state `{target}`"));
        edge.target = *states.get(&tidy(target)).ok_or_else(unlisted)?;
    }
    if states.len() != declared {
        let message = format!("the file announces {declared} states and lists {}", states.len());
        findings.doubt(source.span(count), message);
    }
    draft.automaton.initial = Vec::from_iter((!states.is_empty()).then_some(0));
    Ok(draft.finish())
}

struct Reader<'a> {
    source: Source<'a>,
    draft: Draft,
    findings: &'a mut Findings,
}

impl Reader<'_> {
    /// An event is controllable and observable unless some line says otherwise.
    fn event(&mut self, name: &str, flags: &[&str]) -> Fallible<usize> {
        let span = self.source.span(name);
        self.draft.make_room(0, span)?;
        if name == FSM_EMPTY_EVENT {
            return Err(unsupported(span, "a transition without an event"));
        }
        let (mut controllable, mut observable) = (None, None);
        for &flag in flags {
            let span = self.source.span(flag);
            match flag.to_ascii_lowercase().as_str() {
                known @ ("c" | "uc") if controllable.is_none() => controllable = Some(known == "c"),
                known @ ("o" | "uo") if observable.is_none() => observable = Some(known == "o"),
                "0" if controllable.is_some() && observable.is_none() => {
                    let message = "the digit `0` is read as the letter `o`, observable";
                    self.findings.doubt(span, message);
                    observable = Some(true);
                }
                number if observable.is_some() && number.parse::<f64>().is_ok() => {
                    return Err(unsupported(span, "a probability"));
                }
                _ => return Err(expected(span, "`c` or `uc`, then `o` or `uo`", flag)),
            }
        }
        let event = self.draft.event(&tidy(name), span);
        let declaration = &mut self.draft.events[event];
        for (known, said, what) in [
            (&mut declaration.controllable, controllable, "controllable"),
            (&mut declaration.observable, observable, "observable"),
        ] {
            if known.zip(said).is_some_and(|(known, said)| known != said) {
                let message =
                    format!("`{name}` is both {what} and un{what}; it is read as un{what}");
                self.findings.doubt(span, message);
            }
            *known = Some(known.unwrap_or(true) && said.unwrap_or(true));
        }
        Ok(event)
    }
}

/// Names may hold spaces only on a line whose tabs alone give the `usual` number of fields.
fn fields(line: &str, usual: usize) -> Vec<&str> {
    const MORE_THAN_ANY_LINE_HAS: usize = 6;
    let tabbed = line.split('\t').map(str::trim).filter(|field| !field.is_empty());
    let tabbed: Vec<_> = tabbed.take(MORE_THAN_ANY_LINE_HAS).collect();
    let spaced = || line.split_whitespace().take(MORE_THAN_ANY_LINE_HAS).collect();
    if tabbed.len() >= usual { tabbed } else { spaced() }
}

fn tidy(name: &str) -> String {
    if name.contains("  ") {
        normalise(name).split_whitespace().collect::<Vec<_>>().join(" ")
    } else {
        normalise(name).into()
    }
}
