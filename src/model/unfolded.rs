//! The components of a model as ordinary automata, for the explicit engine and for pictures.

use std::sync::{Arc, OnceLock};

use super::{ComponentId, ComponentSource, Model, Role, VariableInfo, natural_order};
use crate::automata::{Automaton, Event, State};
use crate::diagnostics::catalogue::language::TOO_LARGE;
use crate::diagnostics::{Diagnostic, Span, excerpt};
use crate::system::unfold::{Cache, Excess, LocalState, Origin, Part, TooLarge, Unfolder};

/// A larger part of a condition gets numbers for state names.
const MOST_NAMED_STATES: usize = 4096;

/// An index into [`Unfolded::parts`].
pub type PartId = usize;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Unfolded {
    /// In natural order of name.
    pub parts: Vec<NamedPart>,
    by_component: Vec<Vec<PartId>>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct NamedPart {
    /// That of its component, or `K.1` for one of several. Reports list these names, and
    /// `--modular` gives them to supervisors. No message has them.
    pub name: String,
    pub owner: ComponentId,
    /// Counts the parts of its owner. The one that [is its own](Self::is_own) has the number 0.
    pub number: usize,
    pub role: Role,
    /// The name of its component, or the statement that it comes from.
    pub span: Span,
    /// Has unreachable states too. A `never` that the initial state breaks has no states.
    pub automaton: Arc<Automaton>,
    part: Part,
    state_names: OnceLock<Vec<String>>,
}

impl Unfolded {
    /// Every plant and spec, with at most `work` for each condition.
    pub fn whole(model: &Model, work: u64, cache: &dyn Cache) -> Result<Self, TooLarge> {
        let ids = model.with_role(Role::Plant).chain(model.with_role(Role::Spec));
        Self::new(model, &ids.collect::<Vec<_>>(), work, cache)
    }

    pub fn new(
        model: &Model,
        ids: &[ComponentId],
        work: u64,
        cache: &dyn Cache,
    ) -> Result<Self, TooLarge> {
        let (unfolder, mut parts) = (model.unfolder(cache).within(work), Vec::new());
        for &owner in ids {
            let (source, own) = (&model.sources[owner], unfolder.parts(owner)?);
            let (first, count) = (usize::from(own[0].origin != Origin::States), own.len());
            parts.extend((first..).zip(own).map(|(number, part)| NamedPart {
                name: match number > 0 && count > 1 {
                    true => format!("{}.{number}", source.name),
                    false => source.name.clone(),
                },
                owner,
                number,
                role: model.component(owner).role,
                span: source.place(part.origin),
                automaton: part.automaton.clone(),
                part,
                state_names: OnceLock::new(),
            }));
        }
        crate::sorting::by(&mut parts, |a, b| natural_order(&a.name, &b.name));
        let mut by_component = vec![Vec::new(); model.sources.len()];
        parts.iter().enumerate().for_each(|(id, part)| by_component[part.owner].push(id));
        Ok(Self { parts, by_component })
    }

    /// The parts of some components, in ascending order.
    pub fn of(&self, components: &[ComponentId]) -> Vec<PartId> {
        let mut ids: Vec<_> =
            components.iter().flat_map(|&id| &self.by_component[id]).copied().collect();
        ids.sort_unstable();
        ids
    }
}

impl NamedPart {
    /// Whether its states are those of its component, and not of one of its conditions.
    pub fn is_own(&self) -> bool {
        self.part.origin == Origin::States
    }

    /// The index of the rule that it comes from, if it comes from one.
    pub fn rule(&self) -> Option<usize> {
        if let Origin::Rule(at) = self.part.origin { Some(at) } else { None }
    }

    /// The first place that names or watches an event; `None` if the part does not have it.
    pub fn mention(&self, model: &Model, event: Event) -> Option<Span> {
        let named = model.sources[self.owner].mention(event).filter(|_| self.is_own());
        self.automaton.alphabet().contains(event).then(|| named.unwrap_or(self.span))
    }

    pub fn state_names(&self, model: &Model) -> &[String] {
        let names = || self.automaton.states().map(|state| self.state_name(model, state)).collect();
        self.state_names.get_or_init(names)
    }

    /// For a condition, what it knows there of the components that it reads.
    pub fn state_name(&self, model: &Model, state: State) -> String {
        let local = |id, local: &LocalState| match local {
            LocalState::At { state, values } => model.local_state(id, *state, values),
            LocalState::Fault => "out of range".into(),
        };
        let describe = |(id, states): &(ComponentId, Vec<LocalState>)| {
            let names: Vec<_> = states.iter().take(3).map(|it| local(*id, it)).collect();
            let more = if states.len() > names.len() { " or …" } else { "" };
            format!("{} in {}{more}", model.sources[*id].name, names.join(" or "))
        };
        let mut known = self.part.knowledge(state);
        if let ([(id, states)], true) = (&known[..], self.is_own()) {
            return local(*id, &states[0]);
        }
        known.retain(|(id, _)| model.is_written(*id));
        match &known[..] {
            _ if self.automaton.state_count() > MOST_NAMED_STATES => state.to_string(),
            [] if self.automaton.state_count() == 1 => "any".into(),
            [] => state.to_string(),
            known => known.iter().map(describe).collect::<Vec<_>>().join(", "),
        }
    }
}

impl ComponentSource {
    pub fn place(&self, origin: Origin) -> Span {
        match origin {
            Origin::Guard(statement) => self.edges[statement],
            Origin::Rule(rule) => self.rules[rule],
            Origin::States | Origin::Start => self.span,
        }
    }
}

impl Model {
    pub fn unfolder<'a>(&'a self, cache: &'a dyn Cache) -> Unfolder<'a> {
        Unfolder::new(&self.system, |id| self.sources[id].is_always_enforced, cache)
    }

    /// The error that names the variable or the condition at fault.
    pub fn too_large(&self, TooLarge { component, origin, excess }: &TooLarge) -> Diagnostic {
        let source = &self.sources[*component];
        let (span, message) = match excess {
            Excess::Values(oversized) if let Some(&widest) = oversized.0.first() => {
                let VariableInfo { name, span } = &source.variables[widest];
                let (name, owner) = (excerpt(name), excerpt(&source.name));
                match source.is_variable {
                    true => (*span, format!("`{owner}` has too many values to unfold")),
                    false => (*span, format!("`{name}` gives `{owner}` too many states to unfold")),
                }
            }
            Excess::Total { what, limit } => {
                (source.place(*origin), format!("the model has more than {limit} {what}"))
            }
            _ => (
                source.place(*origin),
                "this condition ties too many automata together; split it into smaller ones".into(),
            ),
        };
        Diagnostic::new(TOO_LARGE, span, message)
    }
}
