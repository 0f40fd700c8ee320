//! The declarations of one file, and a search through those of all.

use std::collections::BTreeSet;

use super::view::View;
use super::{MOST_ITEMS, Workspace};
use crate::database;
use crate::diagnostics::{FileId, Span};
use crate::model::names::{Symbol, SymbolKind, declared};
use crate::syntax::tree::{Kind, List, Ref, Statement, Tree};

const MOST_MATCHES: usize = 500;

pub struct Outlined {
    pub name: String,
    pub kind: SymbolKind,
    /// Its indices and its type, as written.
    pub detail: String,
    pub span: Span,
    pub item: Span,
    pub children: Vec<Outlined>,
}

pub fn outline(workspace: &Workspace, file: FileId) -> Option<Vec<Outlined>> {
    let tree = workspace.is_source(file).then(|| database::tree(&workspace.db, file))?;
    let states = tree.statements().iter().filter(|it| matches!(it.kind, Kind::State { .. }));
    let with_states = states.count() <= MOST_ITEMS;
    Some(declarations(file, file.text(&workspace.db), tree, tree.items, with_states))
}

fn declarations(
    file: FileId,
    text: &str,
    tree: &Tree,
    statements: List<Statement>,
    with_states: bool,
) -> Vec<Outlined> {
    let leaf = |name: Ref, kind| {
        // Editors refuse a blank name.
        (!name.name.text(text).trim().is_empty()).then(|| Outlined {
            name: name.name.text(text).into(),
            kind,
            detail: text[name.name.0.end as usize..name.end as usize].trim().into(),
            span: name.name.0.span(file),
            item: name.range().span(file),
            children: Vec::new(),
        })
    };
    let mut found = Vec::new();
    for statement in &tree[statements] {
        let wanted = |(kind, _): &_| with_states || *kind != SymbolKind::State;
        let Some((kind, names)) = declared(tree, statement.kind).filter(wanted) else { continue };
        for name in names.iter().filter_map(|&it| leaf(it, kind)).take(MOST_ITEMS - found.len()) {
            let item = found.push_mut(name);
            if names.len() == 1 {
                item.item = statement.range.span(file);
            }
            match statement.kind {
                Kind::Input { domain, .. } | Kind::Var { domain, .. } => {
                    let last = tree[domain.to.unwrap_or(domain.from)].range;
                    item.detail += if item.detail.is_empty() { "" } else { ": " };
                    item.detail += tree[domain.from].range.to(last).of(text);
                }
                Kind::Enum { literals, .. } => {
                    let literals = tree[literals].iter().take(MOST_ITEMS);
                    item.children.extend(
                        literals.filter_map(|&it| leaf(Ref::plain(it), SymbolKind::Literal)),
                    );
                }
                kind => item.children = declarations(file, text, tree, kind.body(), with_states),
            }
        }
    }
    found
}

pub struct Match {
    pub name: String,
    pub kind: SymbolKind,
    pub span: Span,
    /// The automaton or enumeration that it is in.
    pub parent: Option<String>,
}

/// The declarations that have the query's letters in order, shortest names first.
pub fn search(workspace: &Workspace, query: &str) -> Vec<Match> {
    let query = crate::syntax::normalise(query).to_lowercase();
    let fits = |name: &str| {
        let mut letters = name.chars().flat_map(char::to_lowercase);
        query.chars().all(|wanted| letters.any(|letter| letter == wanted))
    };
    let imports = workspace.imports();
    let roots: BTreeSet<_> = workspace.sources().flat_map(|it| imports.roots_of(it)).collect();
    let mut found = Vec::new();
    for view in roots.into_iter().map(|root| View::new(workspace, root)) {
        let symbols =
            view.all_symbols().iter().filter(|it| it.kind != SymbolKind::Index && fits(&it.name));
        found.extend(symbols.map(|it| (it, it.parent.map(|parent| &view.symbol(parent).name))));
    }
    crate::sorting::by_key(&mut found, |(symbol, _)| (symbol.name.len(), symbol.span));
    found.dedup_by_key(|(symbol, _)| symbol.span);
    let describe = |(symbol, parent): (&Symbol, Option<&String>)| Match {
        name: symbol.name.clone(),
        kind: symbol.kind,
        span: symbol.span,
        parent: parent.cloned(),
    };
    found.into_iter().take(MOST_MATCHES).map(describe).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ide::fixture;

    #[test]
    fn the_outline_of_a_half_typed_file() {
        let (workspace, cursor) = fixture::workspace(
            "event a[1..2], b; enum E = x;\nplant P { var v[1..2]: E = x; let L = 1;\n state s { a -> \n state t;\nspec K { }",
        );
        fn show(items: &[Outlined]) -> String {
            items
                .iter()
                .map(|it| {
                    format!("{:?} {}{}({}) ", it.kind, it.name, it.detail, show(&it.children))
                })
                .collect()
        }
        let expected = "Event a[1..2]() Event b() Enum E(Literal x() ) \
            Plant P(Variable v[1..2]: E() Let L() State s() State t() ) Spec K() ";
        assert_eq!(show(&outline(&workspace, cursor.file).unwrap()), expected);
    }

    #[test]
    fn a_huge_file_is_outlined_in_part() {
        let many = |word| (0..=MOST_ITEMS).map(|n| format!("{word} n{n};")).collect::<String>();
        let (workspace, cursor) =
            fixture::workspace(&format!("plant P {{ {} }} {}", many("state"), many("event")));
        let items = outline(&workspace, cursor.file).unwrap();
        assert_eq!((items.len(), items[0].children.len()), (MOST_ITEMS, 0));
    }

    #[test]
    fn a_search_finds_a_shared_declaration_once() {
        let files = "import \"lib.hsc\"; const Ärmel = 1;\n//- two.hsc\nimport \"lib.hsc\";\n//- lib.hsc\nplant P { state ärml; state lär; }";
        let found = search(&fixture::workspace(files).0, "ärl");
        let found: Vec<_> = found.iter().map(|it| (&*it.name, it.parent.as_deref())).collect();
        assert_eq!(found, [("ärml", Some("P")), ("Ärmel", None)]);
    }
}
