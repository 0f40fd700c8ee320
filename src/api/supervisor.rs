//! A supervisor, as the public interface shows it.

use std::sync::{Arc, OnceLock};

use crate::automata::{Automaton, Budget, Event, Limits};
use crate::model::Model;
use crate::outcome::Solved;
use crate::outcome::Verdict;
use crate::system::encoding::BigUint;
use crate::system::{Exploration, Subsystem};

/// A supervisor: an automaton, or a guard for each event.
///
/// [`allows`](Self::allows) and [`allowed_after`](Self::allowed_after) work at any size.
///
/// ```
/// let model = "
///     event fill, drain: controllable;
///     plant Tank {
///       var level: 0..1000000 = 0;
///       initial on;
///       marked on;
///       state on {
///         fill -> on do level := level + 1;
///         drain -> on if level > 0 do level := level - 1;
///       }
///     }
///     spec Low { never Tank.level > 2; }";
/// let compilation = hscc::Compiler::new().engine(hscc::Engine::Symbolic).compile_text(model);
/// let supervisor = &compilation.supervisors()[0];
/// assert!(supervisor.has_guards());
/// assert_eq!(supervisor.allowed_after(["fill"]).unwrap(), ["drain", "fill"]);
/// assert_eq!(supervisor.allowed_after(["fill", "fill"]).unwrap(), ["drain"]);
/// assert!(!supervisor.allows(["fill", "fill", "fill"]));
/// assert_eq!(supervisor.state_count(), 3);
/// ```
///
/// The methods about states describe the minimal automaton of its language, whose states are
/// numbered from 0, the initial one. For guards it is built when it is first asked for, and it has
/// no states if it would pass the [limit](super::Compiler::limit).
#[derive(Clone, Debug)]
pub struct Supervisor {
    name: String,
    /// In ascending order.
    events: Vec<(Event, String)>,
    form: Form,
    maximally_permissive: Verdict,
}

#[derive(Clone, Debug)]
enum Form {
    Automaton(Arc<Automaton>),
    Guards(Arc<ClosedLoop>),
}

#[derive(Debug)]
struct ClosedLoop {
    subsystem: Subsystem,
    least_states: BigUint,
    limits: Limits,
    automaton: OnceLock<Automaton>,
}

impl Supervisor {
    pub(super) fn new(found: &Solved, model: &Model, limits: Limits) -> Option<Self> {
        let (events, form) = match found.closed_loop() {
            Some(subsystem) => {
                let least_states = found.closed_loop_states.clone().unwrap_or_default();
                let it = ClosedLoop { subsystem, least_states, limits, automaton: OnceLock::new() };
                (it.subsystem.events.clone(), Form::Guards(Arc::new(it)))
            }
            None => {
                found.automaton().map(|it| (it.alphabet().clone(), Form::Automaton(it.clone())))?
            }
        };
        Some(Self {
            name: found.name().to_owned(),
            events: events.iter().map(|event| (event, model.event(event).name.clone())).collect(),
            form,
            maximally_permissive: found.guarantees()?[1].verdict,
        })
    }

    /// The name that it is declared with, that of its spec, or `Main`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether its closed loop is the low-level optimum.
    pub fn maximally_permissive(&self) -> Verdict {
        self.maximally_permissive
    }

    /// Whether it was synthesised as guards, and not as an automaton.
    pub fn has_guards(&self) -> bool {
        matches!(self.form, Form::Guards(_))
    }

    /// The events that it follows. It has no say in others.
    pub fn events(&self) -> impl Iterator<Item = &str> {
        self.events.iter().map(|(_, name)| name.as_str())
    }

    /// How many states it has.
    pub fn state_count(&self) -> usize {
        self.automaton().state_count()
    }

    /// Whether a run that ends in `state` completes the task.
    pub fn is_marked(&self, state: usize) -> bool {
        state < self.state_count() && self.automaton().is_marked(state as u32)
    }

    /// Each transition's source, event and target.
    pub fn transitions(&self) -> impl Iterator<Item = (usize, &str, usize)> {
        let transitions = self.automaton().transitions();
        transitions.map(|(source, event, target)| {
            (source as usize, self.event_name(event), target as usize)
        })
    }

    /// Whether it allows a run of the plant. Names that are not among its events are skipped.
    pub fn allows<'a>(&self, run: impl IntoIterator<Item = &'a str>) -> bool {
        self.allowed_after(run).is_some()
    }

    /// Those of its events that the plant can do and it allows after `run`, in the order of
    /// [`events`](Self::events). `None` unless it [allows](Self::allows) the run.
    pub fn allowed_after<'a>(&self, run: impl IntoIterator<Item = &'a str>) -> Option<Vec<&str>> {
        let number =
            |name| self.events.iter().find(|(_, own)| own == name).map(|&(event, _)| event);
        let run: Vec<_> = run.into_iter().filter_map(number).collect();
        Some(match &self.form {
            Form::Automaton(it) => {
                it.edges(it.after(&run)?).iter().map(|edge| self.event_name(edge.event)).collect()
            }
            Form::Guards(it) => {
                let mut exploration = Exploration::new(&it.subsystem);
                let state = exploration.after(&run)?;
                exploration
                    .successors(state)
                    .into_iter()
                    .map(|(event, _)| self.event_name(event))
                    .collect()
            }
        })
    }

    fn event_name(&self, event: Event) -> &str {
        &self.events[self.events.partition_point(|(own, _)| *own < event)].1
    }

    fn automaton(&self) -> &Automaton {
        match &self.form {
            Form::Automaton(automaton) => automaton,
            Form::Guards(it) => it.automaton.get_or_init(|| {
                let built = it.subsystem.automaton(&it.least_states, &Budget::new(it.limits, &()));
                built.unwrap_or_else(|_| Automaton::empty(it.subsystem.events.clone()))
            }),
        }
    }
}
