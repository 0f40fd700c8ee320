//! A supervisor of guards with the names that its files use.

use std::collections::BTreeMap;
use std::io;

use super::nesting::Shallow;
use super::{Sink, adaptation, hsc, json};
use crate::automata::{Event, State};
use crate::formats::distinct::Distinct;
use crate::model::Model;
use crate::syntax::split_instance;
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
        let mut taken = Distinct::default();
        model.sources.iter().for_each(|source| _ = taken.reserve(&source.name));
        let flat = |name: &str| match split_instance(name) {
            Some((family, indices)) => format!("{family}_{}", indices.replace(',', "_")),
            None => name.into(),
        };
        let observers = guards.observers.iter().map(|observer| {
            let subject = observer.cluster.first().and_then(|&id| model.sources.get(id));
            let subject = subject.map_or(String::new(), |it| format!("_{}", flat(&it.name)));
            (taken.claim(format!("{}_observer{subject}", flat(name)).replace('.', "_")), observer)
        });
        let mut shallow = Shallow::default();
        let mut prepare = |expr: &Expr| shallow.of(&adaptation::without_undefined(expr));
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

    pub fn write_hsc(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let mut sink = Sink::new(out);
        hsc::write_guards(self, &mut sink)?;
        sink.finish()
    }

    pub fn write_json(&self, out: &mut dyn io::Write) -> io::Result<()> {
        let mut sink = Sink::new(out);
        json::write_guards(self, &mut sink)?;
        sink.finish()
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
