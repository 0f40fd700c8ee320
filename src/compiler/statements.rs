//! Which synthesis problems a model states.

use std::sync::Arc;

use crate::automata::{Alphabet, Automaton, Event};
use crate::control::{EventAttributes, HighLevel, Neighbourhoods, Problem};
use crate::diagnostics::Span;
use crate::model::{ComponentId, High, Model, Role, SupervisorDecl};

/// A problem, and where in the model it comes from.
#[derive(Clone, Debug)]
pub struct Statement {
    pub name: String,
    /// The supervisor's name if it is declared, and else that of its first spec or plant.
    pub span: Span,
    /// An index into the model's supervisors.
    pub declaration: Option<usize>,
    pub plants: Vec<ComponentId>,
    pub specs: Vec<ComponentId>,
    /// Holds no spans and no names, so it stays equal when only the text moves.
    pub problem: Arc<Problem>,
    pub high: HighLevel,
}

impl Statement {
    pub fn components(&self) -> impl Iterator<Item = ComponentId> {
        self.plants.iter().chain(&self.specs).copied()
    }

    pub fn declared<'m>(&self, model: &'m Model) -> Option<&'m SupervisorDecl> {
        self.declaration.map(|index| &model.supervisors[index])
    }
}

/// The model must have a plant.
pub fn statements(model: &Model, flat: bool, modular: bool) -> Vec<Statement> {
    let declared_high = model.events_where(|event| event.high);
    let state =
        |name: &str, declaration: Option<usize>, plants: Vec<_>, specs: Vec<ComponentId>| {
            let declared = declaration.map(|index| &model.supervisors[index]);
            let observed = declared.and_then(|declared| declared.observe.as_ref());
            let implicit = &model.implicit_events;
            let sees = |event| {
                observed.is_none_or(|it| it.events.contains(event) || implicit.contains(event))
            };
            let problem = Arc::new(problem(model, &plants, &specs, sees));
            let within = |events: &Alphabet| {
                HighLevel::Declared(events.union(implicit).intersection(&problem.events()))
            };
            let high = match declared.map_or(&High::Attributes, |declared| &declared.high) {
                _ if flat => HighLevel::Flat,
                High::Listed(clause) => within(&clause.events),
                High::Attributes if !declared_high.is_empty() => within(&declared_high),
                High::Attributes | High::Auto => HighLevel::Auto,
            };
            let first = specs.iter().chain(&plants).next().map(|&id| model.components[id].span);
            let span = declared.map(|declared| declared.span).or(first).unwrap_or_default();
            Statement { name: name.to_owned(), span, declaration, plants, specs, problem, high }
        };
    let plants: Vec<ComponentId> = model.with_role(Role::Plant).collect();
    let specs: Vec<ComponentId> = model.with_role(Role::Spec).collect();
    if !model.supervisors.is_empty() {
        let declared = model.supervisors.iter().enumerate();
        declared
            .map(|(at, it)| state(&it.name, Some(at), it.plants.clone(), it.specs.clone()))
            .collect()
    } else if modular && !specs.is_empty() {
        let automaton = |id: ComponentId| -> &Automaton { &model.components[id].automaton };
        let is_forced = |event| !(model.event(event).controllable && model.event(event).observable);
        let automata: Vec<_> = plants.iter().map(|&id| automaton(id)).collect();
        let near = Neighbourhoods::new(&automata, is_forced);
        let plants_for = |spec| near.of(automaton(spec)).into_iter().map(|at| plants[at]).collect();
        let one =
            |spec: usize| state(&model.components[spec].name, None, plants_for(spec), vec![spec]);
        specs.into_iter().map(one).collect()
    } else {
        vec![state("Main", None, plants, specs)]
    }
}

/// The names of the supervisors that a model asks for.
pub fn stated_names(model: &Model, modular: bool) -> Vec<String> {
    statements(model, false, modular).into_iter().map(|statement| statement.name).collect()
}

/// The specs that some supervisor is to enforce.
pub fn stated_specs(model: &Model) -> Vec<ComponentId> {
    let declared = &model.supervisors;
    let is_stated = |id: &_| declared.is_empty() || declared.iter().any(|it| it.specs.contains(id));
    model.with_role(Role::Spec).filter(is_stated).collect()
}

/// All plants against all the statements' specs. An event is observable if some supervisor sees
/// it, or if it is declared so and is in no supervisor's plant.
pub fn whole_statement(model: &Model, statements: &[Statement]) -> Statement {
    let mut specs: Vec<ComponentId> = statements.iter().flat_map(|it| &it.specs).copied().collect();
    specs.sort_unstable();
    specs.dedup();
    let seen: Alphabet =
        statements.iter().flat_map(|it| it.problem.attributes.observable.iter()).collect();
    let covered = Alphabet::of(statements.iter().flat_map(|it| it.problem.plants()));
    let plants: Vec<ComponentId> = model.with_role(Role::Plant).collect();
    let sees = |event| seen.contains(event) || !covered.contains(event);
    let problem = Arc::new(problem(model, &plants, &specs, sees));
    let span = statements.first().map(|first| first.span).unwrap_or_default();
    Statement {
        name: String::new(),
        span,
        declaration: None,
        plants,
        specs,
        problem,
        high: HighLevel::Flat,
    }
}

fn problem(
    model: &Model,
    plants: &[ComponentId],
    specs: &[ComponentId],
    sees: impl Fn(Event) -> bool,
) -> Problem {
    // Renumbered, so that the order of the `state` lines does not matter.
    let automata = |ids: &[ComponentId]| -> Vec<_> {
        ids.iter().map(|&id| Arc::new(model.components[id].automaton.reachable())).collect()
    };
    let (plants, specs) = (automata(plants), automata(specs));
    let events = Alphabet::of(plants.iter().map(Arc::as_ref));
    let attributes = EventAttributes {
        controllable: events.filter(|event| model.event(event).controllable),
        observable: events.filter(|event| model.event(event).observable && sees(event)),
    };
    let families = events.as_slice().chunk_by(|&a, &b| model.event(a).span == model.event(b).span);
    let families = families.map(|family| family.iter().copied().collect()).collect();
    Problem { plants, specs, attributes, families }
}
