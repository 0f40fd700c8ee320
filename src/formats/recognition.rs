//! Tells a file's format from its content, for a file whose extension does not.

use super::Format;
use crate::diagnostics::FileId;
use crate::syntax;

/// How a file is to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reading {
    Hsc,
    Foreign(Format),
    Unknown,
}

/// Words that begin a line in CIF, and next to never in `.hsc`.
const CIF_WORDS: &str = "location end requirement controllable uncontrollable namespace alg disc";
const HSC_WORDS: &str = "import event plant spec supervisor const override";

/// `text` is called only if the extension does not settle it. Many tools use `.xml`.
pub fn recognise<'a>(extension: Option<&str>, text: impl FnOnce() -> &'a str) -> Reading {
    let named = extension.and_then(Format::from_extension);
    match named {
        Some(Format::Xml | Format::Xmd) => {}
        Some(format) => return Reading::Foreign(format),
        None if extension.is_some_and(|it| it.eq_ignore_ascii_case("hsc")) => return Reading::Hsc,
        None => {}
    }
    let text = text().trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}');
    let lines = || text.lines().map(str::trim);
    let begins_with = |words: &str| {
        let mut firsts =
            lines().filter_map(|line| line.split([' ', '\t', '\u{a0}', ':', ';']).next());
        firsts.any(|word| words.split(' ').any(|it| it == word))
    };
    if let Some(format) = by_first_tag(text) {
        Reading::Foreign(format)
    } else if let Some(format) = named.filter(|_| text.is_empty()) {
        Reading::Foreign(format)
    } else if !text.starts_with('<') && syntax::parse(FileId::default(), text).errors.is_empty() {
        Reading::Hsc
    } else if let Some(format) = by_first_lines(text) {
        Reading::Foreign(format)
    } else if begins_with(CIF_WORDS) && text.contains(';') && text.contains(':') {
        Reading::Foreign(Format::Cif)
    } else if let Some(format) = named {
        Reading::Foreign(format)
    } else if extension.is_none() || begins_with(HSC_WORDS) && text.contains(';') {
        // Its syntax errors are the most useful thing to say.
        Reading::Hsc
    } else {
        Reading::Unknown
    }
}

/// The formats that the first tag or the first lines give away.
pub fn by_opening(text: &str) -> Option<Format> {
    by_first_tag(text.trim_start()).or_else(|| by_first_lines(text.trim_start()))
}

fn by_first_tag(mut text: &str) -> Option<Format> {
    // libFAUDES's comments begin with `%`.
    let skipped = [("<?", "?>"), ("<!--", "-->"), ("<!", ">"), ("%", "\n")];
    while let Some((_, close)) = skipped.iter().find(|(open, _)| text.starts_with(open)) {
        text = text.split_once(close)?.1.trim_start();
    }
    let name =
        text.strip_prefix('<')?.split(|c: char| c.is_whitespace() || "/>".contains(c)).next()?;
    match name.rsplit(':').next()? {
        "Module" => Some(Format::Wmod),
        "Automata" | "SupremicaProject" => Some(Format::Xml),
        "model" | "automaton" => Some(Format::Xmd),
        "Generator" | "System" | "cGenerator" | "aGenerator" => Some(Format::Gen),
        _ => None,
    }
}

fn by_first_lines(text: &str) -> Option<Format> {
    let mut lines = text.lines().map(str::trim).filter(|line| !line.is_empty());
    let is_number = |word: &str| word.parse::<u32>().is_ok();
    let is_fsm_state = |line: &str| {
        let mut words = line.split_whitespace().rev();
        words.next().is_some_and(is_number) && matches!(words.next(), Some("0" | "1"))
    };
    let is_tct_heading =
        |line: &str| line.get(..10).is_some_and(|it| it.eq_ignore_ascii_case("state size"));
    // Other tools' JSON and Lua tables list `"transitions"` too.
    let is_object = text.strip_prefix('{').is_some_and(|rest| rest.trim_start().starts_with('"'));
    let has = |key: &str| text.contains(&format!("\"{key}\""));
    if is_object && has("version") && (has("transitions") || has("guards")) {
        Some(Format::Json)
    } else if lines.clone().any(is_tct_heading) {
        Some(Format::Ads)
    } else {
        (is_number(lines.next()?) && is_fsm_state(lines.next()?)).then_some(Format::Fsm)
    }
}
