//! Spells out when an expression has no value and when an edge leaves a range, so that the engines
//! need only [total values](Expr::total_value).

use std::sync::Arc;

use super::expression::Shared;
use super::{Comparison, Component, Domain, Edge, Expr, Update};

impl Expr {
    /// Whether some valuation may leave it without a value.
    pub fn is_partial(&self) -> bool {
        let mut is_partial = match self {
            Self::Undefined => true,
            Self::Named(definition) => definition.is_partial,
            Self::Arithmetic(_, rest) => {
                rest.iter().any(|(operator, operand)| operator.divides() && operand.may_be_zero())
            }
            _ => false,
        };
        self.for_each_operand(|operand| is_partial = is_partial || operand.is_partial());
        is_partial
    }

    fn may_be_zero(&self) -> bool {
        self.bounds().is_none_or(|(low, high)| low <= 0 && 0 <= high)
    }

    /// The condition that [`evaluate`](Self::evaluate) gives a value.
    pub fn definedness(&self) -> Self {
        self.definedness_sharing(&mut Shared::default())
    }

    fn definedness_sharing(&self, shared: &mut Shared<Self>) -> Self {
        if !self.is_partial() {
            return Self::TRUE;
        }
        let mut defined = |operand: &Self| operand.definedness_sharing(shared);
        match self {
            Self::Undefined => Self::FALSE,
            // The first operand that fails or settles the result decides.
            Self::All(operands) | Self::Any(operands) => {
                let is_all = matches!(self, Self::All(_));
                let cases = operands.iter().flat_map(|operand| {
                    let settles = if is_all { !operand.clone() } else { operand.clone() };
                    [(!defined(operand), Self::FALSE), (settles, Self::TRUE)]
                });
                Self::cases(cases, Self::TRUE)
            }
            Self::If(cases, otherwise) => {
                let otherwise = defined(otherwise);
                let cases = cases.iter().flat_map(|(condition, value)| {
                    [(!defined(condition), Self::FALSE), (condition.clone(), defined(value))]
                });
                Self::cases(cases, otherwise)
            }
            Self::Named(definition) => {
                let key = Arc::as_ptr(definition);
                if !shared.contains_key(&key) {
                    let condition = Self::named("", definition.body.definedness_sharing(shared));
                    shared.insert(key, condition);
                }
                shared[&key].clone()
            }
            _ => {
                let mut conditions = Vec::new();
                self.for_each_operand(|operand| conditions.push(defined(operand)));
                if let Self::Arithmetic(_, rest) = self {
                    let divisors = rest.iter().filter(|(op, it)| op.divides() && it.may_be_zero());
                    let is_nonzero =
                        |it: &Self| it.clone().compare(Comparison::Unequal, Self::Int(0));
                    conditions.extend(divisors.map(|(_, divisor)| is_nonzero(divisor)));
                }
                Self::all(conditions)
            }
        }
    }

    /// That it has a value, and that the value is true.
    pub fn certainly(&self) -> Self {
        Self::all([self.definedness(), self.clone()])
    }

    /// That it is true or has no value.
    pub fn possibly(&self) -> Self {
        Self::any([!self.definedness(), self.clone()])
    }
}

/// When a component does what, for one state and one event.
pub struct TotalGuards {
    /// For each edge, when it is taken and all its values are in range.
    pub moves: Vec<Expr>,
    /// When the step is a fault: a guard has no value, or an enabled edge assigns none that fits.
    pub fault: Expr,
}

impl Expr {
    /// That it has a value, and that the value is in the domain.
    pub fn fits(&self, domain: &Domain) -> Self {
        Self::all([self.definedness(), self.within(domain.bounds())])
    }
}

impl Component {
    /// `edges` are all those for one state and one event.
    pub fn total_guards(&self, edges: &[Edge]) -> TotalGuards {
        let are_defined = Expr::all(edges.iter().map(|edge| edge.guard.definedness()));
        let (mut moves, mut faults) = (Vec::new(), vec![!are_defined.clone()]);
        for edge in edges {
            let fits = |it: &Update| it.value.fits(&self.variables[it.variable].domain);
            let fits = Expr::all(edge.updates.iter().map(fits));
            faults.push(Expr::all([!fits.clone(), edge.guard.clone()]));
            moves.push(Expr::all([are_defined.clone(), edge.guard.clone(), fits]));
        }
        TotalGuards { moves, fault: Expr::any(faults) }
    }
}

impl super::System {
    /// Whether some values, reachable or not, make a step of a component leave a range or need an
    /// undefined value. Past the budget, it may.
    pub fn may_fault(&self, id: super::ComponentId, budget: &crate::automata::Budget) -> bool {
        let component = &self.components[id];
        let can_hold =
            |fault: Expr| fault != Expr::FALSE && super::satisfy(&fault, budget) != Ok(None);
        component.rules.iter().any(|rule| can_hold(!rule.condition().definedness()))
            || component.alternatives().any(|edges| can_hold(component.total_guards(edges).fault))
    }
}
