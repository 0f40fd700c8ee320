//! Channels: one sender and one receiver take part in each step, beside all that synchronise.
//!
//! Where the state tells who they are, the channel stays one event, and the other senders and
//! receivers stay put. Where it does not, each choice gets an event of its own.

use std::collections::{BTreeMap, BTreeSet};

use super::flatten::{Flattener, Transfer};
use super::scopes::ROOT;
use super::syntax::tree::Direction;
use super::values::{Context, Type, Value};
use crate::automata::Event;
use crate::diagnostics::catalogue::formats::UNSUPPORTED_CONSTRUCT;
use crate::formats::conditions::shared;
use crate::formats::read::nondeterminism::{
    Overlaps, UNDECIDED_OVERLAP, classes, make_families, plants_allow, split_note,
};
use crate::formats::read::problem::events_used;
use crate::formats::read::source::{Fallible, malformed, too_complex, unsupported};
use crate::model::document::EdgeDecl;
use crate::system::{Expr, Role, Rule};

/// Sending edges, or receiving ones, of which at most one is enabled.
type Class<'a, 't> = Vec<&'a Transfer<'t>>;

impl<'t> Flattener<'t> {
    pub fn channels(&mut self) -> Fallible<()> {
        let transfers = std::mem::take(&mut self.transfers);
        let mut by_channel: BTreeMap<usize, [Class<'_, 't>; 2]> = BTreeMap::new();
        for transfer in &transfers {
            let side = usize::from(matches!(transfer.direction, Direction::Receive));
            by_channel.entry(transfer.edge.event).or_default()[side].push(transfer);
        }
        let used = events_used(&self.document, |_| true);
        for (&event, &(declared, scope)) in BTreeMap::from_iter(&self.scopes.channels) {
            match self.evaluator.data_type(declared, scope) {
                Err(error) if error.code != UNSUPPORTED_CONSTRUCT => return Err(error),
                _ if used[event] => _ = by_channel.entry(event).or_default(),
                _ => {}
            }
        }

        let (overlaps, mut plans, mut sizes) = (Overlaps::default(), Vec::new(), BTreeMap::new());
        for (event, sides) in by_channel {
            if self.attempt(self.check_uses(event, &sides))?.is_none() {
                continue;
            } else if sides.iter().any(Vec::is_empty) {
                self.block(event, &sides)?;
            } else if let Some(plan) = self.attempt(self.choices(event, sides, &overlaps))? {
                sizes.extend(Some((event, plan[0].len() * plan[1].len())).filter(|it| it.1 > 1));
                plans.push((event, plan));
            }
        }
        let mut families = make_families(&mut self.document, &sizes)?;
        for (channel, [senders, receivers]) in plans {
            let pairs = senders.iter().flat_map(|a| receivers.iter().map(move |b| [a, b]));
            let events = families.remove(&channel).unwrap_or(vec![channel]);
            for (event, pair) in events.into_iter().zip(pairs) {
                let result = self.connect(channel, event, pair);
                self.attempt(result)?;
            }
        }
        Ok(())
    }

    fn check_uses(&self, event: usize, sides: &[Class<'_, 't>; 2]) -> Fallible<()> {
        let (name, mut uses) = (&self.document.events[event].name, BTreeMap::new());
        for (side, transfers) in sides.iter().enumerate() {
            for transfer in transfers {
                let (automaton, span) =
                    (&self.document.automata[transfer.automaton], transfer.edge.span);
                let synchronises = automaton.alphabet.contains(&event);
                if !self.scopes.channels.contains_key(&event) {
                    let message = format!("`{name}` has no type, so it is no channel");
                    return Err(malformed(span, message));
                } else if !automaton.is_plant() {
                    return Err(unsupported(span, "a requirement that sends or receives"));
                } else if synchronises || *uses.entry(transfer.automaton).or_insert(side) != side {
                    let what = format!("an automaton that uses the channel `{name}` in two ways");
                    return Err(unsupported(span, what));
                }
            }
        }
        Ok(())
    }

    /// For a channel that lacks a sender or a receiver.
    fn block(&mut self, event: usize, sides: &[Class<'_, 't>; 2]) -> Fallible<()> {
        for transfer in sides.iter().flatten() {
            self.document.automata[transfer.automaton].alphabet.push(event);
        }
        let (name, span) = (&self.document.events[event].name, self.document.events[event].span);
        let lacking = if sides[0].is_empty() { "sends on" } else { "receives from" };
        let message = format!("no automaton {lacking} the channel `{name}`, so it never happens");
        self.scopes.findings.borrow_mut().doubt(span, message);
        self.restrict(event, Expr::FALSE)
    }

    fn choices<'a>(
        &self,
        event: usize,
        sides: [Class<'a, 't>; 2],
        overlaps: &Overlaps,
    ) -> Fallible<[Vec<Class<'a, 't>>; 2]> {
        let declaration = &self.document.events[event];
        let is_controllable = declaration.controllable == Some(true);
        let [senders, receivers] = [0, 1].map(|side| {
            let context = std::cell::LazyCell::new(|| {
                Expr::all([self.any_enabled(&sides[1 - side]), plants_allow(&self.document, event)])
            });
            classes(sides[side].iter().copied(), declaration.span, |a, b| {
                let both = || Expr::all([self.enabled(a), self.enabled(b)]);
                (a.automaton != b.automaton || a.edge.source == b.edge.source)
                    && overlaps.may_hold(both)
                    && (!is_controllable
                        || overlaps.may_hold(|| Expr::all([both(), context.clone()])))
            })
        });
        let (plan, is_doubtful) = ([senders?, receivers?], overlaps.take_doubt());
        if let Some(second) = plan.iter().find_map(|side| side.get(1)) {
            let (name, span) = (&declaration.name, second[0].edge.span);
            if is_controllable && is_doubtful {
                return Err(too_complex(span, UNDECIDED_OVERLAP));
            } else if is_controllable {
                let what = format!("a choice of senders or receivers on the controllable `{name}`");
                return Err(unsupported(span, what));
            }
            let note =
                split_note(name, plan[0].len() * plan[1].len(), "as a channel", is_doubtful, span);
            self.scopes.findings.borrow_mut().add(note);
        }
        Ok(plan)
    }

    /// Gives `event` to one class of senders and one of receivers.
    fn connect(&mut self, channel: usize, event: usize, pair: [&Class<'_, 't>; 2]) -> Fallible<()> {
        // A value that no receiver looks at may be of any kind.
        let sent = match self.sent(channel, pair[0]) {
            Err(error) if error.code != UNSUPPORTED_CONSTRUCT => return Err(error),
            sent => sent.transpose(),
        };
        for (class, received) in pair.into_iter().zip([None, sent.as_ref()]) {
            for transfer in class {
                let updates =
                    self.updates(transfer.updates, Context { scope: transfer.scope, received })?;
                let edge = EdgeDecl { event, ..transfer.edge.clone() };
                self.add_edge(transfer.automaton, edge, transfer.guard.clone(), updates)?;
            }
            let automata: BTreeSet<_> = class.iter().map(|transfer| transfer.automaton).collect();
            automata.iter().for_each(|&it| self.document.automata[it].alphabet.push(event));
            if automata.len() > 1 {
                automata.into_iter().try_for_each(|it| self.monitor(it, &[event]))?;
                self.restrict(event, self.any_enabled(class))?;
            }
        }
        Ok(())
    }

    /// The value that the enabled sender gives. `None` for a `void` channel.
    fn sent(&self, channel: usize, senders: &Class<'_, 't>) -> Fallible<Option<Value>> {
        let (declared, scope) = self.scopes.channels[&channel];
        let (declared, mut cases) = (self.evaluator.data_type(declared, scope)?, Vec::new());
        for sender in senders {
            match (sender.direction, &declared) {
                (Direction::Send(Some(written)), _) => {
                    let value = self.evaluator.value(written, sender.scope.into())?;
                    let value = self.evaluator.conform(value, &declared, written.span)?;
                    cases.push((shared(self.enabled(sender)), value));
                }
                (_, Type::Void) => {}
                _ => return Err(malformed(sender.edge.span, "this channel needs a value to send")),
            }
        }
        let Some((_, last)) = cases.pop() else { return Ok(None) };
        let value = self.evaluator.choose(cases, Some(last), senders[0].edge.span)?;
        Ok(Some(value.shared()))
    }

    fn restrict(&mut self, event: usize, condition: Expr) -> Fallible<()> {
        let (name, span) = (&self.document.events[event].name, self.document.events[event].span);
        let name = format!("{}_channel", name.replace('[', "_").replace(']', ""));
        self.require((ROOT, None, &name), span, Role::Plant, Rule::allow(event as Event, condition))
    }

    fn enabled(&self, transfer: &Transfer<'_>) -> Expr {
        let count = self.document.automata[transfer.automaton].states.len();
        transfer.guard.clone().when_in(transfer.automaton, transfer.edge.source as u32, count)
    }

    fn any_enabled(&self, class: &Class<'_, '_>) -> Expr {
        Expr::any(class.iter().map(|transfer| self.enabled(transfer)))
    }
}
