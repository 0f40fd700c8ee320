//! A model's names as identifiers and comments that are legal in both C and Structured Text.

use rustc_hash::FxHashSet;
use sha2::{Digest, Sha256};
use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// C99 tells external names apart by 31 characters, and others by 63.
const LONGEST_PREFIX: usize = 20;
const LONGEST_WORD: usize = 32;
/// Keeps an identifier within the 128 characters that strict PLC tools take.
const LONGEST_FULL_WORD: usize = 88;
const DIGEST_BYTES: usize = 4;
/// In characters. Keeps lines and string literals within what every C compiler takes.
const LONGEST_TEXT: usize = 200;

/// What every global name starts with. No keyword does, since more always follows it. It can be any
/// word, so the code's own identifiers must not end as a global one does: in `_state`, say.
pub fn prefix(model: &str) -> String {
    let word = word(model, LONGEST_PREFIX);
    if word.starts_with(|c: char| c.is_ascii_lowercase()) {
        word
    } else {
        self::word(&format!("model_{word}"), LONGEST_PREFIX)
    }
}

/// `stem`, changed if need be so that no identifier that begins with it begins with `prefix`.
pub fn stem_beside(prefix: &str, stem: &str) -> String {
    if prefix.split('_').next() == Some(stem) { format!("{stem}x") } else { stem.into() }
}

/// A word that depends on this name alone, so that no other name can take it over. Unless the name
/// is its own word, the word ends in a digest of the name.
pub fn full_word(name: &str) -> String {
    let word = word(name, LONGEST_FULL_WORD);
    let is_digest =
        |end: &str| end.len() == 2 * DIGEST_BYTES && end.bytes().all(|it| it.is_ascii_hexdigit());
    if word == name && !word.rsplit('_').next().is_none_or(|end| is_digest(end) || end.is_empty()) {
        return word;
    }
    let digest = Sha256::digest(name);
    let digest: String = digest[..DIGEST_BYTES].iter().map(|it| format!("{it:02x}")).collect();
    format!("{word}_{digest}").trim_start_matches('_').into()
}

/// Whether one of [`short_words`] is neither cut nor numbered.
pub fn is_whole(short_word: &str, name: &str) -> bool {
    short_word == word(name, usize::MAX)
}

/// A distinct word for each name. A name that is its own word keeps it.
pub fn short_words(names: &[&str]) -> Vec<String> {
    let mut words: Vec<_> = names.iter().map(|name| word(name, LONGEST_WORD)).collect();
    let mut order: Vec<_> = (0..names.len()).collect();
    crate::sorting::by_key(&mut order, |&at| words[at] != names[at]);
    let mut taken = FxHashSet::default();
    order.retain(|&at| words[at].is_empty() || !taken.insert(words[at].clone()));
    let mut number = 0;
    for at in order {
        let base = if words[at].is_empty() { "event".to_owned() } else { words[at].clone() };
        loop {
            number += 1;
            words[at] = format!("{base}_x{number}");
            if taken.insert(words[at].clone()) {
                break;
            }
        }
    }
    words
}

/// Lower-case ASCII, with single underscores inside only, as Structured Text demands.
fn word(name: &str, longest: usize) -> String {
    let mut spelt = String::new();
    for character in name.nfkd().filter(|&c| !is_combining_mark(c)).take(LONGEST_TEXT) {
        match character {
            'ß' => spelt.push_str("ss"),
            _ if character.is_ascii_alphanumeric() => spelt.push(character.to_ascii_lowercase()),
            _ if character.is_alphanumeric() => spelt += &format!("u{:04x}", u32::from(character)),
            _ => spelt.push(' '),
        }
    }
    let mut word = spelt.split_whitespace().collect::<Vec<_>>().join("_");
    word.truncate(longest);
    word.trim_end_matches('_').to_owned()
}

/// Text that can neither end a comment nor start anything inside one.
pub fn comment(text: &str) -> String {
    let spell = |c: char| {
        let is_harmless = c.is_alphanumeric() || " _-+=.,:;[]()".contains(c);
        if is_harmless { String::from(c) } else { format!("<U+{:04X}>", u32::from(c)) }
    };
    shortened(text).chars().map(spell).collect()
}

/// A C string literal, in UTF-8. Octal escapes cannot swallow the next character, as hex ones do.
pub fn c_string(text: &str) -> String {
    let spell = |byte: u8| match byte {
        b' '..=b'~' if !b"\"\\?*".contains(&byte) => String::from(char::from(byte)),
        _ => format!("\\{byte:03o}"),
    };
    format!("\"{}\"", shortened(text).bytes().map(spell).collect::<String>())
}

fn shortened(text: &str) -> String {
    let cut = text.char_indices().nth(LONGEST_TEXT);
    cut.map_or(text.to_owned(), |(end, _)| format!("{}...", &text[..end]))
}
