//! Notes the undeclared names in definitions that have no instance, which nothing else looks at.

use rustc_hash::FxHashSet;

use super::scopes::{ScopeId, Scopes};
use super::syntax::tree::{
    Anchor, Body, Constraints, Definition, Expression, Form, Initial, Member, Path,
};
use crate::diagnostics::catalogue::formats::MALFORMED_FILE;

pub fn check_unused_definitions(scopes: &Scopes<'_>) {
    let used = scopes.all.iter().filter_map(|scope| scope.definition);
    let mut seen: FxHashSet<*const Definition> = used.map(std::ptr::from_ref).collect();
    for (around, scope) in scopes.all.iter().enumerate() {
        for (_, member) in scope.members() {
            if let Member::Definition(definition) = member
                && seen.insert(&**definition)
            {
                Walk { scopes, around, local: Vec::new() }.member(member);
            }
        }
    }
}

struct Walk<'a, 't> {
    scopes: &'a Scopes<'t>,
    /// The scope that declares the definition.
    around: ScopeId,
    /// The names of each scope within it.
    local: Vec<FxHashSet<&'t str>>,
}

impl<'t> Walk<'_, 't> {
    fn member(&mut self, member: &'t Member) {
        match member {
            Member::Definition(definition) => {
                self.local
                    .push(definition.parameters.iter().map(|it| it.0.text.as_str()).collect());
                self.body(&definition.body);
                self.local.pop();
            }
            Member::Component(body) => self.body(body),
            Member::Instance { definition, arguments } => {
                self.path(definition);
                self.expressions(arguments);
            }
            Member::Constant(_, value) | Member::Algebraic(_, Some(value)) => {
                self.expression(value)
            }
            Member::Discrete(_, Initial::OneOf(values)) => self.expressions(values),
            _ => {}
        }
    }

    fn body(&mut self, body: &'t Body) {
        let locations = || body.automaton.iter().flat_map(|automaton| &automaton.locations);
        let literals = body.members.iter().flat_map(|(_, member)| match member {
            Member::Enumeration(literals) => &literals[..],
            _ => &[],
        });
        let words = body.members.iter().map(|it| &it.0).chain(locations().map(|it| &it.name));
        self.local.push(words.chain(literals).map(|word| word.text.as_str()).collect());
        body.members.iter().for_each(|(_, member)| self.member(member));
        self.constraints(&body.constraints);
        let listed = body.automaton.iter().flat_map(|it| it.alphabet.iter().chain(&it.monitor));
        listed.flatten().for_each(|path| self.path(path));
        for location in locations() {
            self.constraints(&location.constraints);
            for edge in &location.edges {
                edge.events.iter().for_each(|(path, _)| self.path(path));
                self.expressions(&edge.guards);
            }
        }
        self.local.pop();
    }

    fn constraints(&self, constraints: &Constraints) {
        self.expressions(&constraints.initial);
        self.expressions(&constraints.marked);
        for invariant in &constraints.invariants {
            invariant.events.iter().flatten().for_each(|path| self.path(path));
            self.expression(&invariant.predicate);
        }
    }

    fn expressions(&self, all: &[Expression]) {
        all.iter().for_each(|expression| self.expression(expression));
    }

    /// Leaves out the forms in which a name can be a field, or a location of another automaton.
    fn expression(&self, expression: &Expression) {
        match &expression.form {
            Form::Reference(path) => self.path(path),
            Form::Unary(_, operand) => self.expression(operand),
            Form::Chain(first, rest) => {
                self.expression(first);
                rest.iter().for_each(|(_, operand)| self.expression(operand));
            }
            Form::If(branches, otherwise) => {
                for (guards, value) in branches {
                    self.expressions(guards);
                    self.expression(value);
                }
                self.expression(otherwise);
            }
            Form::Call(_, all) | Form::List(all) | Form::Set(all) | Form::Tuple(all) => {
                self.expressions(all)
            }
            _ => {}
        }
    }

    fn path(&self, path: &Path) {
        let first = path.text.split('.').next().unwrap_or_default();
        let is_local = match path.anchor {
            Anchor::Relative => self.local.iter().any(|names| names.contains(first)),
            Anchor::Definition => true,
            Anchor::Specification => false,
        };
        if !is_local
            && let Err(error) = self.scopes.resolve(path, self.around)
            && error.code == MALFORMED_FILE
        {
            self.scopes.irregular(path.span, error.message);
        }
    }
}
