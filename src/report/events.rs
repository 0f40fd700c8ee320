//! Each event with its guard: when control lets it happen.

use super::Page;
use super::bearing::Bearing;
use super::markup::{Html, abridged, code, commas, html, table};
use super::restrictions::all_of;
use crate::automata::{Event, State};
use crate::model::{ComponentId, Role};
use crate::outcome::{Judged, Solved};
use crate::picture::DRAWABLE_STATES;
use crate::system::Expr;

/// In a long line of machines every requirement may bear on every event.
const MOST_INDIRECT: usize = 12;

impl Page<'_> {
    pub(super) fn events(&self) -> Html {
        let mut guards = vec![Vec::new(); self.model.events.len()];
        match self.judged() {
            None => self.add_supervisors(&mut guards),
            Some(Judged::Controllers(ids)) => self.add_controllers(
                ids.iter().chain(&self.stated.enforced_specs).copied(),
                &mut guards,
            ),
            Some(_) => self.add_controllers(self.declared(Role::Spec), &mut guards),
        }
        let bearings = self.bearings();
        let events = (0..).zip(guards).filter(|&(event, _)| !self.is_start(event));
        let (guarded, free): (Vec<_>, Vec<_>) = events.partition(|(event, guards)| {
            !guards.is_empty() || self.model.event(*event).controllable
        });
        let row = |(event, guards): (Event, Vec<Html>)| {
            let Bearing { direct, indirect } = &bearings[event as usize];
            let through = |&(id, later): &(ComponentId, Event)| {
                html!("{} through {}", self.component_link(id), self.event_link(later))
            };
            let indirect = if guards.is_empty() { &[][..] } else { indirect };
            html!(
                "<tr class=\"item\" id=\"event-{}\"><th scope=\"row\">{}</th><td>{}</td><td>{}{}</td></tr>\n",
                event,
                self.event_heading(event),
                self.guard(event, guards),
                direct
                    .iter()
                    .map(|&id| html!("<div>{}</div> ", self.component_link(id)))
                    .collect::<Html>(),
                abridged(indirect.iter().map(through), MOST_INDIRECT)
            )
        };
        let entry = |(event, _): (Event, _)| {
            html!(
                "<li class=\"item\" id=\"event-{}\">{}{}</li>\n",
                event,
                self.event_heading(event),
                self.component_links(self.users(event, Role::Spec))
                    .within(|it| html!(", named by {}", it))
            )
        };
        let definition = |name, body| {
            html!(
                "<tr class=\"item\"><th scope=\"row\">{}</th><td>{}</td></tr>\n",
                code(name),
                self.expression(body)
            )
        };
        let definitions = self.naming.definitions.iter().map(|it| definition(&it.name, &it.body));
        let observers = self.naming.guards.iter().enumerate().flat_map(|(number, guards)| {
            guards.iter().flat_map(|it| &it.observers).map(move |&id| html!(
                "<tr class=\"item\"><th scope=\"row\">{}</th><td>An automaton that \
                 <a href=\"#supervisor-{}\">the supervisor</a> runs, to track what it cannot see</td></tr>\n",
                code(&self.model.sources[id].name),
                number
            ))
        });
        let headings = ["Event", "Allowed", "Requirements that bear on it"];
        html!(
            "{}{}{}",
            table("events", &headings, guarded.into_iter().map(row).collect()).within(|it| html!(
                "<p>An event happens only where the plants can do it and everything in its row \
                 allows it. A guard means nothing where the plants cannot do its event.</p>\n{}",
                it
            )),
            table("definitions", &["Name", "Stands for"], observers.chain(definitions).collect())
                .within(|it| html!("<h3>Names in the guards</h3>\n{}", it)),
            free.into_iter().map(entry).collect::<Html>().within(|it| html!(
                "<h3>Uncontrollable events</h3>\n<p>Control cannot stop these.</p>\n<ul class=\"columns\">\n{}</ul>\n",
                it
            ))
        )
    }

    fn users(&self, event: Event, role: Role) -> impl Iterator<Item = ComponentId> {
        let users = self.say.stepper().users(event).iter().copied();
        users.filter(move |&id| self.model.component(id).role == role)
    }

    /// Whether `observe` clauses keep it from every supervisor.
    pub(super) fn hides(&self, event: Event) -> bool {
        self.judged().is_none()
            && !self.outcome.observed.contains(event)
            && self.outcome.supervisors.iter().any(|it| it.request.problem.events.contains(event))
    }

    fn event_heading(&self, event: Event) -> Html {
        let info = self.model.event(event);
        let is_hidden = !info.observable || self.hides(event);
        html!(
            "{}{}",
            code(&info.name),
            is_hidden.then(|| html!(" <span class=\"aside\">unobserved</span>"))
        )
    }

    fn guard(&self, event: Event, guards: Vec<Html>) -> Html {
        let is_lost = self.outcome.never_allowed().is_some_and(|it| it.contains(event));
        let remark = if self.users(event, Role::Plant).next().is_none() {
            Some(html!("No plant has this event, so it never happens."))
        } else if is_lost {
            Some(html!(
                "<strong><a href=\"#never\">It never happens in the closed loop.</a></strong>"
            ))
        } else if !self.model.event(event).controllable {
            Some(html!("<strong>It is uncontrollable, so this cannot stop it.</strong>"))
        } else {
            guards.is_empty().then(|| html!("{}", self.without_guard()))
        };
        guards.into_iter().chain(remark).map(|it| html!("<div>{}</div>", it)).collect()
    }

    /// A controller's `never` rules and ranges refuse steps without naming their events.
    fn without_guard(&self) -> &'static str {
        if self.judged().is_some() { "no guard names it" } else { "always" }
    }

    fn add_controllers(&self, ids: impl Iterator<Item = ComponentId>, guards: &mut [Vec<Html>]) {
        for id in ids {
            for (event, phrases) in self.restrictions(id).into_iter().filter(|it| !it.1.is_empty())
            {
                guards[event as usize].push(html!(
                    "{}: {}",
                    self.component_link(id),
                    all_of(phrases)
                ));
            }
        }
    }

    fn add_supervisors(&self, guards: &mut [Vec<Html>]) {
        let supervisors = &self.outcome.supervisors;
        for (number, supervisor) in supervisors.iter().enumerate() {
            let link = html!("<a href=\"#supervisor-{}\">{}</a>", number, code(supervisor.title()));
            let Some(named) = &self.naming.guards[number] else {
                for (event, phrase) in disabling(supervisor) {
                    guards[event as usize].push(html!("{}: {}", link, phrase));
                }
                continue;
            };
            let prefix = (supervisors.len() > 1).then(|| html!("{}: ", link));
            for (&event, guard) in named.guards.iter().filter(|it| *it.1 != Expr::TRUE) {
                guards[event as usize].push(match guard {
                    Expr::Bool(false) => html!("{}never", prefix),
                    _ => html!("{}if {}", prefix, self.expression(guard)),
                });
            }
        }
    }
}

/// Where a supervisor that is an automaton disables each event.
fn disabling(supervisor: &Solved) -> Vec<(Event, Html)> {
    let Some(controller) = &supervisor.controller else {
        let events = supervisor.automaton().into_iter().flat_map(|it| it.alphabet().iter());
        let attributes = &supervisor.request.problem.attributes;
        let events = events.filter(|&it| {
            attributes.controllable.contains(it) && attributes.observable.contains(it)
        });
        return events
            .map(|event| (event, html!("as its automaton says, which is too large to list")))
            .collect();
    };
    let automaton = &controller.automaton;
    let phrase = |event| {
        let states: Vec<State> =
            automaton.states().filter(|&it| controller.disables(it, event)).collect();
        let phrase = match (states.len(), automaton.state_count()) {
            (0, _) => return None,
            (count, all) if count == all => html!("never"),
            (count, all) if all > DRAWABLE_STATES => {
                html!("except in {} of its {} states", count, all)
            }
            (count, _) => html!(
                "except in its {} {}",
                if count == 1 { "state" } else { "states" },
                commas(states.iter().map(|it| html!("{}", it)))
            ),
        };
        Some((event, phrase))
    };
    automaton.alphabet().iter().filter_map(phrase).collect()
}
