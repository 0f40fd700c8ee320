//! The model under the names that a reader of the page sees: none is one that hscc made up and
//! leaves unexplained.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::advice::Phrases;
use crate::automata::Event;
use crate::database::Db;
use crate::diagnostics::Span;
use crate::model::{ComponentId, ComponentSource, Model, Role, StateInfo};
use crate::outcome::Outcome;
use crate::system::{Component, Definition, Expr, Guards};

/// A shared part of a guard is written in place unless it has more nodes than this.
const INLINED_SIZE: usize = 24;

pub struct Naming {
    /// The supervisors' observers follow its own components.
    pub model: Model,
    /// One for each supervisor.
    pub guards: Vec<Option<NamedGuards>>,
    /// The named expressions that guards use, each after those that it names.
    pub definitions: Vec<Arc<Definition>>,
    met: FxHashMap<Arc<Definition>, Expr>,
    parts: usize,
}

pub struct NamedGuards {
    pub guards: BTreeMap<Event, Expr>,
    pub observers: Vec<ComponentId>,
}

impl Naming {
    pub fn new(db: &dyn Db, model: &Model, outcome: &Outcome) -> Self {
        let (guards, definitions, met) = Default::default();
        let mut naming = Self { model: model.clone(), guards, definitions, met, parts: 0 };
        let say = Phrases::new(db, model);
        for (id, source) in naming.model.sources.iter_mut().enumerate() {
            source.name = say.title(id);
        }
        for supervisor in &outcome.supervisors {
            let named = supervisor.guards().map(|it| naming.add(it, supervisor.request.span));
            naming.guards.push(named);
        }
        naming
    }

    fn add(&mut self, guards: &Guards, span: Span) -> NamedGuards {
        let (old, new) = (guards.first_observer, self.model.sources.len());
        for observer in &guards.observers {
            let mut names = (1..).map(|number| format!("Observer{number}"));
            let name = names.find(|name| self.model.members(name).is_none()).unwrap_or_default();
            let states = observer.automaton.states();
            let states =
                states.map(|state| StateInfo { name: format!("s{state}"), span }).collect();
            self.model.sources.push(ComponentSource { name, span, states, ..Default::default() });
            let component = Component::plain(Role::Spec, observer.automaton.clone());
            Arc::make_mut(&mut self.model.system).components.push(Arc::new(component));
        }
        let number = |id| if id < old { id } else { id - old + new };
        let named = |(&event, guard): (&Event, &Expr)| {
            let moved =
                (old != new && !guards.observers.is_empty()).then(|| guard.renumbered(&number));
            (event, self.name_parts(moved.as_ref().unwrap_or(guard)))
        };
        let observers = (new..new + guards.observers.len()).collect();
        NamedGuards { guards: guards.guards.iter().map(named).collect(), observers }
    }

    /// The same expression, with each shared part either written in place or named.
    fn name_parts(&mut self, expr: &Expr) -> Expr {
        expr.rewrite(&mut |part| {
            let Expr::Named(definition) = part else { return None };
            if let Some(known) = self.met.get(definition) {
                return Some(known.clone());
            }
            let (body, mut name) = (self.name_parts(&definition.body), definition.name.clone());
            if name.is_empty() && body.size() > INLINED_SIZE {
                self.parts += 1;
                name = format!("⟨part {}⟩", self.parts);
            }
            let is_named = !name.is_empty();
            let named = if is_named { Expr::named(name, body) } else { body };
            if let (Expr::Named(new), true) = (&named, is_named) {
                self.definitions.push(new.clone());
            }
            self.met.insert(definition.clone(), named.clone());
            Some(named)
        })
    }
}
