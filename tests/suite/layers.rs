//! Modules import in one direction, as `docs/architecture.md` lists them.

use std::fs;
use std::path::{Path, PathBuf};

const ROWS: &[&[&str]] = &[
    &["thresholds"],
    &["automata"],
    &["sorting"],
    &["mdd"],
    &["system"],
    &["control", "verify"],
    &["diagnostics"],
    &["syntax"],
    &["model"],
    &["formats", "runtime"],
    &["picture"],
    &["database"],
    &["outcome"],
    &["advice"],
    &["compiler"],
    &["ide", "report", "simulation"],
    &["emit"],
    &["api", "cli", "lsp", "fuzzing"],
];

fn row(module: &str) -> usize {
    ROWS.iter()
        .position(|row| row.contains(&module))
        .unwrap_or_else(|| panic!("`{module}` has no row"))
}

/// Tests may use any layer, so their files are left out.
fn sources(path: &Path) -> Vec<PathBuf> {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        Vec::new()
    } else if path.is_dir() {
        fs::read_dir(path).unwrap().flat_map(|entry| sources(&entry.unwrap().path())).collect()
    } else {
        Vec::from_iter(path.extension().filter(|it| *it == "rs").map(|_| path.to_owned()))
    }
}

#[test]
fn a_module_imports_only_from_the_rows_above_it() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let mut imports = 0;
    for file in sources(&source) {
        let top = file.strip_prefix(&source).unwrap().iter().next().unwrap().to_str().unwrap();
        let module = top.trim_end_matches(".rs");
        let text = fs::read_to_string(&file).unwrap();
        for rest in text.split("crate::").skip(1) {
            let used = rest.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap();
            let is_allowed =
                used == module || row(used) < row(module) && (module, used) != ("model", "control");
            assert!(is_allowed, "{} imports `{used}`", file.display());
            imports += 1;
        }
    }
    assert!(imports > 100, "{imports}");
}

/// The code of a module, without the tests at the end of its files.
fn code_of(module: &str) -> Vec<(PathBuf, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(module);
    let files = [sources(&folder), sources(&folder.with_extension("rs"))].concat();
    let is_test = |file: &PathBuf| {
        ["tests.rs", "testing.rs"].iter().any(|it| file.to_string_lossy().ends_with(it))
    };
    let code = |file: PathBuf| {
        let text = fs::read_to_string(&file).ok()?.replace('\r', "");
        Some((file, text.split("#[cfg(test)]\nmod tests {").next()?.to_owned()))
    };
    let found: Vec<_> = files.into_iter().filter(|it| !is_test(it)).filter_map(code).collect();
    assert!(!found.is_empty(), "{module}");
    found
}

#[track_caller]
fn assert_none_names(modules: &[&str], names: &[&str]) {
    for (file, code) in modules.iter().flat_map(|module| code_of(module)) {
        names
            .iter()
            .for_each(|name| assert!(!code.contains(name), "{} names `{name}`", file.display()));
    }
}

#[test]
fn the_front_ends_read_the_outcome_and_not_the_solvers() {
    let front_ends = ["api", "cli", "emit", "ide", "lsp", "report", "simulation"];
    assert_none_names(&front_ends, &["crate::control", "crate::verify", ".solution"]);
}

#[test]
fn only_the_options_and_the_outcome_name_an_engine() {
    let others = [
        "advice",
        "compiler/analysis",
        "compiler/diagnosis",
        "compiler/requests",
        "compiler/synthesis",
        "compiler/verification",
        "database",
        "emit",
        "formats",
        "model",
        "picture",
        "report",
        "runtime",
        "simulation",
    ];
    assert_none_names(&others, &["Engine::"]);
    assert_none_names(
        &["control/explicit", "control/symbolic", "control/conflicts"],
        &["Engine::Auto", "== Engine::", "!= Engine::"],
    );
}

#[test]
fn advice_solves_nothing() {
    assert_none_names(&["advice"], &["Questions", "Remembering", "Budget"]);
}

/// A second opinion is worth little if it can inherit a fault of the first.
#[test]
fn the_verifier_shares_only_the_intermediate_form_and_data_structures_with_synthesis() {
    const MODULES: [&str; 5] = ["automata", "mdd", "system", "thresholds", "verify"];
    const ALGORITHMS: [&str; 11] = [
        "Abstraction",
        "Network",
        "Product",
        "Subsets",
        "compose",
        "coreachable",
        "find_marked",
        "fold",
        "minimise",
        "project",
        "unfold",
    ];
    let files = sources(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src/verify"));
    assert!(files.len() > 5);
    for file in files {
        let text = fs::read_to_string(&file).unwrap();
        for path in text.split("crate::").skip(1).filter_map(|rest| rest.split([';', ')']).next()) {
            let mut words = path.split(|c: char| !c.is_alphanumeric() && c != '_');
            assert!(MODULES.contains(&words.next().unwrap()), "{}: {path}", file.display());
            assert!(!words.any(|word| ALGORITHMS.contains(&word)), "{}: {path}", file.display());
        }
    }
}
