//! A CIF file as it is written.

use std::rc::Rc;

use crate::diagnostics::Span;

pub struct File {
    pub imports: Vec<Word>,
    /// Already inside the groups of the file's `namespace`.
    pub body: Body,
}

#[derive(Clone)]
pub struct Word {
    pub text: String,
    pub span: Span,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Anchor {
    /// `a.b`: the innermost scope that has `a`.
    Relative,
    /// `.a.b`: the enclosing definition, or else the specification.
    Definition,
    /// `^a.b`
    Specification,
}

#[derive(Clone)]
pub struct Path {
    pub anchor: Anchor,
    /// With its dots, without anchor and escapes.
    pub text: String,
    pub span: Span,
}

pub struct Expression {
    pub form: Form,
    pub span: Span,
}

pub enum Form {
    Bool(bool),
    Int(i64),
    Real(f64),
    Text(String),
    Reference(Path),
    /// `?`
    Received,
    /// `self`
    OwnAutomaton,
    Unary(&'static str, Box<Expression>),
    /// Operators of one precedence, applied from the left.
    Chain(Box<Expression>, Vec<(&'static str, Expression)>),
    /// Of the standard library.
    Call(&'static str, Vec<Expression>),
    /// A call of a user-defined function.
    Apply(Path, Vec<Expression>),
    Projection(Box<[Expression; 2]>),
    Slice(Box<Expression>, Box<[Option<Expression>; 2]>),
    Cast(Box<(Type, Expression)>),
    List(Vec<Expression>),
    Set(Vec<Expression>),
    Tuple(Vec<Expression>),
    Dictionary(Vec<(Expression, Expression)>),
    /// The guarded branches, and the `else`.
    If(Vec<(Vec<Expression>, Expression)>, Box<Expression>),
    /// The subject, the keys with their values, and the `else`.
    Switch(Box<Expression>, Vec<(Expression, Expression)>, Option<Box<Expression>>),
    /// With the name of the construct.
    Unsupported(String),
}

pub struct Type {
    pub shape: Shape,
    pub span: Span,
}

pub enum Shape {
    Void,
    Bool,
    Int(Option<Box<[Expression; 2]>>),
    Real,
    Text,
    List(Box<Type>),
    Set(Box<Type>),
    Dictionary(Box<[Type; 2]>),
    /// Each type with the fields that have it.
    Tuple(Vec<(Type, Vec<Word>)>),
    Named(Path),
    /// With the name of the construct.
    Unsupported(&'static str),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Plant,
    Requirement,
    Supervisor,
}

#[derive(Default)]
pub struct Body {
    pub members: Vec<(Word, Member)>,
    pub constraints: Constraints,
    /// The predicates of `requirement:reachable` annotations whose names are looked up here.
    pub reachable: Vec<Expression>,
    /// `None` in a group.
    pub automaton: Option<Automaton>,
}

/// The names of one declaration share its type.
pub enum Member {
    /// One with a type is a channel.
    Event {
        controllable: Option<bool>,
        data: Option<Rc<Type>>,
    },
    Type(Type),
    Enumeration(Vec<Word>),
    Constant(Rc<Type>, Expression),
    /// Without a value, equations define it.
    Algebraic(Rc<Type>, Option<Expression>),
    Discrete(Rc<Type>, Initial),
    Input(Rc<Type>),
    Continuous,
    /// Of all functions, only the one that ESCET writes to walk its diagrams is understood.
    Function(Option<NodeWalk>),
    Component(Box<Body>),
    Definition(Box<Definition>),
    Instance {
        definition: Path,
        arguments: Vec<Expression>,
    },
}

/// The names in which copies of that function differ.
pub struct NodeWalk {
    pub node_type: Type,
    /// The constant that lists the nodes.
    pub nodes: Path,
}

pub enum Initial {
    Default,
    Any,
    OneOf(Vec<Expression>),
}

pub struct Definition {
    pub parameters: Vec<(Word, Parameter)>,
    pub body: Body,
}

#[derive(Clone)]
pub enum Parameter {
    Algebraic(Rc<Type>),
    Event {
        controllable: Option<bool>,
    },
    Location,
    Input,
    /// With the name of its definition.
    Component(Path),
}

/// What both components and locations can state.
#[derive(Default)]
pub struct Constraints {
    pub initial: Vec<Expression>,
    pub marked: Vec<Expression>,
    pub invariants: Vec<Invariant>,
    /// Without those for derivatives.
    pub equations: Vec<(Word, Expression)>,
}

pub struct Invariant {
    pub kind: Option<Kind>,
    pub name: Option<Word>,
    /// The events that need the predicate; `None` if it must always hold.
    pub events: Option<Vec<Path>>,
    pub predicate: Expression,
    pub span: Span,
}

#[derive(Default)]
pub struct Automaton {
    pub kind: Option<Kind>,
    pub alphabet: Option<Vec<Path>>,
    /// An empty list is the whole alphabet.
    pub monitor: Option<Vec<Path>>,
    pub locations: Vec<Location>,
}

pub struct Location {
    /// Empty for an automaton's only location.
    pub name: Word,
    pub constraints: Constraints,
    pub edges: Vec<Edge>,
}

pub struct Edge {
    pub events: Vec<(Path, Direction)>,
    /// Where it has `tau`, or no event at all.
    pub tau: Option<Span>,
    pub guards: Vec<Expression>,
    pub updates: Vec<Update>,
    pub target: Option<Word>,
}

pub enum Direction {
    Synchronise,
    Send(Option<Box<Expression>>),
    Receive,
}

pub enum Update {
    /// The left side is a name, a projection of one, or a tuple of those.
    Assign(Expression, Expression),
    /// The guarded branches, and the `else`.
    If(Vec<(Vec<Expression>, Vec<Update>)>, Vec<Update>),
}
