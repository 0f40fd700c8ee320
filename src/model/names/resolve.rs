//! Which declaration a name means, where more than one namespace could have it.

use super::namespaces::{Block, Names, Namespace};
use super::symbol::{SymbolId, SymbolKind};
use crate::model::unit::Source;
use crate::syntax::tree::{ExprId, ExprKind, Index, Name, Ref, TextRange};

/// Where a name is written. `T` is what the caller keeps for each index.
#[derive(Clone, Copy)]
pub struct Place<'a, T> {
    pub source: Source<'a>,
    /// The enclosing automaton.
    pub block: Option<Block>,
    /// Innermost last.
    pub indices: &'a [(Name, T)],
    /// In a range or an initial value, which the automaton's own values can never be part of.
    pub is_declaration: bool,
}

impl<T> Place<'_, T> {
    /// Its position in `indices`.
    pub fn index(&self, name: &str) -> Option<usize> {
        self.indices.iter().rposition(|(own, _)| own.text(self.source.text) == name)
    }
}

/// What the type that a place asks for says of a name.
#[derive(Clone, Copy, PartialEq)]
pub enum Expected {
    Condition,
    /// It is an enumeration with a literal of this name.
    Literal,
    Other,
}

#[derive(Clone, Copy)]
pub enum Meaning<T> {
    Truth(bool),
    Index(T),
    /// A literal of the expected type.
    Expected,
    /// A variable, a `let` or a state of the enclosing automaton.
    Own(SymbolId, SymbolKind),
    /// A constant, an input, a `let`, or a literal that only one enumeration has.
    Global(SymbolId),
    /// A literal of several enumerations.
    Ambiguous,
    Unknown,
}

/// What `owner.member` means.
pub enum Qualified {
    /// An enumeration, and its literal if it has that one.
    Literal(SymbolId, Option<SymbolId>),
    /// An automaton if there is one, and the member if some instance has it.
    Member(Option<SymbolId>, Option<SymbolId>),
    /// The dot is part of the name of an input or a `let`.
    Whole(Name, SymbolId),
}

impl Names {
    /// From the innermost: an index, a variable or `let` of the automaton, a literal of the expected
    /// type, a constant, a state of the automaton, an input or a `let`, and any other literal.
    pub fn value<T: Copy>(&self, place: Place<T>, written: Ref, expected: Expected) -> Meaning<T> {
        let name = written.name.text(place.source.text);
        let truth = written.range().of(place.source.text).parse().ok().map(Meaning::Truth);
        let first = truth.filter(|_| expected == Expected::Condition);
        if let Some(found) =
            first.or_else(|| Some(Meaning::Index(place.indices[place.index(&name)?].1)))
        {
            return found;
        }
        let own = place.block.and_then(|block| self.find_in(block, &name));
        let is_state = own.is_some_and(|(_, kind)| kind == SymbolKind::State);
        let own = own.map(|(id, kind)| Meaning::Own(id, kind));
        let literal = || match self.literals.get(&*name)? {
            Some(only) => written.indices.is_empty().then_some(Meaning::Global(*only)),
            None => Some(Meaning::Ambiguous),
        };
        own.filter(|_| !is_state && !place.is_declaration)
            .or((expected == Expected::Literal).then_some(Meaning::Expected))
            .or_else(|| self.find(Namespace::Constants, &name).map(Meaning::Global))
            .or(truth)
            .or(own.filter(|_| is_state))
            .or_else(|| self.global_value(&name).map(Meaning::Global))
            .or_else(literal)
            .or(own)
            .unwrap_or(Meaning::Unknown)
    }

    fn global_value(&self, name: &str) -> Option<SymbolId> {
        self.find(Namespace::Inputs, name).or_else(|| self.find(Namespace::Lets, name))
    }

    /// Where an automaton and an enumeration share a name, a state comes before a literal, and that
    /// before any other member.
    pub fn qualified(&self, text: &str, owner: Ref, member: Ref) -> Qualified {
        let (owner_name, name) = (owner.name.text(text), member.name.text(text));
        let automaton = self.find(Namespace::Automata, &owner_name);
        let inside =
            automaton.and_then(|id| self.find(Namespace::Members(self.behind_alias(id)), &name));
        if let Some(id) =
            self.find(Namespace::Enums, &owner_name).filter(|_| owner.indices.is_empty())
        {
            let literal = self.find(Namespace::Literals(id), &name);
            let is_state = inside.is_some_and(|id| self.symbols[id].kind == SymbolKind::State);
            if automaton.is_none() || literal.is_some() && !is_state {
                return Qualified::Literal(id, literal);
            }
        }
        let whole = Name(TextRange::new(owner.name.0.start, member.name.0.end));
        let is_one_word = owner.indices.is_empty() && owner.end + 1 == member.name.0.start;
        if automaton.is_none()
            && is_one_word
            && let Some(id) = self.global_value(&whole.text(text))
        {
            return Qualified::Whole(whole, id);
        }
        Qualified::Member(automaton, inside)
    }

    /// In a list of events, a name is first that of a group.
    pub fn group(&self, name: &str) -> Option<SymbolId> {
        self.find(Namespace::Groups, name)
    }

    /// The last index of an event if it names a value, as in `mode[manual]`, and the others.
    pub fn value_index<'a, T>(
        &self,
        place: Place<'a, T>,
        event: Ref,
    ) -> Option<(Name, &'a [Index])> {
        let Source { text, tree, .. } = place.source;
        let (last, others) = tree[event.indices].split_last()?;
        let (ExprKind::Name(word), None) = (tree[last.from].kind, last.to) else { return None };
        let name = tree[word].name.text(text);
        let is_number =
            place.index(&name).is_some() || self.find(Namespace::Constants, &name).is_some();
        (!is_number).then_some((tree[word].name, others))
    }

    /// The sides of `==`, first the one that gives the other its type. A literal takes its type, and so
    /// do 0 and 1, which may be meant as truth values.
    pub fn typed_first(&self, source: Source, [left, right]: [ExprId; 2]) -> [ExprId; 2] {
        let Source { text, tree, .. } = source;
        let takes_type = |expr: ExprId| match tree[expr].kind {
            ExprKind::Name(it) => self.literals.contains_key(&*tree[it].name.text(text)),
            _ => matches!(tree[expr].range.of(text), "0" | "1"),
        };
        if takes_type(left) && !takes_type(right) { [right, left] } else { [left, right] }
    }
}
