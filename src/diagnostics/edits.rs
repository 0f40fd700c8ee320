//! Making fixes and applying them.

use super::{Edit, FileId, Fix, Span};

impl Fix {
    /// A fix that replaces one span.
    pub fn edit(title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        Self { title: title.into(), edits: vec![Edit { span, text: text.into() }] }
    }
}

/// Takes the fixes in order, leaving out any that touches what an earlier one changes.
pub fn compatible_fixes<'a>(fixes: impl IntoIterator<Item = &'a Fix>) -> Vec<&'a Fix> {
    let touch = |a: Span, b: Span| a.file == b.file && a.start <= b.end && b.start <= a.end;
    let mut taken: Vec<&Fix> = Vec::new();
    for fix in fixes {
        let mut earlier = taken.iter().flat_map(|fix| &fix.edits);
        if !earlier.any(|old| fix.edits.iter().any(|new| touch(old.span, new.span))) {
            taken.push(fix);
        }
    }
    taken
}

/// The text of `file` after the edits that `fixes`, which must be compatible, make to it.
pub fn apply_fixes(file: FileId, text: &str, fixes: &[&Fix]) -> String {
    let mut edits: Vec<_> =
        fixes.iter().flat_map(|fix| &fix.edits).filter(|edit| edit.span.file == file).collect();
    crate::sorting::by_key(&mut edits, |edit| edit.span);
    let (mut result, mut copied) = (String::new(), 0);
    for edit in edits {
        result.push_str(&text[copied..edit.span.start as usize]);
        result.push_str(&edit.text);
        copied = edit.span.end as usize;
    }
    result + &text[copied..]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_overlapping_fix_waits_for_the_next_round() {
        let fix = |range, text| Fix::edit("", Span::new(FileId(0), range), text);
        let fixes = [fix(4..5, "E"), fix(0..2, "AB"), fix(1..3, "?"), fix(4..5, "E")];
        assert_eq!(apply_fixes(FileId(0), "abcdef", &compatible_fixes(&fixes)), "ABcdEf");
    }
}
