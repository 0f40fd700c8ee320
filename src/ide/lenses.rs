//! A line above each supervisor, controller and property with its verdicts.

use super::Workspace;
use super::checked::Summary;
use super::view::short_name;
use crate::diagnostics::{FileId, Span, excerpt};

/// Of the supervisors in a family, and of the models that share a file.
const MOST_AT_ONE_PLACE: usize = 3;

pub struct Lens {
    pub span: Span,
    pub title: String,
    /// The model that it is about.
    pub root: FileId,
    pub topic: Topic,
}

/// What a click on a lens shows.
#[derive(Clone)]
pub enum Topic {
    Model,
    Supervisor(String),
    /// A controller or a property.
    Judged(String),
}

pub fn lenses(workspace: &Workspace, file: FileId) -> Vec<Lens> {
    let (roots, mut lenses) = (workspace.roots_of(file), Vec::new());
    for &root in roots.iter().take(MOST_AT_ONE_PLACE) {
        let model = short_name(&workspace.db, root);
        if root != file {
            // Or a file whose importer cannot be checked would look free of faults.
            let state = if workspace.front(root).has_errors() { ", which has errors" } else { "" };
            let (span, title) = (Span::new(file, 0..0), format!("Part of {model}{state}"));
            lenses.push(Lens { span, title, root, topic: Topic::Model });
        }
        let whose = if roots.len() > 1 { format!(" (in {model})") } else { String::new() };
        let verdicts = verdicts(workspace, root, file).into_iter();
        lenses.extend(verdicts.map(|it| Lens { title: it.title + &whose, ..it }));
    }
    lenses
}

fn verdicts(workspace: &Workspace, root: FileId, file: FileId) -> Vec<Lens> {
    let Some(checked) = workspace.checked(root) else { return Vec::new() };
    let supervisors = checked
        .supervisors
        .iter()
        .map(|it| (it.span, &it.title, title(it), Topic::Supervisor(it.name.clone())));
    let judged = checked
        .judgements
        .iter()
        .map(|it| (it.span, &it.title, it.verdicts.join(" · "), Topic::Judged(it.name.clone())));
    let mut here: Vec<_> =
        supervisors.chain(judged).filter(|(span, ..)| span.file == file).collect();
    crate::sorting::by_key(&mut here, |&(span, ..)| span);
    let mut lenses = Vec::new();
    for family in here.chunk_by(|a, b| a.0 == b.0) {
        for (at, (span, name, title, topic)) in
            family.iter().enumerate().take(MOST_AT_ONE_PLACE + 1)
        {
            let title = match file.text(&workspace.db).get(span.range()) {
                _ if at == MOST_AT_ONE_PLACE => format!("and {} more", family.len() - at),
                Some(below) if below == *name => title.clone(),
                _ => format!("{}: {title}", excerpt(name)),
            };
            lenses.push(Lens { span: *span, title, root, topic: topic.clone() });
        }
    }
    lenses
}

fn title(summary: &Summary) -> String {
    let moc = summary.facts.iter().map(|facts| format!("MOC {}", facts.moc));
    let parts = match summary.synthesis() {
        Ok(found) => [found.size()]
            .into_iter()
            .chain(found.guarantees.iter().map(|it| it.brief.clone()))
            .collect(),
        Err(reason) => vec![reason.into()],
    };
    parts.into_iter().chain(moc).collect::<Vec<_>>().join(" · ")
}

#[cfg(test)]
mod tests {
    use crate::ide::fixture;

    const PARTS: &str = "event go: controllable; event done;
        plant P { initial idle; marked idle; state idle { go -> busy; } state busy { done -> idle; } }
        spec Once { initial a; state a { go -> b; } state b; }";
    const GOOD: &str = "2 states, 1 transition · nonblocking · maximally permissive · MOC holds";

    #[track_caller]
    fn check(fixture: &str, expected: &[(&str, &str)]) {
        let (workspace, cursor) = fixture::checked(fixture);
        let (text, lenses) =
            (cursor.file.text(&workspace.db), super::lenses(&workspace, cursor.file));
        let found: Vec<_> = lenses.iter().map(|it| (&text[it.span.range()], &*it.title)).collect();
        assert_eq!(found, expected);
    }

    #[test]
    fn a_declared_supervisor_has_its_lens_on_its_name() {
        check(&format!("{PARTS} supervisor S {{ spec Once; high go; }}"), &[("S", GOOD)]);
        let hopeless = "event e; plant P { initial s; state s { e -> s; } }
            spec K { initial s; alphabet e; state s; } supervisor S { spec K; }";
        check(hopeless, &[("S", "no supervisor exists · MOC holds")]);
    }

    #[test]
    fn the_implied_supervisor_shows_in_the_file_that_implies_it() {
        let (parts, title) =
            (PARTS.replace("controllable", "controllable, high"), format!("Main: {GOOD}"));
        check(&parts, &[("Once", &title)]);
        check(&format!("import \"p.hsc\";\n//- p.hsc\n{parts}"), &[("\"p.hsc\"", &title)]);
        check(&format!("import \"p.hsc\";\n//- p.hsc\n$0{parts}"), &[("", "Part of main.hsc")]);
    }

    #[test]
    fn an_imported_file_says_which_model_each_verdict_is_about() {
        let importers = "import \"p.hsc\";\n//- bad.hsc\nimport \"p.hsc\"; slip\n//- p.hsc\n";
        let title = format!("{GOOD} (in main.hsc)");
        let expected =
            [("", "Part of main.hsc"), ("S", &title), ("", "Part of bad.hsc, which has errors")];
        check(&format!("{importers}$0{PARTS} supervisor S {{ spec Once; high go; }}"), &expected);
    }

    #[test]
    fn controllers_and_properties_have_their_verdicts() {
        let model = format!(
            "{PARTS} supervisor S {{ spec Once; high go; }} property Starts {{ possible go; }}"
        );
        check(&model, &[("S", GOOD), ("Starts", "holds with the supervisor")]);
        let strict = "controllable · observable · safe · nonblocking · NOT maximally permissive";
        check(
            &format!("{model} controller C {{ allow go if false; }}"),
            &[
                ("S", GOOD),
                ("Starts", "VIOLATED with the controller · holds with the supervisor"),
                ("C", strict),
            ],
        );
    }

    #[test]
    fn a_supervisor_that_another_tools_file_stores_is_judged_at_its_import() {
        let (workspace, cursor) = fixture::checked(
            "import \"m.cif\";\n//- m.cif\nuncontrollable u; plant P: location: initial; marked; edge u; end
            supervisor sup: location: initial; marked; edge u when false; end",
        );
        let lens = super::lenses(&workspace, cursor.file).pop().unwrap();
        assert!(lens.title.starts_with("sup: NOT controllable"), "{}", lens.title);
        assert!(
            workspace
                .diagnostics(&[cursor.file])
                .iter()
                .any(|it| it.code.name == "not-controllable")
        );
    }

    #[test]
    fn a_large_family_is_cut_short() {
        let titles = [1, 2, 3].map(|index| format!("S[{index}]: {GOOD}"));
        let expected =
            [("S", &*titles[0]), ("S", &titles[1]), ("S", &titles[2]), ("S", "and 2 more")];
        check(&format!("{PARTS} supervisor S[i in 1..5] {{ spec Once; high go; }}"), &expected);
    }
}
