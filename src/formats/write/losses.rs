//! Tells the user what a format cannot hold.

use super::ranges::Ranges;
use super::writers::event_names;
use super::{Export, Target};
use crate::formats::enumerate;
use crate::model::{EventInfo, Role};

/// The largest event label that every release of TCT takes.
const LARGEST_TCT_LABEL: u32 = 999;

/// One sentence for each thing that [`write`](super::write) leaves out or changes.
pub fn losses(target: Target, export: &Export<'_>) -> Vec<String> {
    use Target::{Ads, Cif, Fsm, Gen, Json};
    let is = |targets: &[Target]| targets.contains(&target);
    let file = format!(".{}", target.extension());
    let events = match export.parts.as_slice() {
        [part] if !target.holds_several() => part.graph.alphabet().clone(),
        _ => export.declared(),
    };
    let those = |keep: fn(&EventInfo) -> bool| {
        let events = events.iter().map(|event| &export.events[event as usize]);
        enumerate(events.filter(|event| keep(event)).map(|event| &event.name))
    };
    let mut losses = Vec::new();

    if let Some(names) = those(|event| !event.observable).filter(|_| !target.hides_events()) {
        losses.push(format!("{file} cannot say that an event is unobservable: {names}"));
    }
    if export.has_levels() && !is(&[Target::Hsc, Gen]) {
        let names = those(|event| event.high);
        losses.extend(names.map(|n| format!("{file} cannot say that an event is high-level: {n}")));
    }

    let written = event_names(target, export);
    let is_large =
        |event| written[event as usize].parse().is_ok_and(|label: u32| label > LARGEST_TCT_LABEL);
    if is(&[Ads]) && events.iter().any(is_large) {
        losses.push(format!("some releases of TCT refuse events above {LARGEST_TCT_LABEL}"));
    }
    let mut renamed = events.iter().filter_map(|event| {
        let (old, new) = (&export.events[event as usize].name, &written[event as usize]);
        (old != new).then_some((old, new))
    });
    if let Some((old, new)) = renamed.next() {
        let others = match renamed.count() {
            0 => String::new(),
            count => format!("; {} events are renamed in all", count + 1),
        };
        losses.push(format!("`{}` is called `{new}` in {file}{others}", old.escape_debug()));
    }

    if target == Target::Wmod {
        let parts =
            export.written().filter(|(_, it)| it.rules.iter().any(super::supremica::needs_event));
        losses.extend(enumerate(parts.map(|(_, part)| &part.name)).map(|names| {
            format!("{file} has no `never`, so an added uncontrollable event, which a spec blocks, stands for that of {names}")
        }));
    }

    if is(&[Cif, Target::Wmod]) {
        let mut ranges = Ranges::default();
        let wide = export.written().filter(|(_, part)| !ranges.fit(part));
        losses.extend(enumerate(wide.map(|(_, part)| &part.name)).map(|names| {
            format!("numbers in {file} have 32 bits, so its own tool may refuse or miscalculate those of {names}")
        }));
    }

    let transitions: usize = export.written().map(|(_, part)| part.graph.size().transitions).sum();
    if transitions > readable_transitions(target) {
        let name = export.name;
        losses.push(format!("as {file}, `{name}` may be too large for hscc to read again"));
    }

    if let [part] = export.parts.as_slice() {
        if part.role == Role::Spec && !target.holds_several() {
            losses.push(format!("{file} cannot say that the automaton is a spec"));
        }
        if is(&[Json, Ads]) && part.states.iter().flatten().any(|name| name.parse::<u32>().is_err())
        {
            losses.push(format!("{file} numbers the states and does not keep their names"));
        }
        if is(&[Fsm, Ads]) && part.initial.is_empty() {
            losses.push(format!("with no initial state, {file} holds neither states nor events"));
        } else if is(&[Fsm, Ads]) && !part.blocked().is_empty() {
            losses.push(format!(
                "{file} has no alphabet, so an added unreachable state holds the blocked events"
            ));
        }
    }
    losses.extend_from_slice(&export.notes);
    losses
}

/// The transitions of a file that usually stays within the limits of our own reader.
fn readable_transitions(target: Target) -> usize {
    match target {
        Target::Wmod => 600_000,
        Target::Cif => 1_500_000,
        _ => 3_000_000,
    }
}
