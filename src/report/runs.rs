//! Witnesses, replayed step by step. Each is a table, and data for the script to show on diagrams.

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Value, json};

use super::Page;
use super::markup::{Html, code, commas, html, prose, table};
use crate::automata::{Event, Run};
use crate::model::{ComponentId, Role};
use crate::system::{Configuration, Objection, Reason, Slot, Valuation};

pub struct Witness {
    run: Run,
    /// What it shows, which may be several things.
    titles: Vec<Html>,
}

/// One row: the start, or an event.
#[derive(Default)]
struct Moment {
    event: Option<Event>,
    /// The components that take part, and those whose state decides an objection.
    involved: BTreeSet<ComponentId>,
    changes: Vec<Html>,
    objections: Vec<Html>,
    objectors: BTreeSet<ComponentId>,
}

impl Page<'_> {
    /// Adds the run to the page, unless it is there already.
    pub(super) fn run_link(&self, run: &[Event], title: Html) -> Html {
        let mut runs = self.runs.borrow_mut();
        let at = runs.iter().position(|it| it.run == run).unwrap_or_else(|| {
            runs.push(Witness { run: run.to_vec(), titles: Vec::new() });
            runs.len() - 1
        });
        if !runs[at].titles.contains(&title) {
            runs[at].titles.push(title);
        }
        html!("<a href=\"#run-{0}\">run&nbsp;{0}</a>", at + 1)
    }

    pub(super) fn runs(&self) -> Html {
        (1..).zip(self.runs.borrow().iter()).map(|(number, it)| self.witness(number, it)).collect()
    }

    fn witness(&self, number: usize, Witness { run, titles }: &Witness) -> Html {
        let chosen = run.iter().take_while(|&&event| self.is_start(event)).count();
        let mut refusals = BTreeMap::<usize, Vec<Html>>::new();
        for (at, supervisor) in self.outcome.supervisors.iter().enumerate() {
            if let Some(step) =
                supervisor.existing().and_then(|it| it.first_refusal(&self.stated.system, run))
            {
                refusals.entry((step + 1).saturating_sub(chosen)).or_default().push(html!(
                    "the supervisor <a href=\"#supervisor-{}\">{}</a> does not let it come to this",
                    at,
                    code(supervisor.title())
                ));
            }
        }
        let (mut at, mut start) = (self.say.stepper().initial(), Moment::default());
        self.object(&mut start, self.say.stepper().objections_to_start(), &at, None);
        for &event in &run[..chosen] {
            let step = self.say.stepper().step(&at, event);
            self.object(&mut start, step.objections, &at, Some(event));
            at.apply(&step.changes);
        }
        let first = at.clone();
        let (mut moments, mut steps) = (Vec::new(), Vec::new());
        for &event in &run[chosen..] {
            let moment = self.advance(&mut at, event);
            steps.push(self.data(&moment, &at));
            moments.push(moment);
        }
        start.involved.extend(moments.iter().flat_map(|it| &it.involved));
        if start.involved.is_empty() {
            start.involved.extend(self.declared(Role::Plant).filter(|&id| self.has_state(id)));
        }
        start.changes = self.start(&start.involved, &first);
        steps.insert(0, self.data(&start, &first));
        let row = |(index, mut moment): (usize, Moment)| {
            moment.objections.extend(refusals.remove(&index).into_iter().flatten());
            self.row(index, moment)
        };
        let rows = std::iter::once(start).chain(moments).enumerate().map(row).collect();
        html!(
            "<article class=\"item run\" id=\"run-{0}\" data-steps=\"{1}\"><h3>Run {0}</h3>{2}\
             <div class=\"replay\">{3}</div></article>\n",
            number,
            Value::from(steps).to_string(),
            titles.iter().map(|it| html!("<p>{}.</p>", it)).collect::<Html>(),
            table("steps", &["Step", "Event", "What happens"], rows)
        )
    }

    fn has_state(&self, id: ComponentId) -> bool {
        self.is_declared(id) && (self.has_diagram(id) || self.model.sources[id].is_input)
    }

    /// `idle (level = 2)`. `None` while the start events have not chosen all of it.
    fn local_state(&self, id: ComponentId, at: &Configuration) -> Option<String> {
        if self.model.sources[id].is_featureless() {
            return Some("its only state".into());
        }
        let slots = || self.model.system.slots(id);
        let values: Vec<_> = slots().skip(1).map(|slot| at.get(slot)).collect();
        let is_chosen = slots().all(|slot| self.say.stepper().is_chosen(slot, at));
        is_chosen.then(|| self.model.local_state(id, at.state(id), &values))
    }

    fn start(&self, involved: &BTreeSet<ComponentId>, at: &Configuration) -> Vec<Html> {
        let state = |&id: &ComponentId| {
            Some(html!("{}: {}", self.component_link(id), code(&self.local_state(id, at)?)))
        };
        let open = self.stated.system.open_slots();
        let others = open.filter(|slot| {
            self.say.stepper().is_chosen(*slot, at)
                && !(involved.contains(&slot.component())
                    && self.local_state(slot.component(), at).is_some())
        });
        let fact = |slot: Slot| {
            let value = self.model.value_name(slot, at.get(slot));
            code(&format!("{} = {value}", self.model.slot_name(slot)))
        };
        let others = commas(others.map(fact));
        let others = others.within(|it| html!("<span class=\"aside\">with {}</span>", it));
        involved.iter().filter_map(state).chain(Some(others).filter(|it| !it.is_empty())).collect()
    }

    fn advance(&self, at: &mut Configuration, event: Event) -> Moment {
        let stepper = self.say.stepper();
        let (step, mut moment) =
            (stepper.step(at, event), Moment { event: Some(event), ..Moment::default() });
        let users: Vec<_> =
            stepper.users(event).iter().copied().filter(|&id| self.has_state(id)).collect();
        let before: Vec<_> = users.iter().map(|&id| self.local_state(id, at)).collect();
        self.object(&mut moment, step.objections, at, Some(event));
        at.apply(&step.changes);
        for (&id, before) in users.iter().zip(before) {
            let link = self.component_link(id);
            let (Some(before), Some(after)) = (before, self.local_state(id, at)) else { continue };
            if before != after {
                moment.changes.push(html!("{}: {} → {}", link, code(&before), code(&after)));
            } else if !moment.objectors.contains(&id) {
                let source = &self.model.sources[id];
                moment.changes.push(match source.has_nameless_state {
                    true => html!("{} stays as it is", link),
                    false => html!("{} stays in {}", link, code(&after)),
                });
            }
        }
        moment.involved.extend(users);
        moment
    }

    fn object(
        &self,
        moment: &mut Moment,
        objections: Vec<Objection>,
        before: &Configuration,
        event: Option<Event>,
    ) {
        for objection in objections {
            let id = objection.component;
            let is_ignored =
                self.judged().is_none() && self.model.component(id).role == Role::Controller;
            if !self.is_declared(id) || is_ignored {
                continue;
            }
            let (blame, component) =
                (self.say.blame(&objection, before, event), self.model.component(id));
            moment.objections.push(html!(
                "{} {}",
                prose(&blame.sentence),
                self.sources.link(blame.span)
            ));
            let read: BTreeSet<_> = match objection.reason {
                Reason::Rule(rule) => component.rules[rule].condition().components(),
                Reason::Guards(edges) => {
                    component.edges[edges].iter().flat_map(|it| it.guard.components()).collect()
                }
                _ => BTreeSet::new(),
            };
            moment.involved.extend(read.into_iter().chain([id]).filter(|&id| self.has_state(id)));
            moment.objectors.insert(id);
        }
    }

    /// A `Step` of `page.js`.
    fn data(&self, moment: &Moment, at: &Configuration) -> Value {
        let part = |&id: &ComponentId| {
            let text = self.local_state(id, at);
            let moves = moment
                .event
                .is_some_and(|event| self.model.component(id).graph.alphabet().contains(event));
            json!({
                "id": id,
                "name": self.model.sources[id].name,
                "state": text.as_ref().map(|_| at.state(id)),
                "text": text.as_deref().unwrap_or("not chosen yet"),
                "role": if moment.objectors.contains(&id) { "objects" } else if moves { "moves" } else { "rests" },
            })
        };
        json!({"event": moment.event, "parts": moment.involved.iter().map(part).collect::<Value>()})
    }

    fn row(&self, index: usize, moment: Moment) -> Html {
        let event = moment.event.map_or(html!("the start"), |event| {
            let info = self.model.event(event);
            let kinds =
                [(!info.controllable, "uncontrollable"), (!info.observable, "unobservable")];
            let kinds = commas(kinds.iter().filter(|it| it.0).map(|it| html!("{}", it.1)));
            html!(
                "{}{}",
                self.event_link(event),
                kinds.within(|it| html!(" <div class=\"aside\">{}</div>", it))
            )
        });
        html!(
            "<tr><th scope=\"row\">{}</th><td>{}</td><td>{}{}</td></tr>\n",
            index,
            event,
            moment.changes.iter().map(|it| html!("<div>{}</div> ", it)).collect::<Html>(),
            moment
                .objections
                .iter()
                .map(|it| html!("<div class=\"objection\">{}</div> ", it))
                .collect::<Html>()
        )
    }
}
