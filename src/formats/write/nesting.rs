//! Names the inner parts of a deeply nested expression, so that people and parsers can read it.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::system::{Definition, Expr};

/// How deep the text of an expression may nest.
const MAX_LEVELS: usize = 10;

/// Keeps the definitions that several expressions share.
#[derive(Default)]
pub struct Shallow(FxHashMap<Arc<Definition>, (Expr, usize)>);

impl Shallow {
    pub fn of(&mut self, expr: &Expr) -> Expr {
        self.with_levels(expr).0
    }

    /// A definition without a name may be written out, so its levels count.
    fn with_levels(&mut self, expr: &Expr) -> (Expr, usize) {
        if let Expr::Named(definition) = expr {
            if !self.0.contains_key(definition) {
                let (body, levels) = self.with_levels(&definition.body);
                let is_same = body == definition.body;
                let named =
                    if is_same { expr.clone() } else { Expr::named(&definition.name, body) };
                let levels = if definition.name.is_empty() { levels } else { 1 };
                self.0.insert(definition.clone(), (named, levels));
            }
            return self.0[definition].clone();
        }
        let mut deepest = 0;
        let mapped = expr.map_operands(|operand| {
            let (mut operand, mut levels) = self.with_levels(operand);
            if levels >= MAX_LEVELS {
                (operand, levels) = (Expr::named("part", operand), 1);
            }
            deepest = deepest.max(levels);
            operand
        });
        (mapped, deepest + 1)
    }
}
