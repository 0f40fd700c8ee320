//! What the names of events and propositions stand for.

use std::rc::Rc;

use rustc_hash::FxHashMap;

/// An event or a proposition.
#[derive(Clone, Copy, PartialEq)]
pub enum Label {
    Event(usize),
    Accepting,
    Forbidden,
    OtherProposition,
}

/// What a name stands for. Each label comes with the indices that can still be put after the name,
/// so an array, or a part of one, stands for all its members.
#[derive(Clone, Default)]
pub struct Labels(pub Vec<(Rc<[String]>, Label)>);

/// The labels under each stem, by their first index, so that a large array is not searched.
#[derive(Default)]
pub struct LabelTable(FxHashMap<String, Entry>);

#[derive(Default)]
struct Entry {
    labels: Labels,
    by_first_index: FxHashMap<String, Vec<usize>>,
}

impl LabelTable {
    pub fn add(&mut self, stem: String, indices: &[String], labels: Labels) {
        let entry = self.0.entry(stem).or_default();
        for (rest, label) in labels.0 {
            let all: Rc<[String]> = indices.iter().chain(&*rest).cloned().collect();
            if let Some(first) = all.first() {
                entry.by_first_index.entry(first.clone()).or_default().push(entry.labels.0.len());
            }
            entry.labels.0.push((all, label));
        }
    }

    /// Also gives how many labels it looked at.
    pub fn find(&self, stem: &str, indices: &[String]) -> Option<(Labels, usize)> {
        let entry = self.0.get(stem)?;
        let Some(first) = indices.first() else {
            return Some((entry.labels.clone(), entry.labels.0.len()));
        };
        let candidates = entry.by_first_index.get(first)?;
        let found = candidates.iter().filter_map(|&at| {
            let (all, label) = &entry.labels.0[at];
            Some((all.strip_prefix(indices)?.into(), *label))
        });
        let found = Labels(found.collect());
        (!found.0.is_empty()).then_some((found, candidates.len() / 16))
    }
}
