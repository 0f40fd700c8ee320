//! The values of names. Each constant and algebraic variable is computed once, and then shared.

use super::{Evaluator, Value};
use crate::diagnostics::Span;
use crate::formats::read::cif::scopes::{ScopeId, Symbol};
use crate::formats::read::cif::syntax::tree::{self, Constraints, Expression, Member, Path, Word};
use crate::formats::read::source::{Fallible, malformed, unsupported};
use crate::system::Expr;

const ON_SUPERVISOR: &str = "a condition on a stored supervisor";

impl<'t> Evaluator<'t> {
    /// Says what a variable is, or why it is refused.
    pub fn define(&self, word: &Word, scope: ScopeId, variable: Fallible<Value>) {
        self.known.borrow_mut().insert((scope, word), Some(variable));
    }

    /// A variable, or why it is refused.
    pub fn defined(&self, word: &Word, scope: ScopeId, span: Span) -> Fallible<Value> {
        self.once(word, scope, span, || Err(unsupported(span, ON_SUPERVISOR)))
    }

    pub fn in_location(&self, scope: ScopeId, location: usize, span: Span) -> Fallible<Expr> {
        let both = self.automata[scope].zip(self.scopes.all[scope].automaton());
        let (index, automaton) = both.ok_or_else(|| unsupported(span, ON_SUPERVISOR))?;
        Ok(Expr::in_state(index, location as u32, automaton.locations.len() as u32))
    }

    pub(super) fn reference(&self, path: &Path, scope: ScopeId) -> Fallible<Value> {
        self.symbol(self.scopes.resolve(path, scope)?, path.span)
    }

    pub fn symbol(&self, symbol: Symbol<'t>, span: Span) -> Fallible<Value> {
        match symbol {
            Symbol::Location(scope, at) => self.in_location(scope, at, span).map(Value::Bool),
            Symbol::Literal(index, position) => {
                let enumeration = &self.scopes.enumerations[index];
                Ok(Value::Enum(enumeration.clone(), Expr::Literal(enumeration.clone(), position)))
            }
            Symbol::Value(word, declared, argument, scope) => {
                self.once(word, scope, span, || self.argument(word, declared, argument, scope))
            }
            Symbol::Data(_, Member::Type(_), _) | Symbol::Enumeration(_) => {
                Err(malformed(span, "this is a type, not a value"))
            }
            Symbol::Data(word, member, scope) => {
                self.once(word, scope, span, || self.data(word, member, scope, span))
            }
            _ => Err(malformed(span, "this is not a location, a constant or a variable")),
        }
    }

    fn once(
        &self,
        word: &Word,
        scope: ScopeId,
        span: Span,
        compute: impl FnOnce() -> Fallible<Value>,
    ) -> Fallible<Value> {
        if let Some(known) = self.known.borrow().get(&(scope, word as _)) {
            let cycle = || Err(malformed(span, format!("`{}` depends on itself", word.text)));
            return known.clone().unwrap_or_else(cycle);
        }
        self.known.borrow_mut().insert((scope, word), None);
        let value = compute();
        self.define(word, scope, value.clone());
        value
    }

    fn argument(
        &self,
        word: &Word,
        declared: &tree::Type,
        argument: &Expression,
        scope: ScopeId,
    ) -> Fallible<Value> {
        let caller = self.scopes.all[scope].instance.map_or(scope, |instance| instance.caller);
        let value = self.value(argument, caller.into())?;
        let value = self.conform(value, &self.data_type(declared, scope)?, argument.span)?;
        // A plain name says more than that of the parameter would.
        let is_plain = value.expr().is_some_and(|expr| expr.written_size() == 1);
        Ok(if is_plain { value } else { self.named(word, scope, value) })
    }

    fn data(&self, word: &Word, member: &Member, scope: ScopeId, span: Span) -> Fallible<Value> {
        let name = &word.text;
        let (declared, expression) = match member {
            Member::Constant(declared, expression) => (declared, Some(expression)),
            Member::Algebraic(declared, expression) => (declared, expression.as_ref()),
            Member::Function(_) => {
                return Err(unsupported(span, format!("the user-defined function `{name}`")));
            }
            _ if self.automata[scope].is_none() && self.scopes.all[scope].automaton().is_some() => {
                return Err(unsupported(span, ON_SUPERVISOR));
            }
            // All others are defined before anything but their types is computed.
            _ => return Err(malformed(span, format!("a type cannot depend on `{name}`"))),
        };
        let declared = self.data_type(declared, scope)?;
        let (value, span) = match expression {
            Some(expression) => (self.value(expression, scope.into())?, expression.span),
            None => (self.by_equations(word, scope)?, word.span),
        };
        let value = self.conform(value, &declared, span)?;
        if matches!(member, Member::Constant(..))
            && value.expr().is_some_and(|it| !it.slots().is_empty())
        {
            let message = format!("the constant `{name}` depends on a location or a variable");
            self.scopes.irregular(word.span, message);
        }
        Ok(self.named(word, scope, value))
    }

    fn named(&self, word: &Word, scope: ScopeId, value: Value) -> Value {
        value.map_expr(|expr| Expr::named(self.scopes.all[scope].qualify(&word.text), expr))
    }

    /// By one equation of its component, or by one in each location.
    fn by_equations(&self, word: &Word, id: ScopeId) -> Fallible<Value> {
        let scope = &self.scopes.all[id];
        let defined = |constraints: &Constraints| -> Fallible<Option<Value>> {
            self.scopes.charge(1 + constraints.equations.len() / 16, word.span)?;
            let mut own = constraints.equations.iter().filter(|(name, _)| name.text == word.text);
            match (own.next(), own.next()) {
                (_, Some((again, _))) => {
                    Err(malformed(again.span, format!("`{}` has two equations", word.text)))
                }
                (first, None) => first.map(|(_, value)| self.value(value, id.into())).transpose(),
            }
        };
        for body in &scope.bodies {
            if let Some(value) = defined(&body.constraints)? {
                return Ok(value);
            }
        }
        let missing = |span| malformed(span, format!("`{}` has no value or equation", word.text));
        let mut cases = Vec::new();
        for (at, location) in scope.automaton().iter().flat_map(|it| &it.locations).enumerate() {
            let value =
                defined(&location.constraints)?.ok_or_else(|| missing(location.name.span))?;
            cases.push((self.in_location(id, at, word.span)?, value));
        }
        let (_, last) = cases.pop().ok_or_else(|| missing(word.span))?;
        self.choose(cases, Some(last), word.span)
    }
}
