//! File names for things that a model names.

use rustc_hash::FxHashSet;
use unicode_normalization::UnicodeNormalization;

/// In bytes. Leaves room for a number and an extension on every common file system.
const LONGEST: usize = 100;

/// Hands out file stems that stay in their folder and are legal and distinct on every system.
#[derive(Default)]
pub struct FileNames {
    taken: FxHashSet<String>,
}

impl FileNames {
    /// A stem like `name` that differs from all earlier ones: `Cell[1,2]` becomes `Cell_1_2`.
    pub fn stem(&mut self, name: &str) -> String {
        let base = legal_stem(name);
        let mut stem = base.clone();
        let mut number = 1;
        while !self.taken.insert(folded(&stem)) {
            number += 1;
            stem = format!("{base}-{number}");
        }
        stem
    }
}

fn legal_stem(name: &str) -> String {
    let name: String = name.nfc().collect();
    let is_kept = |c: char| c == '-' || unicode_ident::is_xid_continue(c);
    let words: Vec<_> = name.split(|c| !is_kept(c)).filter(|word| !word.is_empty()).collect();
    let joined = words.join("_");
    // A leading dash would read as an option.
    let stem = joined.trim_start_matches('-');
    let stem = &stem[..stem.floor_char_boundary(LONGEST)];
    match stem {
        "" => "unnamed".to_owned(),
        _ if is_windows_device(&folded(stem)) => format!("{stem}_"),
        _ => stem.to_owned(),
    }
}

/// Equal for any two names that some disk takes for the same.
fn folded(stem: &str) -> String {
    stem.to_lowercase().to_uppercase().nfkd().collect()
}

fn is_windows_device(folded: &str) -> bool {
    matches!(
        folded.as_bytes(),
        b"CON"
            | b"PRN"
            | b"AUX"
            | b"NUL"
            | [b'C', b'O', b'M', b'0'..=b'9']
            | [b'L', b'P', b'T', b'0'..=b'9']
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_legal_and_distinct() {
        let mut names = FileNames::default();
        for (name, stem) in [
            ("Main", "Main"),
            ("MAIN", "MAIN-2"),
            ("main-2", "main-2-2"),
            ("Cell[1,2]", "Cell_1_2"),
            ("../../up", "up"),
            ("C:\\x\0y", "C_x_y"),
            ("..", "unnamed"),
            ("-rf", "rf"),
            ("nul", "nul_"),
            ("Com1", "Com1_"),
            ("aux.txt", "aux_txt"),
            ("Tür", "Tür"),
            ("TU\u{308}R", "TÜR-2"),
        ] {
            assert_eq!(names.stem(name), stem);
        }
        assert_eq!(names.stem(&"機".repeat(200)), "機".repeat(33));
    }
}
