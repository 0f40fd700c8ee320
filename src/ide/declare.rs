//! Edits that declare a name that is used and unknown. They are guesses at what the user means, so
//! only an editor offers them.

use super::view::View;
use crate::database;
use crate::diagnostics::{Fix, Span, excerpt};
use crate::model::names::{Need, Symbol, SymbolId, SymbolKind, Type, Undeclared};
use crate::syntax::tree::{ExprId, ExprKind, Kind, Statement, TextRange};
use crate::syntax::{Token, line_end, quote, quote_state};

/// A guess, which the user will want to change.
const NUMBERS: &str = "0..10";

/// For the unknown name in `span`.
pub fn fixes(view: View, span: Span) -> Vec<Fix> {
    let mut all = view.symbols.undeclared.iter();
    let found = all.find(|it| span.contains(it.span));
    let declarations =
        found.and_then(|it| Some(Declarations { view, indices: indices(view, it)?, it }));
    declarations.map_or(Vec::new(), |it| it.all())
}

struct Declarations<'a> {
    view: View<'a>,
    it: &'a Undeclared,
    /// With their brackets.
    indices: String,
}

/// Ranges that cover the indices of the use, if it shows them.
fn indices(view: View, name: &Undeclared) -> Option<String> {
    let (file, tree) = (name.span.file, database::tree(view.db, name.span.file));
    let range = |&(from, to): &(ExprId, Option<ExprId>)| {
        let (first, last) = (tree[from], tree[to.unwrap_or(from)]);
        let span = TextRange::to(first.range, last.range).span(file);
        let named = view.occurrences_in(file).iter().filter(|it| span.contains(it.span));
        let mut bound =
            named.map(|it| view.symbol(it.symbol)).filter(|it| it.kind != SymbolKind::Constant);
        match (bound.next(), first.kind, to) {
            (None, _, Some(_)) => Some(view.source(span).to_owned()),
            (None, ..) if view.source(span) == "0" => Some("0..1".into()),
            (None, ..) => Some(format!("1..{}", view.source(span))),
            (Some(index), ExprKind::Name(_), None) if index.kind == SymbolKind::Index => {
                let after_name = view.source(Span { start: index.span.end, ..index.item });
                Some(after_name.trim_start().strip_prefix("in")?.trim_start().into())
            }
            _ => None,
        }
    };
    let ranges: Vec<String> = name.indices.iter().map(range).collect::<Option<_>>()?;
    Some(if ranges.is_empty() { String::new() } else { format!("[{}]", ranges.join(", ")) })
}

impl Declarations<'_> {
    fn all(&self) -> Vec<Fix> {
        let fixes = match self.it.need {
            Need::Event => vec![
                self.event("a controllable event", ": controllable"),
                self.event("an uncontrollable event", ""),
            ],
            Need::State(owner) => vec![self.state(owner)],
            Need::Member { owner, wanted, is_assigned } => {
                let may_be_state = wanted == Some(Type::Bool) && !is_assigned;
                vec![self.state(owner).filter(|_| may_be_state), self.variable(owner, wanted)]
            }
            Need::Value { within, wanted } => {
                let with_states = within.filter(|&id| self.has_states(id));
                vec![
                    with_states
                        .filter(|_| wanted == Some(Type::Bool))
                        .and_then(|id| self.state(id)),
                    with_states.and_then(|id| self.variable(id, wanted)),
                    self.input(wanted),
                ]
            }
        };
        fixes.into_iter().flatten().collect()
    }

    fn has_states(&self, owner: SymbolId) -> bool {
        let is_state = |it: &Symbol| it.parent == Some(owner) && it.kind == SymbolKind::State;
        self.view.all_symbols().iter().any(is_state)
    }

    fn event(&self, what: &str, attributes: &str) -> Option<Fix> {
        let text = format!("event {}{}{attributes};", quote(&self.it.name), self.indices);
        self.in_file(what, &text, |kind| matches!(kind, Kind::Event { .. }))
    }

    fn input(&self, wanted: Option<Type>) -> Option<Fix> {
        let text =
            format!("input {}{}: {};", quote(&self.it.name), self.indices, self.domain(wanted)?.0);
        self.in_file("an input", &text, |kind| {
            matches!(kind, Kind::Input { .. } | Kind::Event { .. })
        })
    }

    fn state(&self, owner: SymbolId) -> Option<Fix> {
        let text = format!("state {}{};", quote_state(&self.it.name), self.indices);
        let follows =
            |kind| matches!(kind, Kind::State { .. } | Kind::Initial(_) | Kind::Marked(_));
        self.in_automaton("a state", owner, &text, follows)
    }

    fn variable(&self, owner: SymbolId, wanted: Option<Type>) -> Option<Fix> {
        let (domain, start) = self.domain(wanted)?;
        let text =
            format!("var {}{}: {domain} = {start};", quote_state(&self.it.name), self.indices);
        self.in_automaton("a variable", owner, &text, |kind| matches!(kind, Kind::Var { .. }))
    }

    /// A type, and its first value.
    fn domain(&self, wanted: Option<Type>) -> Option<(String, String)> {
        Some(match wanted {
            Some(Type::Bool) => ("bool".into(), "false".into()),
            Some(Type::Number) | None => (NUMBERS.into(), "0".into()),
            Some(Type::Enum(id)) => {
                let first = self.view.all_symbols().iter().find(|it| it.parent == Some(id))?;
                (quote(&self.view.symbol(id).name).into(), first.spell(&first.name).into())
            }
        })
    }

    /// After the last item of the file that it `follows`, or else at the end.
    fn in_file(&self, what: &str, text: &str, follows: fn(Kind) -> bool) -> Option<Fix> {
        let (file, tree) = (self.it.span.file, database::tree(self.view.db, self.it.span.file));
        let items = &tree[tree.items];
        let last = items.iter().rfind(|it| follows(it.kind)).or(items.last())?;
        Some(self.insert(what, last.range.span(file), "", text))
    }

    /// After the last statement that it `follows`, or else after the opening brace.
    fn in_automaton(
        &self,
        what: &str,
        owner: SymbolId,
        text: &str,
        follows: fn(Kind) -> bool,
    ) -> Option<Fix> {
        let (owner, used) = (self.view.symbol(owner), self.it.span);
        // The instances of a family may be declared one by one.
        let declared = self.view.occurrences_in(used.file).iter();
        let own = declared.filter(|it| it.is_declaration && it.span.start < used.start);
        let span = own
            .rev()
            .find(|it| std::ptr::eq(self.view.symbol(it.symbol), owner))
            .map_or(owner.span, |it| it.span);
        let file = Some(span.file).filter(|&file| self.view.workspace.is_source(file))?;
        let tree = database::tree(self.view.db, file);
        let is_owner = |it: &&Statement| it.range.span(file).contains(span);
        let item = tree[tree.items]
            .iter()
            .find(is_owner)
            .filter(|it| matches!(it.kind, Kind::Automaton { .. }))?;
        let what = format!("{what} of `{}`", excerpt(&owner.name));
        if let Some(last) = tree[item.kind.body()].iter().rfind(|it| follows(it.kind)) {
            return Some(self.insert(&what, last.range.span(file), "", text));
        }
        let item = item.range.span(file);
        let brace = crate::syntax::tokens(self.view.source(item))
            .find(|it| it.token == Token::OpenBrace)?;
        Some(self.insert(&what, Span { end: item.start + brace.range.end, ..item }, "  ", text))
    }

    /// Puts `text` on a line of its own after `before`, or beside it if more follows on that line.
    fn insert(&self, what: &str, before: Span, deeper: &str, text: &str) -> Fix {
        let source = before.file.text(self.view.db);
        let line = source[..before.start as usize].rsplit(['\n', '\r']).next().unwrap_or_default();
        let indent = &line[..line.len() - line.trim_start().len()];
        let rest = source[before.end as usize..].split(['\n', '\r']).next().unwrap_or_default();
        let (at, text) = match rest.trim().is_empty() || rest.trim_start().starts_with("//") {
            true => (
                before.end as usize + rest.len(),
                format!("{}{indent}{deeper}{text}", line_end(source)),
            ),
            false => (before.end as usize, format!(" {text}")),
        };
        let title = format!("declare `{}` as {what}", excerpt(&self.it.name));
        Fix::edit(title, Span::new(before.file, at..at), text)
    }
}

#[cfg(test)]
mod tests {
    use crate::diagnostics::apply_fixes;
    use crate::ide::{Remedy, fixture, remedies};

    const MODEL: &str =
        "enum Mode = slow, fast;\nevent go; // Starts.\nplant P[i in 1..2] {\n  initial s;
  state s { go -> s; }\n}\nspec K { never false; }\n";

    #[test]
    fn each_declaration_mends_the_model() {
        for (old, new, expected) in [
            (
                "go ->",
                "$0stop[i, 3] ->",
                &["\nevent stop[1..2, 1..3]: controllable;", "\nevent stop[1..2, 1..3];"][..],
            ),
            ("-> s", "-> $0waiting", &["\n  state waiting;"]),
            ("-> s", "-> s do $0count := count + 1", &["\n  var count: 0..10 = 0;"]),
            ("-> s", "-> s do $0mode := fast", &["\n  var mode: Mode = slow;"]),
            (
                "-> s",
                "-> s if $0ready",
                &["\n  state ready;", "\n  var ready: bool = false;", "\ninput ready: bool;"],
            ),
            ("false", "P[1].$0level > 3", &["\n  var level: 0..10 = 0;"]),
            ("false", "$0wish == fast", &["\ninput wish: Mode;"]),
        ] {
            let (workspace, cursor) = fixture::workspace(&MODEL.replace(old, new));
            let fixes =
                remedies(&workspace, cursor.span()).into_iter().filter_map(|(_, it)| match it {
                    Remedy::Fix(fix) if fix.title.starts_with("declare") => Some(fix),
                    _ => None,
                });
            let fixes: Vec<_> = fixes.collect();
            assert_eq!(
                Vec::from_iter(fixes.iter().map(|it| &*it.edits[0].text)),
                expected,
                "{new}"
            );
            for fix in &fixes {
                let mended = apply_fixes(cursor.file, cursor.file.text(&workspace.db), &[fix]);
                let (workspace, cursor) = fixture::workspace(&mended);
                assert!(!workspace.front(cursor.file).has_errors(), "{mended}");
            }
        }
    }
}
