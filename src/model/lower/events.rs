//! Declares events, merges the declarations that several files make of one, and overrides them.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::lowering::{Lowering, items_of};
use super::report::{Fallible, Quantity, Reporter};
use super::scope::Scope;
use super::table::{Table, natural_order};
use crate::automata::Event;
use crate::diagnostics::catalogue::language::{CONFLICTING_ATTRIBUTES, UNKNOWN_NAME};
use crate::diagnostics::{Fix, Span, excerpt, suggest};
use crate::model::{Content, EventInfo};
use crate::syntax::tree::{Kind, List, Name};
use crate::syntax::{ATTRIBUTES, quote};
use crate::system::Slot;

/// For each pair of [`ATTRIBUTES`], whether its first holds, if that is said.
type Said = [Option<bool>; 3];

/// The pair `high` and `low`.
const LEVEL: usize = 2;

/// Two files that disagree on one pair of attributes.
pub struct Conflict {
    name: String,
    pair: usize,
    /// Where the first of the pair is said, and where the second.
    spans: [Span; 2],
}

#[derive(Default)]
struct Declared {
    names: Table,
    said: Vec<[Option<(bool, Span)>; 3]>,
    /// The latest declaration of each, which is the nearest to the root.
    latest: Vec<Span>,
    conflicts: Vec<Conflict>,
}

impl<'a> Lowering<'a> {
    /// No statement declares the events of the inputs, or those that choose for the `open` slots.
    pub(super) fn declare_events(&mut self, open: &[(Slot, Span)]) -> Vec<Conflict> {
        let mut declared = Declared::default();
        let choices = |&(slot, span)| self.choices(slot).into_iter().map(move |it| (it.0, span));
        for (name, span) in self.input_events().chain(open.iter().flat_map(choices)) {
            if self.declare_event(&mut declared, &name, span, [None; 3]).is_err() {
                break;
            }
        }
        for unit in self.files() {
            if let Content::Foreign(document) = unit.content {
                let _ = document.events.iter().try_for_each(|event| {
                    let said = [event.controllable, event.observable, event.high];
                    self.declare_event(&mut declared, &event.name, event.span, said)
                });
            }
            for (mut scope, item) in items_of(unit) {
                let Kind::Event { names, attributes } = item else { continue };
                let [controllable, observable, high] = self.attributes(&scope, attributes);
                let said = [controllable.or(Some(false)), observable.or(Some(true)), high];
                let tree = scope.tree;
                for &name in &tree[names] {
                    let span = scope.name_span(name.name);
                    if self.report.open_family(&mut declared.names, &scope, name).is_ok() {
                        let _ = self.declare_instances(&mut scope, name, &mut |_, whole| {
                            self.declare_event(&mut declared, whole, span, said)
                        });
                    }
                }
            }
        }
        let Declared { names, said, latest, conflicts } = declared;
        let families: Vec<_> =
            names.families().map(|(name, f)| (name.to_owned(), f.span)).collect();
        let mut events: Vec<_> = (names.into_entries().into_iter().zip(said).zip(latest))
            .map(|(((name, _), said), span)| {
                let says = |pair: usize, is| said[pair].is_some_and(|it| it.0 == is);
                let (controllable, observable, high) =
                    (says(0, true), !says(1, false), says(LEVEL, true));
                EventInfo { name, start: None, controllable, observable, high, span }
            })
            .collect();
        crate::sorting::by(&mut events, |a, b| natural_order(&a.name, &b.name));
        for (name, span) in families {
            self.event_names.declare_family(&name, span);
        }
        for event in &events {
            let _ = self.event_names.insert(event.name.clone(), event.span);
        }
        self.events = events;
        conflicts
    }

    fn declare_event(
        &self,
        declared: &mut Declared,
        name: &str,
        span: Span,
        said: Said,
    ) -> Fallible {
        let id = match declared.names.insert(name.into(), span) {
            Ok(id) => {
                declared.said.push([None; 3]);
                declared.latest.push(span);
                id as usize
            }
            Err(id) => {
                let latest = std::mem::replace(&mut declared.latest[id as usize], span);
                if latest.file == span.file {
                    self.report.duplicate_name(name, span, latest);
                    return Ok(());
                }
                id as usize
            }
        };
        for (pair, is) in said.into_iter().enumerate().filter_map(|(pair, is)| Some((pair, is?))) {
            match declared.said[id][pair] {
                None => declared.said[id][pair] = Some((is, span)),
                Some((was, _)) if was == is => {}
                // An event that any file calls high is high.
                Some(_) if pair == LEVEL => declared.said[id][pair] = Some((true, span)),
                Some((_, first)) => {
                    let spans = if is { [span, first] } else { [first, span] };
                    declared.conflicts.push(Conflict { name: name.into(), pair, spans });
                }
            }
        }
        self.report.charge(Quantity::Events, 1, span)
    }

    fn attributes(&self, scope: &Scope, words: List<Name>) -> Said {
        let mut said: [Option<(bool, Name)>; 3] = [None; 3];
        for &word in &scope.tree[words] {
            let text = scope.name(word);
            let Some(at) = ATTRIBUTES.as_flattened().iter().position(|&known| known == text) else {
                self.unknown_attribute(scope, word);
                continue;
            };
            let (pair, is) = (at / 2, at % 2 == 0);
            match said[pair].replace((is, word)) {
                Some((was, first)) if was != is => {
                    let [yes, no] = ATTRIBUTES[pair];
                    self.report.add(CONFLICTING_ATTRIBUTES, scope.name_span(word), |error| {
                        error(format!("an event cannot be both `{yes}` and `{no}`"))
                            .also(scope.name_span(first), "")
                    });
                }
                _ => {}
            }
        }
        said.map(|said| said.map(|(is, _)| is))
    }

    fn unknown_attribute(&self, scope: &Scope, word: Name) {
        let known = ATTRIBUTES.as_flattened();
        self.report.add(UNKNOWN_NAME, scope.name_span(word), |error| {
            let text = scope.name(word);
            let error = error(format!("unknown attribute `{}`", excerpt(&text)));
            match suggest(&text, known.iter().copied()) {
                Some(close) => error.fix(Fix::edit(
                    format!("did you mean `{close}`?"),
                    scope.name_span(word),
                    close,
                )),
                None => error.note(format!("the attributes are `{}`", known.join("`, `"))),
            }
        });
    }

    /// An importing file has the last word; within one file, overrides must agree. Returns where
    /// events were made high or low.
    pub(super) fn apply_overrides(&mut self, conflicts: Vec<Conflict>) -> BTreeMap<Event, Span> {
        let mut overridden: FxHashMap<(Event, usize), (bool, Span)> = FxHashMap::default();
        for (mut scope, item) in self.items() {
            let Kind::Override { events, attributes } = item else { continue };
            let (said, mut listed) = (self.attributes(&scope, attributes), Vec::new());
            let _ = self.event_list(&mut scope, events, &mut listed);
            for (event, span) in listed {
                let info = &mut self.events[event as usize];
                for (pair, is) in said.into_iter().enumerate().filter_map(|(p, is)| Some((p, is?)))
                {
                    *[&mut info.controllable, &mut info.observable, &mut info.high][pair] = is;
                    if let Some((was, first)) = overridden.insert((event, pair), (is, span))
                        && was != is
                        && first.file == span.file
                    {
                        let spans = if is { [span, first] } else { [first, span] };
                        Conflict { name: info.name.clone(), pair, spans }
                            .report(&self.report, false);
                    }
                }
            }
        }
        for conflict in conflicts {
            let event = self.event_names.get(&conflict.name);
            if event.is_none_or(|event| !overridden.contains_key(&(event, conflict.pair))) {
                conflict.report(&self.report, true);
            }
        }
        let levels = overridden.into_iter().filter(|&((_, pair), _)| pair == LEVEL);
        levels.map(|((event, _), (_, span))| (event, span)).collect()
    }
}

impl Conflict {
    fn report(&self, report: &Reporter, can_override: bool) {
        let ([yes, no], name) = (ATTRIBUTES[self.pair], excerpt(&self.name));
        report.add(CONFLICTING_ATTRIBUTES, self.spans[0], |error| {
            let error = error(format!("`{name}` is both {yes} and {no}"))
                .label(format!("{yes} here"))
                .also(self.spans[1], format!("{no} here"));
            let advice =
                format!("to settle it in the importing file: `override {}: {yes};`", quote(&name));
            if can_override { error.note(advice) } else { error }
        });
    }
}
