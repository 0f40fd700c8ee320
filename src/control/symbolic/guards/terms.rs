//! The formulas of all guards in one graph, so that a part which several use gets a name.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::system::{ComponentId, Expr};

/// A shared part of at most this size is repeated rather than named.
const LARGEST_REPEATED: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Term(usize);

impl Term {
    pub const FALSE: Self = Self(0);
    pub const TRUE: Self = Self(1);
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Shape {
    Leaf(Expr),
    Not(Term),
    All(Vec<Term>),
    Any(Vec<Term>),
}

impl Shape {
    fn operands(&self) -> &[Term] {
        match self {
            Self::Leaf(_) => &[],
            Self::Not(operand) => std::slice::from_ref(operand),
            Self::All(operands) | Self::Any(operands) => operands,
        }
    }
}

pub struct Terms {
    /// Each comes after its operands.
    shapes: Vec<Shape>,
    numbers: FxHashMap<Shape, Term>,
}

impl Terms {
    pub fn new() -> Self {
        let mut terms = Self { shapes: Vec::new(), numbers: FxHashMap::default() };
        terms.leaf(Expr::FALSE);
        terms.leaf(Expr::TRUE);
        terms
    }

    pub fn len(&self) -> usize {
        self.shapes.len()
    }

    fn intern(&mut self, shape: Shape) -> Term {
        *self.numbers.entry(shape).or_insert_with_key(|shape| {
            self.shapes.push(shape.clone());
            Term(self.shapes.len() - 1)
        })
    }

    pub fn leaf(&mut self, expr: Expr) -> Term {
        self.intern(Shape::Leaf(expr))
    }

    pub fn not(&mut self, term: Term) -> Term {
        match &self.shapes[term.0] {
            Shape::Leaf(Expr::InState { component, states, count })
                if states.len() + 1 == u64::from(*count) =>
            {
                let (component, count) = (*component, *count);
                self.leaf(Expr::InState { component, states: states.complement(count), count })
            }
            Shape::Leaf(expr @ Expr::Compare(..)) => self.leaf(expr.normal_form(false)),
            Shape::Leaf(expr) => self.leaf(!expr.clone()),
            Shape::Not(operand) => *operand,
            Shape::Any(operands) => {
                let operands: Vec<_> =
                    operands.clone().into_iter().map(|it| self.intern(Shape::Not(it))).collect();
                self.all(operands)
            }
            Shape::All(_) => self.intern(Shape::Not(term)),
        }
    }

    pub fn all(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        self.join(operands, [Term::TRUE, Term::FALSE], Shape::All)
    }

    pub fn any(&mut self, operands: impl IntoIterator<Item = Term>) -> Term {
        self.join(operands, [Term::FALSE, Term::TRUE], Shape::Any)
    }

    fn join(
        &mut self,
        operands: impl IntoIterator<Item = Term>,
        [neutral, settling]: [Term; 2],
        shape: fn(Vec<Term>) -> Shape,
    ) -> Term {
        let operands: Vec<Term> = operands.into_iter().filter(|&it| it != neutral).collect();
        match operands[..] {
            _ if operands.contains(&settling) => settling,
            [] => neutral,
            [only] => only,
            _ => self.intern(shape(operands)),
        }
    }

    /// For each term, how often the `roots` and their parts use it.
    fn uses(&self, roots: &[Term]) -> Vec<usize> {
        let mut uses = vec![0; self.shapes.len()];
        roots.iter().for_each(|root| uses[root.0] += 1);
        for (at, shape) in self.shapes.iter().enumerate().rev() {
            if uses[at] > 0 {
                shape.operands().iter().for_each(|operand| uses[operand.0] += 1);
            }
        }
        uses
    }

    pub fn components_read(&self, roots: &[Term]) -> BTreeSet<ComponentId> {
        let mut read = BTreeSet::new();
        for (shape, uses) in self.shapes.iter().zip(self.uses(roots)) {
            if let (Shape::Leaf(expr), 1..) = (shape, uses) {
                expr.for_each_slot(&mut |slot| _ = read.insert(slot.component()));
            }
        }
        read
    }

    /// An expression for each root, with `finish` applied to the leaves.
    pub fn into_expressions(self, roots: &[Term], finish: impl Fn(Expr) -> Expr) -> Vec<Expr> {
        let uses = self.uses(roots);
        let mut built: Vec<Expr> = Vec::with_capacity(self.shapes.len());
        let take = |built: &mut [Expr], term: Term| match uses[term.0] {
            1 => std::mem::replace(&mut built[term.0], Expr::TRUE),
            _ => built[term.0].clone(),
        };
        for (shape, &uses) in self.shapes.into_iter().zip(&uses) {
            let expr = match shape {
                _ if uses == 0 => Expr::TRUE,
                Shape::Leaf(expr) => finish(expr),
                Shape::Not(operand) => match take(&mut built, operand) {
                    comparison @ Expr::Compare(..) => comparison.normal_form(false),
                    other => !other,
                },
                Shape::All(operands) => {
                    Expr::all(operands.into_iter().map(|it| take(&mut built, it)))
                }
                Shape::Any(operands) => {
                    Expr::any(operands.into_iter().map(|it| take(&mut built, it)))
                }
            };
            let is_named = uses > 1 && expr.written_size() > LARGEST_REPEATED;
            built.push(if is_named { Expr::named("", expr) } else { expr });
        }
        roots.iter().map(|&root| take(&mut built, root)).collect()
    }
}
