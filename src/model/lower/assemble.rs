//! Turns drafts into a system with its names and places, and unfolds that.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::Lowering;
use super::draft::{Body, Start};
use super::table::natural_order;
use crate::automata::State;
use crate::diagnostics::catalogue::language::NONDETERMINISM;
use crate::diagnostics::{Span, excerpt};
use crate::model::{
    Assembly, Component, ComponentId, ComponentSource, Model, Role, StateInfo, VariableInfo,
};
use crate::syntax::tree::Kind;
use crate::system::unfold::{Clash, Excess, LocalState, Origin, Part, TooLarge, Unfolder};
use crate::system::{self, System};

/// A larger part gets numbers for state names.
const MAX_NAMED_STATES: usize = 4096;

/// For each draft, what became of it.
#[derive(Clone, Default)]
pub struct Placed {
    pub components: Vec<ComponentId>,
    /// The plants that its conditions rely on, each with a statement that does.
    pub reads: BTreeMap<u32, Span>,
}

impl Lowering<'_> {
    pub(super) fn assemble(&mut self) -> (Model, Vec<Placed>) {
        let component = |&id: &u32| {
            let draft = &self.drafts[id as usize];
            let lost = || Arc::new(system::Component::of_rules(draft.role, Vec::new()));
            draft.body.ready().and_then(|body| body.component.clone()).unwrap_or_else(lost)
        };
        let system = System { components: self.component_drafts.iter().map(component).collect() };
        let always_enforced = self.always_enforced();
        let unfolder = Unfolder::new(&system, |id| always_enforced[id], self.cache);
        if self.report.is_clean() {
            for id in 0..system.components.len() {
                unfolder.clash(id).into_iter().for_each(|clash| self.clash(&system, id, clash));
            }
        }
        let sources: Vec<_> =
            self.component_drafts.clone().into_iter().map(|id| self.take_source(id)).collect();
        let mut model = Model { system: Arc::new(system.clone()), sources, ..Model::default() };

        let mut layout = vec![Placed::default(); self.drafts.len()];
        let mut components = Vec::new();
        for (id, &draft) in self.component_drafts.iter().enumerate() {
            if self.drafts[draft as usize].body.ready().is_none() {
                continue;
            }
            let source = &model.sources[id];
            let is_unfolded = self.report.is_clean() && !system.components[id].role.is_judged();
            let parts = is_unfolded.then(|| unfolder.parts(id));
            let parts = parts.and_then(|it| it.map_err(|it| self.too_large(&model, &it)).ok());
            let Some(parts) = parts else {
                let automaton = system.components[id].graph.clone();
                let states = source.states[..automaton.state_count()].to_vec();
                let mentions = vec![source.span; automaton.alphabet().len()];
                let (name, role, span) =
                    (source.name.clone(), system.components[id].role, source.span);
                components
                    .push((draft, Component { name, role, span, automaton, states, mentions }));
                continue;
            };
            for (read, origin) in unfolder.dependencies(id) {
                if system.components[read].role == Role::Plant {
                    let _ = self.report.step(1, source.span);
                    layout[draft as usize]
                        .reads
                        .insert(self.component_drafts[read], place(source, origin));
                }
            }
            let first = usize::from(parts[0].origin != Origin::States);
            for (number, part) in (first..).zip(&parts) {
                let mut component = named_part(&model, id, part);
                if number > 0 && parts.len() > 1 {
                    component.name = format!("{}.{number}", component.name);
                }
                components.push((draft, component));
            }
        }
        components.sort_by(|a, b| natural_order(&a.1.name, &b.1.name));
        for (at, (id, _)) in components.iter().enumerate() {
            layout[*id as usize].components.push(at);
        }
        model.components = components.into_iter().map(|(_, component)| component).collect();
        model.assemblies = self.assemblies(&layout);
        (model, layout)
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
            let error = error(format!("`{event}` has two different effects on `{automaton}`"))
                .label("this edge")
                .also(first.1, "can be enabled together with this one");
            let doubt = "the model is too large to tell whether it gets there; give the edges \
                         conditions that exclude each other";
            if clash.is_reached { error } else { error.note(doubt) }
        });
    }

    fn too_large(&self, model: &Model, TooLarge { component, origin, excess }: &TooLarge) {
        let source = &model.sources[*component];
        let (span, message) = match excess {
            Excess::Values(oversized) if let Some(&widest) = oversized.0.first() => {
                let VariableInfo { name, span } = &source.variables[widest];
                let (name, owner) = (excerpt(name), excerpt(&source.name));
                (*span, format!("`{name}` gives `{owner}` too many states to unfold"))
            }
            Excess::Total { what, limit } => {
                (place(source, *origin), format!("the model has more than {limit} {what}"))
            }
            _ => (
                place(source, *origin),
                "this condition ties too many automata together; split it into smaller ones".into(),
            ),
        };
        self.report.give_up(span, || message);
    }

    /// The names are moved, not copied: there may be millions.
    fn take_source(&mut self, id: u32) -> ComponentSource {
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
        let lost = Body::default();
        let body = draft.body.ready().unwrap_or(&lost);
        let mut mentions: Vec<_> =
            body.mentions.iter().map(|(&event, &span)| (event, span)).collect();
        mentions.sort_unstable();
        let (edges, rules, is_input) =
            (body.edge_spans.clone(), body.rule_spans.clone(), draft.is_input);
        ComponentSource {
            name,
            span,
            states,
            states_before_initial,
            variables,
            mentions,
            edges,
            rules,
            is_input,
        }
    }

    pub(super) fn components_of(&self, layout: &[Placed], drafts: &[u32]) -> Vec<ComponentId> {
        let leaves = drafts.iter().flat_map(|id| {
            let draft = &self.drafts[*id as usize];
            match draft.body.ready().filter(|_| draft.is_composition) {
                Some(body) => &body.parts[..],
                None => std::slice::from_ref(id),
            }
        });
        let mut members: Vec<_> =
            leaves.flat_map(|&id| &layout[id as usize].components).copied().collect();
        members.sort_unstable();
        members.dedup();
        members
    }

    fn assemblies(&self, layout: &[Placed]) -> Vec<Assembly> {
        let names = &self.automaton_names;
        let assembly = |name: &str, span, ids: &[u32]| {
            let role = self.drafts[*ids.first()? as usize].role;
            let members = self.components_of(layout, ids);
            self.report.step(2 * members.len(), span).ok()?;
            Some(Assembly { name: name.into(), role, span, members })
        };
        let several = (0..names.len() as u32)
            .filter(|&id| layout[id as usize].components.len() != 1)
            .filter_map(|id| assembly(names.name(id), names.span(id), &[id]));
        let families = names.families().filter_map(|(name, f)| assembly(name, f.span, &f.members));
        let mut assemblies: Vec<_> = several.chain(families).collect();
        assemblies.sort_by(|a, b| natural_order(&a.name, &b.name));
        assemblies
    }
}

fn place(source: &ComponentSource, origin: Origin) -> Span {
    match origin {
        Origin::Guard(statement) => source.edges[statement],
        Origin::Rule(rule) => source.rules[rule],
        Origin::States | Origin::Start => source.span,
    }
}

fn named_part(model: &Model, id: usize, part: &Part) -> Component {
    let (source, automaton) = (&model.sources[id], part.automaton.clone());
    let span = place(source, part.origin);
    let state = |state: State| match (part.origin, &part.knowledge(state)[..]) {
        (Origin::States, [(_, local)]) => {
            let at = if let LocalState::At { state, .. } = local[0] {
                source.states[state as usize].span
            } else {
                span
            };
            StateInfo { name: local_name(model, id, &local[0]), span: at }
        }
        _ if automaton.state_count() > MAX_NAMED_STATES => {
            StateInfo { name: state.to_string(), span }
        }
        (_, []) => StateInfo { name: "any".into(), span },
        (_, known) => {
            let describe = |(id, states): &(usize, Vec<LocalState>)| {
                let names: Vec<_> =
                    states.iter().take(3).map(|it| local_name(model, *id, it)).collect();
                let more = if states.len() > names.len() { "|…" } else { "" };
                format!("{}.{}{more}", model.sources[*id].name, names.join("|"))
            };
            StateInfo { name: known.iter().map(describe).collect::<Vec<_>>().join(", "), span }
        }
    };
    let mention = |event| {
        let at = source.mentions.binary_search_by_key(&event, |&(event, _)| event).ok();
        at.filter(|_| part.origin == Origin::States).map_or(span, |at| source.mentions[at].1)
    };
    Component {
        name: source.name.clone(),
        role: model.system.components[id].role,
        span,
        mentions: automaton.alphabet().iter().map(mention).collect(),
        states: automaton.states().map(state).collect(),
        automaton,
    }
}

fn local_name(model: &Model, id: usize, local: &LocalState) -> String {
    let LocalState::At { state, values } = local else { return "out of range".into() };
    let (source, variables) = (&model.sources[id], &model.system.components[id].variables);
    let values = source.variables.iter().zip(variables).zip(values);
    let values: Vec<_> = values
        .map(|((info, it), &value)| format!("{} = {}", info.name, it.domain.spell(value)))
        .collect();
    let state = &source.states[*state as usize].name;
    if values.is_empty() { state.clone() } else { format!("{state} ({})", values.join(", ")) }
}
