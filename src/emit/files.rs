//! The files of a build, and the page of a verification.

use std::cell::LazyCell;
use std::collections::BTreeMap;
use std::io;
use std::sync::Arc;

use super::format::{Format, Writer};
use super::names::FileNames;
use crate::automata::Automaton;
use crate::database::{Database, Root, front, with_budget};
use crate::diagnostics::catalogue::formats::CANNOT_EMIT;
use crate::diagnostics::{Diagnostic, FileId, Span, printable};
use crate::formats::{self, Export, GuardExport};
use crate::model::{EventInfo, Model};
use crate::outcome::{Options, Outcome, Solved};
use crate::picture::Diagram;
use crate::report;
use crate::runtime::{Language, Origin, Program};

/// Takes the name of a file, and what writes its contents. A supervisor may be too large to hold twice.
type Sink<'s, Error> =
    dyn FnMut(&str, &dyn Fn(&mut dyn io::Write) -> io::Result<()>) -> Result<(), Error> + 's;

/// Why a format cannot hold the result. The first line says so, and others give advice.
pub struct Refusal(pub String);

pub struct Emitter<'a> {
    pub db: &'a Database,
    pub root: Root,
    pub options: Options,
    pub outcome: &'a Outcome,
}

#[derive(Default)]
pub struct Emitted {
    /// For each supervisor, the names of the files that it is in.
    pub files: Vec<Vec<String>>,
    /// What a format could not keep.
    pub notes: Vec<String>,
}

impl Emitter<'_> {
    fn model(&self) -> &Model {
        &front(self.db, self.root).model
    }

    /// For a build without errors, which has made the [controllers](Format::controllers) for `formats`.
    pub fn build<Error: From<Refusal>>(
        &self,
        formats: &[Format],
        sink: &mut Sink<Error>,
    ) -> Result<Emitted, Error> {
        let formats: Vec<_> =
            Format::ALL.iter().copied().filter(|it| formats.contains(it)).collect();
        let mut emitted = self.supervisors(&formats, sink)?;
        let language = |it: &Format| {
            if let Writer::Code(language) = it.writer() { Some(language) } else { None }
        };
        let languages: Vec<_> = formats.iter().filter_map(language).collect();
        let mut shared = Vec::new();
        if !languages.is_empty() && !emitted.files.is_empty() {
            shared = self.code(&languages, &mut emitted.notes, sink)?;
        }
        if formats.contains(&Format::Html) {
            shared.push(self.page("build", "html", sink)?);
        }
        emitted.files.iter_mut().for_each(|own| own.extend(shared.clone()));
        Ok(emitted)
    }

    /// Gives the name of the page.
    pub fn verification<Error>(&self, sink: &mut Sink<Error>) -> Result<String, Error> {
        self.page("verify", "verify.html", sink)
    }

    fn supervisors<Error: From<Refusal>>(
        &self,
        formats: &[Format],
        sink: &mut Sink<Error>,
    ) -> Result<Emitted, Error> {
        let (model, supervisors) = (self.model(), &self.outcome.supervisors);
        let automata = supervisors
            .iter()
            .map(|it| self.automaton(it, formats))
            .collect::<Result<Vec<_>, _>>()?;
        let (mut emitted, mut names) = (Emitted::default(), FileNames::default());
        let mut export = Export::new("", &model.events, Vec::new());
        // Like a supervisor's other files, its picture has the names that programs use.
        let named = |it: &EventInfo| EventInfo { start: None, ..it.clone() };
        let named_events = LazyCell::new(|| Vec::from_iter(model.events.iter().map(named)));
        for (supervisor, automaton) in supervisors.iter().zip(&automata) {
            let (stem, mut written) = (names.stem(supervisor.name()), Vec::new());
            automaton.iter().for_each(|it| export.hold_supervisor(supervisor.name(), it));
            for format in formats {
                let name = format!("{stem}.{}", format.name());
                match (format.writer(), supervisor.guards(), automaton) {
                    (Writer::Supervisor(target), Some(guards), _)
                        if GuardExport::is_format(target) =>
                    {
                        let export = GuardExport::new(
                            target,
                            supervisor.name(),
                            model,
                            guards,
                            &supervisor.problem().specs,
                        );
                        let export = export.map_err(|refusal| Refusal(refusal.to_string()))?;
                        sink(&name, &|file| export.write(file))?;
                        emitted.notes.extend(export.losses());
                    }
                    (Writer::Supervisor(target), ..) => {
                        sink(&name, &|file| formats::write(target, &export, file))?;
                        emitted.notes.extend(formats::losses(target, &export));
                    }
                    (Writer::Picture, _, Some(automaton)) => {
                        let title = format!("{} (supervisor)", supervisor.name());
                        let diagram = Diagram::new(&title, automaton, &named_events)
                            .seeing(Some(supervisor.observable()));
                        sink(&name, &|file| diagram.write_dot(file))?;
                    }
                    _ => continue,
                }
                written.push(name);
            }
            emitted.files.push(written);
        }
        Ok(emitted)
    }

    /// A supervisor of guards is made into one only if a format needs that.
    fn automaton(
        &self,
        supervisor: &Solved,
        formats: &[Format],
    ) -> Result<Option<Arc<Automaton>>, Refusal> {
        let needs_one = |it: &&Format| match it.writer() {
            Writer::Supervisor(target) => !GuardExport::is_format(target),
            other => other == Writer::Picture,
        };
        let Some(format) = formats.iter().find(needs_one) else {
            return Ok(supervisor.automaton().cloned());
        };
        let automaton = with_budget(self.db, "as_automaton", self.options.limits, |budget| {
            supervisor.as_automaton(budget)
        });
        automaton.map(Some).map_err(|_| {
            let size = supervisor.closed_loop_states.as_ref().map(|it| format!(", of {it} states,"));
            Refusal(format!(
                "a .{} file holds one automaton, and the closed loop of `{}`{} passes the limit\n\
                 Emit its guards as hsc, json, cif, wmod, c or st, draw a part with `hscc graph`, or raise `--limit`",
                format.name(),
                supervisor.name(),
                size.unwrap_or_default(),
            ))
        })
    }

    /// All supervisors share one program.
    fn code<Error: From<Refusal>>(
        &self,
        languages: &[Language],
        notes: &mut Vec<String>,
        sink: &mut Sink<Error>,
    ) -> Result<Vec<String>, Error> {
        let origin = Origin { name: &self.stem(), command: &self.arguments(false) };
        let program = Program::new(
            &origin,
            self.model(),
            self.outcome.unfolded.as_deref(),
            &self.outcome.supervision(),
        );
        let program =
            program.map_err(|reason| Refusal(format!("no code can do this: {reason}")))?;
        notes.extend(program.notes(languages));
        let files = languages.iter().flat_map(|&language| program.files(language));
        files
            .map(|(name, text)| sink(&name, &|file| file.write_all(text.as_bytes())).map(|()| name))
            .collect()
    }

    fn page<Error>(
        &self,
        command: &str,
        extension: &str,
        sink: &mut Sink<Error>,
    ) -> Result<String, Error> {
        let name = format!("{}.{extension}", FileNames::default().stem(&self.stem()));
        let page = report::page(
            self.db,
            self.root,
            self.outcome,
            &format!("hscc {command} {}", self.arguments(true)),
        );
        sink(&name, &|file| file.write_all(page.as_bytes())).map(|()| name)
    }

    fn stem(&self) -> String {
        self.root
            .file(self.db)
            .name(self.db)
            .file_stem()
            .unwrap_or_default()
            .to_string_lossy()
            .into()
    }

    /// How to get the same again: the model without its folder, and the [flags](Options::flags).
    fn arguments(&self, for_verdicts: bool) -> String {
        let file =
            self.root.file(self.db).name(self.db).file_name().unwrap_or_default().to_string_lossy();
        let defines =
            self.root.defines(self.db).iter().map(|(name, value)| format!(" -D {name}={value}"));
        format!("{file}{}{}", defines.collect::<String>(), self.options.flags(for_verdicts))
    }
}

impl Refusal {
    pub fn diagnostic(&self, model: FileId) -> Diagnostic {
        let mut lines = self.0.lines();
        let error =
            Diagnostic::new(CANNOT_EMIT, Span::new(model, 0..0), lines.next().unwrap_or_default());
        lines.fold(error, |error, line| error.note(line))
    }
}

/// One line for each note. Of those that differ only in names and numbers, the first stands for the rest.
pub fn summarised(notes: &[String]) -> String {
    let mut kinds: BTreeMap<String, (&String, usize)> = BTreeMap::new();
    for note in notes {
        let words = note.split('`').step_by(2).flat_map(str::chars).filter(|c| c.is_alphabetic());
        kinds.entry(words.collect()).or_insert((note, 0)).1 += 1;
    }
    let line = |(note, count): (&String, usize)| match count {
        1 => format!("note: {}\n", printable(note)),
        _ => format!("note: {} (and likewise in {} more files)\n", printable(note), count - 1),
    };
    kinds.into_values().map(line).collect()
}
