//! The guards of ESCET's output mode `nodes`: binary decision diagrams in a constant list, and a
//! function that walks them.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::containers::position;
use super::{Context, Evaluator, Value, no_value};
use crate::diagnostics::Span;
use crate::formats::read::cif::scopes::Symbol;
use crate::formats::read::cif::syntax::tree::{Expression, Member, Path};
use crate::formats::read::source::{Fallible, malformed, too_complex, unsupported};
use crate::system::Expr;
use crate::thresholds::Cutoff;

/// The index at which the walk gives true. At any other below zero it gives false.
const TRUE: i64 = -1;
const MAX_HEIGHT: usize = 800;

struct Node {
    test: Expr,
    /// The low one and the high one.
    children: [i64; 2],
    /// The tests on its longest path.
    height: usize,
}

struct Diagram<'a> {
    evaluator: &'a Evaluator<'a>,
    span: Span,
    nodes: FxHashMap<i64, Node>,
    /// The results of `holds` and of `leaves_for`.
    truths: FxHashMap<i64, Expr>,
    ways: FxHashMap<(i64, i64), Expr>,
}

impl Evaluator<'_> {
    pub(super) fn apply(
        &self,
        function: &Path,
        arguments: &[Expression],
        context: Context<'_>,
        span: Span,
    ) -> Fallible<Value> {
        let Ok(Symbol::Data(_, Member::Function(Some(walk)), scope)) =
            self.scopes.resolve(function, context.scope)
        else {
            let message = format!("the user-defined function `{}`", function.text);
            return Err(unsupported(span, message));
        };
        let misfit =
            || malformed(span, format!("`{}` does not take these arguments", function.text));
        let [root, tests] = arguments else { return Err(misfit()) };
        let (root, tests) = (self.constant(root, context)?, self.value(tests, context)?);
        let (Value::List(list), Value::List(tests)) = (self.reference(&walk.nodes, scope)?, tests)
        else {
            return Err(misfit());
        };
        let node_type = self.data_type(&walk.node_type, scope)?;
        let read = |index: i64| {
            let node =
                self.conform(list[position(index, list.len(), span)?].clone(), &node_type, span)?;
            let Value::Tuple(items, fields) = node else { return Err(misfit()) };
            let field = |name: &str| {
                let item = fields.iter().position(|it| it == name).map(|at| &items[at]);
                item.and_then(|it| it.expr()?.constant()).ok_or_else(misfit)
            };
            let test =
                tests[position(field("var")?, tests.len(), span)?].clone().condition(span)?;
            Ok((test, [field("low")?, field("high")?]))
        };
        let (nodes, truths, ways) = Default::default();
        let mut diagram = Diagram { evaluator: self, span, nodes, truths, ways };
        diagram.add(root, &read, 0)?;
        diagram.holds(root).map(Value::Bool)
    }
}

impl Diagram<'_> {
    fn add(
        &mut self,
        index: i64,
        read: &impl Fn(i64) -> Fallible<(Expr, [i64; 2])>,
        depth: usize,
    ) -> Fallible<()> {
        if index < 0 || self.nodes.contains_key(&index) {
            return Ok(());
        } else if depth > MAX_HEIGHT {
            let why = format!("its nodes form a cycle, or a path of more than {MAX_HEIGHT}");
            return Err(no_value(self.span, &why));
        }
        let (test, children) = read(index)?;
        children.iter().try_for_each(|&child| self.add(child, read, depth + 1))?;
        let height = 1 + self.height(children[0]).max(self.height(children[1]));
        if height > MAX_HEIGHT {
            let message = format!("this tests more than {MAX_HEIGHT} values in a row");
            return Err(too_complex(self.span, message));
        }
        self.nodes.insert(index, Node { test, children, height });
        Ok(())
    }

    fn height(&self, index: i64) -> usize {
        self.nodes.get(&index).map_or(0, |node| node.height)
    }

    /// An expression nests once for each node on a path. So a tall diagram is taken in layers: the
    /// walk leaves the top one for some node, and goes on from there.
    fn holds(&mut self, from: i64) -> Fallible<Expr> {
        let layer = Cutoff::TallestNodeLayer.get().max(1);
        let floor = self.height(from).saturating_sub(1) / layer * layer;
        if floor == 0 {
            return self.leaves_for(from, TRUE, 0);
        } else if !self.truths.contains_key(&from) {
            let mut ways = Vec::new();
            for exit in self.exits(from, floor)? {
                ways.push(Expr::all([self.leaves_for(from, exit, floor)?, self.holds(exit)?]));
            }
            self.truths.insert(from, Expr::named("", Expr::any(ways)));
        }
        Ok(self.truths[&from].clone())
    }

    /// That `exit` is the first node on the walk that is no higher than `floor`.
    fn leaves_for(&mut self, from: i64, exit: i64, floor: usize) -> Fallible<Expr> {
        if self.height(from) <= floor {
            return Ok(Expr::Bool(from == exit));
        } else if !self.ways.contains_key(&(from, exit)) {
            self.evaluator.scopes.charge(2, self.span)?;
            let Node { test, children, .. } = &self.nodes[&from];
            let (test, [low, high]) = (test.clone(), *children);
            let way =
                match (self.leaves_for(low, exit, floor)?, self.leaves_for(high, exit, floor)?) {
                    (Expr::Bool(false), high) => Expr::all([test, high]),
                    (low, Expr::Bool(false)) => Expr::all([!test, low]),
                    (low, high) => Expr::cases([(test, high)], low),
                };
            self.ways.insert((from, exit), Expr::named("", way));
        }
        Ok(self.ways[&(from, exit)].clone())
    }

    /// The first nodes on the paths from a node that are no higher than `floor`.
    fn exits(&self, from: i64, floor: usize) -> Fallible<BTreeSet<i64>> {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
        while let Some(index) = pending.pop() {
            if seen.insert(index) && self.height(index) > floor {
                pending.extend(self.nodes[&index].children);
            }
        }
        self.evaluator.scopes.charge(seen.len() / 16, self.span)?;
        seen.retain(|&index| self.height(index) <= floor);
        Ok(seen)
    }
}
