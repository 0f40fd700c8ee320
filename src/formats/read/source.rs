//! What every reader needs: places in its text, clean names, and diagnostics.

use std::borrow::Cow;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::diagnostics::catalogue::formats::{
    DOUBTFUL_FILE, FILE_TOO_COMPLEX, IRREGULAR_FILE, MALFORMED_FILE, SET_ASIDE,
    UNSUPPORTED_CONSTRUCT,
};
use crate::diagnostics::{Diagnostic, Edit, FileId, Fix, Span};

pub const SMART_QUOTES: [char; 3] = ['“', '”', '„'];

pub type Fallible<T> = Result<T, Box<Diagnostic>>;

/// Finds the file that an `import` at the given place names, or says why it cannot be read.
/// One file always gets the same id.
pub type Loader<'a> = dyn FnMut(Span, &str) -> Result<(FileId, Arc<str>), String> + 'a;

/// What is read of the things that a file stores beside its control problem. The rest is set aside.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Stored {
    Nothing,
    /// Unless they cannot be read, since they must not stop a build.
    #[default]
    Properties,
    /// Supervisors too. These may add events, so the problem is not one for synthesis.
    Everything,
    /// Only the supervisors, if there are any. What they read belongs to the importing model.
    Supervisors,
}

#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub file: FileId,
    pub text: &'a str,
}

impl<'a> Source<'a> {
    /// The place of a slice of the text.
    pub fn span(self, slice: &str) -> Span {
        let start = slice.as_ptr() as usize - self.text.as_ptr() as usize;
        Span::new(self.file, start..start + slice.len())
    }

    /// The character at or before a byte offset.
    pub fn at(self, offset: usize) -> Span {
        let start = self.text.floor_char_boundary(offset);
        let next = self.text[start..].chars().next().filter(|next| !matches!(next, '\r' | '\n'));
        Span::new(self.file, start..start + next.map_or(0, char::len_utf8))
    }

    pub fn end(self) -> Span {
        self.at(self.text.trim_end().len())
    }

    /// The lines that are not blank, trimmed.
    pub fn lines(self) -> impl Iterator<Item = &'a str> {
        self.text.lines().map(str::trim).filter(|line| !line.is_empty())
    }

    /// A line by its number from 1, for libraries that report places that way.
    pub fn line(self, number: usize) -> &'a str {
        let line = self.text.split('\n').nth(number.saturating_sub(1));
        line.unwrap_or(&self.text[self.text.len()..])
    }

    /// The fix for a word processor's quotes, if the line of `span` has any.
    pub fn plain_quotes(self, span: Span) -> Option<Fix> {
        let start = self.text[..span.start as usize].rfind('\n').map_or(0, |at| at + 1);
        let line = self.text[start..].lines().next()?;
        let edit = |quote| Edit { span: self.span(quote), text: "\"".into() };
        let edits: Vec<_> = line.matches(SMART_QUOTES).map(edit).collect();
        (!edits.is_empty()).then(|| Fix { title: "use plain quotes".into(), edits })
    }

    pub fn number(self, word: &str, what: &str) -> Fallible<usize> {
        let number = word.parse::<u32>().map_err(|_| expected(self.span(word), what, word))?;
        Ok(number as usize)
    }
}

/// Turns no-break spaces and their kin into plain ones, and a lone CR into LF, moving no byte.
pub fn plain_spaces(text: &str, keep_strings: bool) -> Cow<'_, str> {
    if text.is_ascii() && !text.contains('\r') {
        return text.into();
    }
    let mut plain = String::with_capacity(text.len());
    let (mut in_string, mut escaped) = (false, false);
    let mut rest = text.chars().peekable();
    while let Some(character) = rest.next() {
        let is_space = character.is_whitespace() || matches!(character, '\u{feff}' | '\u{200b}');
        if character == '\r' && rest.peek() != Some(&'\n') {
            plain.push('\n');
        } else if is_space && !character.is_ascii() && !in_string {
            plain.extend(std::iter::repeat_n(' ', character.len_utf8()));
        } else {
            plain.push(character);
        }
        in_string ^= keep_strings && character == '"' && !escaped;
        in_string &= !matches!(character, '\r' | '\n');
        escaped = character == '\\' && !escaped;
    }
    plain.into()
}

/// Where the `>` of the tag at the start of `text` is.
pub fn tag_end(text: &str) -> Option<usize> {
    let mut quote = None;
    text.bytes().position(|byte| {
        match byte {
            _ if quote == Some(byte) => quote = None,
            b'"' | b'\'' if quote.is_none() => quote = Some(byte),
            _ => {}
        }
        byte == b'>' && quote.is_none()
    })
}

pub fn malformed(span: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(MALFORMED_FILE, span, message))
}

/// An empty `found` is the end of the file.
pub fn expected(span: Span, what: &str, found: &str) -> Box<Diagnostic> {
    let found = match &found[..found.floor_char_boundary(40)] {
        "" => "the end of the file".into(),
        start => format!("`{}`", start.lines().next().unwrap_or_default()),
    };
    malformed(span, format!("expected {what}, found {found}"))
}

/// `construct` is singular: "the variable `x`".
pub fn unsupported(span: Span, construct: impl AsRef<str>) -> Box<Diagnostic> {
    let message = format!("{} is not supported", construct.as_ref());
    Box::new(Diagnostic::new(UNSUPPORTED_CONSTRUCT, span, message))
}

pub fn too_complex(span: Span, message: impl Into<String>) -> Box<Diagnostic> {
    Box::new(Diagnostic::new(FILE_TOO_COMPLEX, span, message))
}

pub fn too_deep(span: Span, limit: usize) -> Box<Diagnostic> {
    too_complex(span, format!("this nests more than {limit} deep"))
}

pub fn overflow(span: Span) -> Box<Diagnostic> {
    too_complex(span, "this arithmetic may not fit in 64 bits")
}

/// The diagnostics that do not stop a reader. Each message is given once, at its first place.
#[derive(Default)]
pub struct Findings {
    list: Vec<Diagnostic>,
    messages: FxHashSet<String>,
    counts: FxHashMap<&'static str, usize>,
}

impl Findings {
    /// For each code, so that a flood of one kind hides no other.
    const MAX: usize = 50;

    pub fn add(&mut self, diagnostic: Diagnostic) {
        let count = self.counts.entry(diagnostic.code.name).or_default();
        if *count < Self::MAX && self.messages.insert(diagnostic.message.clone()) {
            *count += 1;
            self.list.push(diagnostic);
        }
    }

    pub fn doubt(&mut self, span: Span, message: impl Into<String>) {
        self.add(Diagnostic::new(DOUBTFUL_FILE, span, message));
    }

    /// For what the file's own tool refuses, and we can read all the same.
    pub fn irregular(&mut self, span: Span, message: impl Into<String>) {
        let diagnostic = Diagnostic::new(IRREGULAR_FILE, span, message);
        self.add(diagnostic.note("the file's own tool refuses this"));
    }

    pub fn set_aside(&mut self, span: Span, what: impl AsRef<str>) {
        self.add(Diagnostic::new(SET_ASIDE, span, format!("set aside: {}", what.as_ref())));
    }

    pub fn has_errors(&self) -> bool {
        self.list.iter().rev().any(Diagnostic::is_error)
    }

    pub fn into_sorted(mut self) -> Vec<Diagnostic> {
        crate::sorting::by_key(&mut self.list, |diagnostic| diagnostic.primary.span);
        self.list
    }
}
