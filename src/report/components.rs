//! Each plant, requirement and controller: its comment, its diagram, and what it restricts.

use std::collections::BTreeSet;

use super::Page;
use super::markup::{Html, code, html, table};
use super::restrictions::{all_of, never};
use super::verdicts::badge;
use crate::automata::Event;
use crate::model::{ComponentId, Role};
use crate::picture::{Diagram, READABLE_STATES};
use crate::system::{Claim, Domain, Rule};

pub fn figure(diagram: Diagram) -> Html {
    let diagram = diagram.around(0, READABLE_STATES);
    let svg = Html::trusted(diagram.svg());
    html!("<div class=\"diagram\" role=\"img\" aria-label=\"{}\">{}</div>", diagram.caption(), svg)
}

impl Page<'_> {
    pub(super) fn components(&self, roles: &[Role]) -> Html {
        let all = roles.iter().flat_map(|&role| self.declared(role));
        let (inputs, others): (Vec<_>, Vec<_>) =
            all.partition(|&id| self.model.sources[id].is_input);
        let cards: Html = others.into_iter().map(|id| self.card(id)).collect();
        let inputs = inputs.into_iter().map(|id| self.input(id)).collect();
        html!(
            "{}{}",
            cards.within(|it| html!("<div class=\"cards\">\n{}</div>\n", it)),
            table("inputs", &["Input", "Values", "Declared at"], inputs).within(|table| {
                html!("<h3>Inputs</h3>\n<p>The environment sets these.</p>\n{}", table)
            })
        )
    }

    pub(super) fn has_diagram(&self, id: ComponentId) -> bool {
        let component = self.model.component(id);
        !(component.is_stateless || component.graph.is_empty() || self.model.sources[id].is_input)
    }

    pub(super) fn diagram(&self, id: ComponentId) -> Option<Html> {
        let diagram = || Diagram::of_component(self.model, &self.model.sources[id].name, id);
        self.has_diagram(id).then(|| figure(diagram()))
    }

    fn input(&self, id: ComponentId) -> Html {
        let source = &self.model.sources[id];
        let values = match &self.model.component(id).variables[0].domain {
            Domain::Bool => "false, true".into(),
            Domain::Range(low, high) => format!("{low}..{high}"),
            Domain::Enum(enumeration) => enumeration.literals.join(", "),
        };
        html!(
            "<tr class=\"item\" id=\"component-{}\"><th scope=\"row\">{}</th><td>{}</td><td>{}</td></tr>\n",
            id,
            code(&source.name),
            code(&values),
            self.sources.link(source.span)
        )
    }

    fn card(&self, id: ComponentId) -> Html {
        let (component, source) = (self.model.component(id), &self.model.sources[id]);
        let remark = match component.role {
            Role::Property => Some(badge("note", "checked, not enforced")),
            Role::Controller if self.judged().is_none() => {
                Some(badge("note", "not part of this build"))
            }
            _ => self.is_unenforced(id).then(|| badge("warning", "no supervisor enforces this")),
        };
        let no_start = component.graph.is_empty().then(|| html!("It has no initial state"));
        let statements = no_start.into_iter().chain(self.on_events(id)).chain(self.on_states(id));
        let statements: Html =
            statements.map(|it| html!("<li>{}</li>", it.with_full_stop())).collect();
        html!(
            "<article class=\"item card\" id=\"component-{}\"><h3>{} {} {}</h3>{}{}{}</article>\n",
            id,
            self.heading(id),
            self.sources.link(source.span),
            remark,
            self.sources.comment(source.span),
            statements.within(|it| html!("<ul>{}</ul>", it)),
            self.diagram(id)
        )
    }

    /// A rule without a name goes by that of its group.
    fn heading(&self, id: ComponentId) -> Html {
        let (source, is_rule) = (&self.stated.sources[id], self.model.component(id).is_stateless);
        match source.name.rsplit_once('.') {
            _ if !source.is_invented => code(&source.name),
            Some((group, _)) if is_rule => html!("Rule in {}", code(group)),
            _ if is_rule => html!("Rule"),
            _ => html!("Implied by"),
        }
    }

    /// Events that are restricted alike share a sentence.
    fn on_events(&self, id: ComponentId) -> Vec<Html> {
        let component = self.model.component(id);
        let has_allow = component.rules.iter().any(|rule| matches!(rule, Rule::Allow { .. }));
        if component.role == Role::Plant && !has_allow {
            // Its diagram shows all but the events that it has no edge for.
            let used: BTreeSet<_> = component.graph.transitions().map(|it| it.1).collect();
            let blocked = component.graph.alphabet().iter().filter(|event| !used.contains(event));
            let blocked = Some(self.event_links(blocked)).filter(|links| !links.is_empty());
            return blocked.map(|it| html!("{} can never happen", it)).into_iter().collect();
        }
        let mut restrictions = self.restrictions(id);
        crate::sorting::by(&mut restrictions, |a, b| a.1.cmp(&b.1));
        let mut groups: Vec<_> = restrictions.chunk_by(|a, b| a.1 == b.1).collect();
        crate::sorting::by_key(&mut groups, |group| (group[0].1.is_empty(), group[0].0));
        let verb = if component.role == Role::Plant { "can" } else { "may" };
        let sentence = |group: &[(Event, Vec<Html>)]| {
            let events = self.event_links(group.iter().map(|it| it.0));
            match &group[0].1[..] {
                [] => html!("It does not hold back {}", events),
                phrases if phrases.contains(&never()) => html!("{} {} never happen", events, verb),
                phrases => html!("{} {} happen {}", events, verb, all_of(phrases.to_vec())),
            }
        };
        groups.into_iter().map(sentence).collect()
    }

    fn on_states(&self, id: ComponentId) -> Vec<Html> {
        let component = self.model.component(id);
        let verb = if component.role == Role::Plant { "can" } else { "may" };
        let rules = component.rules.iter().filter_map(|rule| {
            let condition = || self.expression(rule.condition());
            Some(match rule {
                Rule::Allow { .. } => return None,
                Rule::Never(never) => html!(
                    "No step {} lead to where {}{}",
                    verb,
                    condition().with_full_stop(),
                    self.component_links(never.components()).within(|it| html!(" It reads {}", it))
                ),
                Rule::Marked(_) => html!("Tasks are complete only where {}", condition()),
                Rule::Initial(_) => html!("Runs start only where {}", condition()),
            })
        });
        let claims = self.model.claims.iter().filter(|it| it.component == id);
        let claims = claims.map(|it| match &it.claim {
            Claim::Possible(events) => {
                html!("Each of {} must happen in some run", self.event_links(events.iter()))
            }
            Claim::Reachable(goal) => {
                html!("Some run must lead to where {}", self.expression(goal))
            }
            Claim::AlwaysReachable(goal) => {
                html!(
                    "Whatever has happened, some run must lead to where {}",
                    self.expression(goal)
                )
            }
        });
        rules.chain(claims).collect()
    }
}
