//! A supervisor of guards with the names that its files use.

use std::collections::BTreeMap;

use super::adaptation::without_undefined;
use super::names::without_indices;
use super::nesting::Shallow;
use crate::automata::{Event, State};
use crate::formats::distinct::Distinct;
use crate::model::Model;
use crate::system::{ComponentId, Expr, Guards, Observer};

pub struct NamedGuards<'a> {
    pub name: &'a str,
    pub model: &'a Model,
    pub guards: BTreeMap<Event, Expr>,
    pub start: Expr,
    pub observers: Vec<(String, &'a Observer)>,
    first_observer: ComponentId,
    followed: &'a [ComponentId],
}

impl<'a> NamedGuards<'a> {
    pub fn new(name: &'a str, model: &'a Model, guards: &'a Guards) -> Self {
        let mut taken = Distinct::from_iter(model.sources.iter().map(|source| &source.name));
        let observers = guards.observers.iter().map(|observer| {
            let subject = observer.cluster.first().and_then(|&id| model.sources.get(id));
            let subject =
                subject.map_or(String::new(), |it| format!("_{}", without_indices(&it.name)));
            let name = format!("{}_observer{subject}", without_indices(name));
            (taken.claim(name.replace('.', "_")), observer)
        });
        let mut shallow = Shallow::default();
        let mut prepare = |expr: &Expr| shallow.of(&without_undefined(expr));
        Self {
            name,
            model,
            guards: guards.guards.iter().map(|(&event, guard)| (event, prepare(guard))).collect(),
            start: prepare(&guards.start),
            observers: observers.collect(),
            first_observer: guards.first_observer,
            followed: &guards.followed,
        }
    }

    pub(super) fn expressions(&self) -> impl Iterator<Item = &Expr> + Clone {
        [&self.start].into_iter().chain(self.guards.values())
    }

    pub(super) fn is_observer(&self, id: ComponentId) -> bool {
        id >= self.first_observer
    }

    pub(super) fn is_followed(&self, id: ComponentId) -> bool {
        self.followed.binary_search(&id).is_ok()
    }

    pub(super) fn component_name(&self, id: ComponentId) -> &str {
        match id.checked_sub(self.first_observer) {
            Some(at) => &self.observers[at].0,
            None => &self.model.sources[id].name,
        }
    }

    pub(super) fn state_name(&self, id: ComponentId, state: State) -> String {
        if self.is_observer(id) {
            return format!("s{state}");
        }
        self.model.sources[id].states[state as usize].name.clone()
    }
}
