//! The one type of expression, for guards, assigned values and rules.
//!
//! Build expressions with the constructors in `simplify.rs`, which fold constants. A reader checks
//! the types, keeps the [depth](Expr::depth) within [`MAX_DEPTH`], and refuses arithmetic that has
//! no [bounds](Expr::bounds). So recursion is safe here, and no operation overflows.

use std::collections::BTreeSet;
use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Domain, Enumeration, ValueSet};

/// An index into the components of a system.
pub type ComponentId = usize;

/// How deep an expression may nest, counting the definitions that it names.
pub const MAX_DEPTH: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct VariableId {
    pub component: ComponentId,
    /// Among the component's variables.
    pub index: usize,
}

/// One value of a configuration: the state of a component, or a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Slot {
    State(ComponentId),
    Variable(VariableId),
}

impl Slot {
    pub fn component(self) -> ComponentId {
        match self {
            Self::State(component) | Self::Variable(VariableId { component, .. }) => component,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Bool(bool),
    Int(i64),
    Literal(Arc<Enumeration>, u32),
    /// Has no value, like a member of a family at an index outside its range.
    Undefined,
    /// The component is in one of `states`. It has `count` states in all.
    InState {
        component: ComponentId,
        states: ValueSet,
        count: u32,
    },
    Variable(VariableId, Domain),
    Not(Box<Expr>),
    /// Evaluated from the left, up to the first operand that settles it. Likewise `Any`.
    All(Vec<Expr>),
    Any(Vec<Expr>),
    Compare(Comparison, Box<[Expr; 2]>),
    /// Each operator takes the result so far as its left operand, so a long sum is one level deep.
    Arithmetic(Box<Expr>, Vec<(Operator, Expr)>),
    /// The value beside the first condition that holds, or else the last.
    If(Vec<(Expr, Expr)>, Box<Expr>),
    /// A `let`. Its uses share it, so an expression can be exponentially larger than its memory.
    Named(Arc<Definition>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
}

/// Division is Euclidean: a remainder is never negative.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

/// A named expression, with what would otherwise be computed again for each use.
#[derive(Debug)]
pub struct Definition {
    /// Empty for a part that is shared without a name.
    pub name: String,
    pub body: Expr,
    pub(super) bounds: Option<(i64, i64)>,
    pub(super) is_partial: bool,
    slots: BTreeSet<Slot>,
    size: usize,
    depth: usize,
    /// Two hashes of the body, since comparing bodies could take exponential time.
    digest: [u64; 2],
}

impl PartialEq for Definition {
    fn eq(&self, other: &Self) -> bool {
        (self.digest, self.size, &self.name) == (other.digest, other.size, &other.name)
    }
}

impl Eq for Definition {}

impl Hash for Definition {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.digest.hash(state);
    }
}

/// The results so far of one traversal, for each definition that it has met.
pub type Shared<T> = FxHashMap<*const Definition, T>;

impl Expr {
    /// Gives `body` a name, unless it is a constant.
    pub fn named(name: impl Into<String>, body: Self) -> Self {
        if body.constant().is_some() {
            return body;
        }
        let mut sip = std::hash::DefaultHasher::new();
        body.hash(&mut sip);
        Self::Named(Arc::new(Definition {
            name: name.into(),
            bounds: body.bounds(),
            is_partial: body.is_partial(),
            slots: body.slots(),
            size: body.size(),
            depth: body.depth(),
            digest: [sip.finish(), FxBuildHasher.hash_one(&body)],
            body,
        }))
    }

    pub fn in_state(component: ComponentId, state: u32, count: u32) -> Self {
        Self::InState { component, states: ValueSet::one(state.into()), count }
    }

    /// The constant for a value of `domain`.
    pub fn of(domain: &Domain, value: i64) -> Self {
        match domain {
            Domain::Bool => Self::Bool(value != 0),
            Domain::Range(..) => Self::Int(value),
            Domain::Enum(enumeration) => Self::Literal(enumeration.clone(), value as u32),
        }
    }

    pub fn constant(&self) -> Option<i64> {
        match *self {
            Self::Bool(truth) => Some(truth.into()),
            Self::Int(number) => Some(number),
            Self::Literal(_, position) => Some(position.into()),
            _ => None,
        }
    }

    /// Its type. That of a number has its bounds.
    pub fn domain(&self) -> Domain {
        match self {
            Self::Literal(enumeration, _) => Domain::Enum(enumeration.clone()),
            Self::Variable(_, domain) => domain.clone(),
            Self::Named(definition) => definition.body.domain(),
            Self::If(cases, otherwise) => {
                let mut values = cases.iter().map(|(_, value)| value).chain([&**otherwise]);
                match values.find(|value| **value != Self::Undefined).map(Self::domain) {
                    Some(Domain::Range(..)) | None => self.range(),
                    Some(domain) => domain,
                }
            }
            Self::Int(_) | Self::Undefined | Self::Arithmetic(..) => self.range(),
            _ => Domain::Bool,
        }
    }

    fn range(&self) -> Domain {
        let (low, high) = self.bounds().unwrap_or((i64::MIN, i64::MAX));
        Domain::Range(low, high)
    }

    pub fn is_condition(&self) -> bool {
        self.domain() == Domain::Bool
    }

    /// Calls `visit` on each direct operand, from the left. A definition has none.
    pub fn for_each_operand<'a>(&'a self, mut visit: impl FnMut(&'a Self)) {
        match self {
            Self::Not(operand) => visit(operand),
            Self::All(operands) | Self::Any(operands) => operands.iter().for_each(visit),
            Self::Compare(_, operands) => operands.iter().for_each(visit),
            Self::Arithmetic(first, rest) => {
                visit(first);
                rest.iter().for_each(|(_, operand)| visit(operand));
            }
            Self::If(cases, otherwise) => {
                cases.iter().flat_map(|(condition, value)| [condition, value]).for_each(&mut visit);
                visit(otherwise);
            }
            _ => {}
        }
    }

    /// Calls `visit` on each slot that it reads, perhaps more than once.
    pub fn for_each_slot(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Self::InState { component, .. } => visit(Slot::State(*component)),
            Self::Variable(id, _) => visit(Slot::Variable(*id)),
            Self::Named(definition) => definition.slots.iter().copied().for_each(visit),
            _ => self.for_each_operand(|operand| operand.for_each_slot(visit)),
        }
    }

    pub fn slots(&self) -> BTreeSet<Slot> {
        let mut slots = BTreeSet::new();
        self.for_each_slot(&mut |slot| _ = slots.insert(slot));
        slots
    }

    /// The components whose states or variables it reads.
    pub fn components(&self) -> BTreeSet<ComponentId> {
        let mut components = BTreeSet::new();
        self.for_each_slot(&mut |slot| _ = components.insert(slot.component()));
        components
    }

    /// Its nodes, with each use of a definition written out. Saturates.
    pub fn size(&self) -> usize {
        let mut size = if let Self::Named(definition) = self { definition.size } else { 1 };
        self.for_each_operand(|operand| size = size.saturating_add(operand.size()));
        size
    }

    /// Its nodes, with each use of a definition as one: the cost of a copy.
    pub fn written_size(&self) -> usize {
        let mut size = 1;
        self.for_each_operand(|operand| size += operand.written_size());
        size
    }

    pub fn depth(&self) -> usize {
        let mut deepest = if let Self::Named(definition) = self { definition.depth } else { 0 };
        self.for_each_operand(|operand| deepest = deepest.max(operand.depth()));
        deepest + 1
    }

    /// Bounds on its value, by interval arithmetic. `None` if a step may not fit in 64 bits.
    pub fn bounds(&self) -> Option<(i64, i64)> {
        match self {
            Self::Variable(_, domain) => Some(domain.bounds()),
            Self::Named(definition) => definition.bounds,
            Self::Undefined => Some((0, 0)),
            Self::Arithmetic(first, rest) => {
                rest.iter().try_fold(first.bounds()?, |left, (operator, right)| {
                    operator.bounds(left, right.bounds()?)
                })
            }
            Self::If(cases, otherwise) => {
                cases.iter().try_fold(otherwise.bounds()?, |(low, high), (_, value)| {
                    value.bounds().map(|(least, most)| (low.min(least), high.max(most)))
                })
            }
            _ => Some(self.constant().map_or((0, 1), |value| (value, value))),
        }
    }
}

impl Comparison {
    pub fn symbol(self) -> &'static str {
        ["==", "!=", "<", "<=", ">", ">="][self as usize]
    }

    pub fn from_symbol(symbol: &str) -> Option<Self> {
        use Comparison::*;
        [Equal, Unequal, Less, AtMost, Greater, AtLeast]
            .into_iter()
            .find(|it| it.symbol() == symbol)
    }

    pub fn holds(self, left: i64, right: i64) -> bool {
        match self {
            Self::Equal => left == right,
            Self::Unequal => left != right,
            Self::Less => left < right,
            Self::AtMost => left <= right,
            Self::Greater => left > right,
            Self::AtLeast => left >= right,
        }
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Equal => Self::Unequal,
            Self::Unequal => Self::Equal,
            Self::Less => Self::AtLeast,
            Self::AtMost => Self::Greater,
            Self::Greater => Self::AtMost,
            Self::AtLeast => Self::Less,
        }
    }
}

impl Operator {
    pub fn symbol(self) -> &'static str {
        ["+", "-", "*", "/", "%"][self as usize]
    }

    pub fn from_symbol(symbol: &str) -> Option<Self> {
        use Operator::*;
        [Add, Subtract, Multiply, Divide, Remainder].into_iter().find(|it| it.symbol() == symbol)
    }

    /// `None` for a division by zero or an overflow.
    pub fn apply(self, left: i64, right: i64) -> Option<i64> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            Self::Multiply => left.checked_mul(right),
            Self::Divide => left.checked_div_euclid(right),
            Self::Remainder => left.checked_rem_euclid(right),
        }
    }

    pub fn divides(self) -> bool {
        matches!(self, Self::Divide | Self::Remainder)
    }

    /// They include the 0 that stands in for a division by zero.
    pub fn bounds(self, left: (i64, i64), right: (i64, i64)) -> Option<(i64, i64)> {
        if self == Self::Remainder {
            let largest = (right.0.checked_abs()?.max(right.1.checked_abs()?) - 1).max(0);
            return Some((0, if left.0 >= 0 { largest.min(left.1) } else { largest }));
        }
        // The extremes lie at the ends of both ranges, or at the divisors nearest to zero.
        let near_zero = [-1, 0, 1].map(|it| if self.divides() { it } else { right.0 });
        let rights = near_zero.into_iter().chain([right.0, right.1]);
        let (mut low, mut high) = (i64::MAX, i64::MIN);
        for operand in rights.filter(|it| (right.0..=right.1).contains(it)) {
            for end in [left.0, left.1] {
                let is_undefined = self.divides() && operand == 0;
                let value = if is_undefined { 0 } else { self.apply(end, operand)? };
                (low, high) = (low.min(value), high.max(value));
            }
        }
        Some((low, high))
    }
}
