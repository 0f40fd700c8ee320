//! The nodes: their unique table, the handles that keep them, and garbage collection.

use std::rc::Rc;

use fixedbitset::FixedBitSet;
use rustc_hash::FxHashMap;

use super::cache::Cache;
use super::relation::{Relation, Relations};
use super::saturation::Closures;
use crate::automata::{Budget, Exhausted, Limited};
use crate::thresholds::Cutoff;

/// So that a set of values is one word.
pub const MAX_ARITY: u32 = 64;

/// Levels are ordered from the root down. Each is followed by its *primed* copy, which a set of
/// pairs uses for the value after a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Level(pub(super) u32);

impl Level {
    /// Of the two terminal nodes.
    pub(super) const BOTTOM: Self = Self(u32::MAX - 1);

    pub fn new(index: usize) -> Self {
        Self(2 * index as u32)
    }

    pub fn index(self) -> usize {
        self.0 as usize / 2
    }

    pub fn primed(self) -> Self {
        Self(self.0 | 1)
    }
}

/// Where a node begins in the arena.
pub(super) type Node = u32;
pub(super) const EMPTY: Node = 0;
pub(super) const FULL: Node = 1;

/// A set of points. Its nodes stay for as long as it does.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Set(Rc<Node>);

impl Set {
    pub(super) fn node(&self) -> Node {
        *self.0
    }

    pub fn is_empty(&self) -> bool {
        self.node() == EMPTY
    }

    pub fn is_full(&self) -> bool {
        self.node() == FULL
    }
}

/// The budget has run out. The details wait in the store, so that a result fits in registers.
pub(super) struct Stopped;
pub(super) type Partial<T = Node> = Result<T, Stopped>;

/// The work for a node that was not in the cache, beside one unit for each child.
const NODE_WORK: usize = 4;
/// How many words of nodes are made between two reports of the memory held.
const REPORT_INTERVAL: usize = 1 << 12;
/// Operations recurse by a few frames for each level.
const STACK_PER_LEVEL: usize = if cfg!(debug_assertions) { 4 << 10 } else { 1 << 10 };
const STACK_BASE: usize = 64 << 10;

/// Runs many operations on one stack that is deep enough, so that none needs a stack of its own.
pub fn with_stack<T>(levels: usize, task: impl FnOnce() -> T) -> T {
    let needed = 8 * STACK_BASE + levels * STACK_PER_LEVEL;
    stacker::maybe_grow(needed, 4 * needed, task)
}

pub struct Diagrams<'a> {
    pub(super) budget: &'a Budget<'a>,
    arities: Vec<u8>,
    /// For each node, its level and then its children.
    arena: Vec<u32>,
    /// For each arity, the first collected node. Each has the next in place of its first child.
    free: [Node; MAX_ARITY as usize + 1],
    /// Open addressing. An entry has a node's hash in its upper half, and the node in the lower.
    unique: Vec<u64>,
    node_count: usize,
    /// The words of all nodes that have not been collected.
    words: usize,
    next_report: usize,
    next_collection: usize,
    /// The children of the nodes being built. A collection keeps them.
    pub(super) pending: Vec<Node>,
    handles: Vec<Rc<Node>>,
    constants: [Set; 2],
    /// Keyed by an operation and two nodes.
    pub(super) results: Cache<3>,
    /// Keyed by two nodes and two relations.
    pub(super) images: Cache<4>,
    pub(super) relations: Relations,
    pub(super) closures: Closures,
    /// Finished searches, by their start, relation and bound.
    pub(super) searches: Option<FxHashMap<(Set, Relation, Set), Set>>,
    /// What other tables hold meanwhile, which counts against the same limit.
    pub bytes_elsewhere: usize,
    exhausted: Option<Exhausted>,
}

impl<'a> Diagrams<'a> {
    /// Each level has from 2 to [`MAX_ARITY`] values.
    pub fn new(arities: &[u32], budget: &'a Budget<'a>) -> Self {
        debug_assert!(arities.iter().all(|arity| (2..=MAX_ARITY).contains(arity)));
        let memory = budget.memory();
        Self {
            budget,
            arities: arities.iter().flat_map(|&arity| [arity as u8; 2]).collect(),
            arena: vec![Level::BOTTOM.0; 2],
            free: [EMPTY; _],
            unique: vec![0; 1 << 6],
            node_count: 0,
            words: 0,
            next_report: 0,
            next_collection: Cutoff::CollectionInterval.get().min(memory / 64),
            pending: Vec::new(),
            handles: Vec::new(),
            constants: [EMPTY, FULL].map(|node| Set(Rc::new(node))),
            results: Cache::new(memory / 8),
            images: Cache::new(memory / 6),
            relations: Relations::new(),
            closures: Closures::default(),
            searches: None,
            bytes_elsewhere: 0,
            exhausted: None,
        }
    }

    pub fn budget(&self) -> &'a Budget<'a> {
        self.budget
    }

    pub fn level_count(&self) -> usize {
        self.arities.len() / 2
    }

    #[inline(always)]
    pub fn arity(&self, level: Level) -> usize {
        self.arities[level.0 as usize].into()
    }

    /// All values of a level, one bit for each.
    pub fn all_values(&self, level: Level) -> u64 {
        u64::MAX >> (64 - self.arity(level))
    }

    pub fn constant(&self, truth: bool) -> Set {
        self.constants[usize::from(truth)].clone()
    }

    /// For each level, how many nodes it has, garbage included.
    pub fn widths(&self) -> Vec<usize> {
        let mut widths = vec![0; self.level_count()];
        for &entry in self.unique.iter().filter(|&&entry| entry != 0) {
            widths[self.level(entry as Node).index()] += 1;
        }
        widths
    }

    #[inline(always)]
    pub(super) fn level(&self, node: Node) -> Level {
        Level(self.arena[node as usize])
    }

    /// What is left of `node` for one value of a level that is not below its own.
    #[inline(always)]
    pub(super) fn child(&self, node: Node, level: Level, value: usize) -> Node {
        if self.level(node) == level { self.arena[node as usize + 1 + value] } else { node }
    }

    /// Of a node that is not terminal.
    #[inline(always)]
    pub(super) fn children(&self, node: Node) -> &[Node] {
        &self.arena[node as usize + 1..][..self.arity(self.level(node))]
    }

    #[inline(always)]
    pub(super) fn charge(&mut self, work: usize) -> Partial<()> {
        self.budget.charge(work).map_err(|exhausted| self.stop(exhausted))
    }

    #[cold]
    fn stop(&mut self, exhausted: Exhausted) -> Stopped {
        self.exhausted = Some(exhausted);
        Stopped
    }

    /// The node whose children are the last of the `pending` ones, which it takes away.
    #[inline]
    pub(super) fn finish_node(&mut self, level: Level) -> Partial {
        let arity = self.arity(level);
        self.charge(NODE_WORK + arity)?;
        let base = self.pending.len() - arity;
        let children = &self.pending[base..];
        let (mut hash, mut differences) = (u64::from(level.0), 0);
        for &child in children {
            hash = (hash.rotate_left(23) ^ u64::from(child)).wrapping_mul(0x9E37_79B9_7F4A_7C15);
            differences |= child ^ children[0];
        }
        let node = if differences == 0 { children[0] } else { self.intern(level, base, hash)? };
        self.pending.truncate(base);
        Ok(node)
    }

    #[inline]
    fn intern(&mut self, level: Level, base: usize, hash: u64) -> Partial {
        let (children, hash, mask) = (&self.pending[base..], hash >> 32, self.unique.len() - 1);
        let mut at = home(hash, self.unique.len());
        while self.unique[at] != 0 {
            let node = self.unique[at] as Node;
            if self.unique[at] >> 32 == hash
                && self.level(node) == level
                && children.iter().zip(&self.arena[node as usize + 1..]).all(|(a, b)| a == b)
            {
                return Ok(node);
            }
            at = (at + 1) & mask;
        }
        let mut node = self.free[children.len()] as usize;
        if node == 0 {
            node = self.arena.len();
            self.arena.push(level.0);
            self.arena.extend_from_slice(children);
        } else {
            self.free[children.len()] = self.arena[node + 1];
            self.arena[node] = level.0;
            self.arena[node + 1..][..children.len()].copy_from_slice(children);
        }
        self.unique[at] = hash << 32 | node as u64;
        self.node_count += 1;
        self.words += 1 + children.len();
        if 8 * self.node_count > 5 * self.unique.len() {
            self.rebuild_table(2 * self.unique.len(), |_| true);
        }
        if self.words >= self.next_report {
            self.report_memory()?;
        }
        Ok(node as Node)
    }

    fn table_bytes(&self) -> usize {
        let caches = self.results.bytes() + self.images.bytes();
        size_of_val(self.unique.as_slice()) + caches + self.relations.bytes()
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.arena.as_slice()) + self.table_bytes()
    }

    #[cold]
    pub(super) fn report_memory(&mut self) -> Partial<()> {
        self.next_report = self.words + REPORT_INTERVAL;
        let bytes = self.bytes() + self.bytes_elsewhere;
        self.budget.hold(self.node_count, bytes).map_err(|exhausted| self.stop(exhausted))
    }

    #[cold]
    fn rebuild_table(&mut self, length: usize, keep: impl Fn(Node) -> bool) {
        for entry in std::mem::replace(&mut self.unique, vec![0; length]) {
            let node = entry as Node;
            if entry == 0 {
            } else if keep(node) {
                let mut at = home(entry >> 32, length);
                while self.unique[at] != 0 {
                    at = (at + 1) & (length - 1);
                }
                self.unique[at] = entry;
            } else {
                let arity = self.arity(self.level(node));
                self.arena[node as usize + 1] = std::mem::replace(&mut self.free[arity], node);
                self.node_count -= 1;
                self.words -= 1 + arity;
            }
        }
    }

    /// Call this only where each node in use is below a handle or a pending node.
    #[inline(always)]
    pub(super) fn collect_if_due(&mut self) -> Partial<()> {
        if self.words < self.next_collection { Ok(()) } else { self.collect() }
    }

    /// Mark and sweep.
    #[cold]
    fn collect(&mut self) -> Partial<()> {
        self.handles.retain(|handle| Rc::strong_count(handle) > 1);
        let mut live = FixedBitSet::with_capacity(self.arena.len());
        live.insert_range(..2);
        let mut stack: Vec<Node> = self.handles.iter().map(|handle| **handle).collect();
        stack.extend(&self.pending);
        while let Some(node) = stack.pop() {
            if !live.put(node as usize) {
                stack.extend(self.children(node));
            }
        }
        let is_live = |node: Node| live.contains(node as usize);
        let work = self.words;
        self.rebuild_table(self.unique.len(), is_live);
        self.results.retain(|[_, a, b], result| is_live(a) && is_live(b) && is_live(result));
        self.images.retain(|[a, b, ..], result| is_live(a) && is_live(b) && is_live(result));

        // The nearer the limit, the sooner the next one, though never so soon that it dominates.
        let memory = self.budget.memory();
        let room = (memory.saturating_sub(self.table_bytes()) / 4).saturating_sub(self.words);
        let interval = self.words.max(memory / 64).min(room / 2);
        let interval = interval.min(Cutoff::CollectionInterval.get()).max(self.words / 4);
        self.next_collection = self.words + interval + 1;
        self.next_report = self.words;
        self.charge(work)
    }

    /// Runs one operation, on a stack that is deep enough for it.
    pub(super) fn run<T>(&mut self, task: impl FnOnce(&mut Self) -> Partial<T>) -> Limited<T> {
        let needed = STACK_BASE + self.level_count() * STACK_PER_LEVEL;
        let result = stacker::maybe_grow(needed, 2 * needed, || {
            self.collect_if_due()?;
            task(self)
        });
        result.map_err(|Stopped| {
            self.pending.clear();
            self.exhausted.take().expect("whatever stops says why")
        })
    }

    /// [Runs](Self::run) an operation that gives a set.
    pub(super) fn build(&mut self, task: impl FnOnce(&mut Self) -> Partial) -> Limited<Set> {
        self.run(task).map(|node| self.handle(node))
    }

    pub(super) fn handle(&mut self, node: Node) -> Set {
        if node <= FULL {
            return self.constant(node == FULL);
        }
        if self.handles.len() == self.handles.capacity() {
            self.handles.retain(|handle| Rc::strong_count(handle) > 1);
            self.handles.reserve(self.handles.len() + 64);
        }
        let handle = Rc::new(node);
        self.handles.push(handle.clone());
        Set(handle)
    }
}

/// By the upper bits of the hash, so that a table is rebuilt from left to right.
#[inline(always)]
fn home(hash: u64, length: usize) -> usize {
    ((hash * length as u64) >> 32) as usize
}
