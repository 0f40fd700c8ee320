//! The catalogue and the terms as text: for `hscc explain`, and for `docs/diagnostics.md`.

use super::terms::{self, Term};
use super::{Code, Severity, catalogue};

const WIDTH: usize = 80;

fn severity(code: Code) -> &'static str {
    match code.severity {
        Severity::Note => "note",
        Severity::Warning => "warning",
        Severity::Error => "error",
    }
}

/// One line for each code, and then the names of the terms.
pub fn index() -> String {
    let width = catalogue::all().map(|code| code.name.len()).max().unwrap_or_default();
    let line = |code: Code| format!("{:width$}  {:7}  {}\n", code.name, severity(code), code.what);
    let names: Vec<_> = terms::ALL.iter().map(|term| term.name).collect();
    let terms = wrap(&format!("These terms are explained too: {}.", names.join(", ")));
    format!("{}\n{terms}", catalogue::all().map(line).collect::<String>())
}

pub fn definition(term: &Term) -> String {
    format!("{}\n\n{}\n{}", term.name, wrap(term.what), wrap(term.more))
}

pub fn explanation(code: Code) -> String {
    let mut text =
        format!("{}[{}]\n\n{}\n{}", severity(code), code.name, wrap(code.what), wrap(code.why));
    if !code.example.is_empty() {
        text.push_str("\nExample:\n\n");
        text.extend(
            code.example.lines().map(|line| format!("    {line}").trim_end().to_owned() + "\n"),
        );
    }
    if code.severity != Severity::Error {
        text.push_str(&format!(
            "\nTo silence it, put #[allow({})] before the statement.\n",
            code.name
        ));
    }
    text
}

/// Breaks each line of `text` between words.
fn wrap(text: &str) -> String {
    let mut wrapped = String::new();
    for line in text.lines() {
        let mut column = 0;
        for word in line.split(' ') {
            let length = word.chars().count();
            if column > 0 {
                let breaks = column + 1 + length > WIDTH;
                wrapped.push(if breaks { '\n' } else { ' ' });
                column = if breaks { 0 } else { column + 1 };
            }
            wrapped.push_str(word);
            column += length;
        }
        wrapped.push('\n');
    }
    wrapped
}

#[cfg(test)]
mod tests {
    use super::*;

    const INTRODUCTION: &str = "\
# Diagnostics

<!-- Generated from src/diagnostics/catalogue by `UPDATE_DOCS=1 cargo test manual`. -->

Every diagnostic has a stable code, and `hscc explain CODE` prints its entry on this page.
A warning can be [silenced](language.md#silencing-warnings); an error cannot.

| Code | Severity | Meaning |
|---|---|---|
";

    fn page() -> String {
        let row = |code: Code| {
            format!("| [`{0}`](#{0}) | {1} | {2} |\n", code.name, severity(code), code.what)
        };
        let section = |code: Code| {
            let example = format!("\n```hsc\n{}\n```\n", code.example.trim_end());
            let example = if code.example.is_empty() { "" } else { &example };
            format!("\n## {}\n\n{}\n\n{}\n{example}", code.name, code.what, code.why)
        };
        INTRODUCTION.to_owned()
            + &catalogue::all().map(row).chain(catalogue::all().map(section)).collect::<String>()
    }

    #[test]
    fn the_manual_is_current() {
        let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/diagnostics.md");
        if std::env::var_os("UPDATE_DOCS").is_some() {
            std::fs::write(&path, page()).unwrap();
        }
        let written = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
        assert!(written == page(), "run `UPDATE_DOCS=1 cargo test manual`");
    }

    #[test]
    fn codes_are_distinct() {
        let names: std::collections::HashSet<_> = catalogue::all().map(|code| code.name).collect();
        assert_eq!(names.len(), catalogue::all().count());
    }
}
