//! Completion: the names and words that fit where the cursor is.

mod context;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::view::View;
use super::{Cursor, Workspace};
use crate::diagnostics::{Severity, Span, catalogue};
use crate::formats::Format;
use crate::model::names::{Symbol, SymbolKind, Type, family};
use crate::syntax::{ATTRIBUTES, quote};
use context::Wanted;

/// Of more candidates than this, only those are given that start with what was typed.
const MOST: usize = 2000;

pub struct Completion {
    /// Source text, which is also its label.
    pub text: String,
    pub replaces: Span,
    pub kind: CompletionKind,
    pub detail: Option<String>,
    /// Markdown.
    pub doc: Option<String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompletionKind {
    Name(SymbolKind),
    Keyword,
    File,
    Folder,
}

pub struct Completions {
    pub items: Vec<Completion>,
    /// Whether more typing could bring up others.
    pub is_partial: bool,
}

/// Something in a folder.
pub struct Entry {
    pub name: String,
    pub is_folder: bool,
}

pub fn complete(
    workspace: &Workspace,
    cursor: Cursor,
    list: impl Fn(&Path) -> Vec<Entry>,
) -> Option<Completions> {
    let view = View::of(workspace, cursor.file).filter(|_| workspace.is_source(cursor.file))?;
    let text = cursor.file.text(view.db);
    let context = context::at(text, text.floor_char_boundary(cursor.offset as usize));
    let mut completer =
        Completer { view, replaces: Span::new(cursor.file, context.typed), items: Vec::new() };
    for wanted in context.wanted {
        completer.add(wanted, &list);
    }
    let mut items = completer.items;
    let is_partial = items.len() > MOST;
    if is_partial {
        let typed = |item: &Completion| view.source(Span { end: cursor.offset, ..item.replaces });
        items.retain(|item| {
            item.text.trim_start_matches('`').starts_with(typed(item).trim_start_matches('`'))
        });
        items.truncate(MOST);
    }
    Some(Completions { items, is_partial })
}

struct Completer<'a> {
    view: View<'a>,
    replaces: Span,
    items: Vec<Completion>,
}

impl Completer<'_> {
    fn add(&mut self, wanted: Wanted, list: impl Fn(&Path) -> Vec<Entry>) {
        use SymbolKind::*;
        match wanted {
            Wanted::Keywords(words) => {
                words.iter().for_each(|word| _ = self.push(word, CompletionKind::Keyword))
            }
            Wanted::Attributes(written) => {
                let open = ATTRIBUTES
                    .iter()
                    .filter(|pair| !written.iter().any(|it| pair.contains(&&**it)));
                open.flatten().for_each(|word| _ = self.push(word, CompletionKind::Keyword));
            }
            Wanted::Events => self.events(),
            Wanted::Automata(role) => self
                .names(|_, it| role.map_or(it.kind.is_automaton(), |role| it.kind == role.into())),
            Wanted::AutomataUnder(typed) => {
                let prefix = typed.trim_end_matches(|c| c != '.');
                self.names(|_, it| {
                    it.parent.is_none()
                        && (it.kind.is_automaton() || matches!(it.kind, Enum | Input | Let))
                        && it.name.starts_with(prefix)
                });
            }
            Wanted::Members(automaton, kinds) => self.members(&automaton, kinds),
            Wanted::Global(kinds) => {
                self.names(|_, it| it.parent.is_none() && kinds.contains(&it.kind))
            }
            Wanted::ValuesOf { owner, name } => self.values_of(owner.as_deref(), &name),
            Wanted::AfterDot(owner, after_dot) => {
                let replaces = Span::new(self.replaces.file, after_dot);
                let whole = std::mem::replace(&mut self.replaces, replaces);
                self.members(&owner, &[State, Variable, Let, Literal]);
                self.replaces = whole;
            }
            Wanted::Integers(variables) => {
                variables
                    .iter()
                    .for_each(|name| _ = self.push(&quote(name), CompletionKind::Name(Index)));
                self.names(|_, it| it.kind == Constant && !variables.contains(&it.name));
            }
            Wanted::Files(folder) => self.files(&folder, list),
            Wanted::DiagnosticCodes => {
                for code in catalogue::all().filter(|code| code.severity != Severity::Error) {
                    self.push(code.name, CompletionKind::Keyword).doc = Some(code.what.into());
                }
            }
        }
    }

    fn push(&mut self, text: &str, kind: CompletionKind) -> &mut Completion {
        self.items.push_mut(Completion {
            text: text.into(),
            replaces: self.replaces,
            kind,
            detail: None,
            doc: None,
        })
    }

    fn names(&mut self, wanted: impl Fn(View, &Symbol) -> bool) {
        let view = self.view;
        for symbol in view.all_symbols().iter().filter(|symbol| wanted(view, symbol)) {
            self.name(symbol);
        }
    }

    fn name(&mut self, symbol: &Symbol) -> &mut Completion {
        let has_type = matches!(
            symbol.kind,
            SymbolKind::Input | SymbolKind::Variable | SymbolKind::Let | SymbolKind::Literal
        );
        let type_name = self.view.type_name(symbol).filter(|_| has_type).map(String::from);
        let doc = self.view.doc(symbol);
        let item = self.push(&symbol.spell(&symbol.name), CompletionKind::Name(symbol.kind));
        item.doc = doc;
        let indices =
            (symbol.arity > 0).then(|| format!("[{}]", vec!["_"; symbol.arity].join(", ")));
        item.detail = indices.into_iter().chain(type_name).reduce(|a, b| format!("{a}: {b}"));
        item
    }

    fn events(&mut self) {
        let view = self.view;
        // A family whose instances differ has no attributes to show.
        let mut attributes = rustc_hash::FxHashMap::default();
        for (id, event) in (0..).zip(&view.model().events) {
            let traits = (event.controllable, event.observable, event.high);
            let shared = attributes.entry(family(&event.name)).or_insert(Some((id, traits)));
            shared.take_if(|(_, first)| *first != traits);
        }
        let is_event = |it: &&Symbol| {
            matches!(it.kind, SymbolKind::Event | SymbolKind::Group | SymbolKind::Input)
        };
        for symbol in view.all_symbols().iter().filter(is_event) {
            let item = self.name(symbol);
            if let Some(&Some((event, _))) = attributes.get(&*symbol.name) {
                let indices = item.detail.take().map_or(String::new(), |indices| indices + " ");
                item.detail = Some(indices + &view.attributes(event));
            }
        }
    }

    fn members(&mut self, owner: &str, kinds: &[SymbolKind]) {
        let view = self.view;
        let owners = view.symbols.names.owners_named(owner);
        self.names(|_, it| {
            kinds.contains(&it.kind) && it.parent.is_some_and(|id| owners.contains(&id))
        });
    }

    /// The literals of an enumeration, given its name or that of something of its type.
    fn values_of(&mut self, owner: Option<&str>, name: &str) {
        let symbols = self.view.symbols;
        let owners = owner.map_or(Vec::new(), |owner| symbols.names.owners_named(owner));
        let named = (0..).zip(&symbols.names.symbols).filter(|(_, it)| it.name == name);
        let in_reach = named.filter(|(_, it)| it.parent.is_none_or(|id| owners.contains(&id)));
        let types = in_reach.filter_map(|(id, it)| match it.kind {
            SymbolKind::Enum => Some((false, Type::Enum(id))),
            _ => Some((it.parent.is_some(), it.value_type?)),
        });
        if let Some((_, Type::Enum(id))) = types.max_by_key(|&(is_own, _)| is_own) {
            self.names(|_, it| it.parent == Some(id));
        }
    }

    fn files(&mut self, folder: &str, list: impl Fn(&Path) -> Vec<Entry>) {
        let importer = self.replaces.file.path(self.view.db);
        let folder = importer.parent().unwrap_or(importer).join(folder);
        let mut entries = list(&folder);
        crate::sorting::by(&mut entries, |a, b| a.name.cmp(&b.name));
        for Entry { name, is_folder } in entries.iter().filter(|it| !it.name.starts_with('.')) {
            let path = folder.join(name);
            let is_source = path.extension().is_some_and(|it| it.eq_ignore_ascii_case("hsc"));
            if *is_folder {
                self.push(name, CompletionKind::Folder);
            } else if path != importer && (is_source || Format::from_path(&path).is_some()) {
                self.push(name, CompletionKind::File);
            }
        }
    }
}
