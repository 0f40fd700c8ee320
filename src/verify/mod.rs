//! Judges a controller that runs with a plant, whoever made it.
//!
//! It is also the second opinion on our own supervisors, so it shares no algorithm with `control`:
//! only the intermediate form, and the tables and diagrams that states are kept in.

mod explicit;
mod exploration;
mod judgement;
mod observability;
mod parties;
mod space;
mod symbolic;
#[cfg(test)]
pub mod tests;
mod twin;

pub use judgement::verify;

use crate::automata::{Alphabet, Exhausted, Run};
use crate::system::encoding::BigUint;
use crate::system::{Claim, ComponentId, Slot, System};

/// The *closed loop* is all plants in step with the controllers. The other components follow it as
/// [`Stepper::step`](crate::system::Stepper::step) says, and have no say in it.
///
/// A controller may refuse a start that it can tell from those that it accepts, and its `Initial`
/// rules are such refusals. Those of a spec or a plant say which starts there are.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Task {
    pub system: System,
    pub controllers: Vec<ComponentId>,
    /// One that is a controller too is kept by construction.
    pub specs: Vec<ComponentId>,
    /// Of these, only the `Initial` rules count.
    pub unenforced_specs: Vec<ComponentId>,
    /// Whether the controllers are taken to refuse every step on which a plant leaves a range.
    pub refuses_faults: bool,
    pub properties: Vec<Property>,
    pub reference: Option<Reference>,
    pub controllable: Alphabet,
    /// Start events among them.
    pub observable: Alphabet,
    /// The controllers that see less than that.
    pub views: Vec<View>,
    /// Leaves the verdicts on the controllers unknown.
    pub only_properties: bool,
    pub method: Method,
    pub hint: Option<Hint>,
}

/// Some controllers, and all that they see.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct View {
    pub controllers: Vec<ComponentId>,
    pub observable: Alphabet,
}

/// An order of the slots that suited diagrams of a like system. It cannot change a verdict.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Hint {
    pub order: Vec<Slot>,
    /// What a try may take, before the verifier looks for an order of its own.
    pub work: u64,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Property {
    /// None of them may object to a step of the closed loop.
    pub components: Vec<ComponentId>,
    pub claims: Vec<Claim>,
}

/// A supervisor whose runs the controllers should all allow, usually the optimum.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Reference {
    pub components: Vec<ComponentId>,
    /// Whether they must allow no more than it does. It then counts among the specs.
    pub is_exact: bool,
}

/// How states are kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Method {
    /// Tries the one that looks cheaper, and then the other.
    #[default]
    Auto,
    Explicit,
    Symbolic,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Finding {
    Holds,
    /// With the runs that show it, if runs can.
    Violated(Vec<Run>),
    /// With the limit that was passed, or with none if it was not judged.
    Unknown(Option<Exhausted>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Verdicts {
    /// The run ends with an uncontrollable event that a controller refuses.
    pub controllable: Finding,
    /// The runs look alike, and are two starts or end with the same event. Only the first is allowed.
    pub observable: Finding,
    /// The run's last step breaks a spec, or leaves a range.
    pub safe: Finding,
    /// No marked state can be reached after the run. It is not judged unless the loop is safe,
    /// since the state of a broken spec means nothing.
    pub nonblocking: Finding,
    /// Whether every run of the reference is allowed. The run's last step is not.
    pub permissive: Finding,
    pub properties: Vec<PropertyVerdicts>,
    /// A possible start that the controllers refuse. The verdicts say nothing of what follows it.
    pub refused_start: Option<Run>,
    /// `None` unless the whole closed loop was explored.
    pub explored: Option<Explored>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct PropertyVerdicts {
    /// On its edges and rules. The run's last step breaks one.
    pub kept: Finding,
    /// One for each claim. Only `AlwaysReachable` has a run, after which its goal is out of reach.
    pub claims: Vec<Finding>,
    /// The events that it claims to be possible, and that are not.
    pub impossible: Alphabet,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explored {
    pub method: Method,
    /// The combinations of states and values, with those of the specs and properties that hold.
    pub states: BigUint,
}

impl Finding {
    pub fn holds(&self) -> bool {
        *self == Self::Holds
    }

    pub fn is_violated(&self) -> bool {
        matches!(self, Self::Violated(_))
    }

    pub fn runs(&self) -> &[Run] {
        if let Self::Violated(runs) = self { runs } else { &[] }
    }
}

impl PropertyVerdicts {
    /// The first violation, or else the first verdict that is unknown.
    pub fn overall(&self) -> &Finding {
        let all = || std::iter::once(&self.kept).chain(&self.claims);
        let worst = all().find(|it| it.is_violated()).or_else(|| all().find(|it| !it.holds()));
        worst.unwrap_or(&self.kept)
    }
}
