//! Which levels each slot gets, and in which order.
//!
//! A slot with few values is one level, and a wider one several digits. Wide variables that an
//! expression relates form one *block*, whose digits are interleaved: `x < y` would otherwise need
//! a node for each value of `x`. So do a few that one event counts up or down, since their sum or
//! their difference tends to be bounded.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::scope::{Participant, Scope};
use crate::automata::DisjointSets;
use crate::mdd::{Digit, Field, Level, MAX_ARITY};
use crate::system::{Expr, Slot, Update, VariableId};
use crate::thresholds::Cutoff;

/// The bits in a digit. Interleaved digits are smaller, since their values multiply.
const DIGIT_BITS: u32 = 4;
const INTERLEAVED_DIGIT_BITS: u32 = 2;

/// Slots, each with its greatest value less its least.
pub(super) type Block = Vec<(Slot, u64)>;

#[derive(Default)]
pub struct Layout {
    pub arities: Vec<u32>,
    slots: Vec<Slot>,
    /// Each holds the value of its slot, less the least.
    fields: FxHashMap<Slot, Field>,
    no_field: Field,
}

impl Layout {
    /// Has no digits if the slot has one value.
    pub fn field(&self, slot: Slot) -> &Field {
        self.fields.get(&slot).unwrap_or(&self.no_field)
    }

    pub fn slot_at(&self, level: Level) -> Slot {
        self.slots[level.index()]
    }

    /// The slots from the top, with new numbers for their components. One with none is left out.
    pub fn order(&self, number: impl Fn(usize) -> Option<usize>) -> Vec<Slot> {
        let renumbered = |slot: &Slot| {
            let component = number(slot.component())?;
            Some(match *slot {
                Slot::State(_) => Slot::State(component),
                Slot::Variable(id) => Slot::Variable(VariableId { component, ..id }),
            })
        };
        self.slots.iter().filter_map(renumbered).collect()
    }

    /// Follows such an [order](Self::order). `None` if that lacks a slot which the scope needs.
    pub fn in_order(scope: &Scope, order: &[Slot]) -> Option<Self> {
        let places: FxHashMap<&Slot, usize> = order.iter().zip(0..).collect();
        let placed = |block: Vec<(Slot, u64)>| Some((*places.get(&block[0].0)?, block));
        let mut blocks: Vec<_> = blocks(scope).into_iter().map(placed).collect::<Option<_>>()?;
        blocks.sort_unstable();
        let mut layout = Self::default();
        blocks.iter().for_each(|(_, block)| layout.push_block(block));
        Some(layout)
    }

    pub(super) fn push_block(&mut self, block: &[(Slot, u64)]) {
        let width = |last: u64| last.ilog2() + 1;
        let bits = match block {
            [(_, last)] if *last < widest_level() => width(*last),
            [_] => DIGIT_BITS.min(widest_level().ilog2()),
            _ => INTERLEAVED_DIGIT_BITS.min(widest_level().ilog2()),
        };
        for shift in (0..u64::BITS).step_by(bits as usize).rev() {
            for &(slot, last) in block.iter().filter(|(_, last)| last >> shift != 0) {
                let level = Level::new(self.slots.len());
                self.fields.entry(slot).or_default().0.push(Digit { level, shift });
                self.arities.push((last >> shift).min((1 << bits) - 1) as u32 + 1);
                self.slots.push(slot);
            }
        }
    }
}

fn widest_level() -> u64 {
    (Cutoff::WidestLevel.get() as u64).clamp(2, MAX_ARITY.into())
}

/// Of the slots with more than one value.
pub(super) fn blocks(scope: &Scope) -> Vec<Block> {
    let slots = (0..scope.system.components.len()).flat_map(|id| scope.system.slots(id));
    let sized = slots.map(|slot| (slot, scope.bounds(slot).1.abs_diff(scope.bounds(slot).0)));
    let slots: Vec<(Slot, u64)> = sized.filter(|&(_, last)| last > 0).collect();
    let is_wide = |&(_, &(slot, last)): &(u32, &(Slot, u64))| {
        matches!(slot, Slot::Variable(_)) && last >= widest_level()
    };
    let wide: FxHashMap<Slot, u32> =
        (0..).zip(&slots).filter(is_wide).map(|(at, it)| (it.0, at)).collect();
    let mut classes = DisjointSets::new(slots.len());
    if wide.len() > 1 {
        let among_wide = |group: &BTreeSet<Slot>| -> Vec<u32> {
            group.iter().filter_map(|it| wide.get(it).copied()).collect()
        };
        let join = |classes: &mut DisjointSets, group: &Vec<u32>| {
            group.windows(2).for_each(|pair| _ = classes.join(pair[0], pair[1]));
        };
        let related: Vec<_> = related_slots(scope).iter().map(among_wide).collect();
        let counted: Vec<_> = counted_together(scope).iter().map(among_wide).collect();
        let mut widest = DisjointSets::new(slots.len());
        related.iter().chain(&counted).for_each(|group| join(&mut widest, group));
        let mut sizes = vec![0; slots.len()];
        (0..slots.len() as u32).for_each(|at| sizes[widest.find(at) as usize] += 1);
        let mut is_few =
            |&at: &u32| sizes[widest.find(at) as usize] <= Cutoff::MostInterleaved.get();
        let few = counted.iter().filter(|group| group.first().is_some_and(&mut is_few));
        related.iter().chain(few).for_each(|group| join(&mut classes, group));
    }
    let mut blocks = vec![Vec::new(); slots.len()];
    (0..).zip(slots).for_each(|(at, slot)| blocks[classes.find(at) as usize].push(slot));
    blocks.retain(|block| !block.is_empty());
    blocks
}

/// For each event, the variables that it computes from their own values.
fn counted_together(scope: &Scope) -> Vec<BTreeSet<Slot>> {
    let counted = |participant: &Participant| {
        let component = participant.component;
        let edges = &scope.system.components[component].edges;
        let edges = participant.alternatives.iter().flat_map(|it| &edges[it.clone()]);
        let own = |update: &Update| {
            let slot = Slot::Variable(VariableId { component, index: update.variable });
            update.value.slots().contains(&slot).then_some(slot)
        };
        edges.flat_map(|edge| &edge.updates).filter_map(own).collect::<Vec<_>>()
    };
    scope.events.values().map(|all| all.iter().flat_map(counted).collect()).collect()
}

/// The slots of each comparison and each assignment.
fn related_slots(scope: &Scope) -> Vec<BTreeSet<Slot>> {
    let (mut related, mut pending) = (Vec::new(), Vec::new());
    for (id, component) in scope.system.components.iter().enumerate() {
        pending.extend(component.expressions());
        for update in component.edges.iter().flat_map(|edge| &edge.updates) {
            let own = Slot::Variable(VariableId { component: id, index: update.variable });
            related.push(update.value.slots().into_iter().chain([own]).collect());
        }
    }
    let mut seen = FxHashSet::default();
    while let Some(expr) = pending.pop() {
        match expr {
            Expr::Compare(..) => related.push(expr.slots()),
            Expr::Named(it) => {
                pending.extend(seen.insert(std::sync::Arc::as_ptr(it)).then_some(&it.body))
            }
            _ => expr.for_each_operand(|operand| pending.push(operand)),
        }
    }
    related
}
