//! The result of a whole compilation.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Diagnosis, Rechecked, Request, Solved, Verification};
use crate::automata::{Alphabet, Run};
use crate::control::{NeedOfAutomata, NeverAllowed, Together};
use crate::diagnostics::{Diagnostic, Span};
use crate::model::Unfolded;
use crate::runtime::Supervision;
use crate::system::Objection;
use crate::system::unfold::TooLarge;

#[derive(Clone, Debug, Default)]
pub struct Outcome {
    /// Those of the front end too. None is silenced.
    pub diagnostics: Vec<Diagnostic>,
    /// The problems that could be attempted, whatever became of them, and then the coordinators.
    pub supervisors: Vec<Solved>,
    /// `None` unless every supervisor exists and is nonblocking alone.
    pub together: Option<Arc<Together>>,
    /// The observable events, less those that `observe` clauses keep from every supervisor.
    pub observed: Alphabet,
    /// The model as ordinary automata, if it was unfolded.
    pub unfolded: Option<Arc<Unfolded>>,
    /// The verdicts of `verify`, or those on the properties if there are some and a closed loop.
    pub verification: Option<Verification>,
    /// Only a build has one.
    pub rechecked: Option<Rechecked>,
    pub evidence: Evidence,
}

/// What else the diagnostics are made from.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    pub stop: Option<Stop>,
    /// All that the model states, also those whose specs do not fit their high level.
    pub requests: Vec<Request>,
    pub whole: Option<Request>,
    /// A run after which the plants alone block.
    pub plant_block: Option<Run>,
    /// A run within the specs whose last step leaves a range, or needs an undefined value.
    pub fault: Option<Run>,
    /// `None` if nothing searched for such events.
    pub never_allowed: Option<NeverAllowed>,
    /// Of the whole, if no coordinator can help.
    pub diagnosis: Option<Diagnosis>,
}

/// Why no problem was attempted.
#[derive(Clone, Debug)]
pub enum Stop {
    NoPlant,
    /// A plant, or an `initial if` anywhere, rules out the values that every start has.
    RuledOutStart(Objection),
    /// No start meets the conditions, of which some are here.
    NoStart(Span),
    TooLarge(TooLarge, NeedOfAutomata),
}

impl Outcome {
    /// The names that further coordinators would get.
    pub fn coordinator_names(&self) -> impl Iterator<Item = String> {
        let taken: FxHashSet<_> = self.supervisors.iter().map(Solved::name).collect();
        let names = (1..).map(|number| format!("Coordinator{number}"));
        names.filter(move |name| !taken.contains(&**name))
    }

    /// What generated code stands for. It needs a controller for each automaton, and no errors.
    pub fn supervision(&self) -> Supervision<'_> {
        let all = || self.supervisors.iter();
        let controllers = all().filter(|it| it.guards().is_none()).map(|it| {
            (it.name(), it.controller.as_deref().expect("a thorough build has every controller"))
        });
        Supervision {
            controllers: controllers.collect(),
            guards: all().filter_map(|it| Some((it.name(), &**it.guards()?))).collect(),
            specs: all().flat_map(|it| &it.problem().specs).copied().collect(),
            needed: &self.observed,
        }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }

    /// Whether all supervisors exist, and run nonblocking together.
    pub fn is_usable(&self) -> bool {
        self.together.as_ref().is_some_and(|it| it.nonblocking.holds())
    }

    /// The events that the closed loop was found never to allow, silenced or not. `None` if nothing
    /// searched for them.
    pub fn never_allowed(&self) -> Option<Alphabet> {
        let refusals = &self.evidence.never_allowed.as_ref()?.refusals;
        Some(refusals.iter().flat_map(|it| &it.events).copied().collect())
    }
}
