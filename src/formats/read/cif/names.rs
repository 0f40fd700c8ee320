//! What a name stands for in a scope.

use super::scopes::{ROOT, ScopeId, Scopes, Symbol};
use super::syntax::tree::{Anchor, Path};
use crate::formats::MAX_NESTING;
use crate::formats::read::source::{Fallible, malformed};

impl<'t> Scopes<'t> {
    /// Never gives an [`Argument`](Symbol::Argument).
    pub fn resolve(&self, path: &Path, scope: ScopeId) -> Fallible<Symbol<'t>> {
        self.resolve_within(path, scope, MAX_NESTING)
    }

    pub fn event(&self, path: &Path, scope: ScopeId) -> Fallible<usize> {
        match self.resolve(path, scope)? {
            Symbol::Event(event) => Ok(event),
            _ => Err(malformed(path.span, "this is not an event")),
        }
    }

    /// Sorted and distinct.
    pub fn event_set(&self, paths: &[Path], scope: ScopeId) -> Fallible<Vec<usize>> {
        let mut events =
            paths.iter().map(|path| self.event(path, scope)).collect::<Fallible<Vec<_>>>()?;
        events.sort_unstable();
        events.dedup();
        Ok(events)
    }

    fn resolve_within(&self, path: &Path, scope: ScopeId, depth: usize) -> Fallible<Symbol<'t>> {
        self.charge_name(&path.text, path.span)?;
        let mut symbol = Symbol::Component(self.start(path, scope));
        for (at, word) in path.text.split('.').enumerate() {
            let unknown = || malformed(path.span, format!("`{}` is not declared", path.text));
            let Symbol::Component(id) = symbol else { return Err(unknown()) };
            symbol = *self.all[id].symbols.get(word).ok_or_else(unknown)?;
            let hidden = match symbol {
                _ if at == 0 || self.all[id].instance.is_none() => None,
                Symbol::Argument(..) | Symbol::Value(..) => Some("parameter"),
                Symbol::Definition(..) => Some("definition"),
                _ => None,
            };
            if let Some(what) = hidden {
                let message = format!("the {what} `{word}` cannot be named through an instance");
                self.irregular(path.span, message);
            }
            if let Symbol::Argument(argument, caller) = symbol {
                let endless = || malformed(path.span, "this parameter is passed on without end");
                let depth = depth.checked_sub(1).ok_or_else(endless)?;
                symbol = self.resolve_within(argument, caller, depth)?;
            }
        }
        Ok(symbol)
    }

    /// The scope that has the first word of a path.
    fn start(&self, path: &Path, scope: ScopeId) -> ScopeId {
        let first = path.text.split('.').next().unwrap_or_default();
        for id in std::iter::successors(Some(scope), |&id| self.all[id].outer) {
            let scope = &self.all[id];
            match path.anchor {
                Anchor::Relative if scope.symbols.contains_key(first) => return id,
                Anchor::Relative if scope.invariants.contains(first) => {
                    let message = format!("the invariant `{first}` hides any other `{first}` here");
                    self.irregular(path.span, message);
                }
                Anchor::Definition if scope.instance.is_some() => return id,
                _ => {}
            }
        }
        ROOT
    }
}
