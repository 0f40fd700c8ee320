//! What is known while a module is read. The files beside this one give it its methods.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::files::Files;
use super::labels::LabelTable;
use super::room::Room;
use super::terms::{Symbol, Term};
use super::variables::Variables;
use crate::formats::distinct::Distinct;
use crate::formats::read::source::Findings;
use crate::formats::read::xml::Xml;
use crate::model::document::Document;

pub type Node<'a> = roxmltree::Node<'a, 'a>;

/// Names are absolute: those of an instance begin with its own.
pub struct Reader<'a> {
    pub files: &'a Files,
    /// One for each of `files`.
    pub modules: &'a [Xml<'a>],
    pub constants: FxHashMap<String, Term>,
    pub labels: LabelTable,
    pub event_names: Distinct,
    pub variables: Variables,
    /// The current state of each.
    pub automata: FxHashMap<String, Symbol>,
    /// The members of all enumerations and the names of all states.
    pub atoms: FxHashSet<String>,
    /// The variables whose next values the condition that is being read has named.
    pub primed: BTreeSet<usize>,
    pub document: Document,
    pub room: Room,
    pub findings: &'a mut Findings,
}
