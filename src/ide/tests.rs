//! What must hold for every feature, at any place in any text.

use super::*;
use crate::diagnostics::{Fix, Span, apply_fixes};

const MODEL: &str = "import \"lib.hsc\"; const N = 2; /// Doc é.
event go[1..N], `x-é`: controllable, high; event M.slip: unobservable; group All = go, M;
plant Arm[i in 1..N] { initial up; state up { go[i] -> down if Door.shut; } state down { M.slip -> up; } }
enum Mode = slow, fast; input wish: Mode; input Bay.load: 0..N; let Busy = Count.n[1] > Bay.load;
plant Count { var n[k in 1..2]: 0..k = 0; var mode: Mode = any; let Quick = mode == fast; initial s;
  state s { wish[slow] -> s if Quick and not Busy do n[1] := 0, mode := if s then wish else Mode.fast; } }
plant Both = Arm[1] || Arm[2];
spec K { for j in 1..N { allow go[j] if not Arm[j].down; } never Arm[1].down and Door.open; }
#[allow(moc-violated)] supervisor S { spec K; high events(K), push; }
";
const LIBRARY: &str = "//- lib.hsc
event push: controllable; plant Door { initial shut; state shut { push -> open; } state open; }";

#[test]
fn answers_about_a_damaged_file_point_into_its_text() {
    let mut random = fastrand::Rng::with_seed(5);
    let scraps = ["", "{", "}", "[", "]", ";", ".", "`", "\"", "\r", "😀", "/*", " state ", "->"];
    for _ in 0..60 {
        let mut text = MODEL.to_owned();
        for _ in 0..random.usize(..3) {
            let start = text.floor_char_boundary(random.usize(..text.len()));
            let end = text.floor_char_boundary(start + random.usize(..6));
            text.replace_range(start..end, random.choice(scraps).unwrap());
        }
        let (workspace, Cursor { file, .. }) = fixture::checked(&format!("{text}{LIBRARY}"));
        let names: Vec<Span> =
            colours(&workspace, file).unwrap().iter().map(|it| it.span).collect();
        assert!(names.is_sorted_by(|a, b| a.end <= b.start), "{text}");
        let mut spans = names;
        for item in outline(&workspace, file).unwrap() {
            assert!(item.item.contains(item.span), "{text}");
            spans.push(item.item);
        }
        for _ in 0..25 {
            let cursor = Cursor {
                file,
                offset: text.floor_char_boundary(random.usize(..=text.len())) as u32,
            };
            spans.extend(hover(&workspace, cursor).map(|(span, _)| span));
            remedies(&workspace, cursor.span());
            spans.extend(definitions(&workspace, cursor));
            spans.extend(references(&workspace, cursor).places.into_keys());
            spans.extend(
                complete(&workspace, cursor, |_| Vec::new())
                    .unwrap()
                    .items
                    .iter()
                    .map(|it| it.replaces),
            );
            assert!(!matches!(
                diagram(&workspace, cursor, Wish::default()),
                Some(Drawing::Pending)
            ));
        }
        assert!(
            spans.iter().all(|span| span.file.text(&workspace.db).get(span.range()).is_some()),
            "{text}"
        );
    }
}

#[test]
fn any_name_can_be_renamed_and_back() {
    let (workspace, Cursor { file, .. }) = fixture::workspace(&format!("{MODEL}{LIBRARY}"));
    assert!(!workspace.front(file).has_errors(), "{:?}", workspace.front(file).diagnostics);
    let renamed = |workspace: &Workspace, cursor, name: &str| {
        let fix = Fix { title: String::new(), edits: rename(workspace, cursor, name).unwrap() };
        let text = |name| {
            let file = workspace.db.file(name);
            apply_fixes(file, file.text(&workspace.db), &[&fix])
        };
        format!("{}//- lib.hsc\n{}", text("main.hsc"), text("lib.hsc"))
    };
    for name in colours(&workspace, file).unwrap() {
        let cursor = Cursor { file, offset: name.span.start };
        let (_, old) = prepare_rename(&workspace, cursor).unwrap();
        let new = if old.starts_with("M.") { "M.neu" } else { "neu" };
        let (changed, cursor) =
            fixture::workspace(&renamed(&workspace, cursor, new).replacen("neu", "n$0eu", 1));
        assert_eq!(renamed(&changed, cursor, &old), format!("{MODEL}{LIBRARY}"));
    }
}
