//! Which automata assign a variable on an event, and what value they give it.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::room::{Room, size};
use crate::diagnostics::Span;
use crate::formats::read::source::Fallible;
use crate::model::document::{Document, EdgeDecl};
use crate::system::{Domain, Expr};

pub struct Assignments<'a> {
    document: &'a Document,
    /// For each variable and event, the automata that have such an update, in ascending order.
    pub assigners: BTreeMap<(usize, usize), Vec<usize>>,
    /// By automaton and event.
    edges: FxHashMap<(usize, usize), Vec<&'a EdgeDecl>>,
}

fn assigned(edge: &EdgeDecl, variable: usize) -> Option<&Expr> {
    edge.updates().iter().find(|update| update.variable == variable).map(|update| &update.value)
}

impl<'a> Assignments<'a> {
    pub fn new(document: &'a Document, room: &mut Room) -> Fallible<Self> {
        let (mut assigners, mut edges): (BTreeMap<_, Vec<_>>, FxHashMap<_, Vec<_>>) =
            Default::default();
        for (at, automaton) in document.automata.iter().enumerate() {
            room.spend(1 + automaton.edges.len(), || automaton.span)?;
            for edge in &automaton.edges {
                edges.entry((at, edge.event)).or_default().push(edge);
                for update in edge.updates() {
                    let list = assigners.entry((update.variable, edge.event)).or_default();
                    list.extend((list.last() != Some(&at)).then_some(at));
                }
            }
        }
        Ok(Self { document, assigners, edges })
    }

    pub fn is_spec(&self, automaton: usize) -> bool {
        !self.document.automata[automaton].is_plant()
    }

    /// The other automata whose assignments `reader` reads as the next value. A plant reads no spec's.
    pub fn sources_for(&self, reader: usize, variable: usize, event: usize) -> Vec<usize> {
        let all = self.assigners.get(&(variable, event)).into_iter().flatten().copied();
        all.filter(|&it| it != reader && (self.is_spec(reader) || !self.is_spec(it))).collect()
    }

    /// Whether `reader` has no say in the next value: another automaton always assigns it, or it is
    /// a spec and a plant sometimes does.
    pub fn is_settled_for(&self, reader: usize, variable: usize, event: usize) -> bool {
        self.sources_for(reader, variable, event).into_iter().any(|source| {
            let mut edges = self.edges[&(source, event)].iter();
            self.is_spec(reader) && !self.is_spec(source)
                || edges.all(|edge| assigned(edge, variable).is_some())
        })
    }

    /// Each value that an automaton assigns, with a condition that holds when it does. The condition
    /// means nothing in a step for which the automaton has no edge, but the value is in range.
    pub fn cases(
        &self,
        automaton: usize,
        (variable, domain): (usize, &Domain),
        event: usize,
        room: &mut Room,
    ) -> Fallible<Vec<(Expr, Expr)>> {
        let edges = &self.edges[&(automaton, event)];
        room.spend(edges.iter().map(|edge| size(edge)).sum(), || edges[0].span)?;
        if let Some(value) = assigned(edges[0], variable)
            && edges.iter().all(|edge| assigned(edge, variable) == Some(value))
        {
            return Ok(vec![(value.fits(domain), value.clone())]);
        }
        let count = self.document.automata[automaton].states.len();
        let case = |edge: &&EdgeDecl| {
            let value = assigned(edge, variable)?.clone();
            Some((edge.guard().when_in(automaton, edge.source as u32, count), value))
        };
        Ok(edges.iter().filter_map(case).collect())
    }

    /// The value after `event` of the variable `old`, if only `sources` assign it. Plants come first,
    /// so that it is the plants' value even in a step that a spec refuses.
    pub fn next_value(
        &self,
        mut sources: Vec<usize>,
        old: Expr,
        event: usize,
        span: Span,
        room: &mut Room,
    ) -> Fallible<Expr> {
        let Expr::Variable(id, domain) = &old else { return Ok(old) };
        room.spend(sources.len(), || span)?;
        crate::sorting::by_key(&mut sources, |&source| self.is_spec(source));
        let mut cases = Vec::new();
        for source in sources {
            cases.extend(self.cases(source, (id.index, domain), event, room)?);
        }
        Ok(Expr::cases(cases, old))
    }
}
