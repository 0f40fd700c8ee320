//! Keeps controllers and properties apart from the model that they are judged in, so that
//! synthesis gives the same with and without them.

use super::draft::Draft;
use super::lowering::Lowering;
use crate::automata::Alphabet;
use crate::diagnostics::catalogue::language::{NOT_IN_PLANT, WRONG_KIND};
use crate::diagnostics::{Span, excerpt};
use crate::model::{PropertyClaim, Role};
use crate::system::Component;

impl Lowering<'_> {
    pub(super) fn check_controllers_and_properties(&self) {
        if !self.report.is_clean() || !self.drafts.iter().any(|draft| draft.role.is_judged()) {
            return;
        }
        let possible = self.plant_events();
        for &id in &self.component_drafts {
            let draft = &self.drafts[id as usize];
            let Some(component) = draft.body.ready().and_then(|it| it.component.as_ref()) else {
                continue;
            };
            if !draft.is_foreign {
                self.check_reads(id, component);
            }
            if draft.role.is_judged() {
                self.check_one_start(id, draft, component);
                self.check_events(id, draft, &possible);
            }
        }
    }

    /// Those of all properties, in the order of their components.
    pub(super) fn claims(&self) -> Vec<PropertyClaim> {
        let bodies = self.drafts.iter().filter_map(|it| Some((it.component, it.body.ready()?)));
        let all = bodies.flat_map(|(component, body)| {
            body.claims.iter().map(move |it| (component, it.clone()))
        });
        all.map(|(component, (claim, span))| PropertyClaim { component, claim, span }).collect()
    }

    pub(super) fn enforced_specs(&self) -> Vec<usize> {
        self.drafts.iter().filter(|draft| draft.is_enforced).map(|draft| draft.component).collect()
    }

    fn check_reads(&self, id: u32, component: &Component) {
        let Some(body) = self.drafts[id as usize].body.ready() else { return };
        let on_edges = component.edges.iter().flat_map(|edge| {
            edge.expressions().map(|expr| (expr, body.edge_spans[edge.statement]))
        });
        let in_rules = component.rules.iter().map(|rule| rule.condition());
        for (expr, span) in on_edges.chain(in_rules.zip(body.rule_spans.iter().copied())) {
            let _ = self.report.step(expr.written_size(), span);
            let mut read = expr.components().into_iter().map(|it| self.component_drafts[it]);
            let is_hidden = |&other: &u32| match self.drafts[other as usize].role {
                Role::Plant | Role::Spec => false,
                Role::Controller => !component.role.is_judged(),
                Role::Property => component.role != Role::Property,
            };
            if let Some(other) = read.find(is_hidden) {
                return self.reads_judged(span, component.role, other);
            }
        }
    }

    fn reads_judged(&self, span: Span, reader: Role, other: u32) {
        self.report.add(WRONG_KIND, span, |error| {
            let (name, role) = (self.automaton_names.name(other), self.drafts[other as usize].role);
            let (reader, read) = (reader.keyword(), role.keyword());
            error(format!("a {reader} cannot depend on the {read} `{}`", excerpt(name)))
                .also(self.automaton_names.span(other), "declared here")
                .note(format!("the model means the same with and without its {}", role.plural()))
        });
    }

    fn check_events(&self, id: u32, draft: &Draft, possible: &Alphabet) {
        // A file without plants is part of some other model. And another tool's property must not
        // stop a build.
        let is_exempt = possible.is_empty() || draft.is_foreign && draft.role == Role::Property;
        let Some(body) = draft.body.ready().filter(|_| !is_exempt) else { return };
        for event in body.events.difference(possible).iter() {
            self.report.add(NOT_IN_PLANT, body.mentions[&event], |error| {
                let user = excerpt(self.automaton_names.name(id));
                let name = excerpt(&self.events[event as usize].name);
                error(format!("`{user}` uses `{name}`, which no plant has"))
                    .note("an event happens only if some plant can do it")
            });
        }
    }
}
