//! What can be folded: blocks, statements of several lines, and comments.

use crate::syntax::Token;
use crate::syntax::tree::{TextRange, Tree};

pub struct Fold {
    pub range: TextRange,
    pub is_comment: bool,
}

/// In order of their start. A block's fold ends before its `}`, which so stays in sight.
pub fn folds(text: &str, tree: &Tree) -> Vec<Fold> {
    let mut comments: Vec<TextRange> = Vec::new();
    for comment in tree.trivia.iter().filter(|it| it.starts_line && it.token != Token::Directive) {
        let is_next_line = |last: &TextRange| {
            let gap = TextRange::new(last.end, comment.range.start).of(text);
            matches!(gap.trim_matches([' ', '\t']), "\n" | "\r\n" | "\r")
        };
        match comments.last_mut() {
            Some(last) if is_next_line(last) => last.end = comment.range.end,
            _ => comments.push(comment.range),
        }
    }
    let statements = tree.statements().iter().map(|statement| {
        let source = statement.range.of(text);
        let shown = source.strip_suffix('}').unwrap_or(source).trim_end();
        let range =
            TextRange::new(statement.range.start, statement.range.start + shown.len() as u32);
        Fold { range, is_comment: false }
    });
    let mut folds: Vec<Fold> = (comments.into_iter().map(|range| Fold { range, is_comment: true }))
        .chain(statements)
        .filter(|fold| fold.range.of(text).contains(['\n', '\r']))
        .collect();
    crate::sorting::by_key(&mut folds, |fold| fold.range);
    folds.truncate(super::MOST_ITEMS);
    folds
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::FileId;

    #[test]
    fn blocks_long_statements_and_runs_of_comments_fold() {
        let text = "// a\n// b\n\n// alone\nevent x,\n  y;\nplant P {\n  state s {\n    x -> s;\n  }\n  state t { }\n}\n";
        let folds = super::folds(text, &crate::syntax::parse(FileId(0), text));
        let found: Vec<_> = folds.iter().map(|it| (it.range.of(text), it.is_comment)).collect();
        let plant = "plant P {\n  state s {\n    x -> s;\n  }\n  state t { }";
        let state = "state s {\n    x -> s;";
        assert_eq!(
            found,
            [("// a\n// b", true), ("event x,\n  y;", false), (plant, false), (state, false)]
        );
    }
}
