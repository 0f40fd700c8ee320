//! What goes into one file.

use std::borrow::Cow;
use std::cell::RefCell;
use std::path::Path;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::part::Part;
use crate::automata::{Alphabet, Automaton, Event};
use crate::model::EventInfo;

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
    /// Those that come into being when the file is read, as the events of inputs do.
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
pub type Spelling = Rc<[String]>;
pub type Speller = fn(&Export<'_>) -> Vec<String>;

/// A name as the other tool knows it, or as it stands in the file, with quotes and escapes.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Form {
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
    pub fn hold_supervisor(&mut self, name: &'a str, automaton: &Arc<Automaton>) {
        self.parts = vec![Part::supervisor(name, automaton.clone())];
        self.name = name;
    }

    /// What the target calls each event of the model. `spell` is called once for each form.
    pub fn spelling(&self, target: Target, form: Form, spell: Speller) -> Spelling {
        let mut known = self.spellings.borrow_mut();
        known.entry((target, form)).or_insert_with(|| spell(self).into()).clone()
    }

    /// The parts that the file holds, with their indices.
    pub fn written(&self) -> impl Iterator<Item = (usize, &Part<'a>)> + Clone {
        self.parts.iter().enumerate().filter(|(_, part)| part.is_written)
    }

    fn is_supervisor(&self) -> bool {
        self.written().next().is_some_and(|(_, part)| part.is_supervisor)
    }

    /// The events that a file with declarations declares.
    pub fn declared(&self) -> Alphabet {
        if self.is_supervisor() {
            return self.written().flat_map(|(_, it)| Vec::from_iter(it.events().iter())).collect();
        }
        (0..self.events.len() as Event).filter(|&it| !self.implicit_events.contains(it)).collect()
    }

    /// A supervisor is past the choice of levels, so its file does not repeat it.
    pub fn has_levels(&self) -> bool {
        !self.is_supervisor() && self.events.iter().any(|event| event.high)
    }

    pub fn event_names(&self) -> impl Iterator<Item = &str> + Clone {
        self.events.iter().map(|event| event.name.as_str())
    }
}
