//! Which synthesis problems a model states.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use super::Options;
use super::neighbourhoods::ComponentNeighbourhoods;
use crate::automata::{Alphabet, Automaton, Budget, Event, project};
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
    /// A start event is controllable here only once starts have to be refused.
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
        let (mut plants, specs) = (self.plants.clone(), self.specs.clone());
        let system = (*model.system).clone();
        // A gate names every event, also those that are no part of this problem.
        plants.retain(|&id| {
            !model.is_start_gate(id) || model.component(id).events().is_subset(&self.events)
        });
        let elsewhere = system.start_events().difference(&self.events);
        let observable = observable.union(&elsewhere.filter(|event| model.event(event).observable));
        symbolic::Problem { system, plants, specs, controllable, observable }
    }

    /// Whether its supervisor may refuse starts.
    pub fn refuses_starts(&self, model: &Model) -> bool {
        self.attributes.controllable.intersects(&model.system.start_events())
    }

    /// The same with observable start events that can be disabled; `None` if it has none.
    pub fn with_refusable_starts(&self, model: &Model) -> Option<Self> {
        let starts = model.system.start_events().intersection(&self.attributes.observable);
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
        let automaton = |id: PartId| &*unfolded.parts[id].automaton;
        let (gates, plants): (Vec<_>, Vec<_>) =
            unfolded.of(&plants).into_iter().partition(|&id| self.is_gate(&unfolded.parts[id]));
        let automata: Vec<&Automaton> = plants.iter().map(|&id| automaton(id)).collect();
        let starts = model.system.start_events();
        let near =
            Neighbourhoods::new(&automata, |it| model.event(it).is_forced() || starts.contains(it));
        let one = |specs: Vec<PartId>| {
            let near = specs.iter().flat_map(|&spec| near.of(automaton(spec)));
            let mut plants: BTreeSet<_> = near.map(|at| plants[at]).collect();
            let own = Alphabet::of(plants.iter().chain(&specs).map(|&id| automaton(id)));
            let own = own.intersection(&starts);
            plants
                .extend(gates.iter().filter(|&&gate| automaton(gate).alphabet().intersects(&own)));
            let first = &unfolded.parts[specs[0]];
            let members = Members::Parts([Vec::from_iter(plants), specs]);
            Statement { span: first.span, ..self.state(&first.name, None, members) }
        };
        self.enforced_apart(unfolded, &specs).into_iter().map(one).collect()
    }

    /// The parts of `specs` that get one supervisor together. An automaton stays whole with its guards,
    /// and with the rules that read nothing else. Any other rule is a requirement of its own.
    fn enforced_apart(&self, unfolded: &Unfolded, specs: &[ComponentId]) -> Vec<Vec<PartId>> {
        let (mut groups, mut automata) = (Vec::<Vec<PartId>>::new(), BTreeMap::new());
        for id in unfolded.of(specs) {
            let part = &unfolded.parts[id];
            let component = self.model.component(part.owner);
            let reads_others = |at: usize| {
                component.rules[at].condition().components().iter().any(|&it| it != part.owner)
            };
            let is_apart = component.is_stateless || part.rule().is_some_and(reads_others);
            let at = if is_apart {
                groups.len()
            } else {
                *automata.entry(part.owner).or_insert(groups.len())
            };
            groups.resize(groups.len().max(at + 1), Vec::new());
            groups[at].push(id);
        }
        groups
    }

    fn is_gate(&self, part: &NamedPart) -> bool {
        part.is_own() && self.model.is_start_gate(part.owner)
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
        let whole =
            self.problem(members, false, |event| seen.contains(event) || !covered.contains(event));
        Statement { span: statements.map(|it| it.span).next().unwrap_or_default(), ..whole }
    }

    /// All plants against all specs, whatever supervisors the model declares.
    pub fn everything(&self) -> Statement {
        let members = [Role::Plant, Role::Spec].map(|role| self.model.with_role(role).collect());
        self.problem(Members::Components(members), false, |_| true)
    }

    fn state(&self, name: &str, declaration: Option<usize>, members: Members) -> Statement {
        let declared = declaration.map(|index| &self.model.supervisors[index]);
        let observed = declared.and_then(|declared| declared.observe.as_ref());
        let implicit = &self.model.implicit_events;
        let sees = |e| observed.is_none_or(|it| it.events.contains(e) || implicit.contains(e));
        let is_local = self.options.modular
            && declared.is_none()
            && self.model.with_role(Role::Spec).next().is_some();
        let statement = self.problem(members, is_local, sees);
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

    /// Without a name or an abstraction. A start gate names every event, and if the problem
    /// `is_local`, it is cut down to those of the other plants and to the starts of its members.
    fn problem(&self, members: Members, is_local: bool, sees: impl Fn(Event) -> bool) -> Statement {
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
            Some(([plants, specs], all)) if is_local => {
                let events = |ids: &[PartId]| {
                    let parts = ids.iter().map(|&id| &all.parts[id]).filter(|it| !self.is_gate(it));
                    Alphabet::of(parts.map(|part| &*part.automaton))
                };
                let own = events(plants);
                own.union(&model.system.whole_start_steps(&own.union(&events(specs))))
            }
            Some(([plants, _], all)) => {
                Alphabet::of(plants.iter().map(|&id| &*all.parts[id].automaton))
            }
            None => model.events_of(&plants),
        };
        let ordinary = events.difference(&model.system.start_events());
        let attributes = EventAttributes {
            controllable: ordinary.filter(|event| model.event(event).controllable),
            observable: events.filter(|event| model.event(event).observable && sees(event)),
        };
        let explicit = parts.map(|([plants, specs], unfolded)| {
            // Renumbered, so that the order of the `state` lines does not matter.
            let automaton = |&id: &PartId| match &unfolded.parts[id] {
                gate if is_local && self.is_gate(gate) => {
                    let own = events.intersection(gate.automaton.alphabet());
                    project(&gate.automaton, &own, &Budget::default())
                        .unwrap_or_else(|_| gate.automaton.reachable())
                }
                part => part.automaton.reachable(),
            };
            let automata = |ids: &[PartId]| ids.iter().map(automaton).map(Arc::new).collect();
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
