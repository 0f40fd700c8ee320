//! Text that is typed with the habits of CIF or Supremica. Each habit gets one error, which shows how
//! this language writes it, and the parser's complaints about those places are left out.

mod scanner;
mod spelling;
#[cfg(test)]
mod tests;

use super::tree::TextRange;
use crate::diagnostics::catalogue::language::{LOOK_ALIKE, SYNTAX_ERROR};
use crate::diagnostics::{Diagnostic, Edit, FileId, Fix};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Habit {
    Event,
    LocalEvent,
    Block,
    Definition,
    Group,
    Location,
    StateFlags,
    Edge,
    Requirement,
    Invariant,
    TypeFirst,
    Algebraic,
    Monitor,
    /// The other tool's word for one of ours.
    Word(&'static str),
    Increment,
    NextValue,
}

impl Habit {
    fn message(self) -> String {
        match self {
            Self::Event => "an event is declared with `event`, and its attributes follow its name",
            Self::LocalEvent => "events are declared with `event`, outside all automata",
            Self::Block => "an automaton has braces, not `:` and `end`",
            Self::Definition => "automata that are alike are a family with indices, not a `def`",
            Self::Group => "there are no scopes: a name may have dots instead",
            Self::Location => {
                "a location is a `state` with braces; `initial` and `marked` stand outside it"
            }
            Self::StateFlags => {
                "what is initial, marked or forbidden is said outside the state, by name"
            }
            Self::Edge => "an edge reads `event -> target if guard do updates;`",
            Self::Requirement => "a condition on an event is an `allow` statement",
            Self::Invariant => "an invariant is a `never` statement, which says what must not hold",
            Self::TypeFirst => "a declaration has its name before its type",
            Self::Algebraic => "a named expression is a `let`, and needs no type",
            Self::Monitor => {
                "there are no monitors: an automaton blocks each of its events that has no edge"
            }
            Self::Word(word) => return format!("`{word}` has another name here"),
            Self::Increment => "an update gives the whole new value, after `:=`",
            Self::NextValue => "a condition reads the values before the step, never the next ones",
        }
        .into()
    }
}

/// One place that shows a habit.
struct Occurrence {
    habit: Habit,
    range: TextRange,
    /// As this language writes it.
    spelling: String,
    /// Empty if only a person can rewrite it.
    edits: Vec<(TextRange, String)>,
}

pub(super) struct Habits {
    occurrences: Vec<Occurrence>,
    /// Sorted. Each comes with what the parser is to read at its start and at its end.
    masks: Vec<(TextRange, &'static str, &'static str)>,
}

impl Habits {
    pub fn find(text: &str) -> Option<Self> {
        Some(scanner::scan(text)).filter(|found| !found.occurrences.is_empty())
    }

    /// `text` with spaces in the place of the habits, and with its blocks and offsets as they are.
    pub fn masked(&self, text: &str) -> String {
        let (mut masked, mut copied) = (String::with_capacity(text.len()), 0);
        for &(range, opening, closing) in &self.masks {
            masked.push_str(&text[copied..range.start as usize]);
            let room = range.of(text).len().saturating_sub(closing.len());
            let opening = if opening.len() <= room { opening } else { "" };
            masked.extend([opening, &" ".repeat(room - opening.len()), closing]);
            copied = range.end as usize;
        }
        masked + &text[copied..]
    }

    /// One error for each habit, and those of `others` that are about the rest of the text.
    pub fn errors(mut self, file: FileId, mut others: Vec<Diagnostic>) -> Vec<Diagnostic> {
        let is_masked =
            |at: u32| self.masks.iter().any(|(range, ..)| range.start <= at && at < range.end);
        others.retain(|error| !is_masked(error.primary.span.start));
        crate::sorting::by_key(&mut self.occurrences, |it| it.range.start);
        let is_cif = [Habit::Block, Habit::Location]
            .map(|habit| self.occurrences.iter().any(|it| it.habit == habit));
        let mut errors: Vec<Diagnostic> = Vec::new();
        while let Some(habit) = self.occurrences.first().map(|it| it.habit) {
            let own: Vec<_> = self.occurrences.extract_if(.., |it| it.habit == habit).collect();
            let error = Diagnostic::new(SYNTAX_ERROR, own[0].range.span(file), habit.message());
            let advice = format!("write `{}`{}", own[0].spelling, likewise(own.len() - 1));
            let edit = |(range, text): &(TextRange, String)| Edit {
                span: range.span(file),
                text: text.clone(),
            };
            errors.push(match own.iter().any(|it| it.edits.is_empty()) {
                true => error.note(advice),
                false => error.fix(Fix {
                    title: advice,
                    edits: own.iter().flat_map(|it| &it.edits).map(edit).collect(),
                }),
            });
        }
        if is_cif == [true; 2] {
            errors[0].notes.push("this looks like CIF; a file that is all CIF is read as it is, if its name ends in `.cif`".into());
        }
        errors.extend(others);
        errors
    }
}

/// Makes one error of those that are about the same operator of another language.
pub(super) fn merge_operators(text: &str, errors: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let operator = |error: &Diagnostic| {
        let found = text.get(error.primary.span.range())?;
        let is_slip = [LOOK_ALIKE, SYNTAX_ERROR].contains(&error.code)
            && ["&", "&&", "|", "||", "!", "="].contains(&found);
        Some((found, error.only_fix().filter(|_| is_slip)?.title.clone()))
    };
    let (mut merged, mut firsts): (Vec<Diagnostic>, Vec<(_, usize)>) = Default::default();
    for error in errors {
        let key = operator(&error);
        match firsts.iter().find(|(known, _)| Some(known) == key.as_ref()) {
            Some(((_, title), at)) => {
                let fix = &mut merged[*at].fixes[0];
                fix.edits.extend(error.fixes.into_iter().flat_map(|fix| fix.edits));
                fix.title = format!("{title}{}", likewise(fix.edits.len() - 1));
            }
            None => {
                firsts.extend(key.map(|key| (key, merged.len())));
                merged.push(error);
            }
        }
    }
    merged
}

fn likewise(more: usize) -> String {
    match more {
        0 => String::new(),
        1 => ", and likewise in one more place".into(),
        _ => format!(", and likewise in {more} more places"),
    }
}
