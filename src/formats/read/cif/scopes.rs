//! Instantiates CIF's definitions, and gives each component its table of names.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::syntax::tree::{
    Automaton, Body, Definition, Expression, Form, Member, Parameter, Path, Type, Word,
};
use crate::diagnostics::{FileId, Span};
use crate::formats::MAX_NESTING;
use crate::formats::read::draft::{MAX_EVENTS, plain_event};
use crate::formats::read::source::{Fallible, Findings, malformed, too_complex};
use crate::model::document::EventDecl;
use crate::system::Enumeration;

/// How many declarations, edges and operators a model may expand to, besides two for each token
/// up to [`MAX_WRITTEN`].
const MAX_EXPANSION: usize = 2_000_000;
const MAX_WRITTEN: usize = 4_000_000;

/// A character of a name costs far less memory than the things that are counted.
const CHARACTERS_PER_UNIT: usize = 16;
const UNITS_PER_SCOPE: usize = 9;

pub type ScopeId = usize;
pub const ROOT: ScopeId = 0;

/// The specification, a group or an automaton.
#[derive(Default)]
pub struct Scope<'t> {
    /// With the names of the enclosing components before it.
    pub name: String,
    pub span: Span,
    /// Several where files have a group in common.
    pub bodies: Vec<&'t Body>,
    /// Where the search for a name goes on: for an instance, around its definition.
    pub outer: Option<ScopeId>,
    pub instance: Option<Instance<'t>>,
    /// Of an instance.
    pub definition: Option<&'t Definition>,
    pub symbols: FxHashMap<&'t str, Symbol<'t>>,
    /// Nothing refers to these, but in ESCET they hide other names.
    pub invariants: FxHashSet<&'t str>,
    children: Vec<ScopeId>,
    depth: usize,
    /// Those that declare this group.
    files: Vec<FileId>,
}

#[derive(Clone, Copy)]
pub struct Instance<'t> {
    pub caller: ScopeId,
    pub definition: &'t Path,
    pub arguments: &'t [Expression],
}

#[derive(Clone, Copy)]
pub enum Symbol<'t> {
    Event(usize),
    Component(ScopeId),
    Location(ScopeId, usize),
    /// A type, a constant, a variable or a function, with the scope that declares it.
    Data(&'t Word, &'t Member, ScopeId),
    /// An index into [`Scopes::enumerations`].
    Enumeration(usize),
    Literal(usize, u32),
    Definition(&'t Definition, ScopeId),
    /// An algebraic parameter of an instance, and its argument.
    Value(&'t Word, &'t Type, &'t Expression, ScopeId),
    /// Any other parameter: what the path means in the scope of the instantiation.
    Argument(&'t Path, ScopeId),
}

pub struct Scopes<'t> {
    pub all: Vec<Scope<'t>>,
    pub events: Vec<EventDecl>,
    /// The type of each event that is a channel, and the scope of its declaration.
    pub channels: FxHashMap<usize, (&'t Type, ScopeId)>,
    /// In CIF those with the same literals are one type, so each list is here once.
    pub enumerations: Vec<Arc<Enumeration>>,
    pub findings: &'t RefCell<Findings>,
    by_literals: FxHashMap<Vec<String>, usize>,
    waiting: VecDeque<(ScopeId, Instance<'t>)>,
    room: Cell<usize>,
}

impl<'t> Scope<'t> {
    pub fn automaton(&self) -> Option<&'t Automaton> {
        self.bodies.first()?.automaton.as_ref()
    }

    pub fn members(&self) -> impl Iterator<Item = &'t (Word, Member)> {
        self.bodies.iter().flat_map(|body| &body.members)
    }

    pub fn qualify(&self, name: &str) -> String {
        if self.name.is_empty() { name.into() } else { format!("{}.{name}", self.name) }
    }

    pub fn location(&self, name: &str, span: Span) -> Fallible<usize> {
        match self.symbols.get(name) {
            Some(&Symbol::Location(_, location)) => Ok(location),
            _ => Err(malformed(span, format!("there is no location `{name}`"))),
        }
    }
}

impl<'t> Scopes<'t> {
    pub fn build(
        files: impl Iterator<Item = &'t Body>,
        tokens: usize,
        findings: &'t RefCell<Findings>,
    ) -> Fallible<Self> {
        let (events, channels, enumerations, by_literals, waiting) = Default::default();
        let (all, room) = (vec![Scope::default()], MAX_EXPANSION + MAX_WRITTEN.min(2 * tokens));
        let room = Cell::new(room);
        let mut scopes =
            Self { all, events, channels, enumerations, findings, by_literals, waiting, room };
        for body in files {
            scopes.declare(ROOT, body)?;
        }
        // Order of declaration does not matter, so instances wait until every definition is known.
        while let Some((id, instance)) = scopes.waiting.pop_front() {
            scopes.instantiate(id, instance)?;
        }
        Ok(scopes)
    }

    /// Every scope, in the order of the text.
    pub fn in_order(&self) -> Vec<ScopeId> {
        let (mut order, mut open) = (Vec::new(), vec![ROOT]);
        while let Some(id) = open.pop() {
            order.push(id);
            open.extend(self.all[id].children.iter().rev());
        }
        order
    }

    /// Counts what definitions, monitors and containers multiply.
    pub fn charge(&self, units: usize, span: Span) -> Fallible<()> {
        let message = || format!("the model expands to more than {MAX_EXPANSION} parts");
        self.room
            .set(self.room.get().checked_sub(units).ok_or_else(|| too_complex(span, message()))?);
        Ok(())
    }

    pub fn charge_name(&self, name: &str, span: Span) -> Fallible<()> {
        self.charge(1 + name.len() / CHARACTERS_PER_UNIT, span)
    }

    pub fn irregular(&self, span: Span, message: impl Into<String>) {
        self.findings.borrow_mut().irregular(span, message);
    }

    fn declare(&mut self, id: ScopeId, body: &'t Body) -> Fallible<()> {
        self.all[id].bodies.push(body);
        for (word, member) in &body.members {
            if let Some(symbol) = self.symbol(id, word, member)? {
                self.define(id, word, symbol)?;
            }
        }
        let locations = body.automaton.iter().flat_map(|automaton| &automaton.locations);
        for (at, location) in locations.clone().enumerate() {
            self.define(id, &location.name, Symbol::Location(id, at))?;
        }
        let constraints = locations.map(|it| &it.constraints).chain([&body.constraints]);
        for Word { text, span } in constraints.flat_map(|it| &it.invariants).flat_map(|it| &it.name)
        {
            self.charge(1, *span)?;
            let scope = &mut self.all[id];
            if !scope.invariants.insert(text) || scope.symbols.contains_key(text.as_str()) {
                self.irregular(*span, format!("`{text}` is declared twice"));
            }
        }
        Ok(())
    }

    /// `None` for a group that is already there.
    fn symbol(
        &mut self,
        id: ScopeId,
        word: &'t Word,
        member: &'t Member,
    ) -> Fallible<Option<Symbol<'t>>> {
        let name = self.all[id].qualify(&word.text);
        self.charge_name(&name, word.span)?;
        Ok(Some(match member {
            Member::Event { .. } if self.events.len() == MAX_EVENTS => {
                let message = format!("the model has more than {MAX_EVENTS} events");
                return Err(too_complex(word.span, message));
            }
            &Member::Event { controllable, ref data } => {
                self.channels.extend(data.as_deref().map(|data| (self.events.len(), (data, id))));
                self.events.push(EventDecl { controllable, ..plain_event(name, word.span) });
                Symbol::Event(self.events.len() - 1)
            }
            Member::Enumeration(words) => {
                let literals: Vec<_> = words.iter().map(|word| word.text.clone()).collect();
                let index = *self.by_literals.entry(literals.clone()).or_insert_with(|| {
                    self.enumerations.push(Arc::new(Enumeration::named(name, literals)));
                    self.enumerations.len() - 1
                });
                for (position, literal) in (0..).zip(words) {
                    self.define(id, literal, Symbol::Literal(index, position))?;
                }
                Symbol::Enumeration(index)
            }
            Member::Definition(definition) => Symbol::Definition(definition, id),
            Member::Component(inner) => {
                let known = self.group(id, word).filter(|_| inner.automaton.is_none());
                let child = known.map_or_else(|| self.child(id, name, word.span), Ok)?;
                if self.all[child].files.contains(&word.span.file) {
                    let message = format!("one file declares the group `{}` twice", word.text);
                    self.irregular(word.span, message);
                } else {
                    self.all[child].files.push(word.span.file);
                }
                self.declare(child, inner)?;
                return Ok(known.is_none().then_some(Symbol::Component(child)));
            }
            Member::Instance { definition, arguments } => {
                let child = self.child(id, name, word.span)?;
                let instance = Instance { caller: id, definition, arguments };
                self.all[child].instance = Some(instance);
                self.waiting.push_back((child, instance));
                Symbol::Component(child)
            }
            _ => Symbol::Data(word, member, id),
        }))
    }

    /// The group that is already there under this name.
    fn group(&self, id: ScopeId, word: &Word) -> Option<ScopeId> {
        let &Symbol::Component(child) = self.all[id].symbols.get(word.text.as_str())? else {
            return None;
        };
        let scope = &self.all[child];
        (scope.instance.is_none() && scope.automaton().is_none()).then_some(child)
    }

    fn child(&mut self, parent: ScopeId, name: String, span: Span) -> Fallible<ScopeId> {
        let (id, depth) = (self.all.len(), self.all[parent].depth + 1);
        if depth > MAX_NESTING {
            let message =
                format!("components nest more than {MAX_NESTING} deep, or contain themselves");
            return Err(too_complex(span, message));
        }
        self.charge(UNITS_PER_SCOPE, span)?;
        self.all.push(Scope { name, span, outer: Some(parent), depth, ..Scope::default() });
        self.all[parent].children.push(id);
        Ok(id)
    }

    fn instantiate(&mut self, id: ScopeId, instance: Instance<'t>) -> Fallible<()> {
        let Instance { caller, definition: path, arguments } = instance;
        let Symbol::Definition(definition, around) = self.resolve(path, caller)? else {
            return Err(malformed(path.span, "this is not a definition"));
        };
        let Definition { parameters, body } = definition;
        if parameters.len() != arguments.len() {
            let message =
                format!("this takes {} arguments, not {}", parameters.len(), arguments.len());
            return Err(malformed(path.span, message));
        }
        (self.all[id].outer, self.all[id].definition) = (Some(around), Some(definition));
        for ((word, parameter), argument) in parameters.iter().zip(arguments) {
            let symbol = match (parameter, &argument.form) {
                (Parameter::Algebraic(declared), _) => Symbol::Value(word, declared, argument, id),
                (_, Form::Reference(path)) => Symbol::Argument(path, caller),
                _ => return Err(malformed(argument.span, format!("`{}` takes a name", word.text))),
            };
            self.define(id, word, symbol)?;
        }
        self.declare(id, body)
    }

    fn define(&mut self, id: ScopeId, word: &'t Word, symbol: Symbol<'t>) -> Fallible<()> {
        self.charge_name(&word.text, word.span)?;
        match self.all[id].symbols.insert(&word.text, symbol) {
            Some(_) if word.text.is_empty() => {
                Err(malformed(word.span, "this location needs a name"))
            }
            Some(_) => Err(malformed(word.span, format!("`{}` is declared twice", word.text))),
            None => Ok(()),
        }
    }
}
