use fastrand::Rng;

use super::tree::Kind;
use super::*;
use crate::diagnostics::{FileId, apply_fixes, compatible_fixes};

const SAMPLE: &str = include_str!("every_construct.hsc");

fn errors(text: &str) -> Vec<String> {
    parse(FileId(0), text).errors.into_iter().map(|error| error.message).collect()
}

fn fixed(text: &str) -> String {
    let errors = parse(FileId(0), text).errors;
    apply_fixes(FileId(0), text, &compatible_fixes(errors.iter().flat_map(|e| e.fixes.first())))
}

fn spellings(text: &str) -> Vec<&str> {
    tokens(text).map(|lexeme| lexeme.range.of(text).trim_end()).collect()
}

#[test]
fn no_word_is_reserved() {
    let words = "import const event override group plant spec supervisor initial marked alphabet \
                 state allow never for observe high low events from in if and or not true";
    for w in words.split(' ') {
        let text = format!(
            "event {w}, x;\nevent x, {w}[{w} in 1..2]: high;\ngroup {w} = {w};\nconst {w} = {w};\n\
             import plant {w} from \"m.gen\";\nplant {w} = {w} || {w};\n\
             plant {w} {{\n initial {w};\n marked {w};\n marked {w}, {w};\n state {w};\n\
             state {w} {{\n {w} -> {w};\n {w}, {w} ->\n {w} if {w}.{w} and not {w}[1].{w};\n\
             {w}[1] -> {w}[{w}];\n for {w} in {w}..{w} {{ {w} -> {w}; }} }}\n\
             allow {w} if {w} > 1;\n never {w}.{w};\n never if -1 < x[1].{w} then x else x;\n}}\n\
             supervisor {w} {{\n spec {w};\n high {w};\n observe events({w}), {w};\n}}"
        );
        assert_eq!(errors(&text), [""; 0], "{w}");
    }
}

#[test]
fn a_lost_token_gives_few_errors_and_hides_no_later_one() {
    for lost in tokens(SAMPLE) {
        let (start, end) = (lost.range.start as usize, lost.range.end as usize);
        let text = format!("{} {}\nconst LAST = ;\n", &SAMPLE[..start], &SAMPLE[end..]);
        let found = errors(&text);
        assert!(found.len() <= 3, "{found:?} in\n{text}");
        assert!(found.last().unwrap().ends_with("found `;`"), "{found:?} in\n{text}");
    }
}

#[test]
fn a_half_typed_file_keeps_its_earlier_declarations() {
    let whole = parse(FileId(0), SAMPLE);
    for end in (0..SAMPLE.len()).filter(|&end| SAMPLE.is_char_boundary(end)) {
        let tree = parse(FileId(0), &SAMPLE[..end]);
        let complete = whole[whole.items].iter().filter(|item| item.range.end as usize <= end);
        let sound = tree[tree.items].iter().filter(|i| !matches!(i.kind, Kind::Broken { .. }));
        assert!(sound.count() >= complete.count(), "{}", &SAMPLE[..end]);
    }
}

#[test]
fn fixes_mend_the_common_slips() {
    for (slip, mended) in [
        ("event a\nevnt b;", "event a;\nevent b;"),
        ("plant P { state s { a → s } };", "plant P { state s { a -> s; } }"),
        ("plant P { state s { a --> s; b => s; } }", "plant P { state s { a -> s; b -> s; } }"),
        ("import “a b.hsc”; import 'c.hsc';", "import \"a b.hsc\"; import \"c.hsc\";"),
        ("spec K { never !A.x&&k ≤ N–1; }", "spec K { never not A.x and k <= N-1; }"),
        ("spec K { never k = 1; never A.x || B.y; }", "spec K { never k == 1; never A.x or B.y; }"),
        ("# Why.\nplant P { state s a -> s; } }", "// Why.\nplant P { state s { a -> s; } }"),
        ("plant P\n  initial s;\n}", "plant P {\n  initial s;\n}"),
        (
            "plant P {\n state s { a -> s;\n state t;\n}",
            "plant P {\n state s { a -> s; }\n state t;\n}",
        ),
        ("supervisor S { spec K;\nplant P {}", "supervisor S { spec K; }\nplant P {}"),
    ] {
        assert_eq!(fixed(slip), mended);
        assert_eq!(errors(mended), [""; 0]);
    }
}

#[test]
fn doc_comments_belong_to_the_next_statement() {
    let text = "/// Old.\nconst A = 1;\n/// One,\n#[allow(x)]\n///two.\nconst B = 1; const C = 1;";
    let tree = parse(FileId(0), text);
    let docs: Vec<_> = tree[tree.items].iter().map(|i| tree.doc(text, i.range.start)).collect();
    assert_eq!(docs, [Some("Old.".into()), Some("One,\ntwo.".into()), None]);
}

#[test]
fn the_formatter_lays_out_and_keeps_line_ends() {
    assert_eq!(format(SAMPLE).unwrap(), SAMPLE);
    let messy =
        "\n\nevent  a ,b:high ;plant P\n{initial s;\n\n\n\tstate s{a->s if k<-1;}state t{\n}\n\n}";
    let tidy = "event a, b: high;\nplant P {\n  initial s;\n\n  state s { a -> s if k < -1; }\n  state t {}\n}\n";
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(format(&messy.replace('\n', end)).unwrap(), tidy.replace('\n', end));
    }
    assert_eq!(format("event a"), None);
    let dots = format("spec K { never a . b.c or a . `b` or a[1] . b; }");
    assert_eq!(dots.unwrap(), "spec K { never a. b.c or a.`b` or a[1].b; }\n");
}

#[test]
fn formatting_keeps_every_token_and_is_idempotent() {
    let gaps = [
        " ",
        " ",
        " ",
        " ",
        "  ",
        "\t",
        "\u{a0}",
        "\n",
        "\n\n\n",
        " /* c */ ",
        " // c\n",
        "   // c \n",
    ];
    let mut rng = Rng::with_seed(4);
    for round in 0..400 {
        let mut text = String::new();
        for spelling in spellings(SAMPLE) {
            let gap =
                if round % 2 == 0 && rng.u8(..8) > 0 { " " } else { rng.choice(gaps).unwrap() };
            text +=
                &format!("{spelling}{}{gap}", if spelling.starts_with("//") { "\n" } else { "" });
        }
        let once = format(&text).unwrap_or_else(|| panic!("{:?} in\n{text}", errors(&text)));
        assert_eq!(spellings(&once), spellings(&text));
        assert_eq!(format(&once).unwrap(), once, "from\n{text}");
    }
}
