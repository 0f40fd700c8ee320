//! Definitions, references and highlights.

use std::collections::{BTreeMap, BTreeSet};

use super::view::View;
use super::{Cursor, MOST_ITEMS, Workspace};
use crate::diagnostics::{FileId, Span};

/// Every declaration of the name at the cursor, or the file that an import names.
pub fn definitions(workspace: &Workspace, cursor: Cursor) -> Vec<Span> {
    let Some(view) = View::of(workspace, cursor.file) else { return Vec::new() };
    if let Some(name) = view.name_at(cursor) {
        let declarations = view.occurrences_of(name.symbol).filter(|it| it.is_declaration);
        return declarations.take(MOST_ITEMS).map(|it| it.span).collect();
    }
    let imports = view.front().imports.iter().filter(|import| import.path.contains(cursor.span()));
    let readable = imports.filter(|import| import.file.contents(view.db).is_ok());
    readable.map(|import| Span::new(import.file, 0..0)).take(1).collect()
}

/// The occurrences in the cursor's file, each with whether it is a declaration.
pub fn highlights(workspace: &Workspace, cursor: Cursor) -> Option<Vec<(Span, bool)>> {
    let view = View::of(workspace, cursor.file)?;
    let symbol = view.name_at(cursor)?.symbol;
    let same = view.occurrences_in(cursor.file).iter().filter(|it| it.symbol == symbol);
    Some(same.take(MOST_ITEMS).map(|it| (it.span, it.is_declaration)).collect())
}

#[derive(Default)]
pub struct References {
    /// Each with whether it is a declaration.
    pub places: BTreeMap<Span, bool>,
    pub roots: BTreeSet<FileId>,
}

/// The occurrences in every model that shares one of them, however indirectly.
pub fn references(workspace: &Workspace, cursor: Cursor) -> References {
    let (imports, mut found) = (workspace.imports(), References::default());
    let (mut pending, mut files) = (vec![cursor], BTreeSet::new());
    while let Some(cursor) = pending.pop() {
        for root in
            imports.roots_of(cursor.file).into_iter().filter(|&root| workspace.is_model(root))
        {
            let view = View::new(workspace, root);
            let Some(name) = view.name_at(cursor).filter(|_| found.roots.insert(root)) else {
                continue;
            };
            for occurrence in view.occurrences_of(name.symbol) {
                let Span { file, start, .. } = occurrence.span;
                found.places.insert(occurrence.span, occurrence.is_declaration);
                pending.extend(files.insert(file).then_some(Cursor { file, offset: start }));
            }
        }
    }
    found
}

#[cfg(test)]
mod tests {
    use super::super::fixture::{place, workspace};

    #[track_caller]
    fn check(fixture: &str, definitions: &[&str], references: &[&str]) {
        let (workspace, cursor) = workspace(fixture);
        let show =
            |spans: Vec<_>| spans.into_iter().map(|it| place(&workspace, it)).collect::<Vec<_>>();
        assert_eq!(show(super::definitions(&workspace, cursor)), definitions);
        assert_eq!(
            show(super::references(&workspace, cursor).places.into_keys().collect()),
            references
        );
    }

    #[test]
    fn a_state_belongs_to_its_automaton_also_in_conditions() {
        let model = "plant A { initial s; state s; }\nplant B { initial s; state s; }\nspec K { never A.s and B.$0s; }";
        check(model, &["main.hsc:2:28"], &["main.hsc:2:19", "main.hsc:2:28", "main.hsc:3:26"]);
    }

    #[test]
    fn an_index_variable_hides_a_constant() {
        let model = "const i = 1;\nplant A[i in 1..i] { initial s[i$0]; state s[1]; }";
        check(model, &["main.hsc:2:9"], &["main.hsc:2:9", "main.hsc:2:32"]);
    }

    #[test]
    fn a_literal_belongs_to_the_type_that_its_place_asks_for() {
        let model = "enum A = on, off;\nenum B = $0on;\ninput b: B; let L = P.v;
plant P { var v: B = on; var a: A = on; initial on; state on {
b[on] -> on if on == L and a == on and on
do v := if on then on else B.on, a := on; } }";
        let uses =
            ["2:10", "4:22", "5:3", "5:16", "6:20", "6:30"].map(|it| format!("main.hsc:{it}"));
        check(model, &["main.hsc:2:10"], &uses.each_ref().map(String::as_str));
    }

    /// The editor and the compiler have one resolver, so each of these models compiles as it is shown.
    #[test]
    fn a_name_leads_to_the_declaration_that_the_compiler_takes() {
        for (model, declared) in [
            ("const n = 3; plant P { var n: 0..$0n = 3; }", "main.hsc:1:7"),
            ("const n = 3; plant P { var n: bool = true; marked if $0n; }", "main.hsc:1:28"),
            (
                "const v = 1; plant M[1] { var v: bool = true; } plant M[2] { marked if $0v == 1; }",
                "main.hsc:1:7",
            ),
            ("const k = 1; enum E = k; input e[1..1]: 0..1; group G = e[1, $0k];", "main.hsc:1:7"),
            (
                "import plant A from \"a.cif\"; spec S { never `A.$0i`; }\n//- a.cif\ninput bool i; plant P: location: initial; end",
                "a.cif:1:12",
            ),
            (
                "import controller C from \"c.hsc\"; property P { never $0O.b; }\n//- c.hsc\nspec G { }\nspec O { initial b; state b; }",
                "c.hsc:2:6",
            ),
        ] {
            let (workspace, cursor) = workspace(model);
            let found =
                super::definitions(&workspace, cursor).into_iter().map(|it| place(&workspace, it));
            assert_eq!(Vec::from_iter(found), [declared], "{model}");
            let front = workspace.front(cursor.file);
            assert!(!front.has_errors(), "{model}: {:?}", front.diagnostics);
        }
    }

    #[test]
    fn references_reach_other_importers_but_not_namesakes() {
        let files = "import \"lib.hsc\"; group G = g$0o;\n//- lib.hsc\nevent go;\n\
            //- other.hsc\nimport \"lib.hsc\"; group H = go;\n//- alone.hsc\nevent go;";
        check(files, &["lib.hsc:1:7"], &["main.hsc:1:29", "lib.hsc:1:7", "other.hsc:1:29"]);
    }

    #[test]
    fn an_import_leads_to_its_file() {
        check("import \"l$0ib.hsc\";\n//- lib.hsc\n", &["lib.hsc:1:1"], &[]);
        check("import \"m$0issing.hsc\";", &[], &[]);
    }
}
