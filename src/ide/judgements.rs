//! The verdicts on controllers and properties.

use crate::advice::Phrases;
use crate::compiler;
use crate::database::{self, Database};
use crate::diagnostics::catalogue::formats::SET_ASIDE;
use crate::diagnostics::catalogue::verification::{PROPERTY_VIOLATED, UNDECIDED};
use crate::diagnostics::{Diagnostic, FileId, Severity, Span};
use crate::model::{ComponentId, Model, Role};
use crate::outcome::{Judged, Options, Outcome, Verification};

#[derive(Clone)]
pub struct Judgement {
    pub name: String,
    /// Its name, or else where it is.
    pub title: String,
    /// Where to show it.
    pub span: Span,
    /// Each a few words.
    pub verdicts: Vec<String>,
}

/// Does what `hscc verify` does if there is a controller, written or stored in another tool's file.
/// `synthesised` has the verdicts of the properties on the supervisors' closed loop.
pub fn judge(
    db: &Database,
    root: FileId,
    options: Options,
    synthesised: Option<&Verification>,
) -> (Vec<Judgement>, Vec<Diagnostic>) {
    let mut root = db.root(root, &[]);
    if database::front(db, root).diagnostics.iter().any(|it| it.code == SET_ASIDE) {
        root = compiler::root_for_verification(db, root);
    }
    let front = database::front(db, root);
    let has_controller = front.model.with_role(Role::Controller).next().is_some();
    let Outcome { verification, mut diagnostics, .. } =
        if has_controller { compiler::verify(db, root, options) } else { Outcome::default() };
    // What the files say by themselves has been reported, unless it keeps the verifier from running.
    diagnostics.retain(|it| it.is_error() || !front.diagnostics.contains(it));
    for violation in diagnostics.iter_mut().filter(|it| it.code == PROPERTY_VIOLATED) {
        violation.notes.push("this is so when the plant runs with the controller".into());
    }
    let say = Phrases::new(db, &front.model);
    let mut judgements = controllers(&front.model, &say, verification.as_ref());
    judgements.extend(properties(&front.model, &say, verification.as_ref(), synthesised));
    (judgements, diagnostics)
}

/// The editor's budget is small, so passing it is no error of the model.
pub fn soften(diagnostic: &mut Diagnostic) {
    if diagnostic.code == UNDECIDED {
        diagnostic.severity = Severity::Note;
        diagnostic.notes.retain(|note| !note.contains("--limit"));
        diagnostic.notes.push("run `hscc verify`, or raise the editor's `memoryLimit`".into());
    }
}

fn controllers(
    model: &Model,
    say: &Phrases,
    verification: Option<&Verification>,
) -> Vec<Judgement> {
    let Some(it @ Verification { controllers: Judged::Controllers(ids), .. }) = verification else {
        return Vec::new();
    };
    let mut verdicts: Vec<_> = it.on_controllers().into_iter().map(|it| it.brief).collect();
    verdicts.extend((ids.len() > 1).then(|| format!("all {} controllers together", ids.len())));
    ids.iter().map(|&id| of_component(model, say, id, verdicts.clone())).collect()
}

fn of_component(model: &Model, say: &Phrases, id: ComponentId, verdicts: Vec<String>) -> Judgement {
    let source = &model.sources[id];
    Judgement { name: source.name.clone(), title: say.title(id), span: source.span, verdicts }
}

fn properties(
    model: &Model,
    say: &Phrases,
    controlled: Option<&Verification>,
    synthesised: Option<&Verification>,
) -> Vec<Judgement> {
    let Some(first) = controlled.or(synthesised) else {
        let why = "not checked: there is no controller, and no supervisor that is nonblocking";
        let unjudged = |id| of_component(model, say, id, vec![why.into()]);
        return model.with_role(Role::Property).map(unjudged).collect();
    };
    let loops = [(controlled, "the controller"), (synthesised, "the supervisor")];
    let verdicts = |name: &str| {
        let words = loops.iter().filter_map(|&(verification, with)| {
            let (_, found) = verification?.on_properties().find(|(it, _)| it.name == name)?;
            Some(format!("{} with {with}", found.brief))
        });
        words.collect()
    };
    let all = first.properties.iter();
    all.map(|it| Judgement {
        name: it.name.clone(),
        title: it.title(),
        span: it.span,
        verdicts: verdicts(&it.name),
    })
    .collect()
}
