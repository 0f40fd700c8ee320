//! In words: when one component lets an event happen.

use super::Page;
use super::markup::{Html, abridged, code, html};
use crate::automata::{Budget, Event, Limits, State};
use crate::model::ComponentId;
use crate::system::{Expr, Rule};

/// A longer list of states is only counted.
const MOST_STATES: usize = 12;

impl Page<'_> {
    /// For each event that it names, phrases such as "only in `idle`" that must all be met. There
    /// are none if it just follows the event.
    pub(super) fn restrictions(&self, id: ComponentId) -> Vec<(Event, Vec<Html>)> {
        let component = self.model.component(id);
        let budget = Budget::new(Limits::from_mebibytes(1), &());
        let may_fault = !component.variables.is_empty() && self.model.system.may_fault(id, &budget);
        let phrases = |event| {
            let by_rules = component.rules.iter().filter_map(|rule| match rule {
                Rule::Allow { events, condition } if events.contains(event) => match condition {
                    Expr::Bool(true) => None,
                    Expr::Bool(false) => Some(never()),
                    _ => Some(html!("only if {}", self.expression(condition))),
                },
                _ => None,
            });
            let assigns =
                || component.edges.iter().any(|it| it.event == event && !it.updates.is_empty());
            let by_range =
                (may_fault && assigns()).then(|| html!("only if its variables stay in range"));
            (event, self.by_states(id, event).into_iter().chain(by_rules).chain(by_range).collect())
        };
        self.stated.written(&component.events()).iter().map(phrases).collect()
    }

    fn by_states(&self, id: ComponentId, event: Event) -> Option<Html> {
        let (component, source) = (self.model.component(id), &self.model.sources[id]);
        let graph = &component.graph;
        graph.alphabet().position(event)?;
        let guard = |state| {
            let edges = &component.edges[component.edge_range(state, event)];
            let guard = Expr::any(edges.iter().map(|edge| edge.guard.clone()));
            (!edges.is_empty() && guard != Expr::TRUE).then_some(guard)
        };
        let name = |&state: &State| code(&source.states[state as usize].name);
        let (allowing, others): (Vec<_>, Vec<_>) =
            graph.states().partition(|&state| graph.target(state, event).is_some());
        let is_plain = allowing.iter().all(|&state| guard(state).is_none());
        Some(if allowing.is_empty() {
            never()
        } else if is_plain && others.is_empty() {
            return None;
        } else if is_plain && others.len() < allowing.len() {
            html!("except in {}", abridged(others.iter().map(name), MOST_STATES))
        } else if graph.state_count() == 1 {
            html!("only if {}", self.expression(&guard(0)?))
        } else {
            let case = |state: &State| {
                html!(
                    "{}{}",
                    name(state),
                    guard(*state).map(|it| html!(" if {}", self.expression(&it)))
                )
            };
            html!("only in {}", abridged(allowing.iter().map(case), MOST_STATES))
        })
    }
}

pub fn never() -> Html {
    html!("never")
}

pub fn all_of(phrases: Vec<Html>) -> Html {
    Html::joined(phrases, ", and ")
}
