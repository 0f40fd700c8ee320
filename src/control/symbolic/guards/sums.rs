//! Guards such as `stored + arriving <= 98`, which would take many tests of single variables.

use std::collections::BTreeSet;

use crate::automata::Limited;
use crate::mdd::Set;
use crate::system::encoding::Encoding;
use crate::system::{Comparison, Domain, Expr, Operator, Slot};

/// Every choice of signs is tried.
const MOST_SUMMANDS: usize = 4;

/// A bound on a sum of all the `slots`, with any signs, that the first set meets and the second does not.
pub fn bounded_sum(
    encoding: &mut Encoding,
    sets: &[Set; 2],
    slots: &BTreeSet<Slot>,
) -> Limited<Option<Expr>> {
    let number = |&slot: &Slot| {
        let Slot::Variable(id) = slot else { return None };
        let domain = &encoding.scope.system.variable(id).domain;
        matches!(domain, Domain::Range(..)).then(|| (slot, Expr::Variable(id, domain.clone())))
    };
    let numbers: Option<Vec<_>> = slots.iter().map(number).collect();
    let Some(numbers) = numbers.filter(|it| (2..=MOST_SUMMANDS).contains(&it.len())) else {
        return Ok(None);
    };
    let layers = [encoding.diagrams.layers(&sets[0])?, encoding.diagrams.layers(&sets[1])?];
    for negated in 0..1_u32 << numbers.len() {
        let signs = || (0..).map(|at| if negated >> at & 1 == 1 { -1 } else { 1 });
        let (mut weights, mut offset) = (Vec::new(), 0);
        for (&(slot, _), sign) in numbers.iter().zip(signs()) {
            weights.extend(
                encoding.layout.field(slot).0.iter().map(|it| (it.level, sign << it.shift)),
            );
            offset += sign * i128::from(encoding.scope.bounds(slot).0);
        }
        let opposite: Vec<_> = weights.iter().map(|&(level, weight)| (level, -weight)).collect();
        let most = encoding.diagrams.greatest_sum(&layers[0], &weights)?;
        let least = encoding.diagrams.greatest_sum(&layers[1], &opposite)?.map(|sum| -sum);
        if let Some((most, _)) = most.zip(least).filter(|(most, least)| most < least) {
            let side = |wanted| {
                let own = numbers.iter().zip(signs()).filter(|&(_, sign)| sign == wanted);
                own.map(|(it, _)| it.1.clone()).reduce(|sum, it| sum.apply(Operator::Add, it))
            };
            return Ok(i64::try_from(most + offset)
                .ok()
                .and_then(|most| at_most(side(1), side(-1), most)));
        }
    }
    Ok(None)
}

/// That `added - taken <= most`, unless a part of that may overflow.
fn at_most(added: Option<Expr>, taken: Option<Expr>, most: i64) -> Option<Expr> {
    let (left, comparison, right) = match (added, taken, most) {
        (Some(added), Some(taken), 0) => (added, Comparison::AtMost, taken),
        (Some(added), Some(taken), -1) => (added, Comparison::Less, taken),
        (Some(added), Some(taken), 1..) => {
            (added, Comparison::AtMost, taken.apply(Operator::Add, Expr::Int(most)))
        }
        (Some(added), Some(taken), _) => {
            (added.apply(Operator::Add, Expr::Int(most.checked_neg()?)), Comparison::AtMost, taken)
        }
        (Some(added), None, _) => (added, Comparison::AtMost, Expr::Int(most)),
        (None, taken, _) => (taken?, Comparison::AtLeast, Expr::Int(most.checked_neg()?)),
    };
    left.bounds().and(right.bounds()).map(|_| left.compare(comparison, right))
}
