//! Declares enumerations, variables, inputs and `let` definitions.

use std::sync::Arc;

use super::builder::{BodyBuilder, Outgoing};
use super::declare::Pending;
use super::draft::{Body, Definition, Draft, Evaluation, LetNames, Start};
use super::lowering::Lowering;
use super::report::{Failed, Fallible, Quantity};
use super::scope::Scope;
use super::table::Table;
use crate::diagnostics::catalogue::language::{INCOMPLETE, OUT_OF_RANGE, TOO_LARGE};
use crate::diagnostics::{Fix, Span, excerpt};
use crate::model::Role;
use crate::model::document::Action;
use crate::syntax::tree::{DomainSyntax, ExprId, ExprKind, Kind, List, Ref, Statement};
use crate::syntax::{quote, split_instance};
use crate::system::{Domain, Enumeration, ValueSet, Variable, VariableId};

/// An event stands for each value of an input, and for each initial value of a variable.
const MOST_CHOICES: u64 = 1 << 16;

/// The event that gives an input or an open variable a value: `demand[2]`, or `sensor[1,true]`.
pub fn event_for_value(name: &str, domain: &Domain, value: i64) -> String {
    match split_instance(name) {
        Some((family, indices)) => format!("{family}[{indices},{}]", domain.spell(value)),
        None => format!("{name}[{}]", domain.spell(value)),
    }
}

impl<'a> Lowering<'a> {
    pub(super) fn declare_enums(&mut self) {
        for (scope, item) in self.items() {
            let Kind::Enum { name, literals } = item else { continue };
            let (span, name, mut known) =
                (scope.name_span(name), scope.name(name), Table::default());
            for &literal in &scope.tree[literals] {
                let _ =
                    self.report.enter(&mut known, &scope.name(literal), scope.name_span(literal));
            }
            let literals = known.into_entries().into_iter().map(|(literal, _)| literal).collect();
            let enumeration = Enumeration::named(name.to_string(), literals);
            // An emitted file may repeat an enumeration of its model.
            let names = &mut self.enum_names;
            let is_repeated = names.get(&name).is_some_and(|id| {
                *self.enums[id as usize] == enumeration && names.span(id).file != span.file
            });
            if !is_repeated
                && self.report.charge(Quantity::Declarations, 1, span).is_ok()
                && self.report.enter(names, &name, span).is_ok()
            {
                self.enums.push(Arc::new(enumeration));
            }
        }
    }

    fn domain(
        &self,
        scope: &Scope<'a>,
        DomainSyntax { from, to }: DomainSyntax,
    ) -> Fallible<Domain> {
        let span = Span { end: scope.expr_span(to.unwrap_or(from)).end, ..scope.expr_span(from) };
        if let Some(to) = to {
            let (low, high) = (self.number(scope, from)?, self.number(scope, to)?);
            if low <= high {
                return Ok(Domain::Range(low, high));
            }
            return Err(self.report.add(OUT_OF_RANGE, span, |error| {
                scope.explain(error(format!("the range {low}..{high} has no values")))
            }));
        }
        let text = scope.expr_text(from);
        let name = match scope.tree[from].kind {
            _ if text == "bool" => return Ok(Domain::Bool),
            ExprKind::Name(name) if scope.tree[name].indices.is_empty() && text != "int" => {
                scope.tree[name].name
            }
            ExprKind::Member { .. } if let Some(id) = self.enum_names.get(text) => {
                return Ok(Domain::Enum(self.enums[id as usize].clone()));
            }
            _ => {
                return Err(self.wrong_kind(
                    span,
                    "expected `bool`, an enumeration, or a range such as `0..3`",
                ));
            }
        };
        let found = self.enum_names.get(&scope.name(name));
        let unknown = || {
            self.unknown(scope, name, "type", &mut self.enum_names.suggestions().chain(["bool"]))
        };
        found.map(|id| Domain::Enum(self.enums[id as usize].clone())).ok_or_else(unknown)
    }

    fn all_values(&self, domain: &Domain, name: &str, span: Span) -> Fallible<ValueSet> {
        if domain.values().len() > MOST_CHOICES {
            return Err(self.report.add(TOO_LARGE, span, |error| {
                error(format!("`{}` can be set to more than {MOST_CHOICES} values", excerpt(name)))
                    .note(
                        "an event stands for each; keep only the values that the model tells apart",
                    )
            }));
        }
        Ok(domain.values())
    }

    /// The variables and `let` definitions of the automaton `id`.
    pub(super) fn declare_members(
        &mut self,
        scope: &Scope<'a>,
        id: u32,
        body: List<Statement>,
        pending: &mut Pending<'a>,
    ) {
        let (tree, owner) = (scope.tree, format!("{}.", self.automaton_names.name(id)));
        let (mut names, mut variables, mut lets) =
            (Table::default(), Vec::new(), LetNames::default());
        for statement in &tree[body] {
            if let Kind::Let { .. } = statement.kind {
                self.declare_let(scope.clone(), statement.kind, (&owner, &mut lets), pending);
            }
        }
        self.drafts[id as usize].let_names = lets;
        for statement in &tree[body] {
            let Kind::Var { names: declared, domain, initial } = statement.kind else { continue };
            let end = statement.range.span(scope.file).end as usize - 1;
            for &name in &tree[declared] {
                let span = scope.name_span(name.name);
                let _ = self.report.open_family(&mut names, scope, name).and_then(|()| {
                    self.declare_instances(&mut scope.clone(), name, &mut |scope, whole| {
                        self.report.charge(Quantity::Variables, 1, span)?;
                        let domain = self.domain(scope, domain)?;
                        let initial =
                            self.initial_values(scope, initial, &domain, (whole, span), end);
                        // A faulty initial value must not make every use of the variable an error.
                        let initial = initial.unwrap_or_else(|_| ValueSet::one(domain.bounds().0));
                        variables.extend(
                            self.report
                                .enter(&mut names, whole, span)
                                .map(|_| Variable { domain, initial }),
                        );
                        Ok(())
                    })
                });
            }
        }
        let draft = &self.drafts[id as usize];
        self.check_distinct(&names, &[&draft.states, &draft.let_names.table]);
        self.check_distinct(&draft.let_names.table, &[&draft.states]);
        let draft = &mut self.drafts[id as usize];
        (draft.variable_names, draft.variables) = (names, variables);
    }

    /// `end` is where the declaration's `;` is.
    fn initial_values(
        &self,
        scope: &Scope<'a>,
        initial: Option<ExprId>,
        domain: &Domain,
        (name, span): (&str, Span),
        end: usize,
    ) -> Fallible<ValueSet> {
        let Some(initial) = initial else {
            return Err(self.report.add(INCOMPLETE, span, |error| {
                let least = domain.spell(domain.bounds().0);
                let least = if let Domain::Enum(_) = domain { quote(&least).into() } else { least };
                let start_with = |value: &str| {
                    Fix::edit(
                        format!("start with `{value}`"),
                        Span::new(span.file, end..end),
                        format!(" = {value}"),
                    )
                };
                error(format!("`{}` has no initial value", excerpt(name)))
                    .fix(start_with(&least))
                    .fix(start_with("any"))
            }));
        };
        if scope.expr_text(initial) == "any" {
            return self.all_values(domain, name, span);
        }
        let value = self.value_in_range(scope, initial, domain, (name, span))?.constant();
        let advice = "an initial value is a constant; write `any`, and tie values together with `initial if`";
        value.map(ValueSet::one).ok_or_else(|| self.wrong_kind(scope.expr_span(initial), advice))
    }

    /// Names that share a namespace, and are kept in several tables.
    fn check_distinct(&self, names: &Table, others: &[&Table]) {
        for id in 0..names.len() as u32 {
            let name = split_instance(names.name(id)).map_or(names.name(id), |(family, _)| family);
            if let Some(other) = others.iter().find_map(|table| table.declaration(name)) {
                self.report.duplicate_name(
                    name,
                    names.span(id).max(other),
                    names.span(id).min(other),
                );
            }
        }
    }

    pub(super) fn check_value_names(&self) {
        self.check_distinct(&self.let_names.table, &[&self.constant_names]);
        for id in (0..self.drafts.len())
            .filter(|&id| self.drafts[id].is_input && !self.drafts[id].is_foreign)
        {
            self.check_distinct(
                &self.drafts[id].variable_names,
                &[&self.constant_names, &self.let_names.table],
            );
        }
    }

    /// `owner` goes before its name in messages and in converted files.
    pub(super) fn declare_let(
        &mut self,
        scope: Scope<'a>,
        item: Kind,
        (owner, names): (&str, &mut LetNames),
        pending: &mut Pending<'a>,
    ) {
        let Kind::Let { name, .. } = item else { return };
        let span = scope.name_span(name.name);
        if self.report.open_family(&mut names.table, &scope, name).is_err() {
            return;
        }
        for (whole, scope) in self.unroll(scope, name) {
            if self.report.enter(&mut names.table, &whole, span).is_ok() {
                names.numbers.push(self.lets.len() as u32);
                pending.push((Definition::Let(self.lets.len() as u32), scope, item));
                self.lets.push((format!("{owner}{whole}"), Evaluation::Pending));
            }
        }
    }

    /// An input is a plant with one state and one variable, both of its name.
    pub(super) fn declare_inputs(
        &mut self,
        scope: Scope<'a>,
        names: List<Ref>,
        domain: DomainSyntax,
        pending: &mut Pending<'a>,
    ) {
        for &name in &scope.tree[names] {
            let span = scope.name_span(name.name);
            let opened = self.report.open_family(&mut self.automaton_names, &scope, name);
            for (whole, scope) in
                opened.map(|()| self.unroll(scope.clone(), name)).unwrap_or_default()
            {
                let declared = self.domain(&scope, domain).and_then(|domain| {
                    let initial = self.all_values(&domain, &whole, span)?;
                    let mut draft = Draft {
                        is_input: true,
                        is_variable: true,
                        start: Start::At(0),
                        ..Draft::new(Role::Plant)
                    };
                    self.report.enter(&mut draft.states, "any", span)?;
                    self.report.enter(&mut draft.variable_names, &whole, span)?;
                    draft.variables.push(Variable { domain, initial });
                    self.add_draft(&whole, span, draft)
                });
                match declared {
                    Ok(id) => pending.push((
                        Definition::Automaton(id),
                        scope,
                        Kind::Input { names, domain },
                    )),
                    Err(Failed) => self.report.doubt(&scope.name(name.name)),
                }
            }
        }
    }

    /// The events of the inputs in `.hsc` files, each with its input's place.
    pub(super) fn input_events(&self) -> impl Iterator<Item = (String, Span)> {
        let inputs = self.drafts.iter().filter(|draft| draft.is_input && !draft.is_foreign);
        inputs.flat_map(|draft| {
            let (names, Variable { domain, initial }) =
                (&draft.variable_names, &draft.variables[0]);
            initial
                .iter()
                .map(|value| (event_for_value(names.name(0), domain, value), names.span(0)))
        })
    }

    pub(super) fn define_input(&self, id: u32) -> Fallible<Body> {
        let (draft, mut builder) = (&self.drafts[id as usize], BodyBuilder::default());
        let (name, span) = (draft.variable_names.name(0), draft.variable_names.span(0));
        let (input, domain) =
            (VariableId { component: draft.component, index: 0 }, &draft.variables[0].domain);
        for value in domain.values().iter() {
            let event =
                self.event_names.get(&event_for_value(name, domain, value)).ok_or(Failed)?;
            builder.mention(event, span);
            let action = Some(Box::new(Action::of_input(input, domain, value)));
            self.add_edge(&mut builder, Outgoing { event, target: 0, action, span })?;
        }
        self.end_row(id, 0, &mut builder);
        Ok(self.end_body(id, builder))
    }
}
