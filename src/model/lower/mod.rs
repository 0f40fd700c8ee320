//! From trees and documents to a [`Model`]. It goes on after an error, so as to report them all
//! and to leave the editor as much of a model as there is.

mod assemble;
mod bodies;
mod borrowed;
mod builder;
mod declare;
mod dependencies;
mod draft;
mod events;
mod expressions;
mod foreign;
mod instances;
mod judged;
mod lints;
mod lookup;
mod lowering;
mod numbers;
mod order;
mod references;
mod report;
mod scope;
mod starts;
mod supervisors;
mod table;
mod updates;
mod variables;

use super::{Model, Unit};
use crate::diagnostics::Diagnostic;
use crate::system::unfold::Cache;
use lowering::Lowering;
pub use table::natural_order;

pub fn lower<'a>(
    units: &'a [Unit<'a>],
    defines: &[(String, i64)],
    cache: &'a dyn Cache,
) -> (Model, Vec<Diagnostic>) {
    let mut lowering = Lowering::new(units, cache);
    lowering.define_constants(defines);
    lowering.declare_enums();
    let (mut pending, documents) = lowering.declare_automata();
    let open = lowering.open_slots();
    let conflicts = lowering.declare_events(&open);
    lowering.declare_groups(&mut pending);
    lowering.is_declaring = false;
    let choices = lowering.choose_values(&open);
    let documents = lowering.define_documents(documents);
    lowering.define_in_order(pending);
    lowering.wake_dormant_rules(&documents);
    let implicit_events = lowering.put_choices_first(choices, documents);
    let high_overrides = lowering.apply_overrides(conflicts);
    lowering.check_controllers_and_properties();
    lowering.lint();
    let (claims, enforced_specs) = (lowering.claims(), lowering.enforced_specs());
    let model = lowering.assemble();
    let (supervisors, events) = (lowering.supervisors(&model), lowering.events);
    let model = Model {
        events,
        supervisors,
        claims,
        enforced_specs,
        implicit_events,
        high_overrides,
        ..model
    };
    (model.with_labels(), lowering.report.finish())
}
