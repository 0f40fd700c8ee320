//! Rename across files. It is tried on a copy first, and refused if the model would change.

use std::collections::BTreeSet;

use super::view::{View, short_name};
use super::{Cursor, MOST_ITEMS, Workspace, references};
use crate::automata::Size;
use crate::database::{self, Database};
use crate::diagnostics::{Edit, FileId, Fix, Span, apply_fixes, excerpt};
use crate::model::names::family;
use crate::model::{High, SupervisorDecl};
use crate::syntax::tree::{Name, TextRange};

/// The name at the cursor and its place, or why it cannot be renamed.
pub fn prepare_rename(workspace: &Workspace, cursor: Cursor) -> Result<(Span, String), String> {
    let (view, span, symbol) = target(workspace, cursor)?;
    places(workspace, cursor)?;
    Ok((span, view.symbol(symbol).name.clone()))
}

pub fn rename(workspace: &Workspace, cursor: Cursor, typed: &str) -> Result<Vec<Edit>, String> {
    let (view, _, symbol) = target(workspace, cursor)?;
    let typed = typed.trim();
    let name = Name(TextRange::new(0, typed.len() as u32)).text(typed);
    if name.is_empty() || family(&name) != name {
        return Err("give a name, without indices".into());
    }
    let source = view.symbol(symbol).spell(&name);
    let (places, roots) = places(workspace, cursor)?;
    let edit = |span: Span| {
        // In `` `start[1]` `` only the family's name is replaced, and the backticks stay.
        let is_quoted = span.file.text(view.db)[..span.start as usize].ends_with('`');
        let bare = source.strip_prefix('`').and_then(|rest| rest.strip_suffix('`'));
        Edit { span, text: bare.filter(|_| is_quoted).unwrap_or(&source).into() }
    };
    let fix = Fix { title: String::new(), edits: places.into_iter().map(edit).collect() };

    let (db, mut trial) = (view.db, view.db.afresh());
    for file in BTreeSet::from_iter(fix.edits.iter().map(|edit| edit.span.file)) {
        trial.set_overlay(file.path(db), Some(&apply_fixes(file, file.text(db), &[&fix])));
    }
    for root in roots {
        if Shape::of(db, root) != Shape::of(&trial, root) {
            let (name, model) = (excerpt(&name), file_name(db, root));
            return Err(format!("the name `{name}` is taken, or would change what {model} means"));
        }
    }
    Ok(fix.edits)
}

fn target(workspace: &Workspace, cursor: Cursor) -> Result<(View<'_>, Span, usize), String> {
    let found =
        View::of(workspace, cursor.file).and_then(|view| Some((view, view.name_at(cursor)?)));
    let (view, name) = found.ok_or("there is no declared name here")?;
    Ok((view, name.span, name.symbol))
}

/// Every place to change, and the models that they are in.
fn places(workspace: &Workspace, cursor: Cursor) -> Result<(Vec<Span>, BTreeSet<FileId>), String> {
    let (db, found) = (&workspace.db, references(workspace, cursor));
    let (view, _, symbol) = target(workspace, cursor)?;
    let spans = || found.places.keys().chain([&view.symbol(symbol).span]);
    if let Some(span) = spans().find(|span| !workspace.is_source(span.file)) {
        let file = file_name(db, span.file);
        return Err(format!("it is declared in {file}, which is another tool's file"));
    }
    let is_unreadable =
        |file: &FileId| file.contents(db).is_err() && workspace.on_disk.contains(file);
    if let Some(file) = workspace.sources().find(is_unreadable) {
        return Err(format!("{} cannot be read, and may use it", file_name(db, file)));
    }
    if found.places.len() > MOST_ITEMS {
        return Err(format!("it is used in more than {MOST_ITEMS} places"));
    }
    let mut files = found.roots.iter().flat_map(|&root| &workspace.front(root).files);
    match files
        .find(|&&file| workspace.is_source(file) && !database::tree(db, file).errors.is_empty())
    {
        Some(&file) => {
            Err(format!("a syntax error in {} may hide a use; mend it first", file_name(db, file)))
        }
        None => Ok((found.places.into_keys().collect(), found.roots)),
    }
}

fn file_name(db: &Database, file: FileId) -> String {
    format!("`{}`", short_name(db, file))
}

/// What a rename must leave as it is. Beyond clashes, it shows a name that enters or leaves the
/// reach of a dotted prefix. Lists are sorted, since the model orders things by name.
#[derive(PartialEq)]
struct Shape {
    uses_of_each_symbol: Vec<usize>,
    codes: Vec<&'static str>,
    events: Vec<[bool; 3]>,
    components: Vec<(Size, usize, usize)>,
    assemblies: Vec<usize>,
    supervisors: Vec<[usize; 4]>,
}

impl Shape {
    fn of(db: &Database, file: FileId) -> Self {
        let root = db.root(file, &[]);
        let (symbols, front) = (database::symbols(db, root), database::front(db, root));
        let mut uses_of_each_symbol = vec![0; symbols.names.symbols.len()];
        symbols.occurrences.iter().for_each(|it| uses_of_each_symbol[it.symbol] += 1);
        let supervisor = |it: &SupervisorDecl| {
            let observed = it.observe.as_ref().map_or(0, |clause| clause.events.len());
            let high = if let High::Listed(clause) = &it.high { clause.events.len() } else { 0 };
            [it.specs.len(), it.plants.len(), observed, high]
        };
        let model = &front.model;
        Self {
            uses_of_each_symbol,
            codes: sorted(&front.diagnostics, |it| it.code.name),
            events: sorted(&model.events, |it| [it.controllable, it.observable, it.high]),
            components: sorted(&model.system.components, |it| {
                let marked = it.graph.states().filter(|&state| it.graph.is_marked(state));
                (it.graph.size(), it.events().len(), marked.count())
            }),
            assemblies: sorted(&model.assemblies, |it| it.members.len()),
            supervisors: sorted(&model.supervisors, supervisor),
        }
    }
}

fn sorted<T, K: Ord>(items: &[T], key: impl Fn(&T) -> K) -> Vec<K> {
    let mut keys: Vec<K> = items.iter().map(key).collect();
    keys.sort_unstable();
    keys
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture;

    fn renamed(fixture: &str, name: &str) -> Result<String, String> {
        let (workspace, cursor) = fixture::workspace(fixture);
        let fix = Fix { title: String::new(), edits: rename(&workspace, cursor, name)? };
        Ok(apply_fixes(cursor.file, cursor.file.text(&workspace.db), &[&fix]))
    }

    #[test]
    fn every_use_changes_and_is_quoted_as_it_needs() {
        let model = "event go[1..2]; plant Door { initial shut; state shut { go[1] -> shut; `go[2]` -> shut if false; } }
            spec K { allow go if Door.shut; }";
        for (old, typed, new) in [
            ("shut", "high", model.replace("shut", "high")),
            ("shut", "a.b", model.replace("shut", "`a.b`")),
            ("shut", "false", model.replace("shut", "`false`")),
            ("Door", "`门-1`", model.replace("Door", "`门-1`")),
            ("go", "x y", model.replace("go", "`x y`").replace("``x y`[2]`", "`x y[2]`")),
        ] {
            assert_eq!(renamed(&model.replacen(old, &format!("$0{old}"), 1), typed), Ok(new));
        }
    }

    #[test]
    fn a_rename_that_changes_the_meaning_is_refused() {
        for (model, name) in [
            ("event $0a, b;", "b"),
            ("const N = 2; plant P[$0i in 1..2] { initial s[i]; state s[1..N]; }", "N"),
            ("event M.a, $0M.b; plant P { initial s; state s { M -> s; } }", "b"),
            ("event M.a, $0b; override M: high;", "M.b"),
        ] {
            assert!(
                renamed(model, name).unwrap_err().contains("is taken, or would change"),
                "{model}"
            );
        }
    }

    #[test]
    fn it_says_why_it_cannot_start() {
        for (model, reason) in [
            ("eve$0nt a;", "no declared name"),
            ("event $0a; group G = a a;", "syntax error in `main.hsc`"),
            (
                "import \"m.fsm\"; group G = $0a;\n//- m.fsm\n1\n\ns\t1\t1\na\ts\tc\to\n",
                "`m.fsm`, which is another",
            ),
            (
                "import \"m.cif\"; let L = $0red;\n//- m.cif\nenum C = red, blue; input C c;",
                "`m.cif`, which is another",
            ),
        ] {
            assert!(renamed(model, "x").unwrap_err().contains(reason), "{model}");
        }
    }
}
