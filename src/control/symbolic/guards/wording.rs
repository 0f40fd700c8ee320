//! Conditions in the model's own words.

use rustc_hash::FxHashMap;

use super::Writer;
use crate::system::encoding::{Condition, Failure, Involvement, Transition};
use crate::system::{ComponentId, Expr, MAX_DEPTH, Slot};

impl Writer<'_, '_> {
    /// A condition as the model says it, if a controller can evaluate that and it reads better
    /// than a formula from the diagram. It holds wherever the event is legal.
    pub(super) fn wording(&self, condition: &Condition, transition: &Transition) -> Option<Expr> {
        let source = match condition.never_rule {
            Some(rule) => self.rule_after(condition.component, rule, transition)?,
            None => condition.source.clone()?,
        };
        let is_written = condition.failure == Failure::Forbidden && condition.never_rule.is_none();
        let is_known = |id| {
            id < self.first_observer
                && !self.uncertainty.is_hidden(id)
                && self.encoding.scope.involvement[id] != Involvement::Outside
        };
        let is_usable =
            source.depth() < MAX_DEPTH - 2 && source.components().into_iter().all(is_known);
        let calculates = || source.slots().len() > 1 && has_arithmetic(&source);
        (is_usable && !source.is_partial() && (is_written || calculates())).then_some(source)
    }

    /// That a `Never` rule is kept, with the values that the event assigns put in. `None` if they
    /// depend on the edge that is taken.
    fn rule_after(&self, id: ComponentId, rule: usize, transition: &Transition) -> Option<Expr> {
        let scope = &self.encoding.scope;
        let condition = scope.system.components[id].rules[rule].condition();
        let (read, mut values) = (condition.slots(), FxHashMap::default());
        for participant in &scope.events[&transition.event] {
            let edges = &scope.system.components[participant.component].edges;
            let edges = || participant.alternatives.iter().flat_map(|it| &edges[it.clone()]);
            for slot in participant.written.intersection(&read) {
                let plain = participant.plain_edges.iter().map(|&(_, target)| (target, &[][..]));
                let mut all = plain
                    .chain(edges().map(|edge| (edge.target, &edge.updates[..])))
                    .map(|(target, updates)| match slot {
                        Slot::State(_) => Some(Expr::Int(target.into())),
                        Slot::Variable(id) => updates
                            .iter()
                            .find(|it| it.variable == id.index)
                            .map(|it| it.value.clone()),
                    });
                let value = all.next()??;
                let is_certain = scope.is_member(participant.component)
                    && all.all(|it| it.as_ref() == Some(&value));
                values.insert(*slot, is_certain.then_some(value)?);
            }
        }
        let after = condition.rewrite(&mut |part| match part {
            Expr::Variable(id, _) => values.get(&Slot::Variable(*id)).cloned(),
            Expr::InState { component, states, .. } => {
                Some(Expr::Bool(states.contains(values.get(&Slot::State(*component))?.constant()?)))
            }
            _ => None,
        });
        let is_invariant =
            !scope.has_followers || read.iter().all(|slot| scope.is_member(slot.component()));
        (is_invariant && after.bounds().is_some() && !overflows(&after)).then(|| match after {
            Expr::Compare(..) => after.normal_form(false),
            other => !other,
        })
    }
}

fn has_arithmetic(expr: &Expr) -> bool {
    let mut found = false;
    expr.rewrite(&mut |part| {
        found |= matches!(part, Expr::Arithmetic(..));
        found.then_some(Expr::TRUE)
    });
    found
}

/// Whether some arithmetic in it may not fit in 64 bits.
fn overflows(expr: &Expr) -> bool {
    let mut found = false;
    expr.rewrite(&mut |part| {
        found |= part.bounds().is_none();
        None
    });
    found
}
