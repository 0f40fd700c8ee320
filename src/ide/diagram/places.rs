//! Where the states and arrows of a picture are written.

use crate::automata::State;
use crate::database;
use crate::diagnostics::Span;
use crate::ide::view::View;
use crate::model::ComponentId;
use crate::model::names::family;
use crate::picture::Transition;
use crate::syntax::tree::{Kind, List, Member, Ref, Statement};

pub fn of_state(view: View, component: ComponentId, state: State) -> Span {
    let source = &view.model().sources[component];
    source.states.get(state as usize).map_or(source.span, |it| it.span)
}

/// Its edge, or in an automaton that nobody wrote, the declaration of its event.
pub fn of_transition(view: View, component: Option<ComponentId>, transition: Transition) -> Span {
    let model = view.model();
    match (component, transition.edge) {
        (None, _) => model.event(transition.event).span,
        (Some(id), Some(edge)) => {
            model.sources[id].edges[model.component(id).edges[edge].statement]
        }
        (Some(id), None) => plain_edge(view, id, transition)
            .unwrap_or_else(|| of_state(view, id, transition.source)),
    }
}

/// The model keeps no place for these, since there may be millions, so the text is searched.
fn plain_edge(view: View, id: ComponentId, transition: Transition) -> Option<Span> {
    let (model, state) = (view.model(), of_state(view, id, transition.source));
    let tree = view.workspace.is_source(state.file).then(|| database::tree(view.db, state.file))?;
    let around_state = |list: List<Statement>| {
        let statements = &tree[list];
        statements.get(statements.partition_point(|it| it.range.end <= state.start))
    };
    let is_named = |name: Ref, wanted: &str| {
        family(&name.name.text(state.file.text(view.db))) == family(wanted)
    };
    let event_name = &model.event(transition.event).name;
    let target_name = &model.sources[id].states.get(transition.target as usize)?.name;
    let mut pending = vec![around_state(around_state(tree.items)?.kind.body())?];
    let mut by_target = None;
    while let Some(statement) = pending.pop() {
        pending.extend(tree[statement.kind.body()].iter().rev());
        if let Kind::Edge { events, target, .. } = statement.kind
            && is_named(target, target_name)
        {
            let span = statement.range.span(state.file);
            if tree[events]
                .iter()
                .any(|it| matches!(it, &Member::Named(it) if is_named(it, event_name)))
            {
                return Some(span);
            }
            // The event may be in a group.
            by_target = by_target.or(Some(span));
        }
    }
    by_target
}
