//! The one budget that every loop that can explode charges.
//!
//! It counts work and table sizes, never seconds, so a verdict is the same on every machine.

use std::cell::Cell;

use super::Alphabet;
use crate::thresholds::Allowance;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Limits {
    /// Bytes that the tables of one step may hold.
    pub memory: usize,
    /// Units of work, each roughly one transition visited.
    pub work: u64,
}

impl Limits {
    /// Fits a process capped at 2 GiB.
    pub const DEFAULT: Self = Self::from_mebibytes(640);

    /// Work scales with memory, so that one number raises both.
    pub const fn from_mebibytes(mebibytes: u32) -> Self {
        let memory = (mebibytes as usize).saturating_mul(1 << 20);
        Self { memory, work: mebibytes as u64 * 4_000_000 }
    }

    pub fn mebibytes(self) -> usize {
        self.memory >> 20
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Resource {
    Memory,
    Work,
    /// The step has no way to do what it was asked, whatever the limit.
    Method,
}

/// A step passed a limit.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Exhausted {
    pub resource: Resource,
    pub progress: Progress,
    /// The events of the automaton that was growing; empty if none was.
    pub events: Alphabet,
}

impl Exhausted {
    pub fn growing(mut self, events: &Alphabet) -> Self {
        if self.events.is_empty() {
            self.events = events.clone();
        }
        self
    }
}

pub type Limited<T> = Result<T, Exhausted>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Progress {
    /// What is being done, in a user's words: "synthesis", "abstracting the plant".
    pub step: &'static str,
    /// States in the table that last reported its size.
    pub states: usize,
    pub bytes: usize,
    pub growth: Option<Growth>,
}

/// A step whose result was meant to be smaller than its source, and has proved far more costly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Growth {
    pub step: &'static str,
    /// It needs at least this many.
    pub states: usize,
    pub source_states: usize,
}

/// Told of progress about every millisecond of work. It cancels by unwinding.
pub trait Monitor {
    fn poll(&self, progress: Progress);
}

impl Monitor for () {
    fn poll(&self, _: Progress) {}
}

const POLL_INTERVAL: u64 = 1 << 15;

pub struct Budget<'a> {
    monitor: &'a dyn Monitor,
    limits: Cell<Limits>,
    whole_work: u64,
    spent: Cell<u64>,
    next_check: Cell<u64>,
    progress: Cell<Progress>,
}

impl<'a> Budget<'a> {
    pub fn new(limits: Limits, monitor: &'a dyn Monitor) -> Self {
        Self {
            monitor,
            limits: Cell::new(limits),
            whole_work: limits.work,
            spent: Cell::new(0),
            next_check: Cell::new(0),
            progress: Cell::new(Progress {
                step: "building automata",
                states: 0,
                bytes: 0,
                growth: None,
            }),
        }
    }

    /// Names the work that follows, for progress reports and for the error at a limit.
    pub fn begin(&self, step: &'static str) {
        self.progress.set(Progress { step, states: 0, bytes: 0, ..self.progress.get() });
    }

    /// Adds this to all later reports of progress.
    pub fn report_growth(&self, growth: Option<Growth>) {
        self.progress.set(Progress { growth, ..self.progress.get() });
    }

    /// The bytes that the tables of one step may hold.
    pub fn memory(&self) -> usize {
        self.limits.get().memory
    }

    pub fn spent(&self) -> u64 {
        self.spent.get()
    }

    /// The work that is left.
    pub fn remaining(&self) -> u64 {
        self.limits.get().work.saturating_sub(self.spent.get())
    }

    /// Whether the work has run out, as opposed to the allowance of an inner, capped task.
    pub fn is_spent(&self) -> bool {
        self.spent.get() > self.limits.get().work
    }

    #[inline]
    pub fn charge(&self, work: usize) -> Limited<()> {
        let spent = self.spent.get() + work as u64;
        self.spent.set(spent);
        if spent < self.next_check.get() { Ok(()) } else { self.check() }
    }

    /// Reports the size of the tables that the current step holds.
    #[inline]
    pub fn hold(&self, states: usize, bytes: usize) -> Limited<()> {
        self.progress.set(Progress { states, bytes, ..self.progress.get() });
        // States and edge offsets are 32 bits wide, whatever the limit says.
        let addressable = states < 1 << 31 && (bytes as u64) < 1 << 34;
        if bytes <= self.limits.get().memory && addressable {
            Ok(())
        } else {
            Err(self.exhausted(Resource::Memory))
        }
    }

    /// Charges the work for one more state of a growing table, and reports the table's size.
    #[inline]
    pub fn advance(&self, work: usize, states: usize, bytes: usize) -> Limited<()> {
        self.hold(states, bytes)?;
        self.charge(work)
    }

    pub fn units(&self, allowance: Allowance) -> u64 {
        self.units_for(allowance, 0)
    }

    /// For an allowance that grows with the `transitions` of an automaton.
    pub fn units_for(&self, allowance: Allowance, transitions: usize) -> u64 {
        allowance.units(self.whole_work, transitions)
    }

    /// Runs something that is given up once it has used its `allowance`.
    pub fn within<T>(&self, allowance: Allowance, task: impl FnOnce() -> T) -> T {
        self.capped(self.units(allowance), task)
    }

    /// Like [`within`](Self::within), but at no charge, so that it cannot change what follows.
    pub fn aside<T>(&self, allowance: Allowance, task: impl FnOnce() -> T) -> T {
        let (spent, progress) = (self.spent.get(), self.progress.get());
        let result = self.within(allowance, task);
        self.spent.set(spent);
        self.progress.set(progress);
        self.next_check.set(0);
        result
    }

    /// Runs something that may be given up, with at most `work` more units.
    pub fn capped<T>(&self, work: u64, task: impl FnOnce() -> T) -> T {
        let outer = self.limits.get();
        let work = outer.work.min(self.spent.get().saturating_add(work));
        self.limits.set(Limits { work, ..outer });
        self.next_check.set(0);
        let result = task();
        self.limits.set(outer);
        result
    }

    /// Like [`capped`](Self::capped), with `None` if only the `work` given here has run out.
    pub fn attempt<T>(&self, work: u64, task: impl FnOnce() -> Limited<T>) -> Limited<Option<T>> {
        match self.capped(work, task) {
            Err(it) if it.resource == Resource::Work && !self.is_spent() => Ok(None),
            result => result.map(Some),
        }
    }

    #[cold]
    fn check(&self) -> Limited<()> {
        let (spent, limit) = (self.spent.get(), self.limits.get().work);
        if spent > limit {
            return Err(self.exhausted(Resource::Work));
        }
        self.monitor.poll(self.progress.get());
        self.next_check.set((spent + POLL_INTERVAL).min(limit.saturating_add(1)));
        Ok(())
    }

    #[cold]
    pub fn exhausted(&self, resource: Resource) -> Exhausted {
        Exhausted { resource, progress: self.progress.get(), events: Alphabet::default() }
    }
}

impl Default for Budget<'static> {
    fn default() -> Self {
        Self::new(Limits::DEFAULT, &())
    }
}
