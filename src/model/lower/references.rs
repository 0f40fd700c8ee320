//! The value of a name in an expression. The resolver says which declaration it means, and this picks
//! the instance, or says what is wrong.

use std::sync::Arc;

use super::draft::{Definition, Draft, LetNames};
use super::expressions::Type;
use super::instances::{MAX_INDICES, spell_instance};
use super::lowering::Lowering;
use super::report::{Failed, Fallible, Quantity};
use super::scope::Scope;
use super::table::Table;
use crate::diagnostics::catalogue::language::WRONG_KIND;
use crate::diagnostics::{Fix, Span, excerpt};
use crate::model::names::{Expected, Meaning, Qualified, SymbolId, SymbolKind};
use crate::syntax::tree::Ref;
use crate::syntax::{quote, quote_state};
use crate::system::{Enumeration, Expr};

/// The entries that a name may pick, each with the condition that it does.
pub struct Picks {
    pub entries: Vec<(Expr, u32)>,
    /// Whether one of the conditions always holds.
    pub is_complete: bool,
}

impl<'a> Lowering<'a> {
    pub(super) fn name(
        &self,
        scope: &Scope<'a>,
        name: Ref,
        hint: Option<&Type>,
        depth: usize,
    ) -> Fallible<Expr> {
        let (text, span) = (scope.name(name.name), scope.span(name));
        self.report.step(text.len() / 8 + scope.variables.len() / 4, span)?;
        let own = scope.automaton.map(|(id, _)| &self.drafts[id as usize]);
        let (expected, literal) = match hint {
            Some(Type::Condition) => (Expected::Condition, None),
            Some(Type::Enum(it)) if let it @ Some(_) = literal(it, &text) => {
                (Expected::Literal, it)
            }
            _ => (Expected::Other, None),
        };
        // `None` where the declaration has failed, or has no instances yet.
        let found = match self.names.value(scope.place(self.is_declaring), name, expected) {
            Meaning::Truth(truth) => Some(Ok(Expr::Bool(truth))),
            Meaning::Index(value) => Some(self.without_indices(scope, name, Ok(Expr::Int(value)))),
            Meaning::Expected => literal.map(|it| self.without_indices(scope, name, Ok(it))),
            Meaning::Own(_, SymbolKind::State) => {
                own.map(|it| self.in_state(scope, it, name, depth))
            }
            Meaning::Own(..) => own.and_then(|it| self.value_in(scope, it, name, depth)),
            Meaning::Global(id) => self.global(scope, id, name, depth),
            Meaning::Ambiguous => self.ambiguous(&text, span).map(Err),
            Meaning::Unknown => None,
        };
        found.unwrap_or_else(|| self.other_name(scope, name, hint, depth))
    }

    fn without_indices(&self, scope: &Scope, name: Ref, value: Fallible<Expr>) -> Fallible<Expr> {
        let complain =
            || self.wrong_kind(scope.span(name), "expected a number, and numbers take no indices");
        if name.indices.is_empty() { value } else { Err(complain()) }
    }

    fn global(
        &self,
        scope: &Scope<'a>,
        id: SymbolId,
        name: Ref,
        depth: usize,
    ) -> Option<Fallible<Expr>> {
        let (symbol, span) = (&self.names.symbols[id], scope.span(name));
        match symbol.kind {
            SymbolKind::Constant => {
                let id = self.constant_names.get(&symbol.name)?;
                let constant =
                    self.need(&self.constants[id as usize], Definition::Constant(id), span);
                Some(self.without_indices(scope, name, constant.map(|&value| Expr::Int(value))))
            }
            SymbolKind::Literal => literal(self.enumeration(symbol.parent?)?, &symbol.name).map(Ok),
            SymbolKind::Input => {
                self.automaton_names.declaration(&scope.name(name.name))?;
                let names = (&self.automaton_names, "input");
                Some(self.select(
                    scope,
                    name,
                    names,
                    depth,
                    &|id| match &self.drafts[id as usize] {
                        draft if draft.is_input => Ok(draft.variable(0)),
                        _ => Err(self.wrong_kind(span, "expected an input")),
                    },
                ))
            }
            _ => self.let_in(scope, &self.let_names, name, depth),
        }
    }

    fn enumeration(&self, id: SymbolId) -> Option<&Arc<Enumeration>> {
        Some(&self.enums[self.enum_names.get(&self.names.symbols[id].name)? as usize])
    }

    fn ambiguous(&self, text: &str, span: Span) -> Option<Failed> {
        let owners: Vec<_> =
            self.enums.iter().filter(|it| literal(it, text).is_some()).take(5).collect();
        let names = owners.iter().map(|it| &*it.name);
        let message = format!("`{}` belongs to several enumerations", excerpt(text));
        (!owners.is_empty()).then(|| self.needs_one_of(names.collect(), text, span, message))
    }

    /// Offers to write each of `owners` before a name.
    fn needs_one_of(&self, owners: Vec<&str>, text: &str, span: Span, message: String) -> Failed {
        self.report.add(WRONG_KIND, span, |error| {
            owners.iter().fold(error(message), |error, owner| {
                let whole = format!("{}.{}", quote(owner), quote_state(text));
                error.fix(Fix::edit(format!("write `{whole}`"), span, whole))
            })
        })
    }

    /// A name that is not declared: the start of some dotted states, or else an error.
    fn other_name(
        &self,
        scope: &Scope<'a>,
        name: Ref,
        hint: Option<&Type>,
        depth: usize,
    ) -> Fallible<Expr> {
        let (text, span) = (scope.name(name.name), scope.span(name));
        let own = scope.automaton.map(|(id, _)| &self.drafts[id as usize]);
        if hint == Some(&Type::Condition) {
            if self.automaton_names.declaration(&text).is_some() {
                return Err(
                    self.wrong_kind(span, "expected a state of this automaton, as in `Door.open`")
                );
            } else if let Some(own) = own.filter(|it| !it.states.under(&text).is_empty()) {
                return self.in_state(scope, own, name, depth);
            }
        }
        if let Some(failed) = self.needs_owner(scope, name) {
            return Err(failed);
        }
        let inputs = (0..self.drafts.len() as u32).filter(|&id| self.drafts[id as usize].is_input);
        let inputs = inputs.map(|id| self.automaton_names.name(id));
        let mut known: Vec<_> = own.into_iter().flat_map(value_names).chain(inputs).collect();
        known.extend(self.let_names.table.suggestions());
        let has_values = !known.is_empty();
        let what = match hint {
            Some(Type::Enum(enumeration)) => {
                known.extend(enumeration.literals.iter().map(String::as_str));
                &format!("`{}` value", excerpt(&enumeration.name))
            }
            Some(Type::Condition) => {
                known.extend(own.into_iter().flat_map(|own| own.states.suggestions()));
                if has_values { "state or variable" } else { "state" }
            }
            Some(Type::Number) | None => {
                known.extend(scope.variables.iter().map(|(index, _)| index.0.of(scope.text)));
                known.extend(self.constant_names.suggestions());
                if has_values { "variable or constant" } else { "constant or index" }
            }
        };
        Err(self.unknown(scope, name.name, what, &mut known.into_iter()))
    }

    /// Reports a bare name that is a variable of other automata.
    fn needs_owner(&self, scope: &Scope, name: Ref) -> Option<Failed> {
        let (text, span) = (scope.name(name.name), scope.name_span(name.name));
        self.report.step(self.drafts.len() / 8, span).ok()?;
        let has_it =
            |&id: &u32| self.drafts[id as usize].variable_names.declaration(&text).is_some();
        let owners = (0..self.drafts.len() as u32).filter(has_it).take(5);
        let owners: Vec<_> = owners.map(|id| self.automaton_names.name(id)).collect();
        let [name, first] = [&text, *owners.first()?].map(excerpt);
        let message = format!("`{name}` is a variable of `{first}`, and needs that name before it");
        Some(self.needs_one_of(owners, &text, span, message))
    }

    /// `owner.member`.
    pub(super) fn member_of(
        &self,
        scope: &Scope<'a>,
        owner: Ref,
        member: Ref,
        depth: usize,
    ) -> Fallible<Expr> {
        let text = scope.name(member.name);
        match self.names.qualified(scope.text, owner, member) {
            Qualified::Literal(id, _) if let Some(it) = self.enumeration(id) => {
                let (what, known) = (format!("`{}` value", excerpt(&it.name)), it.literals.iter());
                let unknown =
                    || self.unknown(scope, member.name, &what, &mut known.map(String::as_str));
                return literal(it, &text).ok_or_else(unknown);
            }
            Qualified::Whole(name, id)
                if let Some(value) = self.global(scope, id, Ref { name, ..member }, depth) =>
            {
                return value;
            }
            _ => {}
        }
        self.select(scope, owner, (&self.automaton_names, "plant or spec"), depth, &|id| {
            let draft = &self.drafts[id as usize];
            if draft.is_composition {
                let name = excerpt(self.automaton_names.name(id));
                let message =
                    format!("`{name}` is a composition; name a state of one of its parts");
                return Err(self.wrong_kind(scope.span(owner), &message));
            }
            let is_state =
                draft.states.declaration(&text).is_some() || !draft.states.under(&text).is_empty();
            match self.value_in(scope, draft, member, depth) {
                Some(value) => value,
                None if is_state || value_names(draft).next().is_none() => {
                    self.in_state(scope, draft, member, depth)
                }
                None => {
                    let known = &mut value_names(draft).chain(draft.states.suggestions());
                    Err(self.unknown(scope, member.name, "state or variable", known))
                }
            }
        })
    }

    /// A variable or a `let` of an automaton, if it has one of that name.
    fn value_in(
        &self,
        scope: &Scope<'a>,
        draft: &Draft,
        name: Ref,
        depth: usize,
    ) -> Option<Fallible<Expr>> {
        let names = &draft.variable_names;
        if names.declaration(&scope.name(name.name)).is_none() {
            return self.let_in(scope, &draft.let_names, name, depth);
        }
        Some(
            self.select(
                scope,
                name,
                (names, "variable"),
                depth,
                &|index| Ok(draft.variable(index)),
            ),
        )
    }

    fn let_in(
        &self,
        scope: &Scope<'a>,
        names: &LetNames,
        name: Ref,
        depth: usize,
    ) -> Option<Fallible<Expr>> {
        let span = scope.span(name);
        names.table.declaration(&scope.name(name.name))?;
        if self.is_declaring {
            return Some(Err(
                self.wrong_kind(span, "a declaration can use a `const`, but not a `let`")
            ));
        }
        Some(self.select(scope, name, (&names.table, "`let`"), depth, &|at| {
            let id = names.numbers[at as usize];
            self.need(&self.lets[id as usize].1, Definition::Let(id), span).cloned()
        }))
    }

    /// A range of states, or a family's bare name, means any of them.
    fn in_state(
        &self,
        scope: &Scope<'a>,
        draft: &Draft,
        state: Ref,
        depth: usize,
    ) -> Fallible<Expr> {
        let (names, mut states) = ((&draft.states, "state"), Vec::new());
        if let Some(picks) = self.picks(scope, state, names, depth)? {
            let tests = picks.entries.into_iter();
            return Ok(Expr::any(
                tests.map(|(is_it, state)| Expr::all([is_it, draft.test([state])])),
            ));
        }
        self.find_all(&mut scope.clone(), state, names, &mut states)?;
        self.report.charge(Quantity::Tests, 1 + states.len(), scope.span(state))?;
        Ok(draft.test(states))
    }

    /// The value of the entry that `name` picks. If its indices pick none, it has no value.
    fn select(
        &self,
        scope: &Scope<'a>,
        name: Ref,
        names: (&Table, &str),
        depth: usize,
        value: &dyn Fn(u32) -> Fallible<Expr>,
    ) -> Fallible<Expr> {
        let Some(Picks { entries, is_complete }) = self.picks(scope, name, names, depth)? else {
            return value(self.find_one(&mut scope.clone(), name, names)?);
        };
        let cases: Vec<_> =
            entries.into_iter().map(|(is_it, id)| value(id).map(|it| (is_it, it))).collect();
        let mut cases = cases.into_iter().collect::<Fallible<Vec<_>>>()?;
        let kind = |(_, value): &(Expr, Expr)| Type::from(&value.domain());
        if cases.iter().any(|case| kind(case) != kind(&cases[0])) {
            return Err(self.wrong_kind(
                scope.span(name),
                "the members of this family differ in type, so a variable cannot pick one",
            ));
        }
        let last = cases.pop_if(|_| is_complete).map_or(Expr::Undefined, |(_, value)| value);
        Ok(Expr::cases(cases, last))
    }

    /// `None` unless an index of `name` changes as the system runs.
    pub(super) fn picks(
        &self,
        scope: &Scope<'a>,
        name: Ref,
        (table, what): (&Table, &str),
        depth: usize,
    ) -> Fallible<Option<Picks>> {
        let (written, span) = (&scope.tree[name.indices], scope.span(name));
        if written.len() > MAX_INDICES || written.iter().any(|index| index.to.is_some()) {
            return Ok(None);
        }
        let indices =
            written.iter().map(|index| self.typed(scope, index.from, &Type::Number, depth + 1));
        let indices = indices.collect::<Fallible<Vec<_>>>()?;
        if indices.iter().all(|index| index.constant().is_some()) {
            return Ok(None);
        }
        let family = scope.name(name.name);
        let members = table.family(&family).map_or(&[][..], |family| &family.members);
        let bounds: Vec<_> = indices.iter().map(|index| index.bounds().unwrap_or((0, 0))).collect();
        let mut entries = Vec::new();
        for &id in members {
            self.report.step(table.name(id).len(), span)?;
            let Some((_, own)) = crate::syntax::split_instance(table.name(id)) else { continue };
            let own: Vec<i64> = own.split(',').filter_map(|index| index.parse().ok()).collect();
            let is_within =
                |(value, (low, high)): (&i64, &(i64, i64))| (low..=high).contains(&value);
            if own.len() == indices.len() && own.iter().zip(&bounds).all(is_within) {
                let tests = indices
                    .iter()
                    .zip(own)
                    .map(|(index, value)| index.clone().equals(Expr::Int(value)));
                let is_it = Expr::all(tests);
                self.report.charge(Quantity::Tests, is_it.written_size(), span)?;
                entries.push((is_it, id));
            }
        }
        if entries.is_empty() {
            let mut whole = String::new();
            spell_instance(&mut whole, &family, &bounds.iter().map(|it| it.0).collect::<Vec<_>>());
            return Err(self.missing(scope, name, &whole, (table, what)));
        }
        let counts = bounds.iter().map(|(low, high)| high.abs_diff(*low).saturating_add(1));
        let is_complete = counts.fold(1, u64::saturating_mul) == entries.len() as u64
            && !indices.iter().any(Expr::is_partial);
        Ok(Some(Picks { entries, is_complete }))
    }
}

fn literal(enumeration: &Arc<Enumeration>, name: &str) -> Option<Expr> {
    let at = enumeration.literals.iter().position(|literal| literal == name)?;
    Some(Expr::Literal(enumeration.clone(), at as u32))
}

fn value_names(draft: &Draft) -> impl Iterator<Item = &str> {
    draft.variable_names.suggestions().chain(draft.let_names.table.suggestions())
}
