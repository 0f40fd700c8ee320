//! `supervisor` declarations, and the checks that each problem hangs together.

use fixedbitset::FixedBitSet;

use super::dependencies::Dependencies;
use super::lowering::Lowering;
use super::report::{Failed, Fallible};
use super::scope::Scope;
use super::table::Table;
use crate::automata::Event;
use crate::diagnostics::catalogue::language::{INCOMPLETE, NOT_IN_PLANT, OBSERVES_UNOBSERVABLE};
use crate::diagnostics::{Fix, Span, excerpt};
use crate::model::{Clause, High, Model, Role, SupervisorDecl};
use crate::syntax::quote;
use crate::syntax::tree::{Kind, List, Member, Statement, TextRange};

/// The lowered automata, and which plants have each event.
struct Automata<'m> {
    needs: Dependencies<'m>,
    /// For each event, the first plant that can do it, and does not just watch it in a condition.
    owners: Vec<Option<u32>>,
    /// These two are filled only if a supervisor is declared.
    plants_with: Vec<Vec<u32>>,
    /// For each plant, the plants whose conditions name it.
    readers: Vec<Vec<u32>>,
}

impl Automata<'_> {
    fn events(&self, draft: u32) -> impl Iterator<Item = Event> {
        self.needs.needed(draft).into_iter().map(|(event, _)| event)
    }

    fn plants_read(&self, draft: u32) -> impl Iterator<Item = u32> {
        self.needs.plants_read(draft).map(|(plant, _)| plant)
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn supervisors(&self, model: &Model) -> Vec<SupervisorDecl> {
        let counts = [self.events.len(), self.drafts.len()];
        let [plants_with, readers] = counts.map(|count| vec![Vec::new(); count]);
        let (needs, owners) = (Dependencies::new(self, model), vec![None; self.events.len()]);
        let mut automata = Automata { needs, owners, plants_with, readers };
        let (plants, specs) = (self.with_role(Role::Plant), self.with_role(Role::Spec));
        let any_declared = self.items().any(|(_, item)| matches!(item, Kind::Supervisor { .. }));
        for &plant in &plants {
            for event in self.own_events(plant) {
                automata.owners[event as usize].get_or_insert(plant);
            }
        }
        for &plant in plants.iter().filter(|_| any_declared) {
            for read in Vec::from_iter(automata.plants_read(plant)) {
                automata.readers[read as usize].push(plant);
            }
            for event in Vec::from_iter(automata.events(plant)) {
                automata.plants_with[event as usize].push(plant);
            }
        }
        let (mut names, mut found) = (Table::default(), Vec::new());
        let is_clean = self.report.is_clean();
        for (scope, item) in self.items() {
            let Kind::Supervisor { name, body } = item else { continue };
            let span = scope.name_span(name.name);
            for (name, mut scope) in self.unroll(scope, name) {
                if self.report.enter(&mut names, &name, span).is_ok() {
                    found.extend(
                        self.supervisor(&mut scope, (name, span), body, &automata, is_clean).ok(),
                    );
                }
            }
        }
        // A file of specs alone is a part of some other model.
        if is_clean && !any_declared && !plants.is_empty() {
            for &id in specs.iter().chain(&plants) {
                let named = automata.needs.named(id).iter();
                for &(event, span) in named.filter(|it| automata.owners[it.0 as usize].is_none()) {
                    self.missing_event(id, event, span, None);
                }
            }
        }
        found
    }

    fn own_events(&self, plant: u32) -> impl Iterator<Item = Event> {
        self.drafts[plant as usize].body.ready().into_iter().flat_map(|body| body.events.iter())
    }

    fn with_role(&self, role: Role) -> Vec<u32> {
        let fits = |&id: &u32| {
            self.drafts[id as usize].role == role && !self.drafts[id as usize].is_composition
        };
        (0..self.drafts.len() as u32).filter(fits).collect()
    }

    fn supervisor(
        &self,
        scope: &mut Scope<'a>,
        (name, span): (String, Span),
        body: List<Statement>,
        automata: &Automata,
        is_clean: bool,
    ) -> Fallible<SupervisorDecl> {
        let (mut specs, mut plants, mut plant_clause) = (None, Vec::new(), None);
        let (mut observe, mut high, mut result) = (None, High::Attributes, Ok(()));
        let (tree, mut firsts) = (scope.tree, [None; 2]);
        for statement in &tree[body] {
            let at = statement.range.span(scope.file);
            let mut once = |clause: usize, what| match firsts[clause].replace(at) {
                Some(first) => Err(self.report.duplicate(what, at, first)),
                None => Ok(()),
            };
            self.report.step(1, at)?;
            let done = match statement.kind {
                Kind::Uses { role, automata } => {
                    self.automaton_list(scope, automata, Some(role)).map(|ids| {
                        if role == Role::Spec {
                            specs.get_or_insert_with(Vec::new).extend(ids);
                        } else {
                            plants.extend(ids);
                            plant_clause = Some(at);
                        }
                    })
                }
                Kind::Observe(events) => once(0, "the `observe` clause").and_then(|()| {
                    self.check_observable(scope, events)?;
                    let Clause { events, span } = self.clause(scope, events, at, automata)?;
                    let events = events.filter(|event| self.events[event as usize].observable);
                    observe = Some(Clause { events, span });
                    Ok(())
                }),
                Kind::High(events) => once(1, "the `high` clause")
                    .and_then(|()| self.clause(scope, events, at, automata))
                    .map(|clause| high = High::Listed(clause)),
                Kind::HighAuto => once(1, "the `high` clause").map(|()| high = High::Auto),
                _ => Err(Failed),
            };
            result = done.and(result);
        }
        result?;
        let specs = specs.ok_or_else(|| {
            self.report.add(INCOMPLETE, span, |error| {
                error(format!("`{}` has no `spec` clause", excerpt(&name)))
                    .note("name what it must enforce, as in `spec Buffer;`")
            })
        })?;
        self.report.step((self.events.len() + self.drafts.len()) / 64, span)?;
        if plant_clause.is_none() {
            plants = self.connected_plants(automata, &specs, span)?;
        }
        let has_implicit = |&id: &u32| !self.drafts[id as usize].implicit_events.is_empty();
        if plants.iter().chain(&specs).any(has_implicit) {
            plants.extend(self.implicit_plant);
        }
        if is_clean {
            self.check_problem(automata, &plants, &specs, plant_clause)?;
        }
        let [specs, plants] = [specs, plants].map(|ids| self.components_of(&ids));
        self.report.step(2 * (specs.len() + plants.len()), span)?;
        Ok(SupervisorDecl { name, span, specs, plants, observe, high })
    }

    /// Here `events(X)` takes in the events that the conditions of `X` watch.
    fn clause(
        &self,
        scope: &mut Scope<'a>,
        members: List<Member>,
        statement: Span,
        automata: &Automata,
    ) -> Fallible<Clause> {
        let mut events: Vec<_> = self.alphabet(scope, members)?.iter().collect();
        let (tree, mut range) = (scope.tree, None);
        for &member in &tree[members] {
            range = Some(range.unwrap_or(member.range()).to(member.range()));
            if let Member::EventsOf { automata: names, range } = member {
                let ids = self.automaton_list(scope, names, None)?;
                let before = events.len();
                events.extend(ids.into_iter().flat_map(|id| automata.needs.watched(id).keys()));
                self.report.step(events.len() - before, range.span(scope.file))?;
            }
        }
        let semicolon = statement.end - 1;
        let span = range.unwrap_or(TextRange::new(semicolon, semicolon)).span(scope.file);
        self.report.step(events.len(), span)?;
        Ok(Clause { events: events.into_iter().collect(), span })
    }

    fn check_observable(&self, scope: &mut Scope<'a>, members: List<Member>) -> Fallible {
        let (mut listed, mut result) = (Vec::new(), Ok(()));
        self.event_list(scope, members, &mut listed)?;
        for (event, span) in listed {
            let event = &self.events[event as usize];
            if !event.observable {
                result = Err(self.report.add(OBSERVES_UNOBSERVABLE, span, |error| {
                    error(format!(
                        "`{}` is unobservable, so no supervisor sees it",
                        excerpt(&event.name)
                    ))
                    .also(event.span, "declared here")
                }));
            }
        }
        result
    }

    fn connected_plants(
        &self,
        automata: &Automata,
        specs: &[u32],
        span: Span,
    ) -> Fallible<Vec<u32>> {
        let mut joined = FixedBitSet::with_capacity(self.drafts.len());
        let mut crossed = FixedBitSet::with_capacity(self.events.len());
        let mut pending = specs.to_vec();
        while let Some(id) = pending.pop() {
            let mut neighbours: Vec<_> = automata.plants_read(id).collect();
            for event in automata.events(id) {
                self.report.step(1, span)?;
                if !crossed.put(event as usize) {
                    neighbours.extend(&automata.plants_with[event as usize]);
                }
            }
            // A plant that only constrains the states of others may share no event with them.
            neighbours.extend(&automata.readers[id as usize]);
            self.report.step(neighbours.len(), span)?;
            pending.extend(neighbours.into_iter().filter(|&plant| !joined.put(plant as usize)));
        }
        Ok(joined.ones().map(|id| id as u32).collect())
    }

    /// Adds to a `plant` clause all that it lacks, and what those plants need in turn.
    fn complete_clause(
        &self,
        automata: &Automata,
        plants: &[u32],
        specs: &[u32],
        clause: Span,
    ) -> Option<Fix> {
        let mut included: FixedBitSet = plants.iter().map(|&id| id as usize).collect();
        let events = plants.iter().flat_map(|&id| self.own_events(id));
        let mut possible: FixedBitSet = events.map(|event| event as usize).collect();
        let (mut pending, mut added) = ([specs, plants].concat(), Vec::new());
        while let Some(id) = pending.pop() {
            let read = automata.plants_read(id).map(|plant| (None, plant));
            let owner = |event: Event| Some((Some(event), automata.owners[event as usize]?));
            for (event, plant) in read.chain(automata.events(id).filter_map(owner)) {
                self.report.step(1, clause).ok()?;
                let is_met = event.is_some_and(|event| possible.contains(event as usize));
                if !is_met && !included.contains(plant as usize) {
                    included.grow_and_insert(plant as usize);
                    possible.extend(self.own_events(plant).map(|event| event as usize));
                    pending.push(plant);
                    added.push(quote(self.automaton_names.name(plant)));
                }
            }
        }
        let (names, end) = (added.join(", "), clause.end as usize - 1);
        let title = format!("add `{}` to the `plant` clause", excerpt(&names));
        Some(Fix::edit(title, Span::new(clause.file, end..end), format!(", {names}")))
    }

    /// Every event that a spec uses or a condition watches must be one of the plant's.
    fn check_problem(
        &self,
        automata: &Automata,
        plants: &[u32],
        specs: &[u32],
        clause: Option<Span>,
    ) -> Fallible {
        let events = plants.iter().flat_map(|&id| self.own_events(id));
        let possible: FixedBitSet = events.map(|event| event as usize).collect();
        let included: FixedBitSet = plants.iter().map(|&id| id as usize).collect();
        let completion = std::cell::OnceCell::new();
        let extend_clause = || {
            let complete = || self.complete_clause(automata, plants, specs, clause?);
            completion.get_or_init(complete).clone()
        };
        for &id in specs.iter().chain(plants) {
            let user = excerpt(self.automaton_names.name(id));
            let read = automata.needs.plants_read(id);
            for (plant, span) in read.filter(|&(id, _)| !included.contains(id as usize)) {
                let fix = extend_clause();
                self.report.add(NOT_IN_PLANT, span, |error| {
                    let name = excerpt(self.automaton_names.name(plant));
                    error(format!(
                        "`{user}` depends on the state of `{name}`, which the plant leaves out"
                    ))
                    .also(clause.unwrap_or(span), "the plant")
                    .fix(fix)
                });
            }
            let needed = automata.needs.needed(id);
            self.report.step(needed.len(), self.automaton_names.span(id))?;
            for (event, span) in needed.into_iter().filter(|it| !possible.contains(it.0 as usize)) {
                let is_owned = automata.owners[event as usize].is_some();
                let lacking = clause.filter(|_| is_owned).map(|clause| (clause, extend_clause()));
                self.missing_event(id, event, span, lacking);
            }
        }
        Ok(())
    }

    /// `lacking` is a `plant` clause that leaves out the plant which has the event, with its fix.
    fn missing_event(
        &self,
        id: u32,
        event: Event,
        span: Span,
        lacking: Option<(Span, Option<Fix>)>,
    ) {
        self.report.add(NOT_IN_PLANT, span, |error| {
            let user = excerpt(self.automaton_names.name(id));
            let name = excerpt(&self.events[event as usize].name);
            if let Some((clause, fix)) = lacking {
                let message = format!("`{user}` uses `{name}`, which the supervisor's plant lacks");
                return error(message).also(clause, "the plant").fix(fix);
            }
            error(format!("`{user}` uses `{name}`, which no plant has")).note(
                match self.drafts[id as usize].role {
                    Role::Plant => {
                        "a condition only watches this event, which does not make it possible"
                    }
                    _ => "a spec only restricts what a plant can do",
                },
            )
        });
    }
}
