//! The intermediate form between the readers and the engines: components with variables, guarded
//! edges and rules. [`Stepper::step`] defines what they mean. Knows nothing of source text or of
//! synthesis; `model` keeps the names and places.

mod claim;
mod component;
pub mod encoding;
mod evaluate;
mod expression;
mod guards;
mod satisfy;
mod simplify;
mod slice;
mod start;
mod step;
mod subsystem;
#[cfg(test)]
pub mod testing;
#[cfg(test)]
mod tests;
mod totality;
pub mod unfold;
mod values;

pub use claim::Claim;
pub use component::{Component, Edge, Role, Rule, System, Update, Variable};
pub use evaluate::Valuation;
pub use expression::{
    Comparison, ComponentId, Definition, Expr, MAX_DEPTH, Operator, Slot, VariableId,
};
pub use guards::{Guards, Observer};
pub use satisfy::{may_hold, satisfy};
pub use simplify::Rewritten;
pub use start::{Choice, StartStep, plan_steps};
pub use step::{Configuration, Objection, Reason, Stepper};
pub use subsystem::{Exploration, Subsystem};
pub use totality::TotalGuards;
pub use values::{Domain, Enumeration, ValueSet};
