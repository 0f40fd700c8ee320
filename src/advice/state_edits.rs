//! Edits inside an automaton of an `.hsc` file: self-loops, and its `marked` line.

use std::collections::BTreeMap;

use super::event_list;
use crate::automata::{Alphabet, Event, State};
use crate::database::{Db, foreign, tree};
use crate::diagnostics::{Edit, Span};
use crate::model::{ComponentId, ComponentSource, Model};
use crate::syntax::tree::{Index, Kind, Statement};
use crate::syntax::{line_end, quote, split_instance};

/// The statements in the braces of an automaton; none in another tool's file.
fn body<'db>(db: &'db dyn Db, source: &ComponentSource) -> &'db [Statement] {
    let file = source.span.file;
    if foreign(db, file).is_some() {
        return &[];
    }
    let tree = tree(db, file);
    let items = &tree[tree.items];
    let item = items.get(items.partition_point(|item| item.range.end <= source.span.start));
    item.map_or(&[], |item| &tree[item.kind.body()])
}

pub fn marked_line(db: &dyn Db, source: &ComponentSource) -> Option<Span> {
    let line = body(db, source).iter().find(|it| matches!(it.kind, Kind::Marked(_)))?;
    Some(line.range.span(source.span.file))
}

pub fn mark_initial(db: &dyn Db, source: &ComponentSource) -> Option<Edit> {
    let text = format!("marked {};", quote(&source.states.first()?.name));
    Some(Edit { span: marked_line(db, source)?, text })
}

/// Adds an edge for each spec, state and event of `loops`, which are sorted.
pub fn self_loops(
    db: &dyn Db,
    model: &Model,
    loops: &[(ComponentId, State, Event)],
) -> Option<Vec<Edit>> {
    // For each `state` line, its spec, and the states that need each list of events.
    let mut lines: BTreeMap<Span, (ComponentId, BTreeMap<String, Vec<State>>)> = BTreeMap::new();
    for own in loops.chunk_by(|a, b| (a.0, a.1) == (b.0, b.1)) {
        let (spec, state, _) = own[0];
        let span = model.sources[spec].states[state as usize].span;
        let (first, needs) = lines.entry(span).or_insert((spec, BTreeMap::new()));
        // The first instance of a family speaks for all, since they share their text.
        if *first == spec {
            let events = written(db, model, spec, own.iter().map(|it| it.2).collect())?;
            needs.entry(events).or_default().push(state);
        }
    }
    let edit = |(span, (spec, needs)): (Span, (ComponentId, _))| {
        looped(db, &model.sources[spec], span, &needs)
    };
    lines.into_iter().map(edit).collect()
}

/// In a family of specs, the events go by the words that the spec has for them, such as `fail[i]`.
fn written(db: &dyn Db, model: &Model, spec: ComponentId, events: Alphabet) -> Option<String> {
    let source = &model.sources[spec];
    if split_instance(&source.name).is_none() {
        return Some(event_list(model, &events));
    }
    let mention = |event| source.mention(event).and_then(|it| it.file.text(db).get(it.range()));
    let mut words: Vec<_> = events.iter().map(mention).collect::<Option<_>>()?;
    words.dedup();
    Some(words.join(", "))
}

/// `name` is the place of the state's name in its `state` line.
fn looped(
    db: &dyn Db,
    source: &ComponentSource,
    name: Span,
    needs: &BTreeMap<String, Vec<State>>,
) -> Option<Edit> {
    let line = body(db, source).iter().find(|it| it.range.span(name.file).contains(name))?;
    let Kind::State { name: state, body } = line.kind else { return None };
    let (text, tree) = (name.file.text(db), tree(db, name.file));
    let index = |it: &Index| match it.binder {
        Some(binder) => Some(binder.0.of(text)),
        None => it.to.is_none().then(|| tree[it.from].range.of(text)),
    };
    let indices: Vec<_> = tree[state.indices].iter().map(index).collect::<Option<_>>()?;
    let target = match &indices[..] {
        [] => state.name.0.of(text).to_owned(),
        _ => format!("{}[{}]", state.name.0.of(text), indices.join(", ")),
    };
    let test = |&state: &State| {
        let (_, values) = split_instance(&source.states[state as usize].name)?;
        let tests = indices
            .iter()
            .zip(values.split(','))
            .map(|(index, value)| format!("{index} == {value}"));
        Some(tests.collect::<Vec<_>>().join(" and "))
    };
    let instances = source.states.iter().filter(|it| it.span == name).count();
    let edge = |(events, states): (&String, &Vec<State>)| {
        if states.len() == instances {
            return Some(format!("{events} -> {target};"));
        }
        let tests: Vec<_> = states.iter().map(test).collect::<Option<_>>()?;
        Some(format!("{events} -> {target} if {};", tests.join(" or ")))
    };
    let edges: Vec<_> = needs.iter().map(edge).collect::<Option<_>>()?;

    let closer = line.range.end as usize - 1;
    let end = text[..closer].trim_end().len();
    let (range, text) = match tree[body].last() {
        _ if text[closer..].starts_with(';') => {
            (closer..closer + 1, format!(" {{ {} }}", edges.join(" ")))
        }
        Some(last) if text[end..closer].contains(['\n', '\r']) => {
            let start =
                text[..last.range.start as usize].rsplit(['\n', '\r']).next().unwrap_or_default();
            let indent = &start[..start.len() - start.trim_start().len()];
            (
                end..end,
                edges.iter().map(|edge| format!("{}{indent}{edge}", line_end(text))).collect(),
            )
        }
        Some(_) => (end..end, format!(" {}", edges.join(" "))),
        None => (closer..closer, format!(" {} ", edges.join(" "))),
    };
    Some(Edit { span: Span::new(name.file, range), text })
}
