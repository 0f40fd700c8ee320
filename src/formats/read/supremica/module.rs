//! The declarations of a module, once for each of its instances.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::reader::{Node, Reader};
use super::scope::{Item, Scope, operands};
use super::terms::{Symbol, Term, check};
use crate::diagnostics::catalogue::language::UNREADABLE_FILE;
use crate::diagnostics::{Diagnostic, Span};
use crate::formats::read::source::{Fallible, expected, malformed};
use crate::formats::read::xml::{child, elements, tag};
use crate::system::Enumeration;

/// What is read only when every name has been declared.
#[derive(Default)]
pub struct Components<'a> {
    pub automata: Vec<Item<'a>>,
    /// In the order of the reader's variables.
    pub variables: Vec<Item<'a>>,
}

/// What an instance gives to the parameters of its module.
pub struct Bindings<'a> {
    scope: Scope<'a>,
    span: Span,
    /// Those that no parameter has taken yet.
    unused: FxHashMap<String, Node<'a>>,
}

impl<'a> Reader<'a> {
    /// A module that is read by itself has no `bindings`, and its parameters keep their defaults.
    pub fn module(
        &mut self,
        scope: &Scope<'a>,
        mut bindings: Option<Bindings<'a>>,
        components: &mut Components<'a>,
    ) -> Fallible<()> {
        let module = scope.xml.root();
        if tag(module) != "Module" {
            return Err(expected(scope.span(module), "Supremica's `Module`", tag(module)));
        }
        // Each kind of list may use what the kinds before it declare.
        let order = ["ConstantAliasList", "EventDeclList", "EventAliasList", "ComponentList"];
        let mut lists: Vec<_> = elements(module).collect();
        crate::sorting::by_key(&mut lists, |&list| order.iter().position(|&it| it == tag(list)));
        let mut instances = Vec::new();
        for list in lists {
            for item in self.fixed_items(list, scope)? {
                let (node, scope) = (item.node, &item.scope);
                self.room.spend(scope.prefix.len() / 8, || scope.span(node))?;
                match tag(node) {
                    "ConstantAlias" | "EventDecl" => {
                        let binding = self.binding(&item, bindings.as_mut())?;
                        let binding = binding.zip(bindings.as_ref().map(|it| &it.scope));
                        if tag(node) == "EventDecl" {
                            self.declare_event(node, scope, binding)?;
                        } else {
                            self.declare_constant(node, scope, binding)?;
                        }
                    }
                    "EventAlias" => self.declare_alias(node, scope)?,
                    "VariableComponent" => {
                        self.declare_variable(node, scope)?;
                        components.variables.push(item);
                    }
                    "SimpleComponent" => components.automata.push(item),
                    "Instance" => instances.push(item),
                    _ => return Err(scope.xml.unsupported(node)),
                }
            }
        }
        if let Some(Bindings { scope, unused, .. }) = bindings
            && let Some((name, &node)) = unused.iter().min_by_key(|(_, node)| node.range().start)
        {
            let message = format!("the module has no parameter `{name}`");
            return Err(malformed(scope.span(node), message));
        }
        instances.iter().try_for_each(|item| self.instance(item.node, &item.scope, components))
    }

    /// What the instance gives for a declaration, if that is a parameter.
    fn binding(
        &mut self,
        Item { node, scope, .. }: &Item<'a>,
        bindings: Option<&mut Bindings<'a>>,
    ) -> Fallible<Option<Node<'a>>> {
        let kind = node.attribute("Scope").unwrap_or_default();
        let Some(bindings) = bindings.filter(|_| kind.ends_with("PARAMETER")) else {
            return Ok(None);
        };
        let name = self.declared_name(*node, scope)?.spelled();
        let binding = bindings.unused.remove(&name);
        let has_meaning = matches!(name.as_str(), ":accepting" | ":forbidden");
        if binding.is_none() && kind == "REQUIRED_PARAMETER" && !has_meaning {
            return Err(malformed(bindings.span, format!("this needs the parameter `{name}`")));
        }
        Ok(binding)
    }

    fn declare_constant(
        &mut self,
        node: Node<'a>,
        scope: &Scope<'a>,
        binding: Option<(Node<'a>, &Scope<'a>)>,
    ) -> Fallible<()> {
        let name = self.declared_name(node, scope)?;
        let (name, span) = (scope.absolute(&name.spelled()), name.span);
        let default = child(node, "ConstantAliasExpression").map(|holder| (holder, scope));
        let (holder, scope) =
            binding.or(default).ok_or_else(|| malformed(span, "this constant has no value"))?;
        let [expression] = operands(holder, scope)?;
        let mut value = self.term(expression, scope, false)?;
        match &value {
            Term::Set(set) if set.name.is_empty() => {
                let literals = set.literals.clone();
                value = Term::Set(Arc::new(Enumeration::named(name.clone(), literals)));
            }
            Term::Number(number) => check(number, span)?,
            Term::Symbol(Symbol::Cases(_)) => {
                return Err(malformed(span, "this constant depends on a variable"));
            }
            _ => {}
        }
        if self.constants.insert(name, value).is_some() {
            return Err(malformed(span, "this constant is declared twice"));
        }
        Ok(())
    }

    fn instance(
        &mut self,
        node: Node<'a>,
        scope: &Scope<'a>,
        components: &mut Components<'a>,
    ) -> Fallible<()> {
        let name = self.declared_name(node, scope)?;
        let (module, span) = scope.xml.name(node, "ModuleName")?;
        let xml = match &self.files.named[&(span.file, module.clone())] {
            Ok(at) => &self.modules[*at],
            Err(reason) => {
                let message = format!("cannot read `{module}.wmod`: {reason}");
                return Err(Diagnostic::new(UNREADABLE_FILE, span, message).into());
            }
        };
        let mut bindings =
            Bindings { scope: scope.clone(), span: name.span, unused: FxHashMap::default() };
        for binding in elements(node).filter(|&child| tag(child) == "ParameterBinding") {
            let (parameter, span) = scope.xml.name(binding, "Name")?;
            self.room.spend(1, || span)?;
            if bindings.unused.insert(parameter, binding).is_some() {
                return Err(malformed(span, "this parameter is given twice"));
            }
        }
        let inner = scope.of_instance(node, &name.spelled(), xml)?;
        self.module(&inner, Some(bindings), components)
    }
}
