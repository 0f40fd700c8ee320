//! Evaluates definitions in an order that works, without recursion, and reports cycles.

use rustc_hash::FxHashMap;

use super::draft::{Definition, Evaluation};
use super::lowering::Lowering;
use super::report::{Failed, Fallible};
use crate::diagnostics::catalogue::language::CYCLIC_DEFINITION;
use crate::diagnostics::{Span, excerpt};

impl<'a> Lowering<'a> {
    /// The value in `slot`. If it is still to come, the definition under way is tried again later.
    pub(super) fn need<'s, T>(
        &self,
        slot: &'s Evaluation<T>,
        of: Definition,
        at: Span,
    ) -> Fallible<&'s T> {
        if let Evaluation::Pending = slot {
            self.report.step(4, at)?;
            self.needs.borrow_mut().push((of, at));
        }
        slot.ready().ok_or(Failed)
    }

    /// What a slot holds after an attempt.
    pub(super) fn settle<T>(&self, attempt: Fallible<T>) -> Evaluation<T> {
        if self.needs.borrow().is_empty() {
            attempt.map_or(Evaluation::Failed, Evaluation::Ready)
        } else {
            Evaluation::Pending
        }
    }

    /// Calls `attempt`, which settles a slot, on each definition after those that it needs.
    pub(super) fn in_order(
        &mut self,
        definitions: impl IntoIterator<Item = Definition>,
        mut attempt: impl FnMut(&mut Self, Definition),
    ) {
        enum Progress {
            Waiting,
            Done,
        }
        let mut progress = FxHashMap::default();
        // Each entry has the use that asked for it.
        let mut stack: Vec<(Definition, Option<Span>)> = Vec::new();
        for definition in definitions {
            stack.push((definition, None));
            while let Some(&(top, _)) = stack.last() {
                if let Some(Progress::Done) = progress.get(&top) {
                    stack.pop();
                    continue;
                }
                progress.insert(top, Progress::Waiting);
                attempt(self, top);
                let needs = self.needs.take();
                let cycle = needs.iter().find(|(need, _)| progress.contains_key(need));
                if let Some(&(need, span)) = cycle {
                    self.report_cycle(top, need, span, stack.last().and_then(|entry| entry.1));
                }
                if needs.is_empty() || cycle.is_some() {
                    progress.insert(top, Progress::Done);
                } else {
                    stack.extend(needs.into_iter().rev().map(|(need, span)| (need, Some(span))));
                }
            }
        }
    }

    fn report_cycle(&mut self, top: Definition, need: Definition, at: Span, asked: Option<Span>) {
        let name = |definition| {
            excerpt(match definition {
                Definition::Constant(id) => self.constant_names.name(id),
                Definition::Group(id) => self.group_names.name(id),
                Definition::Let(id) => &self.lets[id as usize].0,
                Definition::Automaton(id) => self.automaton_names.name(id),
            })
        };
        self.report.add(CYCLIC_DEFINITION, at, |error| {
            let error = error(format!("`{}` is defined in terms of itself", name(need)));
            match asked.filter(|_| top != need) {
                Some(asked) => error
                    .label(format!("`{}` needs `{}`", name(top), name(need)))
                    .also(asked, format!("`{}` needs `{}`", name(need), name(top))),
                None => error,
            }
        });
        match top {
            Definition::Constant(id) => self.constants[id as usize] = Evaluation::Failed,
            Definition::Group(id) => self.groups[id as usize] = Evaluation::Failed,
            Definition::Let(id) => self.lets[id as usize].1 = Evaluation::Failed,
            Definition::Automaton(id) => self.drafts[id as usize].body = Evaluation::Failed,
        }
    }
}
