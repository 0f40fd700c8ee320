//! The edges and the alphabet of an automaton.

use super::flatten::{Flattener, Transfer};
use super::scopes::ScopeId;
use super::syntax::tree::{Automaton, Direction, Edge, Word};
use crate::formats::read::problem::stay_where_blocked;
use crate::formats::read::source::{Fallible, malformed, unsupported};
use crate::model::document::{Action, EdgeDecl};
use crate::system::{Expr, Update};

impl<'t> Flattener<'t> {
    pub fn edges(&mut self, id: ScopeId, written: &'t Automaton) -> Fallible<()> {
        let Some(index) = self.evaluator.automata[id] else { return Ok(()) };
        let declared =
            written.alphabet.as_ref().map(|it| self.scopes.event_set(it, id)).transpose()?;
        for (source, location) in written.locations.iter().enumerate() {
            for edge in &location.edges {
                self.edge((id, index, source), edge, declared.as_deref())?;
            }
        }
        let alphabet = &mut self.document.automata[index].alphabet;
        alphabet.extend(declared.into_iter().flatten());
        alphabet.sort_unstable();
        alphabet.dedup();

        let Some(paths) = &written.monitor else { return Ok(()) };
        let events =
            if paths.is_empty() { alphabet.clone() } else { self.scopes.event_set(paths, id)? };
        if events.iter().any(|event| alphabet.binary_search(event).is_err()) {
            return Err(malformed(paths[0].span, "a monitored event must be in the alphabet"));
        }
        self.monitor(index, &events)
    }

    fn edge(
        &mut self,
        (scope, automaton, source): (ScopeId, usize, usize),
        written: &'t Edge,
        alphabet: Option<&[usize]>,
    ) -> Fallible<()> {
        if let Some(span) = written.tau {
            self.attempt::<()>(Err(unsupported(span, "an edge without an event (`tau`)")))?;
        }
        let location = |word: &Word| self.scopes.all[scope].location(&word.text, word.span);
        let target = written.target.as_ref().map_or(Ok(source), location)?;
        let guard =
            self.attempt(self.evaluator.all(&written.guards, scope.into()))?.unwrap_or(Expr::FALSE);
        let mut updates = None;
        for (path, direction) in &written.events {
            let event = self.scopes.event(path, scope)?;
            let edge = EdgeDecl::plain(source, event, target, path.span);
            if !matches!(direction, Direction::Synchronise) {
                self.scopes.charge(guard.written_size(), path.span)?;
                let (guard, updates) = (guard.clone(), &written.updates[..]);
                self.transfers.push(Transfer { scope, automaton, edge, direction, guard, updates });
                continue;
            } else if alphabet.is_some_and(|events| events.binary_search(&event).is_err()) {
                let message = "this event is not in the automaton's `alphabet`";
                return Err(malformed(path.span, message));
            } else if updates.is_none() {
                updates = self.attempt(self.updates(&written.updates, scope.into()))?;
            }
            self.document.automata[automaton].alphabet.push(event);
            self.add_edge(automaton, edge, guard.clone(), updates.clone().unwrap_or_default())?;
        }
        Ok(())
    }

    pub fn add_edge(
        &mut self,
        automaton: usize,
        edge: EdgeDecl,
        guard: Expr,
        updates: Vec<Update>,
    ) -> Fallible<()> {
        let assigned: usize = updates.iter().map(|update| update.value.written_size()).sum();
        self.scopes.charge(guard.written_size() + assigned, edge.span)?;
        if guard != Expr::FALSE {
            let action = Action::new(guard, updates);
            self.document.automata[automaton].edges.push(EdgeDecl { action, ..edge });
        }
        Ok(())
    }

    /// Keeps an automaton from blocking `events`: where no edge is enabled, it stays.
    pub fn monitor(&mut self, index: usize, events: &[usize]) -> Fallible<()> {
        let automaton = &mut self.document.automata[index];
        self.scopes.charge(automaton.states.len().saturating_mul(events.len()), automaton.span)?;
        let monitored = automaton.edges.iter().filter(|it| events.binary_search(&it.event).is_ok());
        self.scopes.charge(monitored.map(|it| it.guard().written_size()).sum(), automaton.span)?;
        stay_where_blocked(automaton, events);
        Ok(())
    }
}
