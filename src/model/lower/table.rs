//! The instances of the names in one namespace. Each is known by its whole name, `move[2,0]`, however it was declared.

use std::cell::OnceCell;
use std::cmp::Ordering;
use std::hash::BuildHasher;

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::report::{Fallible, Reporter};
use super::scope::Scope;
use crate::diagnostics::Span;
use crate::model::names::family;
use crate::syntax::tree::Ref;

#[derive(Default)]
pub struct Table {
    entries: Vec<(String, Span)>,
    index: HashTable<u32>,
    families: FxHashMap<String, Family>,
    /// The entries with a dot, sorted by name; made when first needed.
    dotted: OnceCell<Vec<u32>>,
}

pub struct Family {
    pub span: Span,
    pub members: Vec<u32>,
}

impl Table {
    pub fn len(&self) -> usize {
        self.entries.len()
    }

    /// The new entry's number, or that of the entry that has the name already.
    pub fn insert(&mut self, name: String, span: Span) -> Result<u32, u32> {
        if let Some(first) = self.get(&name) {
            return Err(first);
        }
        let id = self.entries.len() as u32;
        self.dotted.take();
        if let Some(family) = Some(family(&name)).filter(|it| *it != name) {
            match self.families.get_mut(family) {
                Some(family) => family.members.push(id),
                None => {
                    drop(self.families.insert(family.into(), Family { span, members: vec![id] }))
                }
            }
        }
        let hash = FxBuildHasher.hash_one(&name);
        self.entries.push((name, span));
        let entries = &self.entries;
        self.index.insert_unique(hash, id, |&id| FxBuildHasher.hash_one(&entries[id as usize].0));
        Ok(id)
    }

    /// Makes a family's name known, even if it gets no instance.
    pub fn declare_family(&mut self, name: &str, span: Span) {
        self.families.entry(name.into()).or_insert(Family { span, members: Vec::new() });
    }

    pub fn get(&self, name: &str) -> Option<u32> {
        self.index.find(FxBuildHasher.hash_one(name), |&id| self.name(id) == name).copied()
    }

    pub fn family(&self, name: &str) -> Option<&Family> {
        self.families.get(name)
    }

    pub fn families(&self) -> impl Iterator<Item = (&str, &Family)> {
        self.families.iter().map(|(name, family)| (name.as_str(), family))
    }

    /// Where a name or a family of that name is declared.
    pub fn declaration(&self, name: &str) -> Option<Span> {
        self.get(name).map(|id| self.span(id)).or_else(|| Some(self.family(name)?.span))
    }

    /// The entries whose dotted names start with `prefix`.
    pub fn under(&self, prefix: &str) -> &[u32] {
        let dotted = self.dotted.get_or_init(|| {
            let mut ids: Vec<_> =
                (0..self.len() as u32).filter(|&id| self.name(id).contains('.')).collect();
            crate::sorting::by_key(&mut ids, |&id| self.name(id));
            ids
        });
        let prefix = format!("{prefix}.");
        let rest = &dotted[dotted.partition_point(|&id| *self.name(id) < *prefix)..];
        &rest[..rest.partition_point(|&id| self.name(id).starts_with(&prefix))]
    }

    pub fn name(&self, id: u32) -> &str {
        &self.entries[id as usize].0
    }

    pub fn span(&self, id: u32) -> Span {
        self.entries[id as usize].1
    }

    /// Names without indices, for "did you mean"; of a huge table, only some.
    pub fn suggestions(&self) -> impl Iterator<Item = &str> {
        const MOST: usize = 2000;
        let plain = self.entries.iter().map(|(name, _)| name.as_str()).take(MOST);
        let families = self.families.keys().map(String::as_str).take(MOST);
        plain.filter(|name| !name.ends_with(']')).chain(families)
    }

    pub fn into_entries(self) -> Vec<(String, Span)> {
        self.entries
    }
}

/// Orders `a[2]` before `a[10]`.
pub fn natural_order(left: &str, right: &str) -> Ordering {
    fn pieces(name: &str) -> impl Iterator<Item = (u8, usize, &[u8])> {
        let runs = name.as_bytes().chunk_by(|a, b| a.is_ascii_digit() && b.is_ascii_digit());
        runs.map(|run| (if run[0].is_ascii_digit() { b'0' } else { run[0] }, run.len(), run))
    }
    pieces(left).cmp(pieces(right))
}

impl Reporter<'_> {
    /// Registers a family's name. One file may not use a name both with indices and without.
    pub fn open_family(&self, table: &mut Table, scope: &Scope, name: Ref) -> Fallible {
        let (text, span) = (scope.name(name.name), scope.name_span(name.name));
        let other = if name.indices.is_empty() {
            table.family(&text).map(|family| family.span)
        } else {
            table.get(&text).map(|id| table.span(id))
        };
        let quoted = |span: Span| scope.text[span.range()].starts_with('`');
        if let Some(other) =
            other.filter(|&it| it.file == span.file && !quoted(it) && !quoted(span))
        {
            self.doubt(&text);
            return Err(self.duplicate_name(&text, span, other));
        }
        if !name.indices.is_empty() {
            table.declare_family(&text, span);
        }
        Ok(())
    }

    pub fn enter(&self, table: &mut Table, name: &str, span: Span) -> Fallible<u32> {
        let entered = table.insert(name.into(), span);
        entered.map_err(|first| self.duplicate_name(name, span, table.span(first)))
    }
}
