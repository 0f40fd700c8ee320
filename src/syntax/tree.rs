//! The syntax tree. Nodes are small and live in flat arrays, read as `tree[list]` and `tree[id]`;
//! they hold places in the text, and no text of their own.

use std::borrow::Cow;
use std::marker::PhantomData;

pub use super::lexer::TextRange;
use super::lexer::{Lexeme, Token};
use crate::diagnostics::Diagnostic;
pub use crate::system::Role;

#[derive(Debug, Default)]
pub struct Tree {
    pub items: List<Statement>,
    /// Comments and directives, in order.
    pub trivia: Vec<Lexeme>,
    pub errors: Vec<Diagnostic>,
    pub token_count: usize,
    /// Whether a limit, too many errors, or another language's habits left part of the file unread.
    pub abandoned: bool,
    statements: Vec<Statement>,
    refs: Vec<Ref>,
    members: Vec<Member>,
    indices: Vec<Index>,
    names: Vec<Name>,
    assignments: Vec<Assignment>,
    exprs: Vec<Expr>,
}

#[derive(Clone, Copy, Debug)]
pub struct Statement {
    /// Up to and with the closing `;` or `}`.
    pub range: TextRange,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    /// `path` has its quotes.
    Import {
        path: TextRange,
        alias: Option<(Role, Name)>,
    },
    Const {
        name: Name,
        value: ExprId,
    },
    Enum {
        name: Name,
        literals: List<Name>,
    },
    Input {
        names: List<Ref>,
        domain: DomainSyntax,
    },
    /// In a file or in an automaton.
    Let {
        name: Ref,
        value: ExprId,
    },
    Event {
        names: List<Ref>,
        attributes: List<Name>,
    },
    Override {
        events: List<Member>,
        attributes: List<Name>,
    },
    Group {
        name: Ref,
        members: List<Member>,
    },
    Automaton {
        role: Role,
        name: Ref,
        body: List<Statement>,
    },
    Composition {
        role: Role,
        name: Ref,
        parts: List<Ref>,
    },
    Supervisor {
        name: Ref,
        body: List<Statement>,
    },

    Var {
        names: List<Ref>,
        domain: DomainSyntax,
        /// A value, or the word `any`.
        initial: Option<ExprId>,
    },
    Initial(List<Ref>),
    InitialIf(ExprId),
    Marked(List<Ref>),
    Alphabet(List<Member>),
    State {
        name: Ref,
        body: List<Statement>,
    },
    Edge {
        events: List<Member>,
        target: Ref,
        guard: Option<ExprId>,
        updates: List<Assignment>,
    },
    For {
        ranges: List<Index>,
        body: List<Statement>,
    },
    Allow {
        events: List<Member>,
        condition: ExprId,
    },
    Never(ExprId),
    MarkedIf(ExprId),
    Possible(List<Member>),
    Reachable(ExprId),
    AlwaysReachable(ExprId),

    /// A supervisor's `plant` or `spec` clause.
    Uses {
        role: Role,
        automata: List<Ref>,
    },
    Observe(List<Member>),
    High(List<Member>),
    HighAuto,

    /// A statement with a syntax error, or in a block where it does not belong.
    Broken {
        body: List<Statement>,
    },
}

impl Kind {
    /// The statements in its braces.
    pub fn body(self) -> List<Statement> {
        match self {
            Self::Automaton { body, .. }
            | Self::Supervisor { body, .. }
            | Self::State { body, .. }
            | Self::For { body, .. }
            | Self::Broken { body } => body,
            _ => List::EMPTY,
        }
    }
}

/// A name token, with its backticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Name(pub TextRange);

impl Name {
    pub fn text(self, text: &str) -> Cow<'_, str> {
        super::names::unquote(self.0.of(text))
    }
}

/// A name with any indices, where it is declared or where it is used.
#[derive(Clone, Copy, Debug)]
pub struct Ref {
    pub name: Name,
    pub indices: List<Index>,
    pub end: u32,
}

impl Ref {
    pub fn plain(name: Name) -> Self {
        Self { name, indices: List::EMPTY, end: name.0.end }
    }

    pub fn range(self) -> TextRange {
        TextRange::new(self.name.0.start, self.end)
    }
}

/// `from`, `from..to` or `binder in from..to`.
#[derive(Clone, Copy, Debug)]
pub struct Index {
    pub binder: Option<Name>,
    pub from: ExprId,
    pub to: Option<ExprId>,
}

/// `from..to`, or in `from` alone the word `bool` or the name of an enumeration.
#[derive(Clone, Copy, Debug)]
pub struct DomainSyntax {
    pub from: ExprId,
    pub to: Option<ExprId>,
}

/// `variable := value`, where `variable` is a [`ExprKind::Name`] or a [`ExprKind::Member`].
#[derive(Clone, Copy, Debug)]
pub struct Assignment {
    pub variable: ExprId,
    pub value: ExprId,
}

/// One entry in a list of events.
#[derive(Clone, Copy, Debug)]
pub enum Member {
    Named(Ref),
    EventsOf { range: TextRange, automata: List<Ref> },
}

impl Member {
    pub fn range(self) -> TextRange {
        match self {
            Self::Named(name) => name.range(),
            Self::EventsOf { range, .. } => range,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExprId(u32);

/// Expressions may be as deep as the file is long: never recurse over them without a limit.
#[derive(Clone, Copy, Debug)]
pub struct Expr {
    pub range: TextRange,
    pub kind: ExprKind,
}

#[derive(Clone, Copy, Debug)]
pub enum ExprKind {
    Number,
    /// An index, a constant, an input, a `let`, a literal, `true`, `false`, or a state or a variable
    /// of the enclosing automaton.
    Name(RefId),
    /// `Door.open`: a state, a variable or a `let` of an automaton, or a literal of an enumeration.
    Member {
        owner: RefId,
        member: RefId,
    },
    /// `if a then b else c`.
    If(ExprId, ExprId, ExprId),
    Negate(ExprId),
    Not(ExprId),
    Parenthesised(ExprId),
    Binary(ExprId, Operator, ExprId),
}

#[derive(Clone, Copy, Debug)]
pub struct RefId(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Implies,
    Or,
    And,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug)]
pub struct List<T> {
    start: u32,
    end: u32,
    of: PhantomData<T>,
}

impl<T> List<T> {
    pub const EMPTY: Self = Self { start: 0, end: 0, of: PhantomData };

    pub fn is_empty(&self) -> bool {
        self.start == self.end
    }
}

impl<T> Default for List<T> {
    fn default() -> Self {
        Self::EMPTY
    }
}

pub(super) trait Node: Sized {
    fn array(tree: &mut Tree) -> &mut Vec<Self>;
}

macro_rules! arrays {
    ($($node:ty => $field:ident),*) => {$(
        impl Node for $node {
            fn array(tree: &mut Tree) -> &mut Vec<Self> {
                &mut tree.$field
            }
        }

        impl std::ops::Index<List<$node>> for Tree {
            type Output = [$node];

            fn index(&self, list: List<$node>) -> &[$node] {
                &self.$field[list.start as usize..list.end as usize]
            }
        }
    )*};
}
arrays!(Statement => statements, Ref => refs, Member => members, Index => indices, Name => names, Assignment => assignments);

impl std::ops::Index<ExprId> for Tree {
    type Output = Expr;

    fn index(&self, id: ExprId) -> &Expr {
        &self.exprs[id.0 as usize]
    }
}

impl std::ops::Index<RefId> for Tree {
    type Output = Ref;

    fn index(&self, id: RefId) -> &Ref {
        &self.refs[id.0 as usize]
    }
}

impl Tree {
    /// Every statement at any depth, in no particular order.
    pub fn statements(&self) -> &[Statement] {
        &self.statements
    }

    /// The names in all expressions, but for those before a dot.
    pub fn words(&self) -> impl Iterator<Item = Name> {
        self.exprs.iter().filter_map(|it| match it.kind {
            ExprKind::Name(name) | ExprKind::Member { member: name, .. } => Some(self[name].name),
            _ => None,
        })
    }

    /// The `///` lines before the statement that starts at `start`, without their slashes.
    pub fn doc(&self, text: &str, mut start: u32) -> Option<String> {
        let before = &self.trivia[..self.trivia.partition_point(|t| t.range.end <= start)];
        let mut lines = Vec::new();
        for trivia in before.iter().rev() {
            if !TextRange::new(trivia.range.end, start).of(text).trim_start().is_empty() {
                break;
            }
            if trivia.token == Token::DocComment {
                let line = trivia.range.of(text).trim_start_matches('/');
                lines.push(line.strip_prefix(' ').unwrap_or(line).trim_end());
            }
            start = trivia.range.start;
        }
        lines.reverse();
        (!lines.is_empty()).then(|| lines.join("\n"))
    }

    pub(super) fn list<T: Node>(&mut self, nodes: Vec<T>) -> List<T> {
        let array = T::array(self);
        let start = array.len() as u32;
        if array.is_empty() {
            *array = nodes;
        } else {
            array.extend(nodes);
        }
        List { start, end: array.len() as u32, of: PhantomData }
    }

    pub(super) fn statement_mut(&mut self, list: List<Statement>, at: usize) -> &mut Statement {
        &mut self.statements[list.start as usize + at]
    }

    pub(super) fn expr(&mut self, start: u32, end: u32, kind: ExprKind) -> ExprId {
        self.exprs.push(Expr { range: TextRange::new(start, end), kind });
        ExprId(self.exprs.len() as u32 - 1)
    }

    pub(super) fn binary(&mut self, left: ExprId, operator: Operator, right: ExprId) -> ExprId {
        let (start, end) = (self[left].range.start, self[right].range.end);
        self.expr(start, end, ExprKind::Binary(left, operator, right))
    }

    /// `Door.open` is one token; in an expression its last dot parts owner from member.
    pub(super) fn name_or_member(&mut self, whole: Ref, text: &str) -> ExprId {
        let TextRange { start, end } = whole.name.0;
        let token = whole.name.0.of(text);
        let Some(dot) = token.rfind('.').filter(|_| !token.starts_with('`')) else {
            let kind = ExprKind::Name(self.keep(whole));
            return self.expr(start, whole.end, kind);
        };
        let dot = start + dot as u32;
        let owner = Ref::plain(Name(TextRange::new(start, dot)));
        self.member(owner, Ref { name: Name(TextRange::new(dot + 1, end)), ..whole })
    }

    pub(super) fn member(&mut self, owner: Ref, member: Ref) -> ExprId {
        let kind = ExprKind::Member { owner: self.keep(owner), member: self.keep(member) };
        self.expr(owner.name.0.start, member.end, kind)
    }

    fn keep(&mut self, name: Ref) -> RefId {
        self.refs.push(name);
        RefId(self.refs.len() as u32 - 1)
    }

    pub(super) fn shrink_to_fit(&mut self) {
        self.statements.shrink_to_fit();
        self.refs.shrink_to_fit();
        self.members.shrink_to_fit();
        self.indices.shrink_to_fit();
        self.exprs.shrink_to_fit();
    }
}
