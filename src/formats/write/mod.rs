//! Writers. They stream from borrowed automata, since a supervisor can be most of the memory.
//!
//! An [`Export`] is a list of [`Part`]s. For `.hsc`, CIF and Supremica a part may have variables,
//! guards and rules, which [`adapt`] must first restate where the format would mean something else.

mod adaptation;
mod cif;
mod desuma;
mod expressions;
mod faudes;
mod hsc;
mod json;
mod losses;
mod named_guards;
mod names;
mod nesting;
mod part;
mod ranges;
mod sink;
mod supremica;
mod tct;
mod vocabulary;

use std::borrow::Cow;
use std::cell::RefCell;
use std::io;
use std::path::Path;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::automata::{Alphabet, Automaton, Event};
use crate::model::EventInfo;
pub use adaptation::{adapt, separate_guards};
pub use cif::fit_to_controller_tools;
pub use expressions::{Dialect, WORDS_OF_HSC, Words};
pub use losses::losses;
pub use named_guards::NamedGuards;
pub use part::Part;
use sink::Sink;
pub use supremica::{can_hold as supremica_can_hold, can_state as supremica_can_state, conjuncts};
pub use vocabulary::Vocabulary;

/// What can be written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Target {
    Hsc,
    Json,
    Gen,
    Wmod,
    Cif,
    Fsm,
    Ads,
}

impl Target {
    pub const ALL: [Self; 7] =
        [Self::Hsc, Self::Json, Self::Gen, Self::Wmod, Self::Cif, Self::Fsm, Self::Ads];

    pub fn from_path(path: &Path) -> Option<Self> {
        let extension = path.extension()?;
        Self::ALL.into_iter().find(|target| extension.eq_ignore_ascii_case(target.extension()))
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Hsc => "hsc",
            Self::Json => "json",
            Self::Gen => "gen",
            Self::Wmod => "wmod",
            Self::Cif => "cif",
            Self::Fsm => "fsm",
            Self::Ads => "ads",
        }
    }

    /// Whether it can say that an event is unobservable.
    pub fn hides_events(self) -> bool {
        !matches!(self, Self::Cif | Self::Ads)
    }

    /// Whether one file can hold more than one automaton. Those formats have variables too.
    pub fn holds_several(self) -> bool {
        matches!(self, Self::Hsc | Self::Wmod | Self::Cif)
    }
}

/// The contents of one file.
#[derive(Clone)]
pub struct Export<'a> {
    pub name: &'a str,
    /// The whole model's events, so that all of its files spell an event alike.
    pub events: Cow<'a, [EventInfo]>,
    /// Start events and those of inputs, which come into being when the file is read.
    pub implicit_events: Alphabet,
    /// One plain automaton, unless the target [holds several](Target::holds_several). The components
    /// of expressions are indices into this list.
    pub parts: Vec<Part<'a>>,
    /// Whether it is a model with its supervisor, for the tools that take it from there.
    pub is_controlled: bool,
    /// What had to be changed on the way here.
    pub notes: Vec<String>,
    spellings: RefCell<FxHashMap<(Target, Form), Spelling>>,
}

/// A name for each event of the model.
type Spelling = Rc<[String]>;

/// A name as the other tool knows it, or as it stands in the file, with quotes and escapes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Form {
    Bare,
    Written,
}

impl<'a> Export<'a> {
    pub fn new(name: &'a str, events: &'a [EventInfo], parts: Vec<Part<'a>>) -> Self {
        Self {
            name,
            events: events.into(),
            implicit_events: Alphabet::default(),
            parts,
            is_controlled: false,
            notes: Vec::new(),
            spellings: RefCell::default(),
        }
    }

    /// One export serves all of a model's supervisors in turn, so its events are spelled once.
    pub fn hold_supervisor(&mut self, name: &'a str, automaton: &'a Automaton) {
        self.parts = vec![Part::plain(name, None, automaton)];
        self.name = name;
    }

    /// What the target calls each event of the model.
    pub(super) fn names_in(&self, target: Target) -> Spelling {
        self.remembered((target, Form::Bare), || match target {
            Target::Hsc => hsc::legal_names(self.event_names()),
            Target::Json => self.event_names().map(Into::into).collect(),
            Target::Gen => faudes::event_names(self),
            Target::Wmod => supremica::event_names(self),
            Target::Cif => cif::event_names(self),
            Target::Fsm => desuma::event_names(self),
            Target::Ads => tct::event_labels(self).iter().map(u32::to_string).collect(),
        })
    }

    /// Those names with the target's quotes or escapes, which `escape` adds.
    fn written_in(&self, target: Target, escape: impl Fn(&str) -> String) -> Spelling {
        let bare = self.names_in(target);
        self.remembered((target, Form::Written), || bare.iter().map(|name| escape(name)).collect())
    }

    fn remembered(&self, key: (Target, Form), spell: impl FnOnce() -> Vec<String>) -> Spelling {
        self.spellings.borrow_mut().entry(key).or_insert_with(|| spell().into()).clone()
    }

    /// The parts that the file holds, with their indices.
    fn written(&self) -> impl Iterator<Item = (usize, &Part<'a>)> + Clone {
        self.parts.iter().enumerate().filter(|(_, part)| part.is_written)
    }

    fn is_supervisor(&self) -> bool {
        self.written().next().is_some_and(|(_, part)| part.role.is_none())
    }

    /// The events that a file with declarations declares.
    fn declared(&self) -> Alphabet {
        if self.is_supervisor() {
            self.written().fold(Alphabet::default(), |all, (_, part)| all.union(&part.events()))
        } else {
            (0..self.events.len() as Event)
                .filter(|&it| !self.implicit_events.contains(it))
                .collect()
        }
    }

    /// A supervisor is past the choice of levels, so its file does not repeat it.
    fn has_levels(&self) -> bool {
        !self.is_supervisor() && self.events.iter().any(|event| event.high)
    }

    fn event_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.events.iter().map(|event| event.name.as_str())
    }
}

/// Writes in large blocks, so `out` needs no buffer. See [`losses`] for what does not fit.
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
