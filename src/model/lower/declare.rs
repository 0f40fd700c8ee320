//! Gives every group, automaton and state its name, so that definitions may come in any order.

use rustc_hash::FxHashMap;

use super::draft::{Body, Definition, Draft, Evaluation, Start};
use super::instances::Visit;
use super::lowering::{Lowering, items_of};
use super::report::{Failed, Fallible, Quantity};
use super::scope::Scope;
use super::table::Table;
use crate::diagnostics::catalogue::language::{BAD_IMPORT, INCOMPLETE};
use crate::diagnostics::{Fix, Span, excerpt};
use crate::model::document::Document;
use crate::model::unit::Source;
use crate::model::{Alias, Content, Role, Unit};
use crate::syntax::quote;
use crate::syntax::tree::{Kind, List, Ref, Statement};

/// Definitions still to evaluate, each with its declaration and the values of its indices.
pub type Pending<'a> = Vec<(Definition, Scope<'a>, Kind)>;

impl<'a> Lowering<'a> {
    /// Also returns each document with its drafts.
    pub(super) fn declare_automata(&mut self) -> (Pending<'a>, Vec<(&'a Document, Vec<u32>)>) {
        let (mut pending, mut documents) = (Pending::new(), Vec::new());
        for (scope, item) in self.items() {
            match item {
                Kind::Input { names, domain } => {
                    self.declare_inputs(scope, names, domain, &mut pending)
                }
                Kind::Let { .. } => {
                    let mut names = std::mem::take(&mut self.let_names);
                    self.declare_let(scope, item, ("", &mut names), &mut pending);
                    self.let_names = names;
                }
                _ => {}
            }
        }
        for unit in self.units {
            match (unit.content, &unit.alias) {
                (Content::Foreign(document), alias) => {
                    let drafts = self.declare_document(document, alias.as_ref());
                    documents.extend(drafts.map(|drafts| (document, drafts)));
                }
                (Content::Source { .. }, Some(alias)) => {
                    self.declare_alias(unit, alias, &mut pending)
                }
                _ => items_of(unit)
                    .for_each(|(scope, item)| self.declare_item(scope, item, &mut pending)),
            }
        }
        self.check_value_names();
        (pending, documents)
    }

    pub(super) fn declare_groups(&mut self, pending: &mut Pending<'a>) {
        for (scope, item) in self.items() {
            if let Kind::Group { name, .. } = item {
                self.declare_group(scope, name, item, pending);
            }
        }
    }

    pub(super) fn define_in_order(&mut self, pending: Pending<'a>) {
        let mut order: Vec<_> = pending.iter().map(|(definition, ..)| *definition).collect();
        // An automaton that has to wait for a definition is unrolled twice.
        crate::sorting::by_key(&mut order, |definition| {
            matches!(definition, Definition::Automaton(_))
        });
        let mut sources: FxHashMap<_, _> = pending
            .into_iter()
            .map(|(definition, scope, item)| (definition, (scope, item)))
            .collect();
        self.in_order(order, |this, definition| {
            let Some((scope, item)) = sources.get_mut(&definition) else { return };
            match (definition, *item) {
                (Definition::Group(id), Kind::Group { members, .. }) => {
                    let span = this.group_names.span(id);
                    let events = this.alphabet(scope, members).and_then(|events| {
                        this.report.charge(Quantity::Mentions, events.len(), span).map(|()| events)
                    });
                    this.groups[id as usize] = this.settle(events);
                }
                (Definition::Let(id), Kind::Let { value, .. }) => {
                    let named = this.named_expression(scope, &this.lets[id as usize].0, value);
                    this.lets[id as usize].1 = this.settle(named);
                }
                (Definition::Automaton(id), Kind::Input { .. }) => {
                    this.drafts[id as usize].body = this.settle(this.define_input(id));
                }
                (Definition::Automaton(id), Kind::Composition { role, parts, .. }) => {
                    let parts = this.automaton_list(scope, parts, Some(role));
                    let body = parts.map(|parts| Body { parts, ..Body::default() });
                    this.drafts[id as usize].body = this.settle(body);
                }
                (Definition::Automaton(id), Kind::Automaton { body, .. }) => {
                    this.drafts[id as usize].body = this.settle(this.define_body(scope, id, body));
                }
                _ => {}
            }
        });
    }

    /// As `instances`; if some cannot be declared, uses of them are not reported too.
    pub(super) fn declare_instances(
        &self,
        scope: &mut Scope<'a>,
        name: Ref,
        visit: Visit<'_, 'a, str>,
    ) -> Fallible {
        self.instances(scope, name, visit)
            .inspect_err(|_| self.report.doubt(&scope.name(name.name)))
    }

    /// The name of each instance, with its indices bound.
    pub(super) fn unroll(&self, mut scope: Scope<'a>, name: Ref) -> Vec<(String, Scope<'a>)> {
        let (mut found, span) = (Vec::new(), scope.span(name));
        let _ = self.declare_instances(&mut scope, name, &mut |scope, whole| {
            self.report.charge(Quantity::Declarations, 1, span)?;
            found.push((whole.to_owned(), scope.clone()));
            Ok(())
        });
        found
    }

    fn declare_group(
        &mut self,
        scope: Scope<'a>,
        name: Ref,
        item: Kind,
        pending: &mut Pending<'a>,
    ) {
        let (text, span) = (scope.name(name.name), scope.name_span(name.name));
        if let Some(event) = self.event_names.declaration(&text) {
            self.report.duplicate_name(&text, span, event);
            return;
        }
        if self.report.open_family(&mut self.group_names, &scope, name).is_ok() {
            for (whole, scope) in self.unroll(scope, name) {
                let Ok(id) = self.report.enter(&mut self.group_names, &whole, span) else {
                    continue;
                };
                self.groups.push(Evaluation::Pending);
                pending.push((Definition::Group(id), scope, item));
            }
        }
    }

    fn declare_item(&mut self, scope: Scope<'a>, item: Kind, pending: &mut Pending<'a>) {
        let (Kind::Automaton { role, name, .. } | Kind::Composition { role, name, .. }) = item
        else {
            return;
        };
        if self.report.open_family(&mut self.automaton_names, &scope, name).is_ok() {
            let span = scope.name_span(name.name);
            for (whole, scope) in self.unroll(scope, name) {
                self.declare_automaton(scope, item, (role, &whole, span), pending);
            }
        }
    }

    fn declare_alias(&mut self, unit: &'a Unit<'a>, alias: &Alias, pending: &mut Pending<'a>) {
        let Some(source) = unit.source() else { return };
        if unit.keeps_names() {
            return self.declare_parts(source, alias, pending);
        }
        match Vec::from_iter(source.automata().take(2))[..] {
            // `--modular` writes one instance of a family to each file.
            [(name, item @ Kind::Automaton { .. })]
                if let [(_, scope)] = &self.unroll(Scope::new(source), name)[..] =>
            {
                let named = (alias.role, &*alias.name, alias.span);
                self.declare_automaton(scope.clone(), item, named, pending);
            }
            _ => drop(self.bad_import(alias, "the file does not hold exactly one automaton")),
        }
    }

    /// A supervisor of guards comes with automata that it reads, so these keep their names. Its own
    /// gets the alias in front, since `--modular` names it after a spec of the model.
    fn declare_parts(&mut self, source: Source<'a>, alias: &Alias, pending: &mut Pending<'a>) {
        let first = self.drafts.len() as u32;
        for (_, item) in source.automata() {
            let scope = Scope::new(source);
            match item {
                Kind::Automaton { role: Role::Plant, .. } => {
                    self.bad_import(alias, "the file holds a plant");
                    return;
                }
                Kind::Automaton { name, body, .. } => {
                    let item = Kind::Automaton { role: alias.role, name, body };
                    if source.guards() != Some(name.name) {
                        self.declare_item(scope, item, pending);
                        continue;
                    }
                    let span = scope.name_span(name.name);
                    for (own, scope) in self.unroll(scope, name) {
                        let whole = format!("{}.{own}", alias.name);
                        self.declare_automaton(scope, item, (alias.role, &whole, span), pending);
                    }
                }
                _ => {}
            }
        }
        let parts: Vec<u32> = (first..self.drafts.len() as u32).collect();
        if !parts.iter().any(|&id| self.automaton_names.name(id) == alias.name) {
            let _ = self.add_composition(alias, parts);
        }
    }

    /// Gives the parts of an imported file one name.
    pub(super) fn add_composition(&mut self, alias: &Alias, parts: Vec<u32>) -> Fallible<u32> {
        let body = Evaluation::Ready(Body { parts, ..Body::default() });
        let whole = Draft { is_composition: true, body, ..Draft::new(alias.role) };
        self.add_draft(&alias.name, alias.span, whole)
    }

    pub(super) fn bad_import(&self, alias: &Alias, reason: &str) -> Failed {
        self.report.doubt(&alias.name);
        self.report.add(BAD_IMPORT, alias.statement, |error| {
            error(format!("cannot import this file as one {}", alias.role.keyword()))
                .label(reason)
                .note("import it whole, as `import \"…\";`, and its automata keep their names")
        })
    }

    pub(super) fn add_draft(&mut self, name: &str, span: Span, mut draft: Draft) -> Fallible<u32> {
        let id = self.report.enter(&mut self.automaton_names, name, span)?;
        if !draft.is_composition {
            draft.component = self.component_drafts.len();
            self.component_drafts.push(id);
        }
        self.drafts.push(draft);
        Ok(id)
    }

    fn declare_automaton(
        &mut self,
        mut scope: Scope<'a>,
        item: Kind,
        (role, name, span): (Role, &str, Span),
        pending: &mut Pending<'a>,
    ) {
        let mut draft = Draft::new(role);
        draft.is_composition = matches!(item, Kind::Composition { .. });
        if self.report.step(scope.tree[item.body()].len(), span).is_ok() {
            draft.states = self.declare_states(&mut scope, item.body());
            let start = self.start(&mut scope, item.body(), &draft.states, (name, span));
            (draft.start, draft.other_starts) = start.unwrap_or((Start::Nowhere, Vec::new()));
        }
        if let Ok(id) = self.add_draft(name, span, draft) {
            if let Kind::Automaton { name, .. } = item {
                scope.automaton = self.names.block(scope.file, name).map(|block| (id, block));
            }
            self.declare_members(&scope, id, item.body(), pending);
            pending.push((Definition::Automaton(id), scope, item));
        }
    }

    fn declare_states(&self, scope: &mut Scope<'a>, body: List<Statement>) -> Table {
        let (tree, mut states) = (scope.tree, Table::default());
        for statement in &tree[body] {
            let Kind::State { name, .. } = statement.kind else { continue };
            let span = scope.name_span(name.name);
            let _ = self.report.open_family(&mut states, scope, name).and_then(|()| {
                self.declare_instances(scope, name, &mut |_, whole| {
                    self.report.charge(Quantity::States, 1, span)?;
                    let _ = self.report.enter(&mut states, whole, span);
                    Ok(())
                })
            });
        }
        states
    }

    /// The first initial state, and the others.
    fn start(
        &self,
        scope: &mut Scope<'a>,
        body: List<Statement>,
        states: &Table,
        (name, span): (&str, Span),
    ) -> Fallible<(Start, Vec<u32>)> {
        let (file, body) = (scope.file, &scope.tree[body]);
        let mut lines = body.iter().filter_map(|statement| match statement.kind {
            Kind::Initial(state) => Some((state, statement.range.span(file))),
            _ => None,
        });
        let first = lines.next();
        if let (Some((_, first)), Some((_, second))) = (first, lines.next()) {
            self.report.duplicate("the initial state", second, first);
        }
        let is_state = |statement: &&Statement| matches!(statement.kind, Kind::State { .. });
        match (first, body.iter().find(is_state)) {
            (Some((names, _)), _) => {
                let (tree, mut found) = (scope.tree, Vec::new());
                let find = |&name: &Ref| self.find_all(scope, name, (states, "state"), &mut found);
                tree[names].iter().try_for_each(find)?;
                found.sort_unstable();
                found.dedup();
                let first = (!found.is_empty()).then(|| found.remove(0));
                Ok((first.map_or(Start::Nowhere, Start::At), found))
            }
            (None, None) => Ok((Start::Stateless, Vec::new())),
            _ if body.iter().any(|statement| matches!(statement.kind, Kind::Broken { .. })) => {
                Err(Failed)
            }
            (None, Some(_)) => Err(self.report.add(INCOMPLETE, span, |error| {
                let fix = (states.len() > 0).then(|| {
                    let start = body[0].range.start as usize;
                    let before = &scope.text[..start];
                    let gap = &before[before.trim_end().len()..];
                    let gap = gap.rfind('\n').map_or(" ", |at| &gap[at..]);
                    let line = format!("initial {};", quote(states.name(0)));
                    let place = Span::new(file, start..start);
                    Fix::edit(format!("add `{line}`"), place, format!("{line}{gap}"))
                });
                error(format!("`{}` has no initial state", excerpt(name))).fix(fix)
            })),
        }
    }
}
