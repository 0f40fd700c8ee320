//! The protocol's nearest kind for each of ours, in colours, outlines and completions.

use tower_lsp::lsp_types::{CompletionItemKind as C, SemanticTokenType as T, SymbolKind as S};

use crate::ide::CompletionKind;
use crate::model::names::SymbolKind;

pub const TOKEN_TYPES: [T; 9] = [
    T::EVENT,
    T::ENUM,
    T::CLASS,
    T::INTERFACE,
    T::ENUM_MEMBER,
    T::VARIABLE,
    T::PARAMETER,
    T::PROPERTY,
    T::MACRO,
];
pub const TOKEN_MODIFIERS: [&str; 4] = ["declaration", "controllable", "unobservable", "high"];

fn nearest(kind: SymbolKind) -> (T, S, C) {
    match kind {
        SymbolKind::Event => (T::EVENT, S::EVENT, C::EVENT),
        SymbolKind::Group => (T::ENUM, S::ENUM, C::ENUM),
        SymbolKind::Plant => (T::CLASS, S::CLASS, C::CLASS),
        SymbolKind::Spec => (T::INTERFACE, S::INTERFACE, C::INTERFACE),
        SymbolKind::Controller => (T::CLASS, S::CLASS, C::CLASS),
        SymbolKind::Property => (T::INTERFACE, S::INTERFACE, C::INTERFACE),
        SymbolKind::Supervisor => (T::CLASS, S::MODULE, C::MODULE),
        SymbolKind::State => (T::ENUM_MEMBER, S::ENUM_MEMBER, C::ENUM_MEMBER),
        SymbolKind::Constant => (T::VARIABLE, S::CONSTANT, C::CONSTANT),
        SymbolKind::Enum => (T::ENUM, S::ENUM, C::ENUM),
        SymbolKind::Literal => (T::ENUM_MEMBER, S::ENUM_MEMBER, C::ENUM_MEMBER),
        SymbolKind::Input => (T::PROPERTY, S::PROPERTY, C::PROPERTY),
        SymbolKind::Variable => (T::PROPERTY, S::FIELD, C::FIELD),
        SymbolKind::Let => (T::MACRO, S::FUNCTION, C::FUNCTION),
        SymbolKind::Index => (T::PARAMETER, S::VARIABLE, C::VARIABLE),
    }
}

/// Its place in [`TOKEN_TYPES`].
pub fn token_type(kind: SymbolKind) -> u32 {
    TOKEN_TYPES.iter().take_while(|other| **other != nearest(kind).0).count() as u32
}

/// Without `takes_new`, only kinds of the protocol's first version. Likewise below.
pub fn symbol(kind: SymbolKind, takes_new: bool) -> S {
    match nearest(kind).1 {
        S::EVENT if !takes_new => S::METHOD,
        S::ENUM_MEMBER if !takes_new => S::CONSTANT,
        kind => kind,
    }
}

pub fn completion(kind: CompletionKind, takes_new: bool) -> C {
    match kind {
        CompletionKind::Name(kind) => match nearest(kind).2 {
            C::EVENT if !takes_new => C::METHOD,
            C::ENUM_MEMBER | C::CONSTANT if !takes_new => C::VALUE,
            kind => kind,
        },
        CompletionKind::Keyword => C::KEYWORD,
        CompletionKind::Folder if takes_new => C::FOLDER,
        CompletionKind::File | CompletionKind::Folder => C::FILE,
    }
}
