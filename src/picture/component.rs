//! The diagram of a component as it is written, with its variables, guards, assignments and rules.

use super::diagram::{Action, Diagram, MOST_NOTES};
use crate::automata::Alphabet;
use crate::formats::spell_within;
use crate::model::Model;
use crate::system::{Claim, ComponentId, Domain, Expr, Rule, Update, ValueSet, VariableId};

impl<'a> Diagram<'a> {
    pub fn of_component(model: &'a Model, title: &str, id: ComponentId) -> Self {
        let spell = move |expr: &Expr| spell_within(model, Some(id), expr);
        let (component, source) = (&*model.system.components[id], &model.sources[id]);
        let variable = move |index: usize| {
            let domain = component.variables[index].domain.clone();
            Expr::Variable(VariableId { component: id, index }, domain)
        };
        let variables = component.variables.iter().enumerate().map(|(index, it)| {
            let (name, start) = (spell(&variable(index)), start(&it.domain, &it.initial));
            format!("var {name}: {} = {start}", it.domain.type_name())
        });
        let list = |events: &Alphabet| {
            Vec::from_iter(events.iter().map(|it| model.event(it).label())).join(", ")
        };
        let rules = component.rules.iter().map(|rule| match rule {
            Rule::Allow { events, condition } => {
                format!("allow {} if {}", list(events), spell(condition))
            }
            Rule::Never(condition) => format!("never {}", spell(condition)),
            Rule::Marked(condition) => format!("marked if {}", spell(condition)),
            Rule::Initial(condition) => format!("initial if {}", spell(condition)),
        });
        let claims =
            model.claims.iter().filter(|it| it.component == id).map(|it| match &it.claim {
                Claim::Possible(events) => format!("possible {}", list(events)),
                Claim::Reachable(condition) => format!("reachable {}", spell(condition)),
                Claim::AlwaysReachable(condition) => {
                    format!("always reachable {}", spell(condition))
                }
            });
        let notes = variables.chain(rules).chain(claims).take(MOST_NOTES + 1).collect();
        let action = move |edge: usize| {
            let edge = &component.edges[edge];
            let assignment =
                |it: &Update| format!("{} := {}", spell(&variable(it.variable)), spell(&it.value));
            Action {
                guard: (edge.guard != Expr::TRUE).then(|| spell(&edge.guard)),
                updates: edge.updates.iter().map(assignment).collect(),
            }
        };
        let name = move |state| match source.has_nameless_state {
            true => String::new(),
            false => source.states.get(state as usize).map_or("any", |it| &it.name).into(),
        };
        Self {
            notes,
            guarded: &component.edges,
            describe: Box::new(move |state| vec![name(state)]),
            action: Box::new(action),
            initial: component.initial.clone(),
            ..Self::new(title, &component.graph, &model.events)
        }
    }
}

fn start(domain: &Domain, values: &ValueSet) -> String {
    let range = |&(low, high): &(i64, i64)| match domain {
        Domain::Range(..) if low < high => format!("{low}..{high}"),
        _ => (low..=high).map(|value| domain.spell(value)).collect::<Vec<_>>().join(" or "),
    };
    match values.len() > 1 && *values == domain.values() {
        true => "any".into(),
        false => values.ranges().iter().map(range).collect::<Vec<_>>().join(" or "),
    }
}
