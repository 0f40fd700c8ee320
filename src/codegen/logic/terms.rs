//! Expressions as both languages can have them.
//!
//! Every operation has a value in range whatever the state, so it does not matter that Structured
//! Text evaluates all operands. Conditions and numbers never stand for each other.

use crate::system::{Comparison, Operator};

/// The width at which a line is broken.
const LINE: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Term {
    Bool(bool),
    /// With a remark, which may be empty.
    Number(i64, String),
    Place(Place),
    Not(Box<Term>),
    All(Vec<Term>),
    Any(Vec<Term>),
    Compare(Comparison, Box<[Term; 2]>),
    /// At most one operand is a literal, so it is done in the type of the values. It divides only a
    /// number that is not negative by one that is positive.
    Calculate(Operator, Box<[Term; 2]>),
    /// A Euclidean quotient or remainder, which is 0 if the divisor is.
    Euclidean(Operator, Box<[Term; 2]>),
    /// A condition, the value if it holds, and the value if not.
    Choose(Box<[Term; 3]>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Place {
    /// The state of a part.
    Part(usize),
    Value(usize),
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

/// How one language writes terms.
pub trait Dialect {
    /// For false, true, negation, conjunction, disjunction, equality, inequality and a remainder.
    const WORDS: [&'static str; 8];
    const COMMENT: [&'static str; 2];

    fn number(&self, number: i64) -> String;
    fn place(&self, place: Place) -> String;
    fn euclidean(&self, operator: Operator) -> String;
    /// `gap` is a space, or the start of a new line.
    fn choice(&self, operands: [String; 3], gap: &str) -> String;

    fn remark(&self, text: &str) -> String {
        format!("{} {text} {}", Self::COMMENT[0], Self::COMMENT[1])
    }

    /// The lines after the first begin with `indent` spaces or more.
    fn text(&self, term: &Term, indent: usize) -> String {
        let flat = self.spell(term, None);
        if indent + flat.len() <= LINE { flat } else { self.spell(term, Some(indent)) }
    }

    /// As [`text`](Self::text), for an operand of a conjunction.
    fn conjunct(&self, term: &Term, indent: usize) -> String {
        let text = self.text(term, indent);
        if matches!(term, Term::Any(_) | Term::Choose(_)) { format!("({text})") } else { text }
    }

    /// On one line, unless it has an `indent`.
    fn spell(&self, term: &Term, indent: Option<usize>) -> String {
        let [no, yes, not, and, or, equal, unequal, remainder] = Self::WORDS;
        let gap = indent.map_or(" ".into(), |indent| format!("\n{:indent$}", ""));
        let inner =
            |it: &Term| indent.map_or_else(|| self.spell(it, None), |n| self.text(it, n + 4));
        let operand = |it: &Term| {
            if needs_brackets(term, it) { format!("({})", inner(it)) } else { inner(it) }
        };
        let joined = |word| {
            term.operands().iter().map(operand).collect::<Vec<_>>().join(&format!("{gap}{word} "))
        };
        match term {
            Term::Bool(truth) => if *truth { yes } else { no }.into(),
            Term::Number(number, remark) if remark.is_empty() => self.number(*number),
            Term::Number(number, remark) => {
                format!("{} {}", self.number(*number), self.remark(remark))
            }
            Term::Place(place) => self.place(*place),
            Term::Not(negated) => format!("{not}{}", operand(negated)),
            Term::All(_) => joined(and),
            Term::Any(_) => joined(or),
            Term::Compare(comparison, _) => joined(match comparison {
                Comparison::Equal => equal,
                Comparison::Unequal => unequal,
                Comparison::Less => "<",
                Comparison::AtMost => "<=",
                Comparison::Greater => ">",
                Comparison::AtLeast => ">=",
            }),
            Term::Calculate(operator, _) => joined(match operator {
                Operator::Add => "+",
                Operator::Subtract => "-",
                Operator::Multiply => "*",
                Operator::Divide => "/",
                Operator::Remainder => remainder,
            }),
            Term::Euclidean(operator, two) => {
                format!("{}({},{gap}{})", self.euclidean(*operator), inner(&two[0]), inner(&two[1]))
            }
            Term::Choose(three) => self.choice(three.each_ref().map(operand), &gap),
        }
    }
}

/// Leaves out only the brackets that no reader or compiler misses.
fn needs_brackets(outer: &Term, operand: &Term) -> bool {
    match (outer, operand) {
        (Term::Calculate(..), Term::Number(number, _)) => *number < 0,
        (_, Term::Bool(_) | Term::Number(..) | Term::Place(_) | Term::Euclidean(..)) => false,
        (Term::All(_) | Term::Any(_) | Term::Choose(_), Term::Not(_) | Term::Compare(..)) => false,
        (Term::Compare(..) | Term::Choose(_), Term::Calculate(..)) => false,
        _ => true,
    }
}
