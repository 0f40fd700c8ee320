//! Draws a diagnostic with its source lines.

use std::ops::Range;

use codespan_reporting::diagnostic as report;
use codespan_reporting::files::{Error, Files};
use codespan_reporting::term::{self, termcolor::Buffer};

use super::{Diagnostic, FileId, Label, LineIndex, Severity, is_unprintable, printable};

/// Lines longer than this many bytes are cut down to the part that is pointed at.
const WIDEST_LINE: usize = 200;
const LONGEST_MESSAGE: usize = 2000;

/// A file as diagnostics show it.
#[derive(Clone)]
pub struct Source<'a> {
    pub name: String,
    pub text: &'a str,
    pub lines: &'a LineIndex,
}

pub fn render<'a>(
    diagnostic: &Diagnostic,
    source: impl Fn(FileId) -> Source<'a>,
    colour: bool,
) -> String {
    let labels: Vec<&Label> =
        std::iter::once(&diagnostic.primary).chain(&diagnostic.secondary).collect();
    let mut views = Views(Vec::new());
    let mut drawn = Vec::new();
    let mut files = Vec::new();
    for label in &labels {
        if !files.contains(&label.span.file) {
            files.push(label.span.file);
        }
    }
    for file in files {
        let mut own: Vec<usize> =
            (0..labels.len()).filter(|&i| labels[i].span.file == file).collect();
        crate::sorting::by_key(&mut own, |&i| labels[i].span);
        let mut view = View::new(source(file));
        for i in own {
            let style =
                if i == 0 { report::LabelStyle::Primary } else { report::LabelStyle::Secondary };
            let (id, range) = view.show(labels[i], &mut views);
            drawn.push((
                i,
                report::Label::new(style, id, range).with_message(tidy(&labels[i].message)),
            ));
        }
        views.0.push(view);
    }
    crate::sorting::by_key(&mut drawn, |&(i, _)| i);

    let severity = match diagnostic.severity {
        Severity::Note => report::Severity::Note,
        Severity::Warning => report::Severity::Warning,
        Severity::Error => report::Severity::Error,
    };
    let help = diagnostic.fixes.iter().map(|fix| tidy(&format!("help: {}", fix.title)));
    let note = |note: &String| note.lines().map(tidy).collect::<Vec<_>>().join("\n");
    let drawing = report::Diagnostic::new(severity)
        .with_code(diagnostic.code.name)
        .with_message(tidy(&diagnostic.message))
        .with_labels(drawn.into_iter().map(|(_, label)| label).collect())
        .with_notes(diagnostic.notes.iter().map(note).chain(help).collect());
    let mut buffer = if colour { Buffer::ansi() } else { Buffer::no_color() };
    match term::emit_to_write_style(&mut buffer, &term::Config::default(), &views, &drawing) {
        Ok(()) => String::from_utf8_lossy(buffer.as_slice()).into_owned(),
        Err(_) => format!("{}: {}\n", diagnostic.code.name, drawing.message),
    }
}

fn tidy(message: &str) -> String {
    let shown = &message[..message.floor_char_boundary(LONGEST_MESSAGE)];
    format!("{}{}", printable(shown), if shown.len() < message.len() { "…" } else { "" })
}

/// The labelled lines of a file, made safe and short, under their own numbers.
struct View<'a> {
    source: Source<'a>,
    text: String,
    rows: Vec<Row>,
}

struct Row {
    line: usize,
    /// The bytes of the file that it shows.
    window: Range<usize>,
    /// Its bytes in the view, with the line end.
    shown: Range<usize>,
    /// Where the window starts in the view.
    origin: usize,
}

impl<'a> View<'a> {
    fn new(source: Source<'a>) -> Self {
        Self { source, text: String::new(), rows: Vec::new() }
    }

    /// Adds the first line of a label. Labels come in order.
    fn show(&mut self, label: &Label, finished: &mut Views<'a>) -> (usize, Range<usize>) {
        let Source { text, lines, .. } = self.source;
        let start = text.floor_char_boundary(label.span.start as usize);
        let line = lines.line(start as u32);
        let whole = lines.range(text, line);
        let start = start.min(whole.end);
        // Two far places on one long line cannot share a row.
        if self.rows.last().is_some_and(|row| row.line == line && row.window.end < start) {
            finished.0.push(std::mem::replace(self, Self::new(self.source.clone())));
        }
        if self.rows.last().is_none_or(|row| row.line != line) {
            self.add_row(line, whole, start);
        }
        let row = &self.rows[self.rows.len() - 1];
        let end = text.floor_char_boundary(label.span.end as usize).clamp(start, row.window.end);
        let place = |offset: usize| row.origin + masked(&text[row.window.start..offset]).len();
        (finished.0.len(), place(start)..place(end))
    }

    fn add_row(&mut self, line: usize, whole: Range<usize>, focus: usize) {
        let text = self.source.text;
        let lead = if whole.len() > WIDEST_LINE { WIDEST_LINE / 4 } else { WIDEST_LINE };
        let from = text.floor_char_boundary(focus.saturating_sub(lead).max(whole.start));
        let window = from..text.floor_char_boundary(from + WIDEST_LINE).min(whole.end);
        let start = self.text.len();
        self.text.extend((window.start > whole.start).then_some('…'));
        let origin = self.text.len();
        self.text.push_str(&masked(&text[window.clone()]));
        self.text.extend((window.end < whole.end).then_some('…'));
        self.text.push('\n');
        self.rows.push(Row { line, window, shown: start..self.text.len(), origin });
    }

    fn row_at(&self, offset: usize) -> &Row {
        &self.rows[self.rows.partition_point(|row| row.shown.start <= offset) - 1]
    }
}

/// Keeps the number of characters, so that columns stay true.
fn masked(text: &str) -> String {
    text.chars().map(|c| if is_unprintable(c) && c != '\t' { '\u{fffd}' } else { c }).collect()
}

struct Views<'a>(Vec<View<'a>>);

impl<'a> Files<'a> for Views<'_> {
    type FileId = usize;
    type Name = String;
    type Source = &'a str;

    fn name(&self, id: usize) -> Result<String, Error> {
        Ok(tidy(&self.0[id].source.name))
    }

    fn source(&'a self, id: usize) -> Result<&'a str, Error> {
        Ok(&self.0[id].text)
    }

    /// Rows are spaced out where the file has lines between them, which draws a break there.
    fn line_index(&self, id: usize, offset: usize) -> Result<usize, Error> {
        let view = &self.0[id];
        let rows = &view.rows[..view.rows.partition_point(|row| row.shown.start <= offset)];
        Ok(rows.windows(2).map(|pair| if pair[1].line == pair[0].line + 1 { 1 } else { 3 }).sum())
    }

    fn line_number(&self, id: usize, index: usize) -> Result<usize, Error> {
        Ok(self.0[id].row_at(self.line_range(id, index)?.start).line + 1)
    }

    fn column_number(&self, id: usize, _: usize, offset: usize) -> Result<usize, Error> {
        let view = &self.0[id];
        let row = view.row_at(offset);
        let (_, first) = view.source.lines.position(view.source.text, row.window.start as u32);
        Ok(first + view.text[row.origin..offset].chars().count())
    }

    fn line_range(&self, id: usize, index: usize) -> Result<Range<usize>, Error> {
        let is_it = |row: &&Row| self.line_index(id, row.shown.start).is_ok_and(|at| at == index);
        let row = self.0[id].rows.iter().find(is_it);
        row.map(|row| row.shown.clone()).ok_or(Error::LineTooLarge { given: index, max: 0 })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostics::Span;
    use crate::diagnostics::catalogue::language::SYNTAX_ERROR;

    fn draw(text: &str, primary: Range<usize>, secondary: Range<usize>) -> String {
        let lines = LineIndex::new(text);
        let error = Diagnostic::new(SYNTAX_ERROR, Span::new(FileId(0), primary), "bad \u{1b}[2J")
            .also(Span::new(FileId(0), secondary), "other");
        render(&error, |_| Source { name: "m.hsc".into(), text, lines: &lines }, false)
    }

    #[test]
    fn a_huge_line_is_cut_around_each_label() {
        let text = format!("first\n{}", "é ".repeat(100_000));
        let drawn = draw(&text, 150_006..150_008, 9..11);
        assert!(drawn.len() < 1500 && drawn.contains("m.hsc:2:100001"), "{drawn}");
    }

    #[test]
    fn control_characters_do_not_reach_the_terminal() {
        let drawn = draw("a\u{1b}[31m b\n\nc", 7..8, 10..99);
        assert!(!drawn.contains('\u{1b}') && drawn.contains("m.hsc:1:8"), "{drawn}");
        assert!(drawn.contains("3 │ c"), "{drawn}");
    }
}
