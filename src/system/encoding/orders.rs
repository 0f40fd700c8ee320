//! The orders of the levels that are worth a try: those that keep together what one event or one
//! rule involves.

use rustc_hash::FxHashMap;

use super::layout::{Block, blocks};
use super::{Layout, Scope};
use crate::automata::{Budget, Limited};
use crate::mdd::order::{Group, Hypergraph, positions};
use crate::system::{Expr, Rule, Slot};

/// Two ways to weigh the groups, each upright and upside down.
pub const ORDERS: usize = 4;

pub struct Orders {
    blocks: Vec<Block>,
    block_of: FxHashMap<Slot, usize>,
    /// For each event, the blocks that it reads or writes.
    events: Vec<Vec<usize>>,
    groups: Vec<Group>,
    /// For each way to weigh, once it is asked for.
    found: [Option<Vec<usize>>; 2],
}

impl Orders {
    pub fn new(scope: &Scope, budget: &Budget) -> Limited<Self> {
        let blocks = blocks(scope);
        let slots = blocks.iter().enumerate();
        let block_of =
            slots.flat_map(|(at, block)| block.iter().map(move |it| (it.0, at))).collect();
        let (events, groups, found) = Default::default();
        let mut orders = Self { blocks, block_of, events, groups, found };
        orders.add_events(scope, budget)?;
        orders.add_rules(scope);
        Ok(orders)
    }

    pub fn level_bound(&self) -> usize {
        self.blocks.iter().flatten().map(|(_, last)| last.ilog2() as usize + 1).sum()
    }

    /// The most promising has rank 0.
    pub fn layout(&mut self, rank: usize, budget: &Budget) -> Limited<Layout> {
        let mut order = match &self.found[rank / 2] {
            Some(order) => order.clone(),
            None => self.order(rank < 2, budget)?,
        };
        self.found[rank / 2] = Some(order.clone());
        if rank % 2 == 1 {
            order.reverse();
        }
        let mut layout = Layout::default();
        order.iter().for_each(|&block| layout.push_block(&self.blocks[block]));
        Ok(layout)
    }

    /// The values in a small group tend to depend on each other more than those in a large one.
    fn order(&self, favours_small_groups: bool, budget: &Budget) -> Limited<Vec<usize>> {
        let mut groups = self.groups.clone();
        for group in groups.iter_mut().filter(|_| favours_small_groups) {
            group.weight = (16 * group.weight / (group.items.len() as i64 + 1)).max(1);
        }
        let mut order =
            Hypergraph::new(self.blocks.len(), groups).with_lighter_hubs().order(budget)?;
        // Saturation is quickest where most events begin low.
        let positions = positions(&order);
        let lean = |blocks: &Vec<usize>| {
            let places = blocks.iter().map(|&block| positions[block] as i64);
            let ends = places.clone().min().zip(places.max());
            ends.map_or(0, |(top, bottom)| top + bottom + 1 - order.len() as i64)
        };
        if self.events.iter().map(lean).sum::<i64>() < 0 {
            order.reverse();
        }
        Ok(order)
    }

    fn read_by(&self, expr: &Expr) -> Vec<usize> {
        let mut blocks = Vec::new();
        expr.for_each_slot(&mut |slot| blocks.extend(self.block_of.get(&slot)));
        blocks
    }

    fn add(&mut self, mut items: Vec<usize>, weight: i64) {
        items.sort_unstable();
        items.dedup();
        self.groups.extend((items.len() > 1).then_some(Group { items, weight }));
    }

    fn add_events(&mut self, scope: &Scope, budget: &Budget) -> Limited<()> {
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
            all.sort_unstable();
            all.dedup();
            events.push((written, all));
        }
        // What changes all by itself, like a button, depends little on those that read it.
        let mut is_tied = vec![false; self.blocks.len()];
        let shared = events.iter().filter(|(_, all)| all.len() > 1);
        shared.flat_map(|(written, _)| written).for_each(|&block| is_tied[block] = true);
        for (written, all) in &events {
            self.add(written.clone(), 4);
            self.add(all.clone(), 1);
            self.add(all.iter().copied().filter(|&block| is_tied[block]).collect(), 3);
        }
        self.events = events.into_iter().map(|(_, all)| all).collect();
        Ok(())
    }

    fn add_rules(&mut self, scope: &Scope) {
        for (id, component) in scope.system.components.iter().enumerate() {
            for rule in &component.rules {
                let (condition, weight) = match rule {
                    Rule::Never(condition) => (!condition.clone(), 8),
                    Rule::Initial(condition) => (condition.clone(), 4),
                    Rule::Marked(condition) if scope.is_member(id) => (condition.clone(), 2),
                    _ => continue,
                };
                condition.conjuncts().iter().for_each(|it| self.add(self.read_by(it), weight));
            }
            for step in &component.start_steps {
                let blocks = step.slots.iter().filter_map(|it| self.block_of.get(it).copied());
                self.add(blocks.collect(), 2);
            }
        }
    }
}
