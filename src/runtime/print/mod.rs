//! A program as the files of one language.

mod c;
mod printer;
mod structured_text;

use super::names::is_whole;
use super::program::Program;
use c::C;
use structured_text::StructuredText;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    C,
    StructuredText,
}

impl Program {
    /// Each with its name.
    pub fn files(&self, language: Language) -> Vec<(String, String)> {
        let texts = match language {
            Language::C => vec![("h", C::new(self).header()), ("c", C::new(self).source())],
            Language::StructuredText => vec![("st", StructuredText::new(self).file())],
        };
        texts.into_iter().map(|(end, text)| (format!("{}.{end}", self.stem()), text)).collect()
    }

    /// What whoever uses the files of these languages should know.
    pub fn notes(&self, languages: &[Language]) -> Vec<String> {
        let unsteady: Vec<_> =
            self.events.iter().filter(|it| !is_whole(&it.short, &it.name)).collect();
        let names = unsteady.first().map(|first| {
            let ([short, full], name) = (self.constants(first), &first.name);
            let others = match unsteady.len() - 1 {
                0 => String::new(),
                count => format!(", and so can {count} more"),
            };
            format!(
                "the short name `{short}` of `{name}` is cut or numbered, so it can come to mean \
                 another event{others}; use the full names, such as `{full}`"
            )
        });
        let own = languages.iter().filter_map(|language| match language {
            Language::C => C::new(self).avr_note(),
            Language::StructuredText => StructuredText::new(self).outputs_note(),
        });
        names.into_iter().chain(own).collect()
    }
}
