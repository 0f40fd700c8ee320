//! Pieces of hover text. What comes from a model stays text in them.

use crate::automata::Size;
use crate::diagnostics::printable;

const LONGEST_LIST: usize = 24;
const LONGEST_LINE: usize = 160;
const MOST_LINES: usize = 8;
/// Instances and parts that are described one by one.
const MOST_DESCRIBED: usize = 6;

/// More backticks than any run of them in `text`, and at least `least`.
fn fence(text: &str, least: usize) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    "`".repeat(least.max(longest + 1))
}

pub fn code(text: &str) -> String {
    let (fence, pad) = (fence(text, 1), if text.contains('`') { " " } else { "" });
    format!("{fence}{pad}{}{pad}{fence}", printable(text))
}

/// Source text as a block, cut short if it is long.
pub fn block(source: &str) -> String {
    let mut lines = source.split(['\r', '\n']).filter(|line| !line.trim().is_empty());
    let shorten = |line: &str| match line.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{}…\n", printable(&line[..end])),
        None => format!("{}\n", printable(line)),
    };
    let mut text: String = lines.by_ref().take(MOST_LINES).map(shorten).collect();
    text.extend(lines.next().map(|_| "…\n"));
    format!("{0}hsc\n{text}{0}", fence(&text, 3))
}

/// A doc comment keeps its emphasis and code, but makes no tags, links or images.
pub fn prose(doc: &str) -> String {
    let mut text = String::new();
    let mut characters = doc.chars().peekable();
    while let Some(character) = characters.next() {
        let next = characters.peek().copied().unwrap_or(' ');
        match character {
            '<' if next.is_ascii_alphabetic() || "/!?".contains(next) => text.push_str("&lt;"),
            ']' if next == '(' || next == ':' => text.push_str("]\\"),
            _ => text.push(character),
        }
    }
    text.lines().map(printable).collect::<Vec<_>>().join("\n")
}

/// The Markdown that is made here, for an editor that shows none. Code keeps its backticks.
pub fn plain_text(markdown: &str) -> String {
    let (mut lines, mut open_fence) = (Vec::new(), None);
    for line in markdown.lines() {
        match (open_fence, line.strip_suffix("hsc")) {
            (None, Some(fence)) if fence.len() >= 3 && fence.bytes().all(|it| it == b'`') => {
                open_fence = Some(fence)
            }
            (Some(fence), _) if line == fence => open_fence = None,
            (Some(_), _) => lines.push(line.to_owned()),
            (None, _) => {
                let unmarked = |(at, piece): (usize, &str)| match at % 2 {
                    0 => piece.replace("**", "").replace("&lt;", "<").replace("]\\", "]"),
                    _ => piece.to_owned(),
                };
                lines.push(line.split('`').enumerate().map(unmarked).collect::<Vec<_>>().join("`"));
            }
        }
    }
    lines.join("\n")
}

pub fn list<T: AsRef<str>>(names: impl IntoIterator<Item = T>) -> String {
    let mut names = names.into_iter();
    let shown: Vec<_> = names.by_ref().take(LONGEST_LIST).map(|name| code(name.as_ref())).collect();
    match names.count() {
        0 if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

pub fn first_few(mut items: Vec<String>) -> Vec<String> {
    if items.len() > MOST_DESCRIBED {
        let more = items.len() - MOST_DESCRIBED;
        items.splice(MOST_DESCRIBED.., [format!("- and {more} more")]);
    }
    items
}

pub fn count(amount: usize, noun: &str) -> String {
    format!("{amount} {noun}{}", if amount == 1 { "" } else { "s" })
}

pub fn size(size: Size) -> String {
    format!("{}, {}", count(size.states, "state"), count(size.transitions, "transition"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_from_a_model_cannot_leave_its_quotes() {
        assert_eq!(code("a` <b>"), "`` a` <b> ``");
        assert_eq!(block("x\r```\r\n# y"), "````hsc\nx\n```\n# y\n````");
        assert_eq!(prose("*a* < `b[1]` <img> ![x](y)"), "*a* < `b[1]` &lt;img> ![x]\\(y)");
        let marked = format!("{}\n\n**2** `a**b` {}", block("x ** y\n```"), prose("<b> [x](y)"));
        assert_eq!(plain_text(&marked), "x ** y\n```\n\n2 `a**b` <b> [x](y)");
        assert!(list((0..30).map(|n| n.to_string())).ends_with("`23` and 6 more"));
    }
}
