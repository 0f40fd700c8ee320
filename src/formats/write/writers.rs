//! Finds the writer for a target.

use std::io;

use super::export::{Export, Form, Speller, Spelling, Target};
use super::{NamedGuards, Sink, cif, desuma, faudes, hsc, json, supremica, tct};

/// Writes in large blocks, so `out` needs no buffer. See [`losses`](super::losses()) for what does not fit.
pub fn write(target: Target, export: &Export<'_>, out: &mut dyn io::Write) -> io::Result<()> {
    let mut sink = Sink::new(out);
    match (target, export.parts.as_slice()) {
        (Target::Hsc, _) => hsc::write(export, &mut sink),
        (Target::Wmod, _) => supremica::write(export, &mut sink),
        (Target::Cif, _) => cif::write(export, &mut sink),
        (Target::Json, [part]) if part.is_plain() => json::write(export, part, &mut sink),
        (Target::Gen, [part]) if part.is_plain() => faudes::write(export, part, &mut sink),
        (Target::Fsm, [part]) if part.is_plain() => desuma::write(export, part, &mut sink),
        (Target::Ads, [part]) if part.is_plain() => tct::write(export, part, &mut sink),
        _ => Err(io::Error::other(format!("a .{} file holds one automaton", target.extension()))),
    }?;
    sink.finish()
}

/// A supervisor of guards by itself, as JSON or else as `.hsc`.
pub fn write_guards(target: Target, it: &NamedGuards, out: &mut dyn io::Write) -> io::Result<()> {
    let mut sink = Sink::new(out);
    let write = if target == Target::Json { json::write_guards } else { hsc::write_guards };
    write(it, &mut sink).and_then(|()| sink.finish())
}

/// What the target calls each event of the model.
pub fn event_names(target: Target, export: &Export<'_>) -> Spelling {
    let spell: Speller = match target {
        Target::Hsc => |it| hsc::legal_names(it.event_names()),
        Target::Json => |it| it.event_names().map(Into::into).collect(),
        Target::Gen => faudes::event_names,
        Target::Wmod => supremica::event_names,
        Target::Cif => cif::event_names,
        Target::Fsm => desuma::event_names,
        Target::Ads => tct::event_names,
    };
    export.spelling(target, Form::Bare, spell)
}
