//! A model with its supervisor, as ESCET's controller checker and PLC generator take it: plants and
//! supervisors, no state invariant, one start, and sums of natural numbers.

use std::collections::BTreeSet;

use super::sums::Sums;
use crate::formats::enumerate;
use crate::formats::write::{Export, Part};
use crate::system::{ComponentId, Expr, Role, Rule, System};

/// The guards enforce `specs`. What those tools would still refuse gets a note.
pub fn fit_to_controller_tools(export: &mut Export<'_>, system: &System, specs: &[ComponentId]) {
    let mut sums = Sums::default();
    for (id, part) in export.parts.iter_mut().enumerate() {
        let always_holds =
            |it: &Expr| it.certainly().given(&|it| system.fixed_start(it)) == Expr::TRUE;
        part.rules.retain(|rule| !matches!(rule, Rule::Initial(it) if always_holds(it)));
        // The specs past those of the system forbid faults.
        if part.role == Role::Spec && (specs.contains(&id) || id >= system.components.len()) {
            part.role = Role::Controller;
            part.rules.retain(|rule| matches!(rule, Rule::Marked(_) | Rule::Initial(_)));
        }
        part.is_written &= !(part.is_stateless && part.rules.is_empty());
    }
    leave_out_unread_specs(&mut export.parts);
    let mut unfit = Vec::new();
    for part in export.parts.iter_mut().filter(|part| part.is_written) {
        let mut fits = part.variables.iter().all(|it| it.domain.bounds().0 >= 0);
        part.map_expressions(|expr| {
            sums.restate(expr).unwrap_or_else(|| {
                fits = false;
                expr.clone()
            })
        });
        unfit.extend((!fits).then(|| part.name.clone()));
    }

    let those = |keep: &dyn Fn(&Part<'_>) -> bool| {
        enumerate(export.written().filter(|(_, part)| keep(part)).map(|(_, part)| &part.name))
    };
    let has_invariant = |part: &Part<'_>| part.rules.iter().any(|it| matches!(it, Rule::Never(_)));
    let starts_freely = |part: &Part<'_>| {
        let is_open = !part.is_input && part.variables.iter().any(|it| it.initial.len() > 1);
        is_open || part.initial.len() > 1 || has_start_condition(part)
    };
    let objections = [
        (
            "controller checker takes no requirement, and the guards read some that they do not enforce",
            those(&|it| it.role == Role::Spec),
        ),
        (
            "controller checker and PLC generator take no state invariant, and these cannot become guards",
            those(&has_invariant),
        ),
        (
            "controller checker takes no negative number, no large product and no division by a variable",
            enumerate(unfit.iter()),
        ),
        ("PLC generator takes one start and no condition on it", those(&starts_freely)),
    ];
    for (what, names) in objections {
        export.notes.extend(names.map(|names| format!("ESCET's {what}: {names}")));
    }
}

fn has_start_condition(part: &Part<'_>) -> bool {
    part.rules.iter().any(|rule| matches!(rule, Rule::Initial(_)))
}

/// The specs of other supervisors have no place here, unless something depends on them.
fn leave_out_unread_specs(parts: &mut [Part<'_>]) {
    let is_needed = |&id: &usize| parts[id].role != Role::Spec || has_start_condition(&parts[id]);
    let (mut needed, mut pending) =
        (BTreeSet::new(), Vec::from_iter((0..parts.len()).filter(is_needed)));
    while let Some(id) = pending.pop() {
        if needed.insert(id) {
            pending.extend(parts[id].expressions().flat_map(Expr::components));
        }
    }
    parts.iter_mut().enumerate().for_each(|(id, part)| part.is_written &= needed.contains(&id));
}
