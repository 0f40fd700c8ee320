//! What one event does to one component.

use crate::mdd::{Level, Set};
use crate::system::ComponentId;

/// How one component moves.
#[derive(Clone)]
pub struct Effect {
    pub component: ComponentId,
    /// Those that it may change.
    pub levels: Vec<Level>,
    /// A state, and the primed levels after the step. A member has none where its edge fails.
    pub pairs: Set,
}
