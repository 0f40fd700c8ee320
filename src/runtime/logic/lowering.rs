//! From the model's expressions to terms over the controller's memory.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::model::Model;
use crate::runtime::statements::{Array, Kind, Place, Term};
use crate::system::{
    Comparison, ComponentId, Definition, Domain, Expr, Operator, Slot, ValueSet, VariableId,
};
use crate::thresholds::Cutoff;

type Bounds = (i64, i64);
const ANY_NUMBER: Bounds = (i64::MIN, i64::MAX);

/// What the code remembers beside the states of its parts.
pub struct Value {
    /// As in the model. It may be empty for a shared value.
    pub name: String,
    pub kind: Kind,
    /// Whether it is computed from the others, rather than a variable.
    pub is_shared: bool,
    /// How it is computed, or else its initial value.
    pub term: Term,
}

pub struct Lowering<'a> {
    model: &'a Model,
    /// The components with a part, in its order. The first has the number `first_part`.
    pub tabled: Vec<ComponentId>,
    first_part: usize,
    pub values: Vec<Value>,
    /// Whether some number may not fit in 32 bits.
    pub is_wide: bool,
    places: FxHashMap<Slot, Place>,
    definitions: FxHashMap<(Arc<Definition>, bool), Term>,
    shared: FxHashMap<Term, Place>,
}

impl<'a> Lowering<'a> {
    pub fn new(model: &'a Model, first_part: usize) -> Self {
        let (tabled, values, places, definitions, shared) = Default::default();
        Self { model, tabled, first_part, values, is_wide: false, places, definitions, shared }
    }

    /// Where a slot is kept. It gets its place when it is first asked for.
    pub fn place(&mut self, slot: Slot) -> Place {
        let place = match (self.places.get(&slot), slot) {
            (Some(place), _) => return place.clone(),
            (None, Slot::State(id)) => {
                self.tabled.push(id);
                Array::Parts.at(Term::number((self.first_part + self.tabled.len() - 1) as i64))
            }
            (None, Slot::Variable(id)) => self.variable(id),
        };
        self.places.insert(slot, place.clone());
        place
    }

    fn variable(&mut self, id: VariableId) -> Place {
        let variable = self.model.system.variable(id);
        let is_condition = variable.domain == Domain::Bool;
        let initial = Expr::of(&variable.domain, variable.initial.first().unwrap_or(0));
        let term = self.term(&initial, is_condition);
        self.make_room(variable.domain.bounds());
        self.add(self.model.slot_name(Slot::Variable(id)), is_condition, false, term)
    }

    fn add(&mut self, name: String, is_condition: bool, is_shared: bool, term: Term) -> Place {
        let kind = if is_condition { Kind::Condition } else { Kind::Number };
        self.values.push(Value { name, kind, is_shared, term });
        Place::Value(self.values.len() - 1)
    }

    /// Gives a term a place, where its value for the present state is kept.
    pub fn share(&mut self, name: &str, term: Term, is_condition: bool) -> Term {
        if matches!(term, Term::Bool(_) | Term::Number(..)) {
            return term;
        }
        let known = self.shared.get(&term).cloned();
        let place =
            known.unwrap_or_else(|| self.add(name.into(), is_condition, true, term.clone()));
        self.shared.entry(term).or_insert(place).get()
    }

    /// The least number is left out, since its negation does not fit.
    fn make_room(&mut self, (low, high): Bounds) {
        self.is_wide |= low <= i32::MIN.into() || high > i32::MAX.into();
    }

    pub fn term(&mut self, expr: &Expr, is_condition: bool) -> Term {
        let term = match (expr, is_condition) {
            (Expr::Undefined, true) => Term::Bool(false),
            (Expr::Undefined, false) => Term::number(0),
            (Expr::Named(definition), _) => {
                let key = (definition.clone(), is_condition);
                if let Some(known) = self.definitions.get(&key) {
                    return known.clone();
                }
                let body = self.term(&definition.body, is_condition);
                let term = self.share(&definition.name, body, is_condition);
                self.definitions.insert(key, term.clone());
                term
            }
            (Expr::If(cases, otherwise), _) => {
                let mut rest = self.term(otherwise, is_condition);
                for (test, value) in cases.iter().rev() {
                    let choice = self.term(test, true).choose(self.term(value, is_condition), rest);
                    rest = self.shallow(choice, is_condition);
                }
                rest
            }
            _ => match (self.operation(expr), expr.is_condition(), is_condition) {
                (term, true, false) => term.choose(Term::number(1), Term::number(0)),
                (term, false, true) => term.compare(Comparison::Unequal, Term::number(0)),
                (term, ..) => term,
            },
        };
        self.shallow(term, is_condition)
    }

    fn shallow(&mut self, term: Term, is_condition: bool) -> Term {
        if term.depth() > Cutoff::DeepestTerm.get() {
            self.share("", term, is_condition)
        } else {
            term
        }
    }

    /// In the expression's own type.
    fn operation(&mut self, expr: &Expr) -> Term {
        match expr {
            Expr::Bool(truth) => Term::Bool(*truth),
            &Expr::Int(number) => {
                self.make_room((number, number));
                Term::number(number)
            }
            Expr::Literal(all, at) => {
                Term::Number((*at).into(), all.literals[*at as usize].clone())
            }
            Expr::InState { component, states, count } => self.in_state(*component, states, *count),
            Expr::Variable(id, _) => Term::Place(self.place(Slot::Variable(*id))),
            Expr::Not(operand) => self.term(operand, true).negated(),
            Expr::All(operands) | Expr::Any(operands) => {
                let operands: Vec<_> = operands.iter().map(|it| self.term(it, true)).collect();
                Term::join(matches!(expr, Expr::All(_)), operands)
            }
            Expr::Compare(comparison, sides) => {
                let are_conditions = matches!(comparison, Comparison::Equal | Comparison::Unequal)
                    && sides.iter().all(Expr::is_condition);
                let [left, right] = sides.each_ref().map(|it| self.term(it, are_conditions));
                left.compare(*comparison, right)
            }
            Expr::Arithmetic(first, rest) => {
                let first = self.operand(first);
                let calculate = |left, (operator, right): &(_, Expr)| {
                    let right = self.operand(right);
                    self.calculate(left, *operator, right)
                };
                rest.iter().fold(first, calculate).0
            }
            Expr::Undefined | Expr::If(..) | Expr::Named(_) => self.term(expr, expr.is_condition()),
        }
    }

    /// A choice between literals would be calculated with in a type that is too small.
    fn operand(&mut self, expr: &Expr) -> (Term, Bounds) {
        let term = self.term(expr, false);
        let term = if matches!(term, Term::Choose(_)) { self.share("", term, false) } else { term };
        (term, expr.bounds().unwrap_or(ANY_NUMBER))
    }

    fn calculate(
        &mut self,
        left: (Term, Bounds),
        operator: Operator,
        right: (Term, Bounds),
    ) -> (Term, Bounds) {
        let bounds = operator.bounds(left.1, right.1).unwrap_or(ANY_NUMBER);
        self.make_room(bounds);
        let is_native = !operator.divides() || left.1.0 >= 0 && right.1.0 > 0;
        let term = match [left.0, right.0] {
            [Term::Number(a, _), Term::Number(b, _)] => {
                Term::number(operator.apply(a, b).unwrap_or(0))
            }
            two if is_native => Term::Calculate(operator, Box::new(two)),
            two => Term::Euclidean(operator, Box::new(two)),
        };
        (self.shallow(term, false), bounds)
    }

    fn in_state(&mut self, id: ComponentId, states: &ValueSet, count: u32) -> Term {
        let others = states.complement(count);
        if states.is_empty() || others.is_empty() {
            return Term::Bool(others.is_empty());
        }
        let part = Term::Place(self.place(Slot::State(id)));
        let test = |comparison, state| part.clone().compare(comparison, self.state(id, state));
        let within = |&(low, high): &Bounds| match high - low {
            0 => test(Comparison::Equal, low),
            1 => Term::join(false, [low, high].map(|state| test(Comparison::Equal, state))),
            _ => {
                let above = (low > 0).then(|| test(Comparison::AtLeast, low));
                let below = (high + 1 < count.into()).then(|| test(Comparison::AtMost, high));
                Term::join(true, above.into_iter().chain(below))
            }
        };
        let any = |set: &ValueSet| Term::join(false, set.ranges().iter().map(within));
        if others.len() < states.len() { any(&others).negated() } else { any(states) }
    }

    /// Names the states that a term chooses between.
    pub fn name_states(&self, id: ComponentId, term: &mut Term) {
        match term {
            Term::Number(state, _) => *term = self.state(id, *state),
            Term::Choose(three) => three[1..].iter_mut().for_each(|it| self.name_states(id, it)),
            _ => {}
        }
    }

    /// The states of an observer have no names.
    fn state(&self, id: ComponentId, state: i64) -> Term {
        let source = self.model.sources.get(id);
        let name = source
            .and_then(|it| Some(format!("{}.{}", it.name, it.states.get(state as usize)?.name)));
        Term::Number(state, name.unwrap_or_default())
    }
}
