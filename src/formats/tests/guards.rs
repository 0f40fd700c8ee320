//! A supervisor of guards gives the same closed loop when it is read back from each format.

use std::collections::HashSet;
use std::sync::Arc;

use fastrand::Rng;

use super::json_controller;
use super::models::{closed_loops, from_each_start, random_model};
use crate::automata::{Automaton, Budget};
use crate::control::testing::{SystemProblem, solve};
use crate::diagnostics::{Diagnostic, FileId, Span};
use crate::formats::testing::{load, model_of, written};
use crate::formats::{Format, GuardExport, Target, read};
use crate::model::{Alias, Content, Model, Role, Unit, lower};
use crate::syntax;
use crate::system::testing::behaviour;
use crate::system::unfold::NoCache;
use crate::system::{Comparison, ComponentId, Expr, Guards, VariableId};

fn synthesise(model: &Model) -> Option<Guards> {
    let (controllable, observable) =
        (model.events_where(|it| it.controllable), model.events_where(|it| it.observable));
    let problem = SystemProblem::whole((*model.system).clone(), controllable, observable);
    solve(&problem, &Budget::default()).unwrap().supervisor
}

fn emitted(target: Target, model: &Model, guards: &Guards) -> Result<String, String> {
    let mut bytes = Vec::new();
    GuardExport::new(target, "Main", model, guards, &Vec::from_iter(model.with_role(Role::Spec)))
        .map_err(|it| it.to_string())?
        .write(&mut bytes)
        .unwrap();
    Ok(String::from_utf8(bytes).unwrap())
}

/// The model in `files[0]` with `import spec Built` of the other.
fn beside(files: [(Target, &str); 2]) -> Result<Model, String> {
    let trees = [0, 1].map(|at| syntax::parse(FileId(at as u32), files[at].1));
    let documents = [0, 1].map(|at| {
        let format = Format::from_extension(files[at].0.extension())?;
        Some(read(
            format,
            FileId(at as u32),
            "m",
            files[at].1,
            crate::formats::Stored::Nothing,
            &mut |_, _| Err(String::new()),
        ))
    });
    let (mut errors, span) = (Vec::new(), Span::default());
    let units = [0, 1].map(|at| {
        let (content, found) = match &documents[at] {
            Some((document, found)) => (Content::Foreign(document), found),
            None => (Content::Source { text: files[at].1, tree: &trees[at] }, &trees[at].errors),
        };
        errors.extend(found.iter().cloned());
        let alias = (at == 1).then(|| Alias {
            role: Role::Spec,
            name: "Built".into(),
            span,
            statement: span,
        });
        Unit { file: FileId(at as u32), content, alias }
    });
    let (model, found) = lower(&units, &[], &NoCache);
    errors
        .into_iter()
        .chain(found)
        .find(Diagnostic::is_error)
        .map_or(Ok(model), |it| Err(it.message))
}

/// What the plants do under `specs`, with no synthesis.
fn under(model: &Model, specs: impl Iterator<Item = ComponentId>) -> Option<HashSet<Automaton>> {
    let all = behaviour(&model.system, &Vec::from_iter(specs), 600)?;
    Some(from_each_start(model, &all, &all.automaton.states().collect()))
}

/// A model that has been through a file, its text, and its supervisor, which does something.
fn random_case(seed: u64, format: Target, hides: bool) -> Option<(Model, String, Guards)> {
    let random = &mut Rng::with_seed(seed);
    let mut model = random_model(random);
    for event in model.events.iter_mut().filter(|it| !it.name.starts_with("start_")) {
        event.observable = !hides || random.u8(..4) > 0;
        event.controllable = random.u8(..5) > 0;
    }
    synthesise(&model)
        .filter(|it| if hides { !it.observers.is_empty() } else { !it.guards.is_empty() })?;
    let text = written(format, &model);
    let model = model_of(format, &text).unwrap();
    let guards = synthesise(&model)?;
    Some((model, text, guards))
}

#[test]
fn guards_read_back_beside_their_model() {
    let (mut compared, mut with_observers) = (0, 0);
    let whole = (0..120).map(|seed| (seed, [Target::Hsc, Target::Cif][seed as usize % 2], false));
    for (seed, format, hides) in whole.chain((0..1200).map(|seed| (seed, Target::Hsc, true))) {
        let Some((model, source, guards)) = random_case(seed, format, hides) else { continue };
        let mut system = (*model.system).clone();
        let added = guards.append_to(&mut system);
        let supervised = Model { system: Arc::new(system), ..model.clone() };
        let Some(expected) = under(&supervised, added.clone()) else { continue };
        for target in [Target::Hsc, Target::Json] {
            let text = emitted(target, &model, &guards).unwrap();
            let back = beside([(format, &source), (target, &text)]);
            let back = back.unwrap_or_else(|error| panic!("{seed}: {error}\n{source}\n{text}"));
            let is_new =
                |&id: &usize| model.sources.iter().all(|it| it.name != back.sources[id].name);
            let found = under(&back, back.system.with_role(Role::Spec).filter(is_new));
            assert!(found.as_ref() == Some(&expected), "{seed}\n{source}\n{text}");
            match target {
                Target::Json => {
                    json_controller::check(&text, &supervised, &Vec::from_iter(added.clone()))
                }
                _ => assert_eq!(syntax::format(&text).as_ref(), Some(&text)),
            }
        }
        compared += 1;
        with_observers += usize::from(!guards.observers.is_empty());
    }
    assert!(compared > 30 && with_observers > 3, "{compared}, {with_observers}");
}

#[test]
fn a_model_with_its_supervisor_has_the_closed_loop() {
    let mut compared = [0; 2];
    for (seed, hides) in (0..150).map(|it| (it, false)).chain((0..400).map(|it| (it, true))) {
        let Some((mut model, _, guards)) = random_case(seed, Target::Hsc, hides) else { continue };
        // A supervisor may have observers because it chooses not to see some events.
        model.events.iter_mut().for_each(|event| event.observable = true);
        let mut system = (*model.system).clone();
        guards.append_to(&mut system);
        let supervised = Model { system: Arc::new(system), ..model.clone() };
        let expected = if hides {
            under(&supervised, supervised.system.with_role(Role::Spec))
        } else {
            closed_loops(&model)
        };
        let Some(expected) = expected else { continue };
        let kinds = [
            (Target::Cif, "supervisor automaton", "requirement automaton"),
            (Target::Wmod, "\"SUPERVISOR\"", "\"SPEC\""),
        ];
        for (at, (target, stored, enforced)) in kinds.into_iter().enumerate() {
            let text = match emitted(target, &model, &guards) {
                Err(reason) if target == Target::Wmod && reason.contains("condition") => continue,
                result => result.unwrap(),
            };
            // In CIF the specs are supervisors too.
            assert!(text.matches(stored).count() > guards.observers.len(), "{text}");
            let back = model_of(target, &text.replace(stored, enforced));
            let back = back.unwrap_or_else(|error| panic!("{seed}: {error}\n{text}"));
            let found = under(&back, back.system.with_role(Role::Spec));
            assert!(found.as_ref() == Some(&expected), "{seed}\n{text}");
            compared[at] += 1;
        }
    }
    assert!(compared.iter().all(|&count| count > 20), "{compared:?}");
}

const LINE: &str = "
    event start, take, mend: controllable; event finish; event wear: unobservable;
    enum Mode = manual, automatic;
    input mode: Mode;
    let Empty = Buffer.parts == 0;
    plant Press { initial idle; marked idle; state idle { start -> busy; } state busy { finish -> idle; } }
    plant Tool { initial sharp; state sharp { finish -> used; }
      state used { wear -> blunt; finish -> used; mend -> sharp; } state blunt { finish -> blunt; mend -> sharp; } }
    plant Buffer { var parts: 0..2 = 0; initial on;
      state on { finish -> on do parts := parts + 1; take -> on if not Empty do parts := parts - 1; } }
    spec Rules { allow start if not Tool.blunt; allow take if mode == automatic; allow mend if Empty; }";

fn line(text: &str) -> (Model, Guards) {
    let model = model_of(Target::Hsc, text).unwrap();
    let guards = synthesise(&model).unwrap();
    (model, guards)
}

#[test]
fn the_files_use_the_models_own_words() {
    let (model, guards) = line(LINE);
    insta::assert_snapshot!("guards_as_hsc", emitted(Target::Hsc, &model, &guards).unwrap());
    insta::assert_snapshot!("guards_as_json", emitted(Target::Json, &model, &guards).unwrap());
    for target in [Target::Cif, Target::Wmod] {
        assert!(emitted(target, &model, &guards).unwrap_err().ends_with("these are not: `wear`"));
    }
    let (model, guards) = line(&LINE.replace(": unobservable", ""));
    insta::assert_snapshot!("guards_as_cif", emitted(Target::Cif, &model, &guards).unwrap());
}

#[test]
fn json_for_another_model_is_refused() {
    let (model, guards) = line(LINE);
    let text = emitted(Target::Json, &model, &guards).unwrap();
    for (old, new, reason) in [
        ("Buffer", "Store", "the model has no automaton `Buffer`"),
        ("0..2", "0..3", "`Buffer` has no variable `parts` of this type"),
        ("manual, automatic", "automatic, manual", "`mode` has no variable `mode` of this type"),
    ] {
        assert_eq!(
            beside([(Target::Hsc, &LINE.replace(old, new)), (Target::Json, &text)]).unwrap_err(),
            reason
        );
    }
}

#[test]
fn damaged_json_gives_an_error_or_a_sound_model() {
    let (model, guards) = line(LINE);
    let (clean, random) = (emitted(Target::Json, &model, &guards).unwrap(), &mut Rng::with_seed(1));
    let pieces: Vec<_> = clean.split_inclusive([',', '[', ']', ':']).collect();
    let mut accepted = 0;
    for _ in 0..1500 {
        let mut damaged = pieces.clone();
        let at = random.usize(..pieces.len());
        damaged[at] = if random.bool() { "" } else { pieces[random.usize(..pieces.len())] };
        let text = damaged.concat();
        let (_, found) = load(Format::Json, &text, &[]);
        assert!(found.iter().all(|it| text.get(it.primary.span.range()).is_some()), "{text}");
        accepted += usize::from(
            found.is_empty() && beside([(Target::Hsc, LINE), (Target::Json, &text)]).is_ok(),
        );
    }
    assert!((1..750).contains(&accepted), "{accepted}");
}

#[test]
fn a_deep_guard_is_written_in_parts() {
    let (model, mut guards) = line(&LINE.replace(": unobservable", ""));
    let component = model.sources.iter().position(|it| it.name == "Buffer").unwrap();
    let id = VariableId { component, index: 0 };
    let parts = Expr::Variable(id, model.system.variable(id).domain.clone());
    let deep = (0..70).fold(parts.clone().equals(Expr::Int(0)), |inner, at| {
        let test = |comparison| parts.clone().compare(comparison, Expr::Int(1 + at % 2));
        Expr::any([test(Comparison::Equal), Expr::all([test(Comparison::Less), inner])])
    });
    assert!(deep.depth() > 128);
    guards.guards.values_mut().take(1).for_each(|guard| *guard = deep.clone());
    for target in [Target::Hsc, Target::Json] {
        let text = emitted(target, &model, &guards).unwrap();
        beside([(Target::Hsc, &LINE.replace(": unobservable", "")), (target, &text)]).unwrap();
        assert!(text.lines().all(|line| line.len() < 600), "{text}");
    }
}
