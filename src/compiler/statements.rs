//! Which synthesis problems a model states.

use std::collections::BTreeSet;
use std::sync::Arc;

use super::Options;
use super::neighbourhoods::ComponentNeighbourhoods;
use crate::automata::{Alphabet, Automaton, Event};
use crate::control::{Engine, EventAttributes, HighLevel, Neighbourhoods, Problem, symbolic};
use crate::diagnostics::Span;
use crate::model::{ComponentId, High, Model, NamedPart, PartId, Role, SupervisorDecl, Unfolded};

/// A problem, and where in the model it comes from.
#[derive(Clone, Debug)]
pub struct Statement {
    pub name: String,
    /// What people read in the place of a name that the model does not have: `Safe, line 25`.
    pub title: Option<String>,
    /// The supervisor's name if it is declared, and else that of its first spec or plant.
    pub span: Span,
    /// An index into the model's supervisors.
    pub declaration: Option<usize>,
    /// Sorted, like `specs`.
    pub plants: Vec<ComponentId>,
    pub specs: Vec<ComponentId>,
    /// Those of its plants.
    pub events: Alphabet,
    pub attributes: EventAttributes,
    pub high: HighLevel,
    /// `None` if the model has not been unfolded.
    pub explicit: Option<Explicit>,
}

/// A problem in ordinary automata. With `--modular` it may have only some parts of a component.
#[derive(Clone, Debug)]
pub struct Explicit {
    unfolded: Arc<Unfolded>,
    pub plants: Vec<PartId>,
    pub specs: Vec<PartId>,
    /// Holds no spans and no names, so it stays equal when only the text moves.
    pub problem: Arc<Problem>,
}

impl Explicit {
    pub fn parts<'a>(&'a self, ids: &'a [PartId]) -> impl Iterator<Item = &'a NamedPart> + Clone {
        ids.iter().map(|&id| &self.unfolded.parts[id])
    }

    /// For automata that no component stands for.
    pub fn without_parts(&self, problem: Problem) -> Self {
        let (unfolded, problem) = (self.unfolded.clone(), Arc::new(problem));
        Self { unfolded, plants: Vec::new(), specs: Vec::new(), problem }
    }

    /// Its plants, and then its specs.
    pub fn all_parts(&self) -> impl Iterator<Item = &NamedPart> + Clone {
        self.parts(&self.plants).chain(self.parts(&self.specs))
    }
}

impl Statement {
    pub fn components(&self) -> impl Iterator<Item = ComponentId> {
        self.plants.iter().chain(&self.specs).copied()
    }

    pub fn declared<'m>(&self, model: &'m Model) -> Option<&'m SupervisorDecl> {
        self.declaration.map(|index| &model.supervisors[index])
    }

    /// The events that its specs name, and those that their conditions watch, if that is known.
    pub fn spec_events(&self, model: &Model) -> Alphabet {
        match &self.explicit {
            Some(explicit) => explicit.problem.spec_events(),
            None => model.events_of(&self.specs),
        }
    }

    /// The declared high-level alphabet, unless it hides nothing.
    pub fn abstraction(&self) -> Option<&Alphabet> {
        match &self.high {
            HighLevel::Declared(high) if *high != self.events => Some(high),
            _ => None,
        }
    }

    pub fn symbolic(&self, model: &Model) -> symbolic::Problem {
        let EventAttributes { controllable, observable } = self.attributes.clone();
        let (plants, specs) = (self.plants.clone(), self.specs.clone());
        let system = (*model.system).clone();
        symbolic::Problem { system, plants, specs, controllable, observable }
    }

    /// The same with start events that can be disabled; `None` if it has none.
    pub fn with_refusable_starts(&self, model: &Model) -> Option<Self> {
        let starts = model.system.start_events().intersection(&self.events);
        let mut statement =
            (!starts.is_subset(&self.attributes.controllable)).then(|| self.clone())?;
        statement.attributes.controllable = self.attributes.controllable.union(&starts);
        if let Some(explicit) = &mut statement.explicit {
            Arc::make_mut(&mut explicit.problem).attributes = statement.attributes.clone();
        }
        Some(statement)
    }
}

/// States the problems of one model.
pub struct Stating<'a> {
    model: &'a Model,
    unfolded: Option<Arc<Unfolded>>,
    options: Options,
    declared_high: Alphabet,
}

/// The plants and the specs of a problem.
enum Members {
    Components([Vec<ComponentId>; 2]),
    Parts([Vec<PartId>; 2]),
}

impl<'a> Stating<'a> {
    pub fn new(model: &'a Model, unfolded: Option<Arc<Unfolded>>, options: Options) -> Self {
        Self { model, unfolded, options, declared_high: model.events_where(|event| event.high) }
    }

    /// The model must have a plant.
    pub fn statements(&self) -> Vec<Statement> {
        let model = self.model;
        let [plants, specs] =
            [Role::Plant, Role::Spec].map(|it| Vec::from_iter(model.with_role(it)));
        if !model.supervisors.is_empty() {
            let declared = |(at, it): (usize, &SupervisorDecl)| {
                let members = Members::Components([it.plants.clone(), it.specs.clone()]);
                self.state(&it.name, Some(at), members)
            };
            return model.supervisors.iter().enumerate().map(declared).collect();
        }
        if !self.options.modular || specs.is_empty() {
            return vec![self.state("Main", None, Members::Components([plants, specs]))];
        }
        let Some(unfolded) =
            self.unfolded.as_ref().filter(|_| self.options.engine != Engine::Symbolic)
        else {
            return self.for_each_spec(&specs);
        };
        let (plants, automaton) =
            (unfolded.of(&plants), |id: PartId| &*unfolded.parts[id].automaton);
        let automata: Vec<&Automaton> = plants.iter().map(|&id| automaton(id)).collect();
        let near = Neighbourhoods::new(&automata, |event| model.event(event).is_forced());
        let one = |spec: PartId| {
            let plants = near.of(automaton(spec)).into_iter().map(|at| plants[at]).collect();
            let statement =
                self.state(&unfolded.parts[spec].name, None, Members::Parts([plants, vec![spec]]));
            Statement { span: unfolded.parts[spec].span, ..statement }
        };
        unfolded.of(&specs).into_iter().map(one).collect()
    }

    /// As `--modular` does, but with no spec split into parts.
    pub fn for_each_spec(&self, specs: &[ComponentId]) -> Vec<Statement> {
        let near = ComponentNeighbourhoods::new(self.model);
        let system = &self.model.system;
        let (gates, starts) = (Vec::from_iter(system.start_gates()), system.start_events());
        let one = |&spec: &ComponentId| {
            let name = &self.model.sources[spec].name;
            let on = |plants| self.state(name, None, Members::Components([plants, vec![spec]]));
            let statement = on(near.of(spec));
            // An abstraction is made of unfolded plants, which only the gates keep from moving early.
            let needs_gates = statement.abstraction().is_some()
                && statement.events.union(&statement.spec_events(self.model)).intersects(&starts);
            if !needs_gates {
                return statement;
            }
            let plants: BTreeSet<_> = statement.plants.iter().chain(&gates).copied().collect();
            on(plants.into_iter().collect())
        };
        specs.iter().map(one).collect()
    }

    /// All plants against all the statements' specs. An event is observable if some supervisor sees
    /// it, or if it is declared so and is in no supervisor's plant.
    pub fn whole<'s>(&self, statements: impl Iterator<Item = &'s Statement> + Clone) -> Statement {
        let specs: BTreeSet<_> = statements.clone().flat_map(|it| &it.specs).copied().collect();
        let seen: Alphabet =
            statements.clone().flat_map(|it| it.attributes.observable.iter()).collect();
        let covered: Alphabet = statements.clone().flat_map(|it| it.events.iter()).collect();
        let plants = self.model.with_role(Role::Plant).collect();
        let members = Members::Components([plants, specs.into_iter().collect()]);
        let whole = self.problem(members, |event| seen.contains(event) || !covered.contains(event));
        Statement { span: statements.map(|it| it.span).next().unwrap_or_default(), ..whole }
    }

    /// All plants against all specs, whatever supervisors the model declares.
    pub fn everything(&self) -> Statement {
        let members = [Role::Plant, Role::Spec].map(|role| self.model.with_role(role).collect());
        self.problem(Members::Components(members), |_| true)
    }

    fn state(&self, name: &str, declaration: Option<usize>, members: Members) -> Statement {
        let declared = declaration.map(|index| &self.model.supervisors[index]);
        let observed = declared.and_then(|declared| declared.observe.as_ref());
        let implicit = &self.model.implicit_events;
        let sees = |e| observed.is_none_or(|it| it.events.contains(e) || implicit.contains(e));
        let statement = self.problem(members, sees);
        let within = |events: &Alphabet| {
            HighLevel::Declared(
                statement.events.filter(|e| events.contains(e) || implicit.contains(e)),
            )
        };
        let high = match declared.map_or(&High::Attributes, |declared| &declared.high) {
            _ if self.options.flat => HighLevel::Flat,
            High::Listed(clause) => within(&clause.events),
            High::Attributes if !self.declared_high.is_empty() => within(&self.declared_high),
            High::Attributes | High::Auto => HighLevel::Auto,
        };
        let span = declared.map_or(statement.span, |declared| declared.span);
        Statement { name: name.to_owned(), span, declaration, high, ..statement }
    }

    /// Without a name or an abstraction.
    fn problem(&self, members: Members, sees: impl Fn(Event) -> bool) -> Statement {
        let model = self.model;
        let ([plants, specs], parts) = match (members, &self.unfolded) {
            (Members::Parts(parts), Some(unfolded)) => {
                let owners = |ids: &Vec<PartId>| {
                    let owners: BTreeSet<_> =
                        ids.iter().map(|&id| unfolded.parts[id].owner).collect();
                    Vec::from_iter(owners)
                };
                (parts.each_ref().map(owners), Some(parts))
            }
            (Members::Components(ids) | Members::Parts(ids), unfolded) => {
                let parts = unfolded.as_ref().map(|it| ids.each_ref().map(|ids| it.of(ids)));
                (ids, parts)
            }
        };
        let parts = parts.zip(self.unfolded.clone());
        let events = match &parts {
            Some(([plants, _], all)) => {
                Alphabet::of(plants.iter().map(|&id| &*all.parts[id].automaton))
            }
            None => model.events_of(&plants),
        };
        let attributes = EventAttributes {
            controllable: events.filter(|event| model.event(event).controllable),
            observable: events.filter(|event| model.event(event).observable && sees(event)),
        };
        let explicit = parts.map(|([plants, specs], unfolded)| {
            // Renumbered, so that the order of the `state` lines does not matter.
            let automata = |ids: &[PartId]| -> Vec<_> {
                ids.iter().map(|&id| Arc::new(unfolded.parts[id].automaton.reachable())).collect()
            };
            let is_same_family =
                |a: &Event, b: &Event| model.event(*a).span == model.event(*b).span;
            let families = events.as_slice().chunk_by(is_same_family);
            let problem = Problem {
                plants: automata(&plants),
                specs: automata(&specs),
                attributes: attributes.clone(),
                families: families.map(|family| family.iter().copied().collect()).collect(),
            };
            Explicit { plants, specs, problem: Arc::new(problem), unfolded }
        });
        let span = specs.iter().chain(&plants).next().map(|&id| model.sources[id].span);
        Statement {
            name: String::new(),
            title: None,
            span: span.unwrap_or_default(),
            declaration: None,
            plants,
            specs,
            events,
            attributes,
            high: HighLevel::Flat,
            explicit,
        }
    }
}

/// The specs that some supervisor is to enforce.
pub fn stated_specs(model: &Model) -> Vec<ComponentId> {
    let declared = &model.supervisors;
    let is_stated = |id: &_| declared.is_empty() || declared.iter().any(|it| it.specs.contains(id));
    model.with_role(Role::Spec).filter(is_stated).collect()
}
