//! What each plant and spec needs of the others, by the numbers of their drafts. Each answer is
//! found when it is first asked for, since some take an unfolding.

use std::cell::OnceCell;
use std::collections::BTreeMap;

use super::lowering::Lowering;
use crate::automata::Event;
use crate::diagnostics::Span;
use crate::model::{ComponentId, Model, Role};
use crate::system::unfold::{Origin, Unfolder};

/// Events, each with the first place that names or watches it.
type Mentions = BTreeMap<Event, Span>;

pub struct Dependencies<'m> {
    lowering: &'m Lowering<'m>,
    model: &'m Model,
    unfolder: OnceCell<Unfolder<'m>>,
    /// By component, like `watched`.
    read: Vec<OnceCell<BTreeMap<ComponentId, Origin>>>,
    watched: Vec<OnceCell<Mentions>>,
}

impl<'m> Dependencies<'m> {
    pub fn new(lowering: &'m Lowering<'m>, model: &'m Model) -> Self {
        let count = model.sources.len();
        let (read, watched) = (vec![OnceCell::new(); count], vec![OnceCell::new(); count]);
        Self { lowering, model, unfolder: OnceCell::new(), read, watched }
    }

    fn unfolder(&self) -> &Unfolder<'m> {
        self.unfolder.get_or_init(|| self.model.unfolder(self.lowering.cache))
    }

    fn component(&self, draft: u32) -> ComponentId {
        self.lowering.drafts[draft as usize].component
    }

    /// After an error, conditions may be incomplete, and are not looked at.
    fn read(&self, id: ComponentId) -> &BTreeMap<ComponentId, Origin> {
        self.read[id].get_or_init(|| {
            let is_plain = self.model.component(id).is_plain() || !self.lowering.report.is_clean();
            let read = if is_plain { BTreeMap::new() } else { self.unfolder().dependencies(id) };
            let _ = self.lowering.report.step(read.len(), self.model.sources[id].span);
            read
        })
    }

    /// The plants that its conditions rely on, each with a statement that does.
    pub fn plants_read(&self, draft: u32) -> impl Iterator<Item = (u32, Span)> {
        let (id, drafts) = (self.component(draft), &self.lowering.component_drafts);
        let plants =
            self.read(id).iter().filter(|it| self.model.component(*it.0).role == Role::Plant);
        plants.map(move |(&read, &origin)| (drafts[read], self.model.sources[id].place(origin)))
    }

    pub fn named(&self, draft: u32) -> &'m [(Event, Span)] {
        &self.model.sources[self.component(draft)].mentions
    }

    /// The events that it names, and those that its conditions watch.
    pub fn watched(&self, draft: u32) -> &Mentions {
        let id = self.component(draft);
        let (source, read) = (&self.model.sources[id], self.read(id));
        self.watched[id].get_or_init(|| {
            let parts = if read.is_empty() { Ok(Vec::new()) } else { self.unfolder().parts(id) };
            // Where that is too large, every event of a component that is read may matter.
            let watched: Vec<_> = match parts {
                Ok(parts) => {
                    parts.iter().map(|it| (it.automaton.alphabet().clone(), it.origin)).collect()
                }
                Err(_) => {
                    read.iter().map(|(&it, &at)| (self.model.component(it).events(), at)).collect()
                }
            };
            let mut mentions: Mentions = source.mentions.iter().copied().collect();
            for (events, origin) in watched {
                events
                    .iter()
                    .for_each(|event| _ = mentions.entry(event).or_insert(source.place(origin)));
            }
            mentions
        })
    }

    /// The events that its plant must have, apart from those of the [plants that it
    /// reads](Self::plants_read).
    pub fn needed(&self, draft: u32) -> Vec<(Event, Span)> {
        let id = self.component(draft);
        let is_other_spec =
            |&it: &ComponentId| it != id && self.model.component(it).role == Role::Spec;
        match self.read(id).keys().any(is_other_spec) {
            true => self.watched(draft).iter().map(|(&event, &span)| (event, span)).collect(),
            false => self.named(draft).to_vec(),
        }
    }
}
