//! What must hold for any bytes at all. The targets in `fuzz/` call these, and so do the tests.

use crate::database::{Database, InMemory, front, render, symbols};
use crate::diagnostics::{apply_fixes, compatible_fixes};
use crate::syntax;

/// A supervisor of guards reads its model, so it gets far only beside one.
const DRILL_AND_CONTROLLER: &str = concat!(
    "import controller Built from \"model.json\";\n",
    include_str!("../examples/drill.hsc")
);

/// Compiles a file of the given type: every place that comes out must be in its text.
pub fn compile(extension: &str, bytes: &[u8]) {
    let name = format!("model.{extension}");
    compile_first(&[(&name, bytes)]);
    if extension == "json" {
        compile_first(&[("drill.hsc", DRILL_AND_CONTROLLER.as_bytes()), (&name, bytes)]);
    }
}

fn compile_first(files: &[(&str, &[u8])]) {
    let db = Database::new(InMemory::from_iter(files.iter().copied()));
    let file = db.file(files[0].0);
    let root = db.root(file, &[]);
    let front = front(&db, root);
    let mut spans: Vec<_> = symbols(&db, root).occurrences.iter().map(|found| found.span).collect();
    for diagnostic in &front.diagnostics {
        assert!(!render(&db, diagnostic, false).contains('\u{1b}'));
        spans.extend(
            diagnostic.secondary.iter().chain([&diagnostic.primary]).map(|label| label.span),
        );
    }
    let unfolded = (!front.has_errors()).then(|| crate::database::unfolded(&db, root, 1_000_000));
    for part in unfolded.iter().flatten().flat_map(|it| &it.parts) {
        assert_eq!(part.state_names(&front.model).len(), part.automaton.state_count());
    }
    for component in &front.model.sources {
        spans.extend(component.states.iter().map(|state| state.span).chain([component.span]));
    }
    for span in spans {
        assert!(span.file.text(&db).get(span.range()).is_some(), "{span:?}");
    }
    let fixes = compatible_fixes(front.diagnostics.iter().flat_map(|found| &found.fixes));
    apply_fixes(file, file.text(&db), &fixes);
}

/// Formatting keeps every token and comment, and a second time changes nothing.
pub fn format(text: &str) {
    fn spellings(text: &str) -> Vec<(syntax::Token, &str)> {
        syntax::tokens(text).map(|found| (found.token, found.range.of(text).trim_end())).collect()
    }
    if let Some(formatted) = syntax::format(text) {
        assert_eq!(spellings(&formatted), spellings(text));
        assert_eq!(syntax::format(&formatted).as_ref(), Some(&formatted));
    }
}

#[cfg(test)]
mod tests {
    /// `tests/seeds/TARGET` holds starting points, and the inputs that once went wrong.
    #[test]
    fn the_seeds_pass() {
        let seeds = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/seeds");
        for folder in seeds.read_dir().unwrap().map(Result::unwrap) {
            for seed in folder.path().read_dir().unwrap() {
                let bytes = std::fs::read(seed.unwrap().path()).unwrap();
                super::compile(folder.file_name().to_str().unwrap(), &bytes);
                super::format(&String::from_utf8_lossy(&bytes));
            }
        }
    }
}
