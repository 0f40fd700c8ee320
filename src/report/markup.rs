//! HTML in which all that is not a template of ours is escaped.

use std::fmt;

use crate::diagnostics::printable;

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Html(String);

/// Like `format!`, but escapes each argument that is not [`Html`]. Attributes need quotes.
macro_rules! html {
    ($template:literal $(, $argument:expr)* $(,)?) => {
        // Through `concat!`, a template cannot capture a variable, which would go unescaped.
        $crate::report::markup::Html::trusted(format!(
            concat!($template) $(, $crate::report::markup::Content::to_html(&$argument))*
        ))
    };
}
pub(super) use html;

pub trait Content {
    fn to_html(&self) -> Html;
}

impl Html {
    pub fn trusted(markup: String) -> Self {
        Self(markup)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn joined(parts: impl IntoIterator<Item = Self>, separator: &'static str) -> Self {
        Self(parts.into_iter().map(|part| part.0).collect::<Vec<_>>().join(separator))
    }

    /// Ends a sentence, unless it ends in a condition that has lines of its own.
    pub fn with_full_stop(self) -> Self {
        if self.0.ends_with('.') || self.0.ends_with("</span></code>") {
            self
        } else {
            Self(self.0 + ".")
        }
    }

    /// Nothing if it is empty itself.
    pub fn within(self, wrap: impl FnOnce(Self) -> Self) -> Self {
        if self.is_empty() { self } else { wrap(self) }
    }
}

impl fmt::Display for Html {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(&self.0)
    }
}

impl FromIterator<Html> for Html {
    fn from_iter<I: IntoIterator<Item = Html>>(parts: I) -> Self {
        Self::joined(parts, "")
    }
}

impl Content for Html {
    fn to_html(&self) -> Html {
        self.clone()
    }
}

impl Content for str {
    /// Spells out the characters that would hide or reorder the text around them.
    fn to_html(&self) -> Html {
        let mut markup = String::with_capacity(self.len());
        for piece in self.split_inclusive(['\t', '\n']) {
            let text = piece.trim_end_matches(['\t', '\n']);
            html_escape::encode_double_quoted_attribute_to_string(printable(text), &mut markup);
            markup += &piece[text.len()..];
        }
        Html(markup)
    }
}

impl Content for String {
    fn to_html(&self) -> Html {
        self.as_str().to_html()
    }
}

impl Content for usize {
    fn to_html(&self) -> Html {
        Html(self.to_string())
    }
}

impl Content for u32 {
    fn to_html(&self) -> Html {
        Html(self.to_string())
    }
}

impl<T: Content> Content for Option<T> {
    fn to_html(&self) -> Html {
        self.as_ref().map(T::to_html).unwrap_or_default()
    }
}

impl<T: Content + ?Sized> Content for &T {
    fn to_html(&self) -> Html {
        T::to_html(self)
    }
}

pub fn code(text: &str) -> Html {
    html!("<code>{}</code>", text)
}

/// A message, in which backticks enclose names and expressions.
pub fn prose(text: &str) -> Html {
    let piece =
        |(at, piece): (usize, &str)| if at % 2 == 0 { piece.to_html() } else { code(piece) };
    text.split('`').enumerate().map(piece).collect()
}

pub fn commas(parts: impl IntoIterator<Item = Html>) -> Html {
    Html::joined(parts, ", ")
}

/// A list that is only counted from its item `most` on.
pub fn abridged(mut parts: impl ExactSizeIterator<Item = Html>, most: usize) -> Html {
    let shown = commas(parts.by_ref().take(most));
    match parts.len() {
        0 => shown,
        more => html!("{} and {} more", shown, more),
    }
}

pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Nothing if there are no rows.
pub fn table(class: &'static str, headings: &[&str], rows: Html) -> Html {
    let headings: Html = headings.iter().map(|it| html!("<th scope=\"col\">{}</th>", it)).collect();
    rows.within(|rows| {
        html!(
            "<table class=\"{}\"><thead><tr>{}</tr></thead><tbody>\n{}</tbody></table>\n",
            class,
            headings,
            rows
        )
    })
}
