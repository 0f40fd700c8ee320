//! From trees and documents to a [`Model`]. It goes on after an error, so as to report them all
//! and to leave the editor as much of a model as there is.

mod assemble;
mod bodies;
mod borrowed;
mod declare;
mod dependencies;
mod draft;
mod events;
mod expressions;
mod foreign;
mod judged;
mod lints;
mod lookup;
mod numbers;
mod order;
mod references;
mod report;
mod scope;
mod starts;
mod supervisors;
mod surroundings;
mod table;
mod updates;
mod variables;

use std::cell::RefCell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Content, EventInfo, Model, Unit};
use crate::automata::Alphabet;
use crate::diagnostics::{Diagnostic, Span};
use crate::syntax::tree::{Kind, Statement};
use crate::system::unfold::Cache;
use crate::system::{Enumeration, Expr};
use draft::Draft;
use order::{Definition, Evaluation};
use report::Reporter;
use scope::Scope;
use table::Table;
pub use table::natural_order;
use variables::LetNames;

/// The error has been reported, or a definition is needed first.
struct Failed;

type Fallible<T = ()> = Result<T, Failed>;

struct Lowering<'a> {
    units: &'a [Unit<'a>],
    cache: &'a dyn Cache,
    report: Reporter<'a>,
    /// What the definition being evaluated found missing.
    needs: RefCell<Vec<(Definition, Span)>>,
    constant_names: Table,
    constants: Vec<Evaluation<i64>>,
    event_names: Table,
    events: Vec<EventInfo>,
    group_names: Table,
    groups: Vec<Evaluation<Alphabet>>,
    enum_names: Table,
    enums: Vec<Arc<Enumeration>>,
    /// Those outside all automata.
    let_names: LetNames,
    /// Each with its whole name.
    lets: Vec<(String, Evaluation<Expr>)>,
    /// Until all names are declared, no `let` has a value.
    is_declaring: bool,
    /// The draft of the start gate of the `.hsc` files, if they need one.
    start_gate: Option<u32>,
    /// Plants, specs, compositions and inputs.
    automaton_names: Table,
    drafts: Vec<Draft>,
    /// For each component of the system, its draft.
    component_drafts: Vec<u32>,
}

pub fn lower<'a>(
    units: &'a [Unit<'a>],
    defines: &[(String, i64)],
    cache: &'a dyn Cache,
) -> (Model, Vec<Diagnostic>) {
    let mut lowering = Lowering {
        units,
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
        start_gate: None,
        automaton_names: Table::default(),
        drafts: Vec::new(),
        component_drafts: Vec::new(),
    };
    lowering.define_constants(defines);
    lowering.declare_enums();
    let (mut pending, documents) = lowering.declare_automata();
    let starts = lowering.open_slots();
    let conflicts = lowering.declare_events(&starts);
    lowering.declare_groups(&mut pending);
    lowering.is_declaring = false;
    let start_steps = lowering.start_steps(starts);
    let documents = lowering.define_documents(documents);
    lowering.define_in_order(pending);
    lowering.fit_documents_in(documents);
    let implicit_events = lowering.add_start_gate(start_steps);
    let high_overrides = lowering.apply_overrides(conflicts);
    lowering.check_controllers_and_properties();
    lowering.lint();
    let (claims, enforced_specs) = (lowering.claims(), lowering.enforced_specs());
    let mut model = lowering.assemble();
    model.supervisors = lowering.supervisors(&model);
    (model.events, model.high_overrides) = (lowering.events, high_overrides);
    (model.implicit_events, model.claims) = (implicit_events, claims);
    model.enforced_specs = enforced_specs;
    model.label_start_events();
    (model, lowering.report.finish())
}

impl<'a> Lowering<'a> {
    /// Each file once, however many names it is imported under.
    fn files(&self) -> impl Iterator<Item = &'a Unit<'a>> + use<'a> {
        let mut seen = FxHashSet::default();
        self.units.iter().filter(move |unit| seen.insert(unit.file))
    }

    /// The declarations of every `.hsc` file.
    fn items(&self) -> impl Iterator<Item = (Scope<'a>, Kind)> + use<'a> {
        self.files().flat_map(items_of)
    }
}

fn items_of<'a>(unit: &'a Unit<'a>) -> impl Iterator<Item = (Scope<'a>, Kind)> {
    let source = match unit.content {
        Content::Source { text, tree } => Some((text, tree)),
        _ => None,
    };
    source.into_iter().flat_map(move |(text, tree)| {
        let item = move |item: &Statement| (Scope::new(unit.file, text, tree), item.kind);
        tree[tree.items].iter().map(item)
    })
}
