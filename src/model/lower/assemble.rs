//! Turns drafts into a system with its names and places.

use std::sync::Arc;

use super::draft::Start;
use super::lowering::Lowering;
use super::table::natural_order;
use crate::diagnostics::catalogue::language::NONDETERMINISM;
use crate::diagnostics::excerpt;
use crate::model::{Assembly, ComponentId, ComponentSource, Model, Role, StateInfo, VariableInfo};
use crate::syntax::tree::Kind;
use crate::system::unfold::{Clash, Unfolder};
use crate::system::{self, System};

impl Lowering<'_> {
    pub(super) fn assemble(&mut self) -> Model {
        let component = |&id: &u32| {
            let draft = &self.drafts[id as usize];
            let lost = || Arc::new(system::Component::of_rules(draft.role, Vec::new()));
            draft.body.ready().and_then(|body| body.component.clone()).unwrap_or_else(lost)
        };
        let system = System { components: self.component_drafts.iter().map(component).collect() };
        let (system, always_enforced) = (system.without_idle_variables(), self.always_enforced());
        let unfolder = Unfolder::new(&system, |id| always_enforced[id], self.cache);
        if self.report.is_clean() {
            for id in 0..system.components.len() {
                unfolder.clash(id).into_iter().for_each(|clash| self.clash(&system, id, clash));
            }
        }
        let drafts = self.component_drafts.clone().into_iter().zip(always_enforced);
        let sources = drafts.map(|(id, is_enforced)| self.take_source(id, is_enforced)).collect();
        Model {
            system: Arc::new(system),
            sources,
            assemblies: self.assemblies(),
            ..Model::default()
        }
    }

    /// For each component, whether it is a spec of every declared supervisor.
    fn always_enforced(&self) -> Vec<bool> {
        let (mut counts, mut supervisors) = (vec![0; self.component_drafts.len()], 0);
        for (scope, item) in self.items() {
            let Kind::Supervisor { name, body } = item else { continue };
            let tree = scope.tree;
            let _ = self.report.quietly(|| {
                self.instances(&mut scope.clone(), name, &mut |scope, _| {
                    let mut specs = std::collections::BTreeSet::new();
                    for statement in &tree[body] {
                        if let Kind::Uses { role: role @ Role::Spec, automata } = statement.kind {
                            specs.extend(self.automaton_list(scope, automata, Some(role))?);
                        }
                    }
                    specs.iter().for_each(|&id| counts[self.drafts[id as usize].component] += 1);
                    supervisors += 1;
                    Ok(())
                })
            });
        }
        counts.into_iter().map(|count| count == supervisors).collect()
    }

    fn clash(&self, system: &System, id: usize, clash: Clash) {
        let draft = self.component_drafts[id];
        let Some(body) = self.drafts[draft as usize].body.ready() else { return };
        let edges = clash.edges.map(|at| &system.components[id].edges[at]);
        let [first, second] = edges.map(|edge| (edge.target, body.edge_spans[edge.statement]));
        if first.0 != second.0 && clash.is_reached {
            self.nondeterminism(draft, edges[0].source, edges[0].event, [first, second]);
            return;
        }
        self.report.add(NONDETERMINISM, second.1, |error| {
            let event = excerpt(&self.events[edges[0].event as usize].name);
            let automaton = excerpt(self.automaton_names.name(draft));
            if clash.is_reached {
                return error(format!("`{event}` has two different effects on `{automaton}`"))
                    .label("this edge")
                    .also(first.1, "can be enabled together with this one");
            }
            error(format!("it is not known whether `{event}` has two effects on `{automaton}`"))
                .label("this edge")
                .also(first.1, "may be enabled together with this one")
                .note("the model is too large to tell; give the edges simple conditions that exclude each other")
        });
    }

    /// The names are moved, not copied: there may be millions.
    fn take_source(&mut self, id: u32, is_always_enforced: bool) -> ComponentSource {
        let (name, span) = (self.automaton_names.name(id).into(), self.automaton_names.span(id));
        let draft = &mut self.drafts[id as usize];
        let entries = std::mem::take(&mut draft.states).into_entries().into_iter();
        let mut states: Vec<_> = entries.map(|(name, span)| StateInfo { name, span }).collect();
        let mut states_before_initial = 0;
        match draft.start {
            Start::At(initial) => {
                states_before_initial = initial as usize;
                states[..=states_before_initial].rotate_right(1);
            }
            Start::Stateless => states = vec![StateInfo { name: "any".into(), span }],
            Start::Nowhere => {}
        }
        let variables = std::mem::take(&mut draft.variable_names).into_entries().into_iter();
        let variables = variables.map(|(name, span)| VariableInfo { name, span }).collect();
        let mut source = ComponentSource { name, span, states, variables, ..Default::default() };
        (source.is_invented, source.is_input) = (draft.is_invented, draft.is_input);
        (source.is_variable, source.has_nameless_state) =
            (draft.is_variable, draft.has_nameless_state);
        if let Some(body) = draft.body.ready() {
            source.mentions.extend(body.mentions.iter().map(|(&event, &span)| (event, span)));
            source.mentions.sort_unstable();
            (source.edges, source.rules) = (body.edge_spans.clone(), body.rule_spans.clone());
        }
        ComponentSource { states_before_initial, is_always_enforced, ..source }
    }

    pub(super) fn components_of(&self, drafts: &[u32]) -> Vec<ComponentId> {
        let leaves = drafts.iter().flat_map(|id| {
            let draft = &self.drafts[*id as usize];
            match draft.body.ready().filter(|_| draft.is_composition) {
                Some(body) => &body.parts[..],
                None => std::slice::from_ref(id),
            }
        });
        let leaves = leaves.map(|&id| &self.drafts[id as usize]).filter(|it| !it.is_composition);
        let mut members: Vec<_> = leaves.map(|draft| draft.component).collect();
        members.sort_unstable();
        members.dedup();
        members
    }

    fn assemblies(&self) -> Vec<Assembly> {
        let names = &self.automaton_names;
        let assembly = |name: &str, span, ids: &[u32]| {
            let role = self.drafts[*ids.first()? as usize].role;
            let members = self.components_of(ids);
            self.report.step(2 * members.len(), span).ok()?;
            Some(Assembly { name: name.into(), role, span, members })
        };
        let several = (0..names.len() as u32)
            .filter(|&id| self.drafts[id as usize].is_composition)
            .filter_map(|id| assembly(names.name(id), names.span(id), &[id]));
        let families = names.families().filter_map(|(name, f)| assembly(name, f.span, &f.members));
        let mut assemblies: Vec<_> = several.chain(families).collect();
        crate::sorting::by(&mut assemblies, |a, b| natural_order(&a.name, &b.name));
        assemblies
    }
}
