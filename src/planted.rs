//! Faults that a test can plant in synthesis, to show that the second opinion stops them. Outside
//! tests there are none, and the code that asks is compiled away.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The compositional loop forgets the other users of an event that one part has dropped.
    UnmergedParts,
    /// Synthesis keeps a state from which an uncontrollable event leads to a dropped one.
    KeptPredecessor,
    /// Reduction loses the last event that a controller has to disable.
    LostDisabling,
    /// Shortening a guard drops its last condition.
    LooseGuard,
    /// Shortening a guard makes it false.
    StrictGuard,
}

#[cfg(test)]
thread_local! {
    static PLANTED: std::cell::Cell<Option<Fault>> = const { std::cell::Cell::new(None) };
}

/// The fault of this thread.
#[inline]
pub fn planted() -> Option<Fault> {
    #[cfg(test)]
    return PLANTED.get();
    #[cfg(not(test))]
    None
}

#[inline]
pub fn is_planted(fault: Fault) -> bool {
    planted() == Some(fault)
}

#[cfg(test)]
pub fn with_fault<T>(fault: Fault, task: impl FnOnce() -> T) -> T {
    let outer = PLANTED.replace(Some(fault));
    let result = task();
    PLANTED.set(outer);
    result
}
