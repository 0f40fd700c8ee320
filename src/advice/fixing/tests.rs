use super::*;
use crate::compiler::analyse;
use crate::database::InMemory;
use crate::outcome::Options;

fn fixed(text: &str, check: impl Fn(&Database) -> Vec<Diagnostic>) -> (String, Fixed) {
    let mut db = Database::new(InMemory::from_iter([("m.hsc", text)]));
    let fixed = fix(&mut db, check);
    (db.file("m.hsc").text(&db).to_owned(), fixed)
}

fn compile(db: &Database) -> Vec<Diagnostic> {
    analyse(db, db.root(db.file("m.hsc"), &[]), Options::default()).diagnostics
}

#[test]
fn of_fixes_in_one_batch_only_those_that_help_are_kept() {
    // Each letter that is a key here is an error, and its fix writes the value.
    let rules = [('a', "A"), ('b', "bb"), ('c', "x"), ('d', "aa")];
    let check = |db: &Database| {
        let file = db.file("m.hsc");
        let error = |(at, letter): (usize, char)| {
            let span = Span::new(file, at..at + 1);
            let code = if letter < 'd' { language::UNKNOWN_NAME } else { language::INCOMPLETE };
            let rule = rules.iter().find(|rule| rule.0 == letter);
            let fix = rule.map(|rule| Fix::edit(letter, span, rule.1));
            (rule.is_some() || letter == 'x').then(|| Diagnostic::new(code, span, letter).fix(fix))
        };
        file.text(db).char_indices().filter_map(error).collect()
    };
    let (text, fixed) = fixed("b d c a b", check);
    assert_eq!(text, "b AA c A b");
    assert_eq!(fixed.undone.iter().map(|it| &*it.title).collect::<String>(), "bcb");
}

#[test]
fn a_guess_that_is_another_error_is_undone() {
    let text = "event start[1..2]; plant P { initial s; state s { strat[3] -> s; } }";
    let (after, fixed) = fixed(text, compile);
    assert_eq!((after.as_str(), fixed.kept.len(), fixed.undone.len()), (text, 0, 1));
}

#[test]
fn a_fix_stays_if_it_only_uncovers_an_error() {
    let text = control::NO_SUPERVISOR.example;
    let (after, fixed) = fixed(&text.replace("initial up;", "initial up"), compile);
    assert_eq!(after, text);
    assert!(fixed.diagnostics.iter().any(|it| it.code == control::NO_SUPERVISOR));
}
