//! An expression in the model's own names, for a message.

use crate::model::Model;
use crate::system::{Comparison, Expr, Operator, Slot};

pub fn spell(model: &Model, expr: &Expr) -> String {
    let operand = |it: &Expr| match it {
        Expr::InState { states, .. } if states.len() > 1 => format!("({})", spell(model, it)),
        Expr::All(_) | Expr::Any(_) | Expr::If(..) => format!("({})", spell(model, it)),
        Expr::Named(named) if named.name.is_empty() => format!("({})", spell(model, it)),
        _ => spell(model, it),
    };
    let tight = |it: &Expr| match it {
        Expr::Compare(..) | Expr::Arithmetic(..) | Expr::Not(_) => {
            format!("({})", spell(model, it))
        }
        _ => operand(it),
    };
    match expr {
        Expr::Bool(_) | Expr::Int(_) | Expr::Literal(..) => {
            expr.domain().spell(expr.constant().unwrap_or_default())
        }
        Expr::Undefined => "1 / 0".into(),
        Expr::InState { component, states, .. } => {
            let source = &model.sources[*component];
            let test = |state| format!("{}.{}", source.name, source.states[state as usize].name);
            states.iter().map(test).collect::<Vec<_>>().join(" or ")
        }
        Expr::Variable(id, _) => model.slot_name(Slot::Variable(*id)),
        Expr::Not(inner) => format!("not {}", tight(inner)),
        Expr::All(all) => all.iter().map(operand).collect::<Vec<_>>().join(" and "),
        Expr::Any(any) => any.iter().map(operand).collect::<Vec<_>>().join(" or "),
        Expr::Compare(comparison, sides) => {
            let symbol = match comparison {
                Comparison::Equal => "==",
                Comparison::Unequal => "!=",
                Comparison::Less => "<",
                Comparison::AtMost => "<=",
                Comparison::Greater => ">",
                Comparison::AtLeast => ">=",
            };
            format!("{} {symbol} {}", tight(&sides[0]), tight(&sides[1]))
        }
        Expr::Arithmetic(first, rest) => {
            rest.iter().fold(tight(first), |left, (operator, right)| {
                let symbol = match operator {
                    Operator::Add => "+",
                    Operator::Subtract => "-",
                    Operator::Multiply => "*",
                    Operator::Divide => "/",
                    Operator::Remainder => "%",
                };
                format!("({left} {symbol} {})", tight(right))
            })
        }
        Expr::If(cases, otherwise) => {
            let case = |(test, value): &(_, _)| {
                format!("if {} then {} else ", operand(test), operand(value))
            };
            cases.iter().map(case).chain([operand(otherwise)]).collect()
        }
        Expr::Named(named) if named.name.is_empty() && expr.size() > 200 => "…".into(),
        Expr::Named(named) if named.name.is_empty() => spell(model, &named.body),
        Expr::Named(named) => named.name.clone(),
    }
}
