//! The model under the names that a reader of the page sees: none is one that hscc made up and
//! leaves unexplained.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automata::Event;
use crate::compiler::Analysis;
use crate::diagnostics::Span;
use crate::model::{ComponentId, ComponentSource, Model, Role, StateInfo};
use crate::system::{Component, Definition, Expr, Guards, Slot};

/// A shared part of a guard is written in place unless it has more nodes than this.
const INLINED_SIZE: usize = 24;

pub struct Naming {
    /// The supervisors' observers follow its own components.
    pub model: Model,
    /// One for each supervisor.
    pub guards: Vec<Option<NamedGuards>>,
    /// The named expressions that guards use, each after those that it names.
    pub definitions: Vec<Arc<Definition>>,
    /// From each name that was replaced to its replacement.
    replaced: FxHashMap<String, String>,
    met: FxHashMap<Arc<Definition>, Expr>,
    parts: usize,
}

pub struct NamedGuards {
    pub guards: BTreeMap<Event, Expr>,
    pub observers: Vec<ComponentId>,
}

impl Naming {
    /// `place` gives the file and line of a span.
    pub fn new(model: &Model, analysis: &Analysis, place: impl Fn(Span) -> String) -> Self {
        let (guards, definitions, replaced, met) = Default::default();
        let mut naming =
            Self { model: model.clone(), guards, definitions, replaced, met, parts: 0 };
        for (id, source) in model.sources.iter().enumerate().filter(|(_, it)| it.is_invented) {
            let component = model.component(id);
            let kind = if component.is_stateless { "rule" } else { component.role.keyword() };
            let name = format!("{kind} at {}", place(source.span));
            naming.replaced.insert(source.name.clone(), name.clone());
            naming.model.sources[id].name = name;
        }
        for (.., step) in model.system.start_steps() {
            for choice in &step.choices {
                let values = step.slots.iter().zip(&choice.values);
                let facts: Vec<_> = values.map(|(&slot, &it)| fact(model, slot, it)).collect();
                let name = format!("⟨start with {}⟩", facts.join(", "));
                naming.replaced.insert(model.event(choice.event).name.clone(), name.clone());
                naming.model.events[choice.event as usize].name = name;
            }
        }
        for supervisor in &analysis.supervisors {
            let named = supervisor.guards().map(|it| naming.add(it, supervisor.statement.span));
            naming.guards.push(named);
        }
        naming
    }

    /// A message of the compiler, with the replacements made between its backticks.
    pub fn reword(&self, message: &str) -> String {
        let replace = |name| self.replaced.get(name).map_or(name, String::as_str);
        let piece = |(at, piece): (usize, _)| match at % 2 {
            0 => String::from(piece),
            _ => replace(piece).split(' ').map(replace).collect::<Vec<_>>().join(" "),
        };
        message.split('`').enumerate().map(piece).collect::<Vec<_>>().join("`")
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

/// `Door.shut`, or `Tank.level = 2`.
pub fn fact(model: &Model, slot: Slot, value: i64) -> String {
    let name = model.slot_name(slot);
    match slot {
        Slot::State(id) => format!("{name}.{}", model.sources[id].states[value as usize].name),
        Slot::Variable(id) => format!("{name} = {}", model.system.variable(id).domain.spell(value)),
    }
}
