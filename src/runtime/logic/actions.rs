//! What each event asks of the followed components and does to them. It is
//! [`Stepper::step`](crate::system::Stepper::step) as expressions over the values before the step.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::following::Following;
use crate::automata::{Event, State};
use crate::system::{ComponentId, Expr, Role, Rule, Slot, Update};

/// What one event takes and does, beside the tables. Expressions stand for their total values.
pub struct Action {
    /// Each with the component that asks it.
    pub conditions: Vec<(ComponentId, Expr)>,
    /// They are right where the event is enabled.
    pub assignments: BTreeMap<Slot, Expr>,
}

/// For each component that an event changes, what must hold for it to take its edge.
type Provisos = BTreeMap<ComponentId, Expr>;

impl Following<'_> {
    pub fn action(&self, event: Event) -> Action {
        let (mut conditions, mut assignments) = (Vec::new(), BTreeMap::new());
        let provisos = self.provisos(event);
        for &id in self.stepper.users(event) {
            let component = &self.system.components[id];
            if self.is_followed[id] && self.is_obeyed[id] {
                conditions.push((id, self.has_edge(id, event)));
            }
            if component.role == Role::Plant || id >= self.first_supervisor {
                let asked = allowing(component.rules.iter(), event).filter(|it| self.knows(it));
                conditions.extend(asked.map(|it| (id, it.certainly())));
            }
        }
        for (&id, proviso) in &provisos {
            let proviso = Some(proviso).filter(|_| !self.is_obeyed[id]);
            let is_computed =
                |slot: &Slot| *slot != Slot::State(id) || self.computed[id].contains(event);
            for slot in self.written(id, event).into_iter().filter(is_computed) {
                assignments.insert(slot, self.value_after(slot, event, proviso));
            }
        }
        if let Some(preset) = self.view.presets.get(&event) {
            conditions.push((preset.owner, preset.test.clone()));
            let is_kept =
                |it: Slot| self.is_followed[it.component()] || self.view.tested.contains(&it);
            for &(slot, value) in preset.values.iter().filter(|it| is_kept(it.0)) {
                assignments.insert(slot, self.constant(slot, value));
            }
        } else {
            let rules: BTreeSet<_> = provisos.keys().flat_map(|&id| &self.watchers[id]).collect();
            for &(id, rule) in rules {
                let condition = self.system.components[id].rules[rule].condition();
                conditions.push((id, !self.breaks(condition, event, &provisos)));
            }
        }
        conditions.retain(|(_, condition)| *condition != Expr::TRUE);
        Action { conditions, assignments }
    }

    fn provisos(&self, event: Event) -> Provisos {
        let mut movers = self.stepper.users(event).to_vec();
        movers.retain(|&id| self.is_followed[id] && !self.written(id, event).is_empty());
        crate::sorting::by_key(&mut movers, |&id| self.ranks[id]);
        let allowed = |id| Expr::all(allowing(self.holding_rules(id), event).map(Expr::certainly));
        let mut provisos: Provisos = movers.iter().map(|&id| (id, allowed(id))).collect();
        for id in movers {
            let nevers = self.holding_rules(id).filter(|it| matches!(it, Rule::Never(_)));
            let nevers = nevers.filter(|_| !self.view.presets.contains_key(&event));
            let kept = nevers.map(|it| !self.breaks(it.condition(), event, &provisos));
            let proviso = Expr::all([provisos[&id].clone()].into_iter().chain(kept));
            provisos.insert(id, Expr::named("", proviso));
        }
        provisos
    }

    /// That the step leads to where `never` holds or has no value.
    fn breaks(&self, never: &Expr, event: Event, provisos: &Provisos) -> Expr {
        never.possibly().rewrite(&mut |part| match part {
            Expr::Variable(id, _) => Some(self.value_after(
                Slot::Variable(*id),
                event,
                Some(provisos.get(&id.component)?),
            )),
            Expr::InState { component, states, .. } => {
                let is_in =
                    |target: State, _: &[Update]| Expr::Bool(states.contains(target.into()));
                Some(self.after(*component, event, Some(provisos.get(component)?), is_in))
            }
            _ => None,
        })
    }

    /// That the component has an edge to take without a fault, as far as its table does not tell.
    fn has_edge(&self, id: ComponentId, event: Event) -> Expr {
        let component = &self.system.components[id];
        if !component.graph.alphabet().contains(event) {
            return Expr::TRUE;
        }
        let no_edge = self.computed[id].contains(event).then_some(Expr::FALSE);
        self.by_state(id, Expr::TRUE, |source| {
            match &component.edges[component.edge_range(source, event)] {
                [] => component.graph.target(source, event).map(|_| Expr::TRUE).or(no_edge.clone()),
                edges => Some(Expr::any(component.total_guards(edges).moves)),
            }
        })
    }

    fn constant(&self, slot: Slot, value: i64) -> Expr {
        match slot {
            Slot::State(_) => Expr::Int(value),
            Slot::Variable(id) => Expr::of(&self.system.variable(id).domain, value),
        }
    }

    fn value_after(&self, slot: Slot, event: Event, proviso: Option<&Expr>) -> Expr {
        self.after(slot.component(), event, proviso, |target, updates| match slot {
            Slot::State(_) => Expr::Int(target.into()),
            Slot::Variable(id) => match updates.iter().find(|it| it.variable == id.index) {
                Some(update) => update.value.clone(),
                None => Expr::Variable(id, self.system.variable(id).domain.clone()),
            },
        })
    }

    /// The `value` of the target and the updates of the edge that `id` takes. With a `proviso` it
    /// may stay instead, and without one it is taken to have an edge.
    fn after(
        &self,
        id: ComponentId,
        event: Event,
        proviso: Option<&Expr>,
        value: impl Fn(State, &[Update]) -> Expr,
    ) -> Expr {
        let component = &self.system.components[id];
        self.by_state(id, value(0, &[]), |source| {
            let edges = &component.edges[component.edge_range(source, event)];
            let guards = match proviso {
                Some(_) => component.total_guards(edges).moves,
                None => edges.iter().map(|edge| edge.guard.clone()).collect(),
            };
            let values = edges.iter().map(|edge| value(edge.target, &edge.updates));
            let plain = component.graph.target(source, event).filter(|_| edges.is_empty());
            let plain = plain.map(|target| (Expr::TRUE, value(target, &[])));
            let mut cases: Vec<_> = guards.into_iter().zip(values).chain(plain).collect();
            let Some(proviso) = proviso else {
                let (_, last) = cases.pop()?;
                return Some(first_of(cases, last));
            };
            let provided = |(guard, value)| (Expr::all([proviso.clone(), guard]), value);
            Some(first_of(cases.into_iter().map(provided).collect(), value(source, &[])))
        })
    }

    /// The `value` for the state that `id` is in. States with none do not matter, and if none
    /// matters the result is `unused`.
    fn by_state(
        &self,
        id: ComponentId,
        unused: Expr,
        value: impl Fn(State) -> Option<Expr>,
    ) -> Expr {
        let mut groups: FxHashMap<Expr, Vec<i64>> = FxHashMap::default();
        for state in self.system.components[id].graph.states() {
            if let Some(value) = value(state) {
                groups.entry(value).or_default().push(state.into());
            }
        }
        let mut groups: Vec<_> = groups.into_iter().collect();
        crate::sorting::by_key(&mut groups, |(value, states)| {
            (*value == Expr::FALSE, states.len(), states[0])
        });
        let last = groups.pop().map_or(unused, |(value, _)| value);
        let test =
            |states: Vec<_>| self.system.slot_in(Slot::State(id), &states.into_iter().collect());
        Expr::cases(groups.into_iter().map(|(value, states)| (test(states), value)), last)
    }
}

/// As [`Expr::cases`], without last cases that change nothing.
fn first_of(mut cases: Vec<(Expr, Expr)>, otherwise: Expr) -> Expr {
    while cases.pop_if(|(_, value)| *value == otherwise).is_some() {}
    Expr::cases(cases, otherwise)
}

fn allowing<'r>(
    rules: impl Iterator<Item = &'r Rule>,
    event: Event,
) -> impl Iterator<Item = &'r Expr> {
    rules.filter_map(move |rule| match rule {
        Rule::Allow { events, condition } if events.contains(event) => Some(condition),
        _ => None,
    })
}
