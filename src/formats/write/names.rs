//! Makes names legal in another tool and keeps them distinct.

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::Part;
use crate::automata::State;
use crate::formats::distinct::Distinct;
use crate::syntax::split_instance;

pub enum StateNames {
    Numbered { prefix: &'static str, first: u32 },
    Named(Vec<String>),
}

impl StateNames {
    pub fn get(&self, state: State) -> String {
        match self {
            Self::Numbered { prefix, first } => format!("{prefix}{}", state + first),
            Self::Named(names) => names[state as usize].clone(),
        }
    }

    /// The part's own names as `spell` writes them, or else `numbered`.
    pub fn of(part: &Part<'_>, numbered: Self, spell: impl Fn(&[&str]) -> Vec<String>) -> Self {
        part.states.as_deref().map_or(numbered, |names| Self::Named(spell(names)))
    }
}

/// Repairs each name. One that needs no repair is kept, whatever the others turn into.
pub fn legal<'a>(
    names: impl Iterator<Item = &'a str>,
    repair: impl Fn(&str) -> String,
) -> Vec<String> {
    let mut taken = Distinct::default();
    let repaired: Vec<_> = names
        .map(|name| {
            let repaired = repair(name);
            (repaired == name && taken.reserve(name), repaired)
        })
        .collect();
    repaired.into_iter().map(|(kept, name)| if kept { name } else { taken.claim(name) }).collect()
}

/// As [`legal`], and clear of the names that are `taken` around them.
pub fn legal_beside<'a>(
    names: impl Iterator<Item = &'a str>,
    repair: impl Fn(&str) -> String,
    is_taken: impl Fn(&str) -> bool,
) -> Vec<String> {
    let mut names = legal(names, repair);
    let mut own = Distinct::from_iter(&names);
    for name in &mut names {
        let wanted = name.clone();
        while is_taken(name) {
            *name = own.claim(wanted.clone());
        }
    }
    names
}

/// Keeps the characters that `allowed` takes, also without their accents. Other letters become
/// their code, so that names in another script still differ; the rest becomes `_`.
pub fn restrict(name: &str, allowed: impl Fn(char) -> bool) -> String {
    let mut repaired = String::new();
    let mut gap = false;
    let mut push = |character: char| {
        let kept = allowed(character);
        if !kept && !character.is_alphanumeric() {
            gap |= !is_combining_mark(character);
            return;
        }
        if std::mem::take(&mut gap) && !repaired.is_empty() {
            repaired.push('_');
        }
        if kept {
            repaired.push(character);
        } else {
            repaired.push_str(&format!("u{:04x}", u32::from(character)));
        }
    };
    for character in name.chars() {
        if allowed(character) { push(character) } else { character.nfd().for_each(&mut push) }
    }
    if repaired.is_empty() { "_".into() } else { repaired }
}

/// For a name that cannot be an instance of a family.
pub fn without_indices(name: &str) -> String {
    split_instance(name)
        .map_or(name.into(), |(family, indices)| format!("{family}_{}", indices.replace(',', "_")))
}

/// An identifier as in C.
pub fn identifier(name: &str) -> String {
    let name = restrict(name, |character| character.is_ascii_alphanumeric() || character == '_');
    if name.starts_with(|first: char| first.is_ascii_digit()) { format!("_{name}") } else { name }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_legal_name_is_never_taken_by_a_repaired_one() {
        let names = ["go[1]", "go_1", "go-1", "tür", "门", "11", "?"];
        let expected = ["go_1_2", "go_1", "go_1_3", "tur", "u95e8", "_11", "_"];
        assert_eq!(legal(names.into_iter(), identifier), expected);
    }
}
