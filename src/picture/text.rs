//! The lines of text in a state or beside an arrow. They are monospaced, so their size is known.

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use crate::automata::Event;
use crate::diagnostics::printable;

pub type Point = [f32; 2];

pub const LINE_HEIGHT: f32 = 16.0;
pub const CHARACTER_WIDTH: f32 = 7.9;
/// Longer lines and lists are cut; the tooltip has them whole.
const LONGEST_LINE: usize = 48;
const MOST_LINES: usize = 12;
/// Guards and assignments are broken into lines of this width.
const WRAPPED_LINE: usize = 26;

#[derive(Clone, Default)]
pub struct Line {
    pub text: String,
    /// The event that it names, or the first that it guards.
    pub event: Option<Event>,
    /// That event's place among the component's guarded edges.
    pub edge: Option<usize>,
    /// Whether it is part of a guard or an assignment.
    pub is_detail: bool,
}

/// Lines of text, centred on a point.
#[derive(Clone)]
pub struct Text {
    pub lines: Vec<Line>,
    pub whole: String,
    pub centre: Point,
}

impl Text {
    pub fn plain(lines: Vec<String>) -> Self {
        Self::new(lines.into_iter().map(|text| Line { text, ..Line::default() }).collect())
    }

    pub fn new(written: Vec<Line>) -> Self {
        let (mut lines, mut whole) = (Vec::new(), String::new());
        for line in written {
            let text = visible(&line.text);
            whole.extend((!whole.is_empty()).then_some(if line.is_detail { " " } else { ", " }));
            whole += text.trim_end_matches(',');
            let pieces = if line.is_detail { wrapped(&text, WRAPPED_LINE) } else { vec![text] };
            lines.extend(pieces.iter().map(|it| Line { text: shortened(it), ..line.clone() }));
        }
        if lines.len() > MOST_LINES {
            let cut = lines.split_off(MOST_LINES - 1);
            let text = match cut.iter().filter(|line| !line.is_detail).count() {
                0 => "…".into(),
                more => format!("and {more} more"),
            };
            lines.push(Line { text, ..Line::default() });
        }
        Self { lines, whole, centre: [0.0; 2] }
    }

    pub fn size(&self) -> Point {
        let columns = self.lines.iter().map(|line| line.text.width()).max().unwrap_or(0);
        [columns as f32 * CHARACTER_WIDTH, self.lines.len() as f32 * LINE_HEIGHT]
    }
}

/// Breaks `text` at spaces, and before a word such as `and` if it can. Later lines are indented.
pub fn wrapped(text: &str, width: usize) -> Vec<String> {
    let words: Vec<_> = text.split(' ').collect();
    let mut lines: Vec<String> = Vec::new();
    for clause in words.chunk_by(|_, next| !["and", "or", "=>", "then", "else"].contains(next)) {
        let whole = clause.join(" ");
        let pieces = if whole.width() + 2 <= width { vec![&*whole] } else { clause.to_vec() };
        for piece in pieces {
            match lines.last_mut() {
                Some(line) if line.width() + 1 + piece.width() <= width => {
                    line.extend([" ", piece])
                }
                Some(_) => lines.push(format!("  {piece}")),
                None => lines.push(piece.to_string()),
            }
        }
    }
    lines
}

fn shortened(line: &str) -> String {
    let mut width = 0;
    let end = line.find(|character: char| {
        width += character.width().unwrap_or(0);
        width > LONGEST_LINE
    });
    end.map_or(line.to_owned(), |end| format!("{}…", &line[..end]))
}

/// Spells out the characters that XML and DOT cannot hold.
pub fn visible(text: &str) -> String {
    printable(text).replace('\u{fffe}', "\\u{fffe}").replace('\u{ffff}', "\\u{ffff}")
}
