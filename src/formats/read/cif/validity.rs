//! What ESCET refuses although it does not keep us from reading a model. Each finding is a note.

use std::collections::BTreeMap;
use std::ptr;

use super::flatten::Flattener;
use super::scopes::{Scope, ScopeId, Symbol};
use super::syntax::tree::{Expression, Form, Initial, Member, Parameter, Word};
use super::unused::check_unused_definitions;
use crate::diagnostics::Span;
use crate::diagnostics::catalogue::formats::MALFORMED_FILE;
use crate::formats::conditions::for_each_part;
use crate::formats::read::source::{Fallible, malformed};
use crate::system::{Expr, Slot};

/// A location, or a variable with 0.
type Node = (Slot, i64);
/// The place of each node, and the nodes that it reads.
type Graph = BTreeMap<Node, (Span, Vec<Node>)>;

impl Flattener<'_> {
    pub fn check_validity(&self, order: &[ScopeId]) {
        let mut starts = BTreeMap::new();
        for &id in order {
            let scope = &self.scopes.all[id];
            let parameters = scope.definition.iter().flat_map(|it| &it.parameters);
            let arguments = scope.instance.iter().flat_map(|it| it.arguments);
            for ((word, parameter), argument) in parameters.zip(arguments) {
                self.note(self.check_argument(scope, word, parameter, argument));
            }
            for (word, member) in scope.members() {
                self.note(match member {
                    Member::Type(meant) => self.evaluator.data_type(meant, id).map(drop),
                    Member::Constant(..) | Member::Algebraic(..) => {
                        self.evaluator.symbol(Symbol::Data(word, member, id), word.span).map(drop)
                    }
                    _ => Ok(()),
                });
            }
            self.check_equations(scope);
            self.note(self.start_dependencies(id, &mut starts));
        }
        if let Some(span) = cycle(&starts) {
            self.scopes.irregular(span, "whether this is a possible start depends on itself");
        }
        check_unused_definitions(self.scopes);
    }

    /// Turns a mistake into a note.
    pub fn note(&self, result: Fallible<()>) {
        if let Some(error) = result.err().filter(|error| error.code == MALFORMED_FILE) {
            self.scopes.irregular(error.primary.span, error.message);
        }
    }

    fn check_argument(
        &self,
        scope: &Scope<'_>,
        word: &Word,
        parameter: &Parameter,
        argument: &Expression,
    ) -> Fallible<()> {
        let (Some(instance), Some(around)) = (scope.instance, scope.outer) else { return Ok(()) };
        let given = match (parameter, &argument.form) {
            (Parameter::Algebraic(_), _) => {
                let symbol = scope.symbols[word.text.as_str()];
                return self.evaluator.symbol(symbol, word.span).map(drop);
            }
            (_, Form::Reference(path)) => self.scopes.resolve(path, instance.caller)?,
            _ => return Ok(()),
        };
        let wanted = match (parameter, given) {
            (&Parameter::Event { controllable: Some(wanted) }, Symbol::Event(event))
                if self.scopes.events[event].controllable != Some(wanted) =>
            {
                if wanted { "a controllable event" } else { "an uncontrollable event" }.into()
            }
            (Parameter::Event { .. }, Symbol::Event(_))
            | (Parameter::Location, Symbol::Location(..))
            | (Parameter::Input, Symbol::Data(_, Member::Input(_), _))
            | (Parameter::Algebraic(_), _) => return Ok(()),
            (Parameter::Event { .. }, _) => "an event".into(),
            (Parameter::Location, _) => "a location".into(),
            (Parameter::Input, _) => "an input variable".into(),
            (Parameter::Component(path), _) => match (self.scopes.resolve(path, around)?, given) {
                (Symbol::Definition(wanted, _), Symbol::Component(id))
                    if self.scopes.all[id].definition.is_some_and(|it| ptr::eq(it, wanted)) =>
                {
                    return Ok(());
                }
                _ => format!("an instance of `{}`", path.text),
            },
        };
        let message = format!("`{}` takes {wanted}, and this is not one", word.text);
        Err(malformed(argument.span, message))
    }

    fn check_equations(&self, scope: &Scope<'_>) {
        let locations = scope.automaton().into_iter().flat_map(|it| &it.locations);
        let own = scope.bodies.iter().map(|it| &it.constraints);
        let all = own.chain(locations.map(|it| &it.constraints));
        for (Word { text, span }, _) in all.flat_map(|it| &it.equations) {
            let symbol = scope.symbols.get(text.as_str());
            if !matches!(symbol, Some(Symbol::Data(_, Member::Algebraic(_, None), _))) {
                let message =
                    format!("`{text}` is no algebraic variable without a value of this component");
                self.scopes.irregular(*span, format!("this equation is ignored: {message}"));
            }
        }
    }

    /// Adds what the initial predicates of locations, and the initial values of variables, read.
    fn start_dependencies(&self, id: ScopeId, all: &mut Graph) -> Fallible<()> {
        let scope = &self.scopes.all[id];
        let Some((index, automaton)) = self.evaluator.automata[id].zip(scope.automaton()) else {
            return Ok(());
        };
        let mut written: Vec<(Node, &[Expression])> = Vec::new();
        for (at, location) in (0..).zip(&automaton.locations) {
            written.push(((Slot::State(index), at), &location.constraints.initial));
        }
        for (word, member) in scope.members() {
            if let Member::Discrete(_, Initial::OneOf(values)) = member
                && let Some((variable, _)) =
                    self.variable(Symbol::Data(word, member, id), word.span)?
            {
                written.push(((Slot::Variable(variable), 0), values));
            }
        }
        let written = written.iter().flat_map(|(node, all)| all.iter().map(move |it| (node, it)));
        for (node, expression) in written {
            let value = self.evaluator.value(expression, id.into())?;
            let mut add =
                |read| all.entry(*node).or_insert((expression.span, Vec::new())).1.push(read);
            for_each_part(value.expr().unwrap_or(&Expr::TRUE), |part| match part {
                Expr::InState { component, states, .. } => {
                    states.first().into_iter().for_each(|it| add((Slot::State(*component), it)))
                }
                Expr::Variable(variable, _) => add((Slot::Variable(*variable), 0)),
                _ => {}
            });
        }
        Ok(())
    }
}

/// The place of a node on a cycle, by depth-first search.
fn cycle(graph: &Graph) -> Option<Span> {
    let mut is_finished = BTreeMap::new();
    let mut pending: Vec<_> = graph.keys().map(|node| (node, false)).collect();
    while let Some((node, is_leaving)) = pending.pop() {
        match (graph.get(node), is_finished.get(node)) {
            _ if is_leaving => _ = is_finished.insert(node, true),
            (Some((span, _)), Some(false)) => return Some(*span),
            (Some((_, next)), None) => {
                is_finished.insert(node, false);
                pending.push((node, true));
                pending.extend(next.iter().map(|next| (next, false)));
            }
            _ => {}
        }
    }
    None
}
