//! What a compilation is asked to do.

use crate::automata::Limits;
use crate::control::{Engine, Plan};
use crate::model::{High, Model};
use crate::verify::Method;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Options {
    pub engine: Engine,
    pub flat: bool,
    pub modular: bool,
    pub all_conditions: bool,
    pub controllers: Controllers,
    pub purpose: Purpose,
    pub limits: Limits,
}

/// How hard to try to reduce each supervisor to a controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Controllers {
    Skip,
    /// For the report: a fraction of the work of synthesis.
    Quick,
    /// For code: every supervisor gets one, or the build fails.
    Thorough,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// To look at the supervisors, as the editor and the simulator do.
    Inspect,
    Check,
    Build(Recheck),
}

/// When to ask for the second opinion, in which a verifier that shares no algorithm with synthesis
/// judges the supervisors.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Recheck {
    /// With all the work that the limit allows. It is an error if that is not enough.
    Always,
    /// With as much work again as synthesis has taken.
    #[default]
    Auto,
    /// Not at all.
    Never,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            engine: Engine::Auto,
            flat: false,
            modular: false,
            all_conditions: false,
            controllers: Controllers::Skip,
            purpose: Purpose::Inspect,
            limits: Limits::DEFAULT,
        }
    }
}

impl Options {
    /// See [`Plan::rounds`].
    pub fn rounds(self, model: &Model) -> (Plan, Option<Plan>) {
        let declares_high = model.events.iter().any(|event| event.high)
            || model.supervisors.iter().any(|it| matches!(it.high, High::Listed(_)));
        let limited = model.supervisors.iter().filter(|it| it.observe.is_some());
        let views: Vec<_> =
            limited.map(Some).chain([None]).map(|it| model.observed_by(it)).collect();
        let checks_conditions = self.all_conditions || declares_high && !self.flat;
        Plan::rounds(&model.system, &views, self.engine, self.limits, checks_conditions)
    }

    pub fn method_of_verifier(self) -> Method {
        match self.engine {
            Engine::Auto => Method::Auto,
            Engine::Explicit => Method::Explicit,
            Engine::Symbolic => Method::Symbolic,
        }
    }

    pub fn only_automata(self) -> Self {
        Self { engine: Engine::Explicit, ..self }
    }

    /// The flags that bear on the supervisors, each after a space. Those that bear only on the verdicts
    /// come too, if `for_verdicts`.
    pub fn flags(self, for_verdicts: bool) -> String {
        let Self { engine, limits, .. } = self;
        let flags = [
            (self.flat, " --flat".into()),
            (self.modular, " --modular".into()),
            (for_verdicts && self.all_conditions, " --all-conditions".into()),
            (engine != Engine::Auto, format!(" --engine {}", engine.name())),
            (for_verdicts && limits != Limits::DEFAULT, format!(" --limit {}", limits.mebibytes())),
        ];
        flags.into_iter().filter_map(|(is_set, flag)| is_set.then_some(flag)).collect()
    }
}
