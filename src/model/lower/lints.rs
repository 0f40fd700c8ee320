//! Warnings about what a model declares and never uses.

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashSet;

use super::draft::{Draft, Start};
use super::lowering::Lowering;
use crate::diagnostics::catalogue::language::{UNREACHABLE_STATE, UNUSED_EVENT};
use crate::diagnostics::excerpt;
use crate::syntax::split_instance;
use crate::system::Component;

/// Past this many in one automaton, more would only hide the other diagnostics.
const MAX_UNREACHABLE: usize = 10;

impl Lowering<'_> {
    pub(super) fn lint(&self) {
        // After an error, the edge that seems to be missing may be the faulty one.
        if !self.report.is_clean() {
            return;
        }
        let mut used = FixedBitSet::with_capacity(self.events.len());
        for (id, draft) in self.drafts.iter().enumerate() {
            let Some(body) = draft.body.ready() else { continue };
            used.extend(body.events.iter().map(|event| event as usize));
            if let (Some(component), Start::At(_)) = (&body.component, draft.start) {
                self.unreachable_states(self.automaton_names.name(id as u32), draft, component);
            }
        }
        if !self.drafts.is_empty() {
            self.unused_events(&used);
        }
    }

    fn unreachable_states(&self, name: &str, draft: &Draft, component: &Component) {
        let reached = component.states_reached_from(component.initial.iter().map(|it| it as u32));
        let lost: Vec<_> = reached.zeroes().map(|state| draft.declared(state as u32)).collect();
        let span = |state: &u32| draft.states.span(*state);
        for family in lost.chunk_by(|a, b| span(a) == span(b)).take(MAX_UNREACHABLE) {
            self.report.add(UNREACHABLE_STATE, span(&family[0]), |warning| {
                let state = excerpt(draft.states.name(family[0]));
                let warning =
                    warning(format!("`{}` never reaches its state `{state}`", excerpt(name)));
                match family.len() {
                    1 => warning,
                    count => warning.label(format!("{count} instances are unreachable")),
                }
            });
        }
    }

    /// An imported file may well declare more than this model needs, and so may a family.
    fn unused_events(&self, used: &FixedBitSet) {
        let root = self.units.last().map(|unit| unit.file);
        let in_use: FxHashSet<_> = used.ones().map(|event| self.events[event].span).collect();
        for event in &self.events {
            if Some(event.span.file) == root && !in_use.contains(&event.span) {
                self.report.add(UNUSED_EVENT, event.span, |warning| {
                    let name =
                        split_instance(&event.name).map_or(&*event.name, |(family, _)| family);
                    warning(format!("no plant or spec uses `{}`", excerpt(name)))
                });
            }
        }
    }
}
