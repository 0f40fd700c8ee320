//! Statements and terms, as every language of generated code can have them.
//!
//! Every operation has a value in range whatever the state, so it does not matter that Structured
//! Text evaluates all operands. Conditions and numbers never stand for each other.

use crate::system::{Comparison, Operator};

pub type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub enum Statement {
    Assign(Place, Term),
    /// The block beside the first condition that holds, or else the last. Only that may be empty.
    If(Vec<(Term, Block)>, Block),
    /// The only loop, since some PLC compilers skip `FOR i := n TO n`.
    While(Term, Block),
    /// Leaves the innermost loop. No switch lies between.
    Exit,
    /// The block for the value of a number, if it has one. Each value has a remark.
    Switch(Term, Vec<(usize, String, Block)>),
    Call(Routine),
    Remark(String),
}

/// [`Program::body`](super::Program::body) has their statements.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    Reset,
    /// Computes the shared values.
    Refresh,
    /// Sets `ANSWER` for `EVENT`, which may be any number. So do the next two.
    Enabled,
    Observe,
    Controllable,
    /// One call of a function block: takes `RESTART` and `OBSERVED`, and decides on every event.
    Cycle,
    /// Sets `RESULT` to the [`Term::Euclidean`] of the `OPERANDS`.
    Euclidean(Operator),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Bool(bool),
    /// With a remark, which may be empty.
    Number(i64, String),
    Place(Place),
    /// Only of a place, since some PLC compilers fail on `NOT (a AND b)`.
    Not(Box<Term>),
    All(Vec<Term>),
    Any(Vec<Term>),
    Compare(Comparison, Box<[Term; 2]>),
    /// At most one operand is a literal, so it is done in the type of the other. Division rounds
    /// towards zero.
    Calculate(Operator, Box<[Term; 2]>),
    /// A Euclidean quotient or remainder, which is 0 if the divisor is.
    Euclidean(Operator, Box<[Term; 2]>),
    /// A condition, the value if it holds, and the value if not.
    Choose(Box<[Term; 3]>),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// A variable of the model or a shared value, by its number.
    Value(usize),
    /// A variable of one routine.
    Local(&'static str, Kind),
    Element(Array, Box<Term>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Array {
    /// The state of each part.
    Parts,
    /// The last decision of [`Routine::Cycle`] on each event.
    Decisions,
    Table(usize),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    Condition,
    /// A state, or a position or an entry of a table.
    Index,
    /// A value of the model.
    Number,
}

impl Statement {
    pub fn when(condition: Term, then: Block) -> Self {
        Self::If(vec![(condition, then)], Vec::new())
    }

    /// Itself, and the statements inside it.
    pub fn nested(&self) -> Vec<&Self> {
        let blocks = match self {
            Self::If(cases, last) => cases.iter().map(|it| &it.1).chain([last]).collect(),
            Self::While(_, body) => vec![body],
            Self::Switch(_, cases) => cases.iter().map(|it| &it.2).collect(),
            _ => Vec::new(),
        };
        [self].into_iter().chain(blocks.into_iter().flatten().flat_map(Self::nested)).collect()
    }
}

impl Array {
    pub fn at(self, index: Term) -> Place {
        Place::Element(self, Box::new(index))
    }
}

impl Place {
    pub fn get(&self) -> Term {
        Term::Place(self.clone())
    }

    pub fn set(&self, value: Term) -> Statement {
        Statement::Assign(self.clone(), value)
    }
}

impl Term {
    pub fn number(number: i64) -> Self {
        Self::Number(number, String::new())
    }

    pub fn negated(self) -> Self {
        match self {
            Self::Bool(truth) => Self::Bool(!truth),
            Self::Not(operand) => *operand,
            Self::Compare(comparison, operands) => Self::Compare(comparison.negated(), operands),
            Self::All(operands) => Self::join(false, operands.into_iter().map(Self::negated)),
            Self::Any(operands) => Self::join(true, operands.into_iter().map(Self::negated)),
            Self::Choose(three) => {
                let [test, then, otherwise] = *three;
                test.choose(then.negated(), otherwise.negated())
            }
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn join(is_all: bool, operands: impl IntoIterator<Item = Self>) -> Self {
        let mut kept = Vec::new();
        for operand in operands {
            match (operand, is_all) {
                (Self::Bool(truth), _) if truth == is_all => {}
                (settling @ Self::Bool(_), _) => return settling,
                (Self::All(inner), true) | (Self::Any(inner), false) => kept.extend(inner),
                (other, _) => kept.push(other),
            }
        }
        match (kept.len(), is_all) {
            (0, _) => Self::Bool(is_all),
            (1, _) => kept.remove(0),
            (_, true) => Self::All(kept),
            (_, false) => Self::Any(kept),
        }
    }

    /// C compilers warn of a comparison whose sides are the same.
    pub fn compare(self, comparison: Comparison, right: Self) -> Self {
        match (self, right) {
            (left, right) if left == right => Self::Bool(comparison.holds(0, 0)),
            (Self::Number(a, _), Self::Number(b, _)) => Self::Bool(comparison.holds(a, b)),
            (left, right) => Self::Compare(comparison, Box::new([left, right])),
        }
    }

    pub fn calculate(self, operator: Operator, right: Self) -> Self {
        Self::Calculate(operator, Box::new([self, right]))
    }

    pub fn choose(self, then: Self, otherwise: Self) -> Self {
        match (self, then, otherwise) {
            (Self::Bool(true), only, _) | (Self::Bool(false), _, only) => only,
            (_, then, otherwise) if then == otherwise => then,
            (test, Self::Bool(true), rest) => Self::join(false, [test, rest]),
            (test, Self::Bool(false), rest) => Self::join(true, [test.negated(), rest]),
            (test, rest, Self::Bool(true)) => Self::join(false, [test.negated(), rest]),
            (test, rest, Self::Bool(false)) => Self::join(true, [test, rest]),
            (test, then, otherwise) => Self::Choose(Box::new([test, then, otherwise])),
        }
    }

    pub fn operands(&self) -> &[Self] {
        match self {
            Self::Bool(_) | Self::Number(..) | Self::Place(_) => &[],
            Self::Not(operand) => std::slice::from_ref(operand),
            Self::All(operands) | Self::Any(operands) => operands,
            Self::Compare(_, two) | Self::Calculate(_, two) | Self::Euclidean(_, two) => &two[..],
            Self::Choose(three) => &three[..],
        }
    }

    pub fn depth(&self) -> usize {
        self.operands().iter().map(|it| it.depth() + 1).max().unwrap_or(0)
    }

    pub fn has(&self, wanted: &impl Fn(&Self) -> bool) -> bool {
        wanted(self) || self.operands().iter().any(|it| it.has(wanted))
    }
}
