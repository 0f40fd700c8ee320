//! One verdict, with all that any report says of it.

use crate::automata::{Alphabet, Run};
use crate::control::Answer;
use crate::diagnostics::Span;
use crate::verify::Finding;

pub(super) const SAFE: &str = "No run breaks a requirement or takes a variable out of its range.";
pub(super) const CONTROLLABLE: &str = "Control never has to stop an event that it cannot stop.";
pub(super) const NONBLOCKING: &str = "Whatever has happened, the system can still reach a marked state, \
    in which its tasks are complete.";
pub(super) const PERMISSIVE: &str = "No supervisor that keeps these guarantees, and disables only events \
    that it can observe, allows more.";

/// The answer to a question that may be too hard to settle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// There is a proof.
    Holds,
    /// There is a counterexample.
    Violated,
    /// Neither was found.
    Unknown,
}

impl Verdict {
    pub(crate) fn word(self) -> &'static str {
        self.choose(["holds", "violated", "unknown"])
    }

    /// One of three things, for `Holds`, `Violated` and `Unknown`.
    pub(crate) fn choose<T>(self, [holds, violated, unknown]: [T; 3]) -> T {
        match self {
            Self::Holds => holds,
            Self::Violated => violated,
            Self::Unknown => unknown,
        }
    }

    pub(super) fn of<Witness, Proof, Doubt>(answer: &Answer<Witness, Proof, Doubt>) -> Self {
        match answer {
            Answer::Holds(_) => Self::Holds,
            Answer::Violated(_) => Self::Violated,
            Answer::Unknown(_) => Self::Unknown,
        }
    }

    pub(super) fn of_finding(finding: &Finding) -> Self {
        match finding {
            Finding::Holds => Self::Holds,
            Finding::Violated(_) => Self::Violated,
            Finding::Unknown(_) => Self::Unknown,
        }
    }
}

#[derive(Clone, Debug)]
pub struct Assessment {
    /// Its key in JSON, or the name of a property.
    pub key: String,
    /// For a heading. Backticks enclose names.
    pub title: String,
    /// What it claims, for a reader who does not know the term.
    pub meaning: &'static str,
    pub verdict: Verdict,
    /// The claim and its verdict in a few words: `not proved nonblocking`.
    pub brief: String,
    /// How it was decided, in a few words. May be empty.
    pub ground: String,
    /// The same in full.
    pub grounds: Prose,
    /// What shows a violation, as JSON has it.
    pub witness: Vec<Run>,
}

impl Assessment {
    pub(super) fn new(
        key: &str,
        title: &str,
        meaning: &'static str,
        verdict: Verdict,
        grounds: Prose,
    ) -> Self {
        let brief =
            format!("{}{}", verdict.choose(["", "NOT ", "not proved "]), key.replace('_', " "));
        let (key, title, ground, witness) = (key.into(), title.into(), String::new(), Vec::new());
        Self { key, title, meaning, verdict, brief, ground, grounds, witness }
    }

    pub fn word(&self) -> &'static str {
        self.verdict.word()
    }

    /// Its key in words.
    pub fn name(&self) -> String {
        self.key.replace('_', " ")
    }

    /// `nonblocking by construction`
    pub fn sentence(&self) -> String {
        let (name, ground) = (self.name(), &self.ground);
        match self.verdict {
            Verdict::Holds => format!("{name} {ground}"),
            Verdict::Violated => format!("not {name}: {ground}"),
            Verdict::Unknown => format!("not known to be {name}: {ground}"),
        }
    }
}

/// Sentences in which a page can link to what they mention.
#[derive(Clone, Debug, Default)]
pub struct Prose(pub Vec<Piece>);

#[derive(Clone, Debug)]
pub enum Piece {
    /// Our own words, with nothing of the model's.
    Words(&'static str),
    /// Backticks enclose names.
    Text(String),
    /// A run of the plant, with what it shows.
    Run(Run, String),
    /// Events of an abstraction, which are no run of the plant.
    HighLevelRun(Run),
    Events(Alphabet),
    /// A statement of the model, and its place.
    Quotation(Span),
    /// The list of diagnostics.
    Findings,
    LineBreak,
}

impl Prose {
    /// Each `{}` stands for one of `inserts`.
    pub fn new<const N: usize>(template: &'static str, inserts: [Self; N]) -> Self {
        let mut inserts = inserts.into_iter();
        let with_insert =
            |words| [Piece::Words(words)].into_iter().chain(inserts.next().unwrap_or_default().0);
        Self(template.split("{}").flat_map(with_insert).collect())
    }

    pub(super) fn joined(parts: impl IntoIterator<Item = Self>, joint: Piece) -> Self {
        let pieces = parts.into_iter().flat_map(|part| [joint.clone()].into_iter().chain(part.0));
        Self(pieces.skip(1).collect())
    }

    pub(super) fn run(run: &[u32], shows: &str) -> Self {
        Piece::Run(run.to_vec(), shows.into()).into()
    }
}

impl From<&'static str> for Prose {
    fn from(words: &'static str) -> Self {
        Piece::Words(words).into()
    }
}

impl From<Piece> for Prose {
    fn from(piece: Piece) -> Self {
        Self(vec![piece])
    }
}
