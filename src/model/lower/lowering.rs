//! What lowering has found so far. Each other file adds the methods of one step.

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::draft::{Definition, Draft, Evaluation, LetNames};
use super::report::Reporter;
use super::scope::Scope;
use super::table::Table;
use crate::automata::Alphabet;
use crate::diagnostics::Span;
use crate::model::names::Names;
use crate::model::{EventInfo, Role, Unit};
use crate::syntax::tree::Kind;
use crate::system::unfold::Cache;
use crate::system::{Enumeration, Expr};

pub struct Lowering<'a> {
    pub units: &'a [Unit<'a>],
    pub names: Names,
    pub cache: &'a dyn Cache,
    pub report: Reporter<'a>,
    /// What the definition being evaluated found missing.
    pub needs: RefCell<Vec<(Definition, Span)>>,
    pub constant_names: Table,
    pub constants: Vec<Evaluation<i64>>,
    pub event_names: Table,
    pub events: Vec<EventInfo>,
    pub group_names: Table,
    pub groups: Vec<Evaluation<Alphabet>>,
    pub enum_names: Table,
    pub enums: Vec<Arc<Enumeration>>,
    /// Those outside all automata.
    pub let_names: LetNames,
    /// Each with its whole name.
    pub lets: Vec<(String, Evaluation<Expr>)>,
    /// Until all names are declared, no `let` has a value.
    pub is_declaring: bool,
    /// The plant that has the implicit events of the `.hsc` files, if they need any.
    pub implicit_plant: Option<u32>,
    /// Plants, specs, compositions and inputs.
    pub automaton_names: Table,
    pub drafts: Vec<Draft>,
    /// For each component of the system, its draft.
    pub component_drafts: Vec<u32>,
}

impl<'a> Lowering<'a> {
    pub fn new(units: &'a [Unit<'a>], cache: &'a dyn Cache) -> Self {
        Self {
            units,
            names: Names::for_expressions(units),
            cache,
            report: Reporter::new(units, cache),
            needs: RefCell::default(),
            constant_names: Table::default(),
            constants: Vec::new(),
            event_names: Table::default(),
            events: Vec::new(),
            group_names: Table::default(),
            groups: Vec::new(),
            enum_names: Table::default(),
            enums: Vec::new(),
            let_names: LetNames::default(),
            lets: Vec::new(),
            is_declaring: true,
            implicit_plant: None,
            automaton_names: Table::default(),
            drafts: Vec::new(),
            component_drafts: Vec::new(),
        }
    }

    /// Each file once, however many names it is imported under.
    pub fn files(&self) -> impl Iterator<Item = &'a Unit<'a>> + use<'a> {
        let mut seen = FxHashSet::default();
        self.units.iter().filter(move |unit| seen.insert(unit.file))
    }

    /// The declarations of every `.hsc` file.
    pub fn items(&self) -> impl Iterator<Item = (Scope<'a>, Kind)> + use<'a> {
        self.files().flat_map(items_of)
    }

    pub fn plant_events(&self) -> Alphabet {
        let plants = self.drafts.iter().filter(|draft| draft.role == Role::Plant);
        plants.filter_map(|draft| draft.body.ready()).flat_map(|body| body.events.iter()).collect()
    }
}

pub fn items_of<'a>(unit: &'a Unit<'a>) -> impl Iterator<Item = (Scope<'a>, Kind)> {
    let sources = unit.source().into_iter();
    sources
        .flat_map(|it| it.tree[it.tree.items].iter().map(move |item| (Scope::new(it), item.kind)))
}
