//! The declared names of a model.

use rustc_hash::FxHashMap;

use super::symbol::{Symbol, SymbolId, SymbolKind, family};
use crate::diagnostics::{FileId, Span};
use crate::syntax::tree::Ref;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Namespace {
    Constants,
    Events,
    Groups,
    Automata,
    Supervisors,
    Enums,
    Inputs,
    /// Those outside all automata.
    Lets,
    /// The states, variables and `let` definitions of an automaton.
    Members(SymbolId),
    Literals(SymbolId),
    /// The automata of a file that is only imported under another name.
    Hidden(FileId),
}

impl Namespace {
    /// The part of a name that counts here.
    pub fn key(self, name: &str) -> &str {
        match self {
            Self::Constants | Self::Enums | Self::Literals(_) => name,
            _ => family(name),
        }
    }
}

/// One declaration of an automaton. Those of one family may differ in their members.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Block {
    pub owner: SymbolId,
    pub(super) item: Span,
}

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Names {
    pub symbols: Vec<Symbol>,
    /// Each place where somebody wrote a declaration.
    pub(super) declarations: Vec<(Span, SymbolId)>,
    pub(super) spaces: FxHashMap<Namespace, FxHashMap<String, SymbolId>>,
    /// By the place of the automaton's name.
    pub(super) blocks: FxHashMap<Span, Block>,
    /// What a member is in each block but the first that has it.
    pub(super) redeclared: FxHashMap<(Block, SymbolId), SymbolKind>,
    /// The literal of each name, or `None` if several enumerations have one.
    pub(super) literals: FxHashMap<String, Option<SymbolId>>,
    /// The automaton behind the name that an import gives.
    pub(super) aliases: FxHashMap<SymbolId, SymbolId>,
}

impl Names {
    pub(super) fn find(&self, space: Namespace, name: &str) -> Option<SymbolId> {
        self.spaces.get(&space)?.get(space.key(name)).copied()
    }

    pub(super) fn find_in(&self, block: Block, name: &str) -> Option<(SymbolId, SymbolKind)> {
        let id = self.find(Namespace::Members(block.owner), name)?;
        let Symbol { span, kind, .. } = self.symbols[id];
        let later = || self.redeclared.get(&(block, id)).copied();
        Some((id, block.item.contains(span).then_some(kind).or_else(later)?))
    }

    /// That of the automaton which is declared under `name`.
    pub fn block(&self, file: FileId, name: Ref) -> Option<Block> {
        self.blocks.get(&name.name.0.span(file)).copied()
    }

    /// The symbol that holds the members of `id`.
    pub(super) fn behind_alias(&self, id: SymbolId) -> SymbolId {
        *self.aliases.get(&id).unwrap_or(&id)
    }

    /// The symbols whose members may follow `name.`.
    pub fn owners_named(&self, name: &str) -> Vec<SymbolId> {
        let named = (0..self.symbols.len()).filter(|&id| self.symbols[id].name == name);
        named.map(|id| self.behind_alias(id)).collect()
    }
}
