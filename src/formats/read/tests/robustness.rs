//! Every reader on files as people save them, and on damaged ones.

use std::collections::BTreeSet;

use unicode_normalization::UnicodeNormalization;

use super::{bare, cif, load, lowered, source, supremica, written};
use crate::formats::{Format, Target};
use crate::model::Content;

fn samples() -> [(Format, String); 10] {
    [
        (Format::Gen, bare::TOKENS.into()),
        (Format::Gen, bare::XML.into()),
        (Format::Fsm, bare::FSM.into()),
        (Format::Ads, bare::ADS.into()),
        (Format::Json, bare::JSON.into()),
        (Format::Wmod, supremica::with_groups()),
        (Format::Wmod, supremica::with_everything()),
        (Format::Xml, supremica::AUTOMATA.into()),
        (Format::Xmd, supremica::XMD.into()),
        (Format::Cif, cif::CELL.into()),
    ]
}

#[test]
fn line_ends_spaces_and_accents_change_nothing() {
    for (format, clean) in samples() {
        let expected = source(&load(format, &clean, &[]).0);
        for text in [
            clean.replace('\n', "\r\n"),
            clean.replace('\n', "\r"),
            clean.replace(' ', "\u{a0}"),
            clean.trim_end().into(),
            clean.nfd().collect(),
            clean.replacen('é', "e\u{301}", 1),
            format!("\u{feff}{clean}"),
            format!("\n\n{clean}\n\n"),
        ] {
            let (document, found) = load(format, &text, &[]);
            assert_eq!((source(&document), found), (expected.clone(), vec![]), "{text}");
        }
    }
}

#[test]
fn a_damaged_file_gives_an_error_or_a_sound_document() {
    let mut random = fastrand::Rng::with_seed(3);
    let with_data = (Format::Cif, include_str!("../../../../tests/seeds/cif/data.cif").into());
    for (format, clean) in samples().into_iter().chain([with_data]) {
        let pieces: Vec<_> = clean.split_inclusive(|c: char| !c.is_ascii_alphanumeric()).collect();
        for _ in 0..700 {
            let mut damaged = pieces.clone();
            for _ in 0..random.usize(1..3) {
                let at = random.usize(..damaged.len());
                match random.u8(..8) {
                    0 => damaged.truncate(at + 1),
                    1..4 => damaged[at] = "",
                    _ => damaged.insert(at, pieces[random.usize(..pieces.len())]),
                }
            }
            let text = damaged.concat();
            let (document, found) = load(format, &text, &[]);
            let spans = found.iter().map(|diagnostic| diagnostic.primary.span);
            let mut spans = spans.chain(document.events.iter().map(|event| event.span));
            assert!(spans.all(|span| text.get(span.range()).is_some()), "{text}");
            let names: BTreeSet<_> = document.events.iter().map(|event| &event.name).collect();
            assert_eq!(names.len(), document.events.len(), "{text}");
            // Writing follows every index, and the parser knows what a name may be.
            let Ok(model) = lowered(Content::Foreign(&document)) else { continue };
            let written = written(Target::Hsc, &model);
            assert_eq!(crate::syntax::parse(Default::default(), &written).errors, [], "{written}");
        }
    }
}
