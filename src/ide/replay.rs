//! Where a model is after a run, as places in its source.

use super::{MOST_ITEMS, Workspace};
use crate::advice::Phrases;
use crate::automata::Event;
use crate::diagnostics::{FileId, Span, excerpt, printable};
use crate::model::{ComponentId, Model, Role, natural_order};
use crate::outcome::stated_specs;
use crate::system::{Slot, Valuation};

pub struct Moment {
    /// The current states and values.
    pub marks: Vec<Mark>,
    /// What forbids the last step, or the start if there is none.
    pub objections: Vec<(String, Span)>,
    /// The automaton that shows the last step best.
    pub component: Option<String>,
}

pub struct Mark {
    pub span: Span,
    pub text: String,
    /// Whether the last step changed it.
    pub has_changed: bool,
}

/// The events of a run that is given by their names or labels.
pub(super) fn events(model: &Model, names: &[String]) -> Result<Vec<Event>, String> {
    let find = |name: &String| {
        let found = model.events.binary_search_by(|it| natural_order(&it.name, name));
        let found = found.ok().or_else(|| model.events.iter().position(|it| it.label() == name));
        found
            .map(|at| at as Event)
            .ok_or_else(|| format!("the model no longer has the event `{}`", excerpt(name)))
    };
    names.iter().map(find).collect()
}

pub fn replay(workspace: &Workspace, root: FileId, run: &[String]) -> Result<Moment, String> {
    let front = workspace.front(root);
    if front.has_errors() {
        return Err("the model has errors".into());
    }
    let (model, say) = (&front.model, Phrases::new(&workspace.db, &front.model));
    let (stepper, mut run) = (say.stepper(), events(model, run)?);
    let (last, mut before) = (run.pop(), stepper.initial());
    for event in run {
        let step = stepper.step(&before, event);
        if step.objections.iter().any(|it| stepper.prevents(it)) {
            return Err(format!("the plant cannot do {} in this run", say.event(event)));
        }
        before.apply(&step.changes);
    }
    let mut now = before.clone();
    let mut objections = last.map_or_else(
        || stepper.objections_to_start(),
        |event| {
            let step = stepper.step(&before, event);
            if !step.objections.iter().any(|it| stepper.prevents(it)) {
                now.apply(&step.changes);
            }
            step.objections
        },
    );
    let stated = stated_specs(model);
    // Controllers are verified against every spec.
    let has_controller = model.with_role(Role::Controller).next().is_some();
    let counts = |id: ComponentId| {
        model.component(id).role != Role::Spec || has_controller || stated.contains(&id)
    };
    objections.retain(|it| counts(it.component));

    let has_states = |&id: &ComponentId| {
        let component = model.component(id);
        counts(id)
            && model.is_written(id)
            && !model.sources[id].is_invented
            && !component.is_stateless
            && !component.graph.is_empty()
    };
    let components = (0..model.sources.len()).filter(has_states);
    let slots = components.clone().flat_map(|id| model.system.slots(id));
    let has_changed = |slot| before.get(slot) != now.get(slot) || !stepper.is_chosen(slot, &before);
    let mark = |slot: Slot| {
        let (source, name, value) =
            (&model.sources[slot.component()], model.slot_name(slot), now.get(slot));
        let (span, text) = match slot {
            Slot::State(_) if source.is_input || source.has_nameless_state => return None,
            Slot::State(_) => {
                let state = &source.states[value as usize];
                (state.span, format!("{name} is in {}", state.name))
            }
            Slot::Variable(id) => {
                let value = model.system.variable(id).domain.spell(value);
                (source.variables[id.index].span, format!("{name} = {value}"))
            }
        };
        Some(Mark { span, text: printable(&text).into(), has_changed: has_changed(slot) })
    };
    let chosen: Vec<_> = slots.filter(|&slot| stepper.is_chosen(slot, &now)).collect();
    let moved = chosen.iter().copied().filter(|&slot| has_changed(slot)).map(Slot::component);
    let users = last.into_iter().flat_map(|event| stepper.users(event)).copied();
    let candidates =
        objections.iter().map(|it| it.component).chain(moved).chain(users).chain(components);
    let component = candidates.filter(has_states).find(|&id| !model.sources[id].is_input);
    let blames = objections.iter().map(|it| say.blame(it, &before, last));
    Ok(Moment {
        marks: chosen.into_iter().filter_map(mark).take(MOST_ITEMS).collect(),
        objections: blames.map(|it| (printable(&it.sentence).into(), it.span)).collect(),
        component: component.map(|id| model.sources[id].name.clone()),
    })
}

#[cfg(test)]
mod tests {
    use crate::ide::fixture;

    #[test]
    fn a_run_leads_to_states_and_values_and_shows_what_it_breaks() {
        let (workspace, cursor) = fixture::workspace(
            "event open, fill; plant Door { initial shut; state shut { open -> ajar; } state ajar; }
            plant Tank { var level: 0..2 = 0; initial s; state s { fill -> s do level := level + 1; } }
            spec Safe { never Tank.level == 1 and Door.ajar; }",
        );
        let after = |run: &str| {
            super::replay(
                &workspace,
                cursor.file,
                &Vec::from_iter(run.split_whitespace().map(String::from)),
            )
        };
        let moment = after("open fill").unwrap();
        let marks: Vec<_> = moment.marks.iter().map(|it| (&*it.text, it.has_changed)).collect();
        assert_eq!(
            marks,
            [("Door is in ajar", false), ("Tank is in s", false), ("Tank.level = 1", true)]
        );
        assert_eq!(moment.component.as_deref(), Some("Tank"));
        assert!(moment.objections[0].0.starts_with("`Safe` forbids `fill` by `never Tank.level"));
        assert_eq!(after("").unwrap().marks[0].text, "Door is in shut");
        assert_eq!(
            after("open open fill").err().unwrap(),
            "the plant cannot do `open` in this run"
        );
        assert_eq!(after("shut").err().unwrap(), "the model no longer has the event `shut`");
    }

    #[test]
    fn a_start_is_given_by_its_name_or_by_what_it_chooses() {
        let (workspace, cursor) =
            fixture::workspace("plant Door { initial shut, ajar; state shut; state ajar; }");
        for start in ["start_Door_ajar", "Door=ajar"] {
            let moment = super::replay(&workspace, cursor.file, &[start.into()]).unwrap();
            assert_eq!(moment.marks[0].text, "Door is in ajar");
        }
    }
}
