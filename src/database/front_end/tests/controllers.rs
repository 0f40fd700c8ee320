//! Controllers and properties.

use super::Project;
use crate::model::Role;
use crate::syntax::format;
use crate::system::Claim;

const LIFT: &str = "event up, down: controllable;
plant Lift {
  initial bottom;
  state bottom { up -> top; }
  state top { down -> bottom; }
}
";

fn with(text: &str) -> Project {
    Project::of(&format!("{LIFT}{text}"))
}

fn roles(project: &Project) -> Vec<(String, Role)> {
    let model = &project.front().model;
    let both = model.sources.iter().zip(&model.system.components);
    both.map(|(source, component)| (source.name.clone(), component.role)).collect()
}

#[test]
fn a_property_has_claims_and_is_formatted_like_a_spec() {
    let text = "controller Mine { allow up if Lift.bottom; }
property Useful {
  possible up, down;
  reachable not Lift.bottom;
  for i in 1..2 { always reachable (Lift.bottom); }
}
";
    let project = with(text).without_errors();
    let claims = &project.front().model.claims;
    assert!(matches!(&claims[0].claim, Claim::Possible(events) if events.len() == 2));
    assert!(matches!(claims[1].claim, Claim::Reachable(_)));
    assert!(matches!(claims[3].claim, Claim::AlwaysReachable(_)));
    let found = roles(&project);
    assert_eq!(found[claims[3].component], ("Useful".into(), Role::Property));
    assert!(found.contains(&("Mine".into(), Role::Controller)));
    assert_eq!(format(&text.replace(' ', "  ")).as_deref(), Some(text));
}

#[test]
fn the_new_words_are_still_names() {
    let text = "event controller, property, possible,
  reachable, always;
plant property {
  initial reachable;
  state reachable {
    controller -> always;
    possible, reachable -> always;
  }
  state always {
    property -> reachable;
    always ->
      reachable;
  }
}
property always { always reachable property.always; possible possible; }";
    assert_eq!(Project::of(text).codes(), [""; 0]);
}

#[test]
fn the_model_cannot_come_to_depend_on_what_is_judged() {
    let mine = "controller Mine { initial a; state a { up -> b; } state b; }\n";
    for (text, code, words) in [
        ("spec K { never Mine.b; }", "wrong-kind", "a spec cannot depend on the controller `Mine`"),
        ("supervisor S { spec Mine; }", "wrong-kind", "`Mine` is a controller"),
        ("spec K { reachable Lift.top; }", "wrong-kind", "only a `property` can ask this"),
        ("property P { var x: bool = any; }", "wrong-kind", "a property must start in one way"),
        ("event stop; controller C { alphabet stop; }", "not-in-plant", "which no plant has"),
    ] {
        let project = with(&format!("{mine}{text}"));
        assert!(
            project.codes() == [code] && project.rendered().contains(words),
            "{}",
            project.rendered()
        );
    }
}

#[test]
fn an_import_makes_a_controller_of_every_automaton_in_its_file() {
    let root = format!(
        "{LIFT}import controller Built from \"out.hsc\";\nimport property P from \"p.fsm\";"
    );
    let out = "spec Seen { initial a; state a { up -> a; } }\nspec Main { allow down if Seen.a; }";
    let files = [("m.hsc", &*root), ("out.hsc", out), ("p.fsm", "1\n\ns\t1\t1\nup\ts\tc\to\n")];
    let found = roles(&Project::new(&files, &[]).without_errors());
    for (name, role) in
        [("Seen", Role::Controller), ("Main", Role::Controller), ("P", Role::Property)]
    {
        assert!(found.contains(&(name.into(), role)), "{found:?}");
    }
}
