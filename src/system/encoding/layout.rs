//! Which levels each slot gets, and in which order.
//!
//! A slot with few values is one level, and a wider one several digits. Wide variables that an
//! expression relates form one *block*, whose digits are interleaved: `x < y` would otherwise need
//! a node for each value of `x`.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Scope;
use crate::automata::{Budget, DisjointSets, Limited};
use crate::diagrams::order::{Group, Hypergraph};
use crate::diagrams::{Digit, Field, Level, MAX_ARITY};
use crate::system::{Expr, Rule, Slot, VariableId};
use crate::thresholds::Cutoff;

/// The bits in a digit. Interleaved digits are smaller, since their values multiply.
const DIGIT_BITS: u32 = 4;
const INTERLEAVED_DIGIT_BITS: u32 = 2;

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

    /// Each slot comes with its greatest value, less its least.
    fn push_block(&mut self, block: &[(Slot, u64)]) {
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

/// Orders of the blocks that are worth a try, the most promising first.
pub struct Orders {
    blocks: Vec<Vec<(Slot, u64)>>,
    orders: Vec<Vec<usize>>,
}

impl Orders {
    pub fn new(scope: &Scope, budget: &Budget) -> Limited<Self> {
        let blocks = blocks(scope);
        let slots = blocks.iter().enumerate();
        let block_of = slots.flat_map(|(at, block)| block.iter().map(move |&(slot, _)| (slot, at)));
        let mut groups = Groups { block_of: block_of.collect(), groups: Vec::new() };
        let events = groups.of_events(scope, budget)?;
        groups.of_components(scope);
        let mut orders = Vec::new();
        for mut order in Hypergraph::new(blocks.len(), groups.groups).orders(budget)? {
            // Saturation is quickest where most events begin low.
            let positions = crate::diagrams::order::positions(&order);
            let lean = |event: &Vec<usize>| {
                let places = event.iter().map(|&block| positions[block] as i64);
                let ends = places.clone().min().zip(places.max());
                ends.map_or(0, |(top, bottom)| top + bottom + 1 - order.len() as i64)
            };
            if events.iter().map(lean).sum::<i64>() < 0 {
                order.reverse();
            }
            let reversed = order.iter().rev().copied().collect();
            orders.extend([order, reversed]);
        }
        Ok(Self { blocks, orders })
    }

    pub fn len(&self) -> usize {
        self.orders.len()
    }

    pub fn level_bound(&self) -> usize {
        self.blocks.iter().flatten().map(|(_, last)| last.ilog2() as usize + 1).sum()
    }

    pub fn layout(&self, rank: usize) -> Layout {
        let mut layout = Layout::default();
        self.orders[rank].iter().for_each(|&block| layout.push_block(&self.blocks[block]));
        layout
    }
}

/// Of the slots with more than one value.
fn blocks(scope: &Scope) -> Vec<Vec<(Slot, u64)>> {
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
        for related in related_slots(scope) {
            let related: Vec<u32> = related.iter().filter_map(|it| wide.get(it).copied()).collect();
            related.windows(2).for_each(|pair| _ = classes.join(pair[0], pair[1]));
        }
    }
    let mut blocks = vec![Vec::new(); slots.len()];
    (0..).zip(slots).for_each(|(at, slot)| blocks[classes.find(at) as usize].push(slot));
    blocks.retain(|block| !block.is_empty());
    blocks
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

/// The blocks that should lie close together.
struct Groups {
    block_of: FxHashMap<Slot, usize>,
    groups: Vec<Group>,
}

impl Groups {
    fn read_by(&self, expr: &Expr) -> Vec<usize> {
        let mut blocks = Vec::new();
        expr.for_each_slot(&mut |slot| blocks.extend(self.block_of.get(&slot)));
        blocks.sort_unstable();
        blocks.dedup();
        blocks
    }

    fn add(&mut self, items: Vec<usize>, weight: i64) {
        self.groups.extend((items.len() > 1).then_some(Group { items, weight }));
    }

    /// Returns the blocks that each event reads or writes.
    fn of_events(&mut self, scope: &Scope, budget: &Budget) -> Limited<Vec<Vec<usize>>> {
        let mut events = Vec::new();
        for participants in scope.events.values() {
            let (mut all, mut written) = (Vec::new(), Vec::new());
            for participant in participants {
                let component = &scope.system.components[participant.component];
                written.extend(participant.written.iter().filter_map(|it| self.block_of.get(it)));
                let state = self.block_of.get(&Slot::State(participant.component));
                all.extend(state.filter(|_| participant.synchronises));
                let edges =
                    participant.alternatives.iter().flat_map(|it| &component.edges[it.clone()]);
                let rules =
                    participant.allow_rules.iter().map(|&at| component.rules[at].condition());
                for expr in edges.flat_map(|edge| edge.expressions()).chain(rules) {
                    all.extend(self.read_by(expr));
                }
            }
            all.extend(&written);
            budget.charge(8 * all.len())?;
            self.add(written, 2);
            self.add(all.clone(), 2);
            events.push(all);
        }
        Ok(events)
    }

    fn of_components(&mut self, scope: &Scope) {
        for (id, component) in scope.system.components.iter().enumerate() {
            for rule in &component.rules {
                let (condition, weight) = match rule {
                    Rule::Never(condition) => (!condition.clone(), 4),
                    Rule::Initial(condition) => (condition.clone(), 2),
                    Rule::Marked(condition) if scope.is_member(id) => (condition.clone(), 1),
                    _ => continue,
                };
                condition.conjuncts().iter().for_each(|it| self.add(self.read_by(it), weight));
            }
            for step in &component.start_steps {
                self.add(
                    step.slots.iter().filter_map(|it| self.block_of.get(it).copied()).collect(),
                    1,
                );
            }
        }
    }
}
