//! Which synthesis problems a model states.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::automata::{Alphabet, Event};
use crate::control::{
    EventAttributes, HighLevel, Members, Neighbourhoods, Part, PartNeighbourhoods, Problem,
};
use crate::database::{Db, position};
use crate::model::{ComponentId, High, Model, PartId, Role, SupervisorDecl, Unfolded};
use crate::outcome::{Options, Origin, Parts, Request};

/// States the problems of one model, which must have a plant.
pub struct Stating<'a> {
    db: &'a dyn Db,
    model: &'a Model,
    unfolded: Option<Arc<Unfolded>>,
    options: Options,
    attributes: EventAttributes,
    declared_high: Alphabet,
}

/// The plants and the specs of a problem.
enum Chosen {
    Components([Vec<ComponentId>; 2]),
    Parts([Vec<PartId>; 2]),
}

impl<'a> Stating<'a> {
    pub fn new(
        db: &'a dyn Db,
        model: &'a Model,
        unfolded: Option<Arc<Unfolded>>,
        options: Options,
    ) -> Self {
        let controllable = model.events_where(|event| event.controllable);
        let attributes = EventAttributes { controllable, observable: model.observed_by(None) };
        Self {
            db,
            model,
            unfolded,
            options,
            attributes,
            declared_high: model.events_where(|event| event.high),
        }
    }

    /// With `--modular`, a spec may be split `into_parts`.
    pub fn requests(&self, into_parts: bool) -> Vec<Request> {
        let [plants, specs] = self.all();
        if !self.model.supervisors.is_empty() {
            let declared = self.model.supervisors.iter().enumerate();
            let chosen =
                |it: &SupervisorDecl| Chosen::Components([it.plants.clone(), it.specs.clone()]);
            return declared
                .map(|(at, it)| self.state(&it.name, Origin::Declared(at), chosen(it)))
                .collect();
        }
        match &self.unfolded {
            _ if !self.options.modular || specs.is_empty() => {
                vec![self.state("Main", Origin::Main, Chosen::Components([plants, specs]))]
            }
            Some(unfolded) if into_parts => {
                self.for_each_part(unfolded, &unfolded.of(&plants), &specs)
            }
            _ => self.for_each_spec(&specs),
        }
    }

    fn all(&self) -> [Vec<ComponentId>; 2] {
        [Role::Plant, Role::Spec].map(|role| self.model.with_role(role).collect())
    }

    fn for_each_part(
        &self,
        unfolded: &Unfolded,
        plants: &[PartId],
        specs: &[ComponentId],
    ) -> Vec<Request> {
        let parts = parts_of(unfolded, plants);
        let near = PartNeighbourhoods::new(&self.model.system, &parts, &self.attributes);
        let one = |specs: Vec<PartId>| {
            let plants =
                near.of(&parts_of(unfolded, &specs)).into_iter().map(|at| plants[at]).collect();
            let first = &unfolded.parts[specs[0]];
            Request {
                span: first.span,
                ..self.state(&first.name, Origin::Spec, Chosen::Parts([plants, specs]))
            }
        };
        self.with_titles(self.enforced_apart(unfolded, specs).into_iter().map(one).collect())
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

    /// As `--modular` does, but with no spec split into parts.
    pub fn for_each_spec(&self, specs: &[ComponentId]) -> Vec<Request> {
        let near = Neighbourhoods::new(&self.model.system, &self.attributes);
        let one = |&spec: &ComponentId| {
            let chosen = |with_start| Chosen::Components([near.of(spec, with_start), vec![spec]]);
            let request = |with_start| {
                self.state(&self.model.sources[spec].name, Origin::Spec, chosen(with_start))
            };
            Some(request(false))
                .filter(|it| !it.problem.abstracts_start())
                .unwrap_or_else(|| request(true))
        };
        self.with_titles(specs.iter().map(one).collect())
    }

    /// `--modular` names a supervisor after its spec, or after one part of it. Where the model has no
    /// such name, people are shown the line instead.
    fn with_titles(&self, mut requests: Vec<Request>) -> Vec<Request> {
        let mut uses = FxHashMap::<String, usize>::default();
        for request in &mut requests {
            let (source, line) =
                (&self.model.sources[request.problem.specs[0]], position(self.db, request.span).0);
            let title = match source.is_invented {
                true => format!("line {line}"),
                false if source.name != request.name => format!("{}, line {line}", source.name),
                false => continue,
            };
            request.title =
                Some(match *uses.entry(title.clone()).and_modify(|it| *it += 1).or_insert(1) {
                    1 => title,
                    number => format!("{title} ({number})"),
                });
        }
        requests
    }

    /// All plants against all the requests' specs. An event is observable if some supervisor sees
    /// it, or if it is declared so and is in no supervisor's plant.
    pub fn whole<'r>(&self, requests: impl Iterator<Item = &'r Request> + Clone) -> Request {
        let problems = requests.clone().map(|it| &it.problem);
        let specs: BTreeSet<_> = problems.clone().flat_map(|it| &it.specs).copied().collect();
        let seen: Alphabet =
            problems.clone().flat_map(|it| it.attributes.observable.iter()).collect();
        let covered: Alphabet = problems.flat_map(|it| it.events.iter()).collect();
        let observable = self.attributes.observable.difference(&covered.difference(&seen));
        let chosen = Chosen::Components([
            self.model.with_role(Role::Plant).collect(),
            specs.into_iter().collect(),
        ]);
        let whole = self.flat(
            Origin::Whole,
            chosen,
            &EventAttributes { observable, ..self.attributes.clone() },
        );
        Request { span: requests.map(|it| it.span).next().unwrap_or_default(), ..whole }
    }

    /// All plants against all specs, whatever supervisors the model declares.
    pub fn everything(&self) -> Problem {
        self.flat(Origin::Whole, Chosen::Components(self.all()), &self.attributes).problem
    }

    /// The same problem as `request`, which may be about an earlier text of the model. It has the
    /// whole spec where `--modular` has taken one part of it.
    pub fn restated(&self, request: &Request) -> Option<Request> {
        match request.origin {
            Origin::Spec => self.for_each_spec(&request.problem.specs).pop(),
            Origin::Whole | Origin::Coordinator => Some(self.whole(self.requests(true).iter())),
            Origin::Declared(_) | Origin::Main => {
                self.requests(true).into_iter().find(|it| it.name == request.name)
            }
        }
    }

    fn state(&self, name: &str, origin: Origin, chosen: Chosen) -> Request {
        let declared = if let Origin::Declared(at) = origin {
            Some(&self.model.supervisors[at])
        } else {
            None
        };
        let limited = declared.filter(|it| it.observe.is_some()).map(|it| EventAttributes {
            observable: self.model.observed_by(Some(it)),
            ..self.attributes.clone()
        });
        let mut request = self.flat(origin, chosen, limited.as_ref().unwrap_or(&self.attributes));
        let within =
            |listed| HighLevel::Declared(self.model.covered_by(listed, &request.problem.events));
        request.problem.high = match declared.map_or(&High::Attributes, |declared| &declared.high) {
            _ if self.options.flat => HighLevel::Flat,
            High::Listed(clause) => within(&clause.events),
            High::Attributes if !self.declared_high.is_empty() => within(&self.declared_high),
            High::Attributes | High::Auto => HighLevel::Auto,
        };
        Request {
            name: name.to_owned(),
            span: declared.map_or(request.span, |it| it.span),
            ..request
        }
    }

    /// Without a name or an abstraction.
    fn flat(&self, origin: Origin, chosen: Chosen, attributes: &EventAttributes) -> Request {
        let (model, is_by_parts) = (self.model, matches!(chosen, Chosen::Parts(_)));
        let ([plants, specs], ids) = match (chosen, &self.unfolded) {
            (Chosen::Parts(parts), Some(unfolded)) => {
                let owners = |ids: &Vec<PartId>| {
                    Vec::from_iter(BTreeSet::from_iter(
                        ids.iter().map(|&id| unfolded.parts[id].owner),
                    ))
                };
                (parts.each_ref().map(owners), Some(parts))
            }
            (Chosen::Components(ids) | Chosen::Parts(ids), unfolded) => {
                let parts = unfolded.as_ref().map(|it| ids.each_ref().map(|ids| it.of(ids)));
                (ids, parts)
            }
        };
        let named = ids.zip(self.unfolded.clone()).map(|([plants, specs], unfolded)| Parts {
            unfolded,
            plants,
            specs,
        });
        let parts =
            named.as_ref().map(|it| [&it.plants, &it.specs].map(|ids| parts_of(&it.unfolded, ids)));
        let span = specs
            .iter()
            .chain(&plants)
            .next()
            .map(|&id| model.sources[id].span)
            .unwrap_or_default();
        let members =
            Members { plants, specs, parts, is_by_parts, is_local: origin == Origin::Spec };
        let is_same_family = |a: &Event, b: &Event| model.event(*a).span == model.event(*b).span;
        let problem = Problem::new(model.system.clone(), members, attributes, &is_same_family);
        Request { name: String::new(), title: None, span, origin, problem, parts: named }
    }
}

fn parts_of(unfolded: &Unfolded, ids: &[PartId]) -> Vec<Part> {
    let named = ids.iter().map(|&id| &unfolded.parts[id]);
    named
        .map(|it| Part { owner: it.owner, number: it.number, automaton: it.automaton.clone() })
        .collect()
}
