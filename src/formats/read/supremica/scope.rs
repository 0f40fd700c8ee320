//! Where in a module an element stands: in which instance, and inside which `foreach` blocks.

use std::rc::Rc;

use super::reader::{Node, Reader};
use super::room::ITEM_COST;
use super::terms::Term;
use crate::diagnostics::Span;
use crate::formats::MAX_NESTING;
use crate::formats::read::source::{Fallible, malformed, too_complex};
use crate::formats::read::xml::{Xml, elements, tag};
use crate::system::Expr;

#[derive(Clone)]
pub struct Scope<'a> {
    pub xml: &'a Xml<'a>,
    /// What the instance puts before each name that it declares, such as `R[1].`.
    pub prefix: Rc<str>,
    /// The indices of the `foreach` blocks, the innermost last.
    indices: Rc<[(String, Term)]>,
    /// The blocks and instances around it.
    depth: usize,
}

/// An element of a list, for one value of each `foreach` index around it.
pub struct Item<'a> {
    pub node: Node<'a>,
    pub scope: Scope<'a>,
    /// What the blocks around it ask of the variables.
    pub condition: Expr,
}

impl<'a> Scope<'a> {
    pub fn of_file(xml: &'a Xml<'a>) -> Self {
        Self { xml, prefix: "".into(), indices: Rc::new([]), depth: 0 }
    }

    /// The scope inside the instance that `node` declares here.
    pub fn of_instance(&self, node: Node<'a>, name: &str, xml: &'a Xml<'a>) -> Fallible<Self> {
        let depth = self.inside(node)?.depth;
        Ok(Self { prefix: format!("{}{name}.", self.prefix).into(), depth, ..Self::of_file(xml) })
    }

    fn inside(&self, node: Node<'a>) -> Fallible<Self> {
        if self.depth == MAX_NESTING {
            let message = format!("blocks and instances nest more than {MAX_NESTING} deep");
            return Err(too_complex(self.span(node), message));
        }
        Ok(Self { depth: self.depth + 1, ..self.clone() })
    }

    pub fn span(&self, node: Node<'a>) -> Span {
        self.xml.span(node)
    }

    pub fn index(&self, name: &str) -> Option<&Term> {
        self.indices.iter().rev().find(|(own, _)| own == name).map(|(_, value)| value)
    }

    pub fn absolute(&self, name: &str) -> String {
        [&self.prefix, name].concat()
    }
}

pub fn operands<'a, const N: usize>(node: Node<'a>, scope: &Scope<'a>) -> Fallible<[Node<'a>; N]> {
    let found: Vec<_> = elements(node).collect();
    let noun = if N == 1 { "expression" } else { "expressions" };
    found.try_into().map_err(|_| malformed(scope.span(node), format!("this takes {N} {noun}")))
}

fn is_list(node: Node<'_>) -> bool {
    tag(node).ends_with("List") || tag(node) == "EventListExpression"
}

impl<'a> Reader<'a> {
    /// The elements of a list, with `foreach` blocks unrolled and conditional ones opened.
    pub fn items(&mut self, list: Node<'a>, scope: &Scope<'a>) -> Fallible<Vec<Item<'a>>> {
        let mut items = Vec::new();
        elements(list).try_for_each(|node| self.unroll(node, scope, &Expr::TRUE, &mut items))?;
        Ok(items)
    }

    /// As [`items`](Self::items), where a block cannot depend on a variable.
    pub fn fixed_items(&mut self, list: Node<'a>, scope: &Scope<'a>) -> Fallible<Vec<Item<'a>>> {
        let items = self.items(list, scope)?;
        if let Some(item) = items.iter().find(|item| item.condition != Expr::TRUE) {
            let message = "the condition of the block around this must be constant";
            return Err(malformed(scope.span(item.node), message));
        }
        Ok(items)
    }

    fn unroll(
        &mut self,
        node: Node<'a>,
        scope: &Scope<'a>,
        condition: &Expr,
        items: &mut Vec<Item<'a>>,
    ) -> Fallible<()> {
        self.room.spend(ITEM_COST + condition.written_size(), || scope.span(node))?;
        let is_foreach = tag(node).starts_with("Foreach");
        if !is_foreach && !tag(node).starts_with("Conditional") && !is_list(node) {
            items.push(Item { node, scope: scope.clone(), condition: condition.clone() });
            return Ok(());
        }
        let (body, mut head): (Vec<_>, Vec<_>) =
            elements(node).partition(|&child| is_list(node) || is_list(child));
        let mut scopes = vec![scope.inside(node)?];
        if is_foreach {
            let (name, span) = scope.xml.name(node, "Name")?;
            if head.is_empty() {
                return Err(malformed(span, "this `foreach` has no range"));
            }
            let (values, outer) = (self.range(head.remove(0), scope)?, scopes.remove(0));
            for value in values {
                self.room.spend(outer.indices.len(), || span)?;
                let index = (name.clone(), value);
                let indices = outer.indices.iter().cloned().chain([index]).collect();
                scopes.push(Scope { indices, ..outer.clone() });
            }
        }
        for scope in scopes {
            let mut condition = condition.clone();
            for &guard in &head {
                condition = Expr::all([condition, self.condition(guard, &scope)?]);
            }
            if condition != Expr::FALSE {
                body.iter().try_for_each(|&node| self.unroll(node, &scope, &condition, items))?;
            }
        }
        Ok(())
    }
}
