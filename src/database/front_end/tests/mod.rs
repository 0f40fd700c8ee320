//! Tests of the way from text to model.

mod conditions;
mod controllers;
mod edits;
mod imports;
mod incremental;
mod language;
mod limits;
mod messages;
mod variables;

use crate::database::{Database, Front, InMemory, Root, front, render, unfolded};
use crate::model::{NamedPart, Unfolded};

/// A model in memory; its first file is the root.
struct Project {
    db: Database,
    root: Root,
}

impl Project {
    fn new(files: &[(&str, &str)], defines: &[(&str, i64)]) -> Self {
        let db = Database::new(files.iter().copied().collect::<InMemory>());
        let defines: Vec<_> =
            defines.iter().map(|&(name, value)| (name.to_owned(), value)).collect();
        Self { root: db.root(db.file(files[0].0), &defines), db }
    }

    fn of(text: &str) -> Self {
        Self::new(&[("m.hsc", text)], &[])
    }

    fn front(&self) -> &Front {
        front(&self.db, self.root)
    }

    fn codes(&self) -> Vec<&'static str> {
        self.front().diagnostics.iter().map(|diagnostic| diagnostic.code.name).collect()
    }

    fn rendered(&self) -> String {
        self.front().diagnostics.iter().map(|found| render(&self.db, found, false)).collect()
    }

    #[track_caller]
    fn without_errors(self) -> Self {
        assert!(!self.front().has_errors(), "{}", self.rendered());
        self
    }

    fn unfolded(&self) -> std::sync::Arc<Unfolded> {
        unfolded(&self.db, self.root, u64::MAX).unwrap()
    }

    fn component(&self, name: &str) -> NamedPart {
        self.unfolded().parts.iter().find(|part| part.name == name).unwrap().clone()
    }

    fn names(&self, events: &crate::automata::Alphabet) -> String {
        let names: Vec<_> =
            events.iter().map(|event| &*self.front().model.event(event).name).collect();
        names.join(" ")
    }

    fn alphabet(&self, component: &str) -> String {
        self.names(self.component(component).automaton.alphabet())
    }

    fn high(&self) -> String {
        self.names(&self.front().model.events_where(|event| event.high))
    }

    /// Each component's name and size.
    fn sizes(&self) -> String {
        self.unfolded()
            .parts
            .iter()
            .map(|c| format!("{} {}", c.name, c.automaton.size()))
            .collect::<Vec<_>>()
            .join(", ")
    }
}
