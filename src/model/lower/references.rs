//! What a name in an expression stands for.

use super::draft::Draft;
use super::expressions::Type;
use super::order::Definition;
use super::report::Quantity;
use super::scope::{MAX_INDICES, spell_instance};
use super::table::Table;
use super::variables::LetNames;
use super::{Failed, Fallible, Lowering, Scope};
use crate::diagnostics::catalogue::language::WRONG_KIND;
use crate::diagnostics::{Fix, excerpt};
use crate::syntax::tree::{ExprId, ExprKind, Name, Ref, TextRange};
use crate::syntax::{quote, quote_state};
use crate::system::{Expr, Slot};

/// The entries that a name may pick, each with the condition that it does.
pub struct Picks {
    pub entries: Vec<(Expr, u32)>,
    /// Whether one of the conditions always holds.
    pub is_complete: bool,
}

impl<'a> Lowering<'a> {
    /// From the innermost: an index, a variable or `let` of the automaton, a literal of the wanted
    /// type, a constant, a state of the automaton, a `let` or an input, and any other literal.
    pub(super) fn name(
        &self,
        scope: &Scope<'a>,
        name: Ref,
        hint: Option<&Type>,
        depth: usize,
    ) -> Fallible<Expr> {
        let (text, span) = (scope.name(name.name), scope.span(name));
        self.report.step(text.len() / 8 + scope.variables.len() / 4, span)?;
        let own = scope.automaton.map(|id| &self.drafts[id as usize]);
        let plain = |value: Fallible<Expr>| match name.indices.is_empty() {
            true => value,
            false => Err(self.wrong_kind(span, "expected a number, and numbers take no indices")),
        };
        let truth = name.range().of(scope.text).parse().ok();
        if let Some(truth) = truth.filter(|_| hint == Some(&Type::Condition)) {
            Ok(Expr::Bool(truth))
        } else if let Some(at) = scope.variable(&text) {
            plain(Ok(Expr::Int(scope.variables[at].1)))
        } else if let Some(value) = own.and_then(|own| self.value_in(scope, own, name, depth)) {
            value
        } else if let Some(Type::Enum(enumeration)) = hint
            && let Some(at) = enumeration.literals.iter().position(|literal| *literal == text)
        {
            plain(Ok(Expr::Literal(enumeration.clone(), at as u32)))
        } else if let Some(id) = self.constant_names.get(&text) {
            let constant = self.need(&self.constants[id as usize], Definition::Constant(id), span);
            plain(constant.map(|&value| Expr::Int(value)))
        } else if let Some(truth) = truth {
            Ok(Expr::Bool(truth))
        } else if let Some(own) = own.filter(|own| own.states.declaration(&text).is_some()) {
            self.in_state(scope, own, name, depth)
        } else if let Some(value) = self.global_value(scope, name, depth) {
            value
        } else {
            self.other_name(scope, name, hint, depth)
        }
    }

    /// A literal that only one enumeration has, or else an error.
    fn other_name(
        &self,
        scope: &Scope<'a>,
        name: Ref,
        hint: Option<&Type>,
        depth: usize,
    ) -> Fallible<Expr> {
        let (text, span) = (scope.name(name.name), scope.span(name));
        let own = scope.automaton.map(|id| &self.drafts[id as usize]);
        let literals: Vec<_> = self.literals(&text).collect();
        match (&literals[..], hint, own) {
            ([only], ..) if name.indices.is_empty() => return Ok(only.clone()),
            ([_, _, ..], ..) => {
                return Err(self.report.add(WRONG_KIND, span, |error| {
                    let error =
                        error(format!("`{}` belongs to several enumerations", excerpt(&text)));
                    literals.iter().take(5).fold(error, |error, literal| {
                        let Expr::Literal(enumeration, _) = literal else { return error };
                        let whole = format!("{}.{}", quote(&enumeration.name), quote_state(&text));
                        error.fix(Fix::edit(format!("write `{whole}`"), span, whole))
                    })
                }));
            }
            (_, Some(Type::Condition), _) if self.automaton_names.declaration(&text).is_some() => {
                return Err(
                    self.wrong_kind(span, "expected a state of this automaton, as in `Door.open`")
                );
            }
            (_, Some(Type::Condition), Some(own)) if !own.states.under(&text).is_empty() => {
                return self.in_state(scope, own, name, depth);
            }
            _ => {}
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
        Err(self.unknown(scope, name.name, what, known.into_iter()))
    }

    /// Reports a bare name that is a variable of other automata.
    fn needs_owner(&self, scope: &Scope, name: Ref) -> Option<Failed> {
        let (text, span) = (scope.name(name.name), scope.name_span(name.name));
        self.report.step(self.drafts.len() / 8, span).ok()?;
        let has_it =
            |&id: &u32| self.drafts[id as usize].variable_names.declaration(&text).is_some();
        let owners: Vec<_> = (0..self.drafts.len() as u32).filter(has_it).take(5).collect();
        let first = excerpt(self.automaton_names.name(*owners.first()?));
        Some(self.report.add(WRONG_KIND, span, |error| {
            let error = error(format!(
                "`{}` is a variable of `{first}`, and needs that name before it",
                excerpt(&text)
            ));
            owners.iter().fold(error, |error, &id| {
                let whole =
                    format!("{}.{}", quote(self.automaton_names.name(id)), quote_state(&text));
                error.fix(Fix::edit(format!("write `{whole}`"), span, whole))
            })
        }))
    }

    fn literals<'s>(&'s self, text: &'s str) -> impl Iterator<Item = Expr> + 's {
        self.enums.iter().filter_map(move |enumeration| {
            let at = enumeration.literals.iter().position(|literal| literal == text)?;
            Some(Expr::Literal(enumeration.clone(), at as u32))
        })
    }

    /// Whether an expression is a bare word that some enumeration has, or the number 0 or 1, which
    /// may be meant as a truth value.
    pub(super) fn may_be_literal(&self, scope: &Scope, expr: ExprId) -> bool {
        match scope.tree[expr].kind {
            ExprKind::Name(name) => {
                self.literals(&scope.name(scope.tree[name].name)).next().is_some()
            }
            _ => matches!(scope.expr_text(expr), "0" | "1"),
        }
    }

    /// `owner.member`.
    pub(super) fn member_of(
        &self,
        scope: &Scope<'a>,
        owner: Ref,
        member: Ref,
        depth: usize,
    ) -> Fallible<Expr> {
        let (owner_text, text) = (scope.name(owner.name), scope.name(member.name));
        let is_automaton = self.automaton_names.declaration(&owner_text).is_some();
        if let Some(id) = self.enum_names.get(&owner_text).filter(|_| owner.indices.is_empty()) {
            let enumeration = &self.enums[id as usize];
            let automaton =
                self.automaton_names.get(&owner_text).map(|id| &self.drafts[id as usize]);
            let is_state = automaton.is_some_and(|it| it.states.declaration(&text).is_some());
            match enumeration.literals.iter().position(|literal| *literal == text) {
                Some(at) if !is_state => return Ok(Expr::Literal(enumeration.clone(), at as u32)),
                None if !is_automaton => {
                    let what = format!("`{}` value", excerpt(&enumeration.name));
                    return Err(self.unknown(
                        scope,
                        member.name,
                        &what,
                        enumeration.literals.iter().map(String::as_str),
                    ));
                }
                _ => {}
            }
        }
        // The dot may be part of the name of an input or a `let`.
        if !is_automaton && owner.indices.is_empty() && owner.end + 1 == member.name.0.start {
            let name = Name(TextRange::new(owner.name.0.start, member.name.0.end));
            if let Some(value) = self.global_value(scope, Ref { name, ..member }, depth) {
                return value;
            }
        }
        self.select(scope, owner, (&self.automaton_names, "plant or spec"), depth, |id| {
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
                    let known = value_names(draft).chain(draft.states.suggestions());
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
            self.select(scope, name, (names, "variable"), depth, |index| Ok(draft.variable(index))),
        )
    }

    /// An input, or a `let` outside all automata.
    fn global_value(&self, scope: &Scope<'a>, name: Ref, depth: usize) -> Option<Fallible<Expr>> {
        if !self.is_input(&scope.name(name.name)) {
            return self.let_in(scope, &self.let_names, name, depth);
        }
        Some(self.select(scope, name, (&self.automaton_names, "input"), depth, |id| {
            let draft = &self.drafts[id as usize];
            if draft.is_input {
                Ok(draft.variable(0))
            } else {
                Err(self.wrong_kind(scope.span(name), "expected an input"))
            }
        }))
    }

    pub(super) fn is_input(&self, name: &str) -> bool {
        let names = &self.automaton_names;
        let first = names.get(name).or_else(|| names.family(name)?.members.first().copied());
        first.is_some_and(|id| self.drafts[id as usize].is_input)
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
        Some(self.select(scope, name, (&names.table, "`let`"), depth, |at| {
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
        value: impl Fn(u32) -> Fallible<Expr>,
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

    /// The draft that has a slot.
    pub(super) fn draft_of(&self, slot: Slot) -> u32 {
        self.component_drafts[slot.component()]
    }
}

fn value_names(draft: &Draft) -> impl Iterator<Item = &str> {
    draft.variable_names.suggestions().chain(draft.let_names.table.suggestions())
}
