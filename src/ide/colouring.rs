//! What each name in a file is, for the editor to colour.

use rustc_hash::FxHashMap;

use super::Workspace;
use super::view::View;
use crate::diagnostics::{FileId, Span};
use crate::model::names::{Occurrence, SymbolKind, family};

/// The rest of a larger file has the colours of the editor's grammar.
const MOST_COLOURED: usize = 200_000;

pub struct Coloured {
    pub span: Span,
    pub kind: SymbolKind,
    pub is_declaration: bool,
    /// Whether an event is controllable, unobservable and high; for a family, all its instances.
    pub traits: [bool; 3],
}

/// In order, and without overlaps.
pub fn colours(workspace: &Workspace, file: FileId) -> Option<Vec<Coloured>> {
    let view = View::of(workspace, file).filter(|_| workspace.is_source(file))?;
    let mut events: FxHashMap<&str, [bool; 3]> = FxHashMap::default();
    for event in &view.model().events {
        let traits = [event.controllable, !event.observable, event.high];
        for name in [&event.name, family(&event.name)] {
            let shared = events.entry(name).or_insert(traits);
            *shared = std::array::from_fn(|at| shared[at] && traits[at]);
        }
    }
    let colour = |name: &Occurrence| {
        let symbol = view.symbol(name.symbol);
        let instance = || events.get(&*view.literal_instance(name)?);
        let traits =
            (symbol.kind == SymbolKind::Event).then(|| instance().or(events.get(&*symbol.name)));
        let traits = traits.flatten().copied().unwrap_or_default();
        Coloured { span: name.span, kind: symbol.kind, is_declaration: name.is_declaration, traits }
    };
    let mut colours: Vec<_> =
        view.occurrences_in(file).iter().take(MOST_COLOURED).map(colour).collect();
    colours.dedup_by_key(|it| it.span.start);
    Some(colours)
}

#[cfg(test)]
mod tests {
    use crate::ide::fixture;

    #[test]
    fn events_differ_by_their_attributes_after_overrides() {
        let model = "event a[1..2]: controllable; event b: high; override a[2]: unobservable; group G = a, a[1], b;";
        let (workspace, cursor) = fixture::workspace(model);
        let show = |it: &super::Coloured| {
            let letters =
                "cuh".chars().zip(it.traits).filter(|&(_, has)| has).map(|(letter, _)| letter);
            format!("{}:{}", &model[it.span.range()], String::from_iter(letters))
        };
        let found: Vec<_> =
            super::colours(&workspace, cursor.file).unwrap().iter().map(show).collect();
        assert_eq!(found, ["a:c", "b:h", "a:cu", "G:", "a:c", "a:c", "b:h"]);
    }
}
