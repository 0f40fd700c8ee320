//! Lowers thresholds for a test, so that small inputs take the paths of large ones.

use std::cell::RefCell;
use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;

use super::{Allowance, Cutoff};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Threshold {
    Work(Allowance),
    Size(Cutoff),
}

struct Forcing {
    rng: Rng,
    /// The chance that a threshold is lowered.
    chance: f64,
    /// Each is drawn when it is first asked for.
    ceilings: BTreeMap<Threshold, u64>,
}

// Each test has a thread of its own, and while it forces thresholds the compiler starts no others.
thread_local! {
    static FORCING: RefCell<Option<Forcing>> = const { RefCell::new(None) };
    static LOWERED: RefCell<BTreeSet<Threshold>> = const { RefCell::new(BTreeSet::new()) };
}

/// Runs `task` with a random choice of thresholds lowered, which depends only on `round`: most to
/// zero, and some so that a search ends halfway. One round in four lowers none.
pub fn forced<T>(round: usize, task: impl FnOnce() -> T) -> T {
    forced_past(&[], round, task)
}

/// Like [`forced`], with the `skipped` allowances at zero in every round.
pub fn forced_past<T>(skipped: &[Allowance], round: usize, task: impl FnOnce() -> T) -> T {
    let mut rng = Rng::with_seed(round as u64);
    let chance = [0.0, 0.15, 0.3, 0.6][rng.usize(..4)];
    run(rng, chance, skipped, task)
}

/// Like [`forced`], but it lowers only the `chosen` thresholds.
pub fn forced_among<T>(
    chosen: fn(&Threshold) -> bool,
    round: usize,
    task: impl FnOnce() -> T,
) -> T {
    forced(round, || {
        FORCING.with_borrow_mut(|forcing| {
            let others = all().filter(|it| !chosen(it)).map(|it| (it, u64::MAX));
            forcing.as_mut().expect("it has just been set").ceilings.extend(others);
        });
        task()
    })
}

/// Runs `task` with one allowance at zero, and the rest as they are.
pub fn without<T>(skipped: Allowance, task: impl FnOnce() -> T) -> T {
    without_all(&[skipped], task)
}

pub fn without_all<T>(skipped: &[Allowance], task: impl FnOnce() -> T) -> T {
    run(Rng::with_seed(0), 0.0, skipped, task)
}

fn run<T>(rng: Rng, chance: f64, skipped: &[Allowance], task: impl FnOnce() -> T) -> T {
    let ceilings = skipped.iter().map(|&allowance| (Threshold::Work(allowance), 0)).collect();
    let outer = FORCING.replace(Some(Forcing { rng, chance, ceilings }));
    let result = task();
    FORCING.set(outer);
    result
}

impl Threshold {
    /// Those of the verifier come first in each table.
    pub fn is_of_verifier(&self) -> bool {
        match *self {
            Self::Work(allowance) => allowance < Allowance::DirectSearch,
            Self::Size(cutoff) => cutoff < Cutoff::CandidatesTried,
        }
    }

    /// Those of unfolding, of files and of the choice of engine, which their tests force by name.
    pub fn is_around_engines(&self) -> bool {
        let range = Allowance::MergingTrackers..=Allowance::SymbolicBlockingPlant;
        matches!(self, Self::Work(allowance) if range.contains(allowance))
            || matches!(
                self,
                Self::Size(Cutoff::LargestQuickReduction | Cutoff::LargestRepeatedDefinition)
            )
            || matches!(self, Self::Size(it) if (Cutoff::TallestNodeLayer..=Cutoff::MostTriedValues).contains(it))
    }

    pub fn is_of_diagnosis(&self) -> bool {
        use Allowance::{MinimalConflict, Remedies, SmallestConflict};
        matches!(
            self,
            Self::Work(MinimalConflict | SmallestConflict | Remedies)
                | Self::Size(Cutoff::LargestAutomatonInTrial)
        )
    }

    /// Those of the symbolic engine come next to last in each table.
    pub fn is_symbolic(&self) -> bool {
        !self.is_of_generated_code()
            && match *self {
                Self::Work(allowance) => allowance > Allowance::SymbolicBlockingPlant,
                Self::Size(cutoff) => cutoff >= Cutoff::WidestLevel,
            }
    }

    /// Those of generated code come last, with that of pictures.
    pub fn is_of_generated_code(&self) -> bool {
        match *self {
            Self::Work(allowance) => allowance >= Allowance::FollowingPlant,
            Self::Size(cutoff) => cutoff >= Cutoff::LargestFollowedPlant,
        }
    }
}

/// The thresholds that this test has never met while they were zero.
pub fn never_forced() -> Vec<Threshold> {
    LOWERED.with_borrow(|lowered| all().filter(|threshold| !lowered.contains(threshold)).collect())
}

fn all() -> impl Iterator<Item = Threshold> {
    let allowances = Allowance::ALL.iter().copied().map(Threshold::Work);
    allowances.chain(Cutoff::ALL.iter().copied().map(Threshold::Size))
}

pub(super) fn is_active() -> bool {
    FORCING.with_borrow(Option::is_some)
}

pub(super) fn ceiling(threshold: Threshold) -> u64 {
    FORCING.with_borrow_mut(|forcing| {
        let Some(Forcing { rng, chance, ceilings }) = forcing else { return u64::MAX };
        *ceilings.entry(threshold).or_insert_with(|| {
            if rng.f64() >= *chance {
                return u64::MAX;
            }
            if rng.f64() < 0.6 {
                LOWERED.with_borrow_mut(|lowered| lowered.insert(threshold));
                return 0;
            }
            match threshold {
                Threshold::Work(_) => 1 << rng.u32(3..12),
                Threshold::Size(_) => rng.u64(1..8),
            }
        })
    })
}
