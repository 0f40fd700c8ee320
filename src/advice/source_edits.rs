//! Source text for what later stages advise: lists of events, and the fix that makes events high.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use crate::automata::{Alphabet, Event};
use crate::database::{Db, Root, foreign, front, tree};
use crate::diagnostics::{Edit, FileId, Fix, Span};
use crate::model::{High, Model, SupervisorDecl, natural_order};
use crate::syntax::tree::{Kind, Name, Ref, TextRange};
use crate::syntax::{ATTRIBUTES, line_end, quote, split_instance};

/// The events as they would be written in source; a whole family goes by its bare name.
pub fn event_list(model: &Model, events: &Alphabet) -> String {
    event_entries(model, events).join(", ")
}

pub fn event_entries(model: &Model, events: &Alphabet) -> Vec<String> {
    let mut whole: FxHashMap<&str, bool> = FxHashMap::default();
    let entry = |event| {
        let name = model.event(event).name.as_str();
        let family = split_instance(name).map(|(family, _)| family);
        family
            .filter(|it| *whole.entry(it).or_insert_with(|| is_whole(model, it, event, events)))
            .unwrap_or(name)
    };
    let mut names: Vec<_> = events.iter().map(entry).collect();
    names.dedup();
    names.into_iter().map(|name| quote(name).into_owned()).collect()
}

/// Whether the bare name of the family of `instance` stands for events in `events` alone.
fn is_whole(model: &Model, family: &str, instance: Event, events: &Alphabet) -> bool {
    // Events are sorted by name, so the instances lie together.
    let name = |event| model.event(event).name.as_str();
    let is_near =
        |&event: &Event| name(event).strip_prefix(family).is_some_and(|rest| rest.starts_with('['));
    let after = (instance..model.events.len() as Event).take_while(is_near);
    let near = (0..instance).rev().take_while(is_near).chain(after);
    let mut instances =
        near.filter(|&event| split_instance(name(event)).is_some_and(|it| it.0 == family));
    // A plain event of the same name would hide the family.
    let plain = model.events.binary_search_by(|event| natural_order(&event.name, family));
    plain.is_err() && instances.all(|event| events.contains(event))
}

/// Adds exactly `events` to the high-level alphabet of a supervisor, or of the implied one.
/// There is no fix if the compiler chooses that alphabet, or if the root is another tool's file.
pub fn make_high(
    db: &dyn Db,
    root: Root,
    supervisor: Option<&SupervisorDecl>,
    events: &Alphabet,
) -> Option<Fix> {
    let model = &front(db, root).model;
    let title = |events| {
        let entries = event_entries(model, events);
        let more = if entries.len() > 8 {
            format!(" and {} more", entries.len() - 8)
        } else {
            String::new()
        };
        format!("`{}`{more}", entries[..entries.len().min(8)].join("`, `"))
    };
    match supervisor.map(|supervisor| &supervisor.high) {
        Some(High::Auto) => None,
        Some(High::Listed(clause)) => {
            let events =
                Some(events.difference(&clause.events)).filter(|events| !events.is_empty())?;
            let end = Span { start: clause.span.end, ..clause.span };
            let title = format!("add {} to the `high` clause", title(&events));
            let joint = if clause.span.range().is_empty() { " " } else { ", " };
            Some(Fix::edit(title, end, format!("{joint}{}", event_list(model, &events))))
        }
        _ => {
            let events =
                Some(events.filter(|event| !model.event(event).high)).filter(|e| !e.is_empty())?;
            let edits = attribute_edits(db, root.file(db), model, &events)?;
            Some(Fix { title: format!("declare {} high", title(&events)), edits })
        }
    }
}

/// Changes the declarations that can be changed, and overrides the rest at the end of the root.
fn attribute_edits(
    db: &dyn Db,
    root: FileId,
    model: &Model,
    events: &Alphabet,
) -> Option<Vec<Edit>> {
    if foreign(db, root).is_some() {
        return None;
    }
    // Whether a declared name can take the attribute without changing any other event.
    let mut editable: BTreeMap<Span, bool> = BTreeMap::new();
    for (event, info) in (0..).zip(&model.events) {
        let wanted =
            (events.contains(event) || info.high) && !model.high_overrides.contains_key(&event);
        *editable.entry(info.span).or_insert(true) &= wanted;
    }
    let spans = events.iter().map(|event| model.event(event).span);
    let mut chosen: Vec<_> =
        spans.filter(|span| editable[span] && foreign(db, span.file).is_none()).collect();
    chosen.sort_unstable();
    chosen.dedup();
    let mut edits = Vec::new();
    for in_file in chosen.chunk_by(|a, b| a.file == b.file) {
        declaration_edits(db, in_file, &[ATTRIBUTES[2]], &mut edits);
    }

    let rest = events.filter(|event| chosen.binary_search(&model.event(event).span).is_err());
    // Where the root itself says `low`, a second override would contradict it.
    let is_lowered = |event| model.high_overrides.get(&event).is_some_and(|span| span.file == root);
    edits.extend(override_edits(db, root, model, &rest.filter(is_lowered))?);
    let rest = rest.filter(|event| !is_lowered(event));
    if !rest.is_empty() {
        edits.push(added_override(db, root, &event_list(model, &rest), "high")?);
    }
    Some(edits)
}

/// Gives whole families of events the first attribute of each of `pairs`.
pub fn attribute_changes(
    db: &dyn Db,
    root: Root,
    model: &Model,
    events: &Alphabet,
    pairs: &[[&str; 2]],
) -> Option<Vec<Edit>> {
    let (root, mut edits) = (root.file(db), Vec::new());
    if pairs.is_empty() || foreign(db, root).is_some() {
        return pairs.is_empty().then_some(edits);
    }
    let imported = events.filter(|event| foreign(db, model.event(event).span.file).is_some());
    let mut names: Vec<_> =
        events.difference(&imported).iter().map(|it| model.event(it).span).collect();
    names.sort_unstable();
    names.dedup();
    for in_file in names.chunk_by(|a, b| a.file == b.file) {
        declaration_edits(db, in_file, pairs, &mut edits);
    }
    if !imported.is_empty() {
        let words: Vec<_> = pairs.iter().map(|[wanted, _]| *wanted).collect();
        edits.push(added_override(db, root, &event_list(model, &imported), &words.join(", "))?);
    }
    Some(edits)
}

/// A new `override` line, after the last line that declares events.
fn added_override(db: &dyn Db, root: FileId, events: &str, attributes: &str) -> Option<Edit> {
    let (text, tree) = (root.text(db), tree(db, root));
    let declares =
        |kind| matches!(kind, Kind::Import { .. } | Kind::Event { .. } | Kind::Override { .. });
    let last = tree[tree.items].iter().rfind(|item| declares(item.kind))?.range.end as usize;
    let at = end_of_line(text, last);
    let line = format!("{}override {events}: {attributes};", line_end(text));
    Some(Edit { span: Span::new(root, at..at), text: line })
}

/// Turns `low` into `high` in the overrides of `events`, unless one has other events too.
fn override_edits(
    db: &dyn Db,
    file: FileId,
    model: &Model,
    events: &Alphabet,
) -> Option<Vec<Edit>> {
    let (text, tree, mut edits) = (file.text(db), tree(db, file), Vec::new());
    for item in &tree[tree.items] {
        let Kind::Override { attributes, .. } = item.kind else { continue };
        let own =
            model.high_overrides.iter().filter(|(_, at)| item.range.span(file).contains(**at));
        let own: Alphabet = own.map(|(&event, _)| event).collect();
        if own.intersects(events) {
            let low = tree[attributes].iter().find(|word| word.text(text) == "low");
            let span = low.filter(|_| own.is_subset(events))?.0.span(file);
            edits.push(Edit { span, text: "high".into() });
        }
    }
    Some(edits)
}

/// `chosen` are sorted names in the `event` declarations of one file. They get the first attribute of
/// each of `pairs`.
fn declaration_edits(db: &dyn Db, chosen: &[Span], pairs: &[[&str; 2]], edits: &mut Vec<Edit>) {
    let file = chosen[0].file;
    let (text, tree) = (file.text(db), tree(db, file));
    let mut edit =
        |range: TextRange, text: String| edits.push(Edit { span: range.span(file), text });
    for item in &tree[tree.items] {
        let Kind::Event { names, attributes } = item.kind else { continue };
        let (names, attributes) = (&tree[names], &tree[attributes]);
        let is_chosen = |name: &Ref| chosen.binary_search(&name.name.0.span(file)).is_ok();
        let pair_of = |word: &Name| pairs.iter().find(|pair| pair.contains(&&*word.text(text)));
        let Some(last_kept) = names.iter().rposition(|name| !is_chosen(name)) else {
            let end = attributes.last().map_or(names[names.len() - 1].end, |word| word.0.end);
            let joint = if attributes.is_empty() { ":" } else { "," };
            for word in attributes {
                pair_of(word).into_iter().for_each(|[wanted, _]| edit(word.0, wanted.to_string()));
            }
            let is_new =
                |pair: &&[&str; 2]| attributes.iter().all(|word| pair_of(word) != Some(*pair));
            let added: Vec<_> = pairs.iter().filter(is_new).map(|[wanted, _]| *wanted).collect();
            if !added.is_empty() {
                edit(TextRange::new(end, end), format!("{joint} {}", added.join(", ")));
            }
            continue;
        };
        // Only some names move, each taking one comma with it.
        let mut moved = Vec::new();
        for (at, name) in names.iter().enumerate().filter(|(_, name)| is_chosen(name)) {
            moved.push(name.range().of(text));
            let range = if at < last_kept {
                TextRange::new(name.range().start, names[at + 1].range().start)
            } else {
                TextRange::new(names[at - 1].end, name.end)
            };
            edit(range, String::new());
        }
        if !moved.is_empty() {
            let kept = attributes
                .iter()
                .filter(|word| pair_of(word).is_none())
                .map(|word| word.0.of(text));
            let words =
                kept.chain(pairs.iter().map(|[wanted, _]| *wanted)).collect::<Vec<_>>().join(", ");
            let at = end_of_line(text, item.range.end as usize) as u32;
            edit(
                TextRange::new(at, at),
                format!("{}event {}: {words};", line_end(text), moved.join(", ")),
            );
        }
    }
}

/// Past a `//` comment that follows `at`, so that it stays with its line; otherwise `at`.
fn end_of_line(text: &str, at: usize) -> usize {
    let rest = text[at..].split(['\n', '\r']).next().unwrap_or_default();
    if rest.trim_start().starts_with("//") { at + rest.len() } else { at }
}
