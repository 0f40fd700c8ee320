//! The instances that a name or a list stands for, and what is wrong if there are none.

use super::draft::{Body, Definition};
use super::lowering::Lowering;
use super::report::{Failed, Fallible};
use super::scope::Scope;
use super::table::Table;
use crate::automata::{Alphabet, Event};
use crate::diagnostics::catalogue::language::{INDEX_OUT_OF_RANGE, UNKNOWN_NAME, WRONG_KIND};
use crate::diagnostics::{Diagnostic, Fix, Span, excerpt, suggestions};
use crate::model::Role;
use crate::syntax::tree::{Index, List, Member, Name, Ref};
use crate::syntax::{Token, quote, split_instance, tokens};

impl<'a> Lowering<'a> {
    /// Adds every entry that `name` stands for: an instance, a range of them, or a whole family.
    pub(super) fn find_all(
        &self,
        scope: &mut Scope<'a>,
        name: Ref,
        (table, what): (&Table, &str),
        found: &mut Vec<u32>,
    ) -> Fallible {
        let span = scope.span(name);
        self.instances(scope, name, &mut |scope, whole| {
            if let Some(id) = table.get(whole) {
                found.push(id);
            } else if let Some(family) = table.family(whole) {
                self.report.step(family.members.len(), span)?;
                found.extend(&family.members);
            } else {
                let members = table.under(whole);
                if members.is_empty() {
                    return Err(self.missing(scope, name, whole, (table, what)));
                }
                self.report.step(members.len(), span)?;
                found.extend(members);
            }
            Ok(())
        })
    }

    pub(super) fn find_one(
        &self,
        scope: &mut Scope<'a>,
        name: Ref,
        (table, what): (&Table, &str),
    ) -> Fallible<u32> {
        let several = |scope: &Scope| {
            self.report.add(WRONG_KIND, scope.span(name), |error| {
                error(format!("expected one {what}, found a family")).label("pick one by its index")
            })
        };
        if scope.tree[name.indices].iter().any(|index| index.to.is_some()) {
            return Err(several(scope));
        }
        let mut found = Err(Failed);
        self.instances(scope, name, &mut |scope, whole| {
            found = table.get(whole).ok_or_else(|| match table.family(whole) {
                Some(_) => several(scope),
                None => self.missing(scope, name, whole, (table, what)),
            });
            Ok(())
        })?;
        found
    }

    pub(super) fn missing(
        &self,
        scope: &Scope,
        name: Ref,
        whole: &str,
        (table, what): (&Table, &str),
    ) -> Failed {
        let base = split_instance(whole).map_or(whole, |(family, _)| family);
        if self.report.is_doubtful(base) {
            return Failed;
        }
        let Some(declared) = table.declaration(base) else {
            let groups = std::ptr::eq(table, &self.event_names).then_some(&self.group_names);
            let known =
                &mut table.suggestions().chain(groups.into_iter().flat_map(Table::suggestions));
            return self.unknown(scope, name.name, what, known);
        };
        self.report.add(INDEX_OUT_OF_RANGE, scope.span(name), |error| {
            let has = match table.family(base).map(|family| &family.members[..]) {
                None => "declared without indices".into(),
                Some([]) => "has no instances".into(),
                Some([only]) => format!("has only `{}`", excerpt(table.name(*only))),
                Some([first, .., last]) => {
                    let (first, last) = (excerpt(table.name(*first)), excerpt(table.name(*last)));
                    format!("goes from `{first}` to `{last}`")
                }
            };
            scope.explain(
                error(format!("there is no {what} `{}`", excerpt(whole))).also(declared, has),
            )
        })
    }

    pub(super) fn unknown(
        &self,
        scope: &Scope,
        name: Name,
        what: &str,
        known: &mut dyn Iterator<Item = &str>,
    ) -> Failed {
        let (text, span) = (scope.name(name), scope.name_span(name));
        if self.report.is_doubtful(&text) {
            return Failed;
        }
        self.report.add(UNKNOWN_NAME, span, |error| {
            let error = error(format!("unknown {what} `{}`", excerpt(&text)));
            if self.automaton_names.get(&text).is_some()
                && let Some(fix) = state_test(scope.text, span)
            {
                let message = format!("`{}` is an automaton, and has no value", excerpt(&text));
                let note = "a condition tests its state with a dot";
                return Diagnostic { message, ..error }.note(note).fix(fix);
            }
            let guess = |close| Fix::edit(format!("did you mean `{close}`?"), span, quote(close));
            let guesses: Vec<_> = suggestions(&text, known).into_iter().map(guess).collect();
            if !guesses.is_empty() {
                return guesses.into_iter().fold(error, Diagnostic::fix);
            }
            let elsewhere = [
                (&self.event_names, "an event"),
                (&self.group_names, "a group"),
                (&self.automaton_names, "an automaton"),
                (&self.constant_names, "a constant"),
                (&self.enum_names, "an enumeration"),
            ];
            match elsewhere.iter().find_map(|(table, is)| Some((table.declaration(&text)?, is))) {
                Some((declared, is)) => error.also(declared, format!("this is {is}")),
                None => error.label("not declared"),
            }
        })
    }

    /// Checks the names of an edge that is not taken, whatever its indices come to.
    pub(super) fn check_declared(
        &self,
        scope: &Scope,
        events: List<Member>,
        target: Ref,
        (states, what): (&Table, &str),
    ) {
        let declares =
            |table: &Table, name: Ref| table.declaration(&scope.name(name.name)).is_some();
        if !declares(states, target) {
            self.unknown(scope, target.name, what, &mut states.suggestions());
        }
        for member in &scope.tree[events] {
            if let &Member::Named(name) = member
                && self.report.step(1, scope.span(name)).is_ok()
                && !declares(&self.event_names, name)
                && !declares(&self.group_names, name)
                && self.event_names.under(&scope.name(name.name)).is_empty()
            {
                self.unknown(scope, name.name, "event", &mut self.event_names.suggestions());
            }
        }
    }

    /// Adds the events that a list names, each with the entry that names it.
    pub(super) fn event_list(
        &self,
        scope: &mut Scope<'a>,
        members: List<Member>,
        found: &mut Vec<(Event, Span)>,
    ) -> Fallible {
        let (tree, mut result, mut ids) = (scope.tree, Ok(()), Vec::new());
        for &member in &tree[members] {
            result = self.member(scope, member, &mut ids).and(result);
            let span = member.range().span(scope.file);
            found.extend(ids.drain(..).map(|event| (event, span)));
            // Repeats count for nothing, and must not pile up.
            if found.len() > 2 * self.events.len() + 16 {
                found.sort_unstable();
                found.dedup_by_key(|&mut (event, _)| event);
            }
        }
        result
    }

    pub(super) fn alphabet(
        &self,
        scope: &mut Scope<'a>,
        members: List<Member>,
    ) -> Fallible<Alphabet> {
        let mut found = Vec::new();
        self.event_list(scope, members, &mut found)?;
        Ok(found.iter().map(|&(event, _)| event).collect())
    }

    fn member(&self, scope: &mut Scope<'a>, member: Member, found: &mut Vec<Event>) -> Fallible {
        let span = member.range().span(scope.file);
        let (mut ids, mut result) = (Vec::new(), Ok(()));
        let mut add = |events: Fallible<&Alphabet>| {
            let events = events?;
            self.report.step(events.len(), span)?;
            found.extend(events.iter());
            Ok(())
        };
        match member {
            Member::Named(name) if self.is_group(&scope.name(name.name)) => {
                self.find_all(scope, name, (&self.group_names, "group"), &mut ids)?;
                for id in ids {
                    let group = self.need(&self.groups[id as usize], Definition::Group(id), span);
                    result = add(group).and(result);
                }
                result
            }
            Member::Named(name) if let Some(event) = self.event_of_value(scope, name) => {
                found.push(event);
                Ok(())
            }
            Member::Named(name) => self.find_all(scope, name, (&self.event_names, "event"), found),
            Member::EventsOf { automata, .. } => {
                for id in self.automaton_list(scope, automata, None)? {
                    result = add(self.body(id, span).map(|body| &body.events)).and(result);
                }
                result
            }
        }
    }

    /// A group that was refused for having an event's name leaves that name to the event.
    fn is_group(&self, name: &str) -> bool {
        self.names.group(name).is_some() && self.group_names.declaration(name).is_some()
    }

    fn event_of_value(&self, scope: &Scope<'a>, name: Ref) -> Option<Event> {
        let (word, others) = self.names.value_index(scope.place(false), name)?;
        let word = scope.name(word);
        let number = |index: &Index| Some(format!("{},", self.number(scope, index.from).ok()?));
        let others: String = others.iter().map(number).collect::<Option<_>>()?;
        self.event_names.get(&format!("{}[{others}{word}]", scope.name(name.name)))
    }

    fn body(&self, id: u32, at: Span) -> Fallible<&Body> {
        self.need(&self.drafts[id as usize].body, Definition::Automaton(id), at)
    }

    /// The automata that a list names, sorted, with compositions taken apart.
    pub(super) fn automaton_list(
        &self,
        scope: &mut Scope<'a>,
        names: List<Ref>,
        role: Option<Role>,
    ) -> Fallible<Vec<u32>> {
        let (tree, mut result, mut found) = (scope.tree, Ok(()), Vec::new());
        let what = role.map_or("plant or spec", Role::keyword);
        for &name in &tree[names] {
            let (mut ids, span) = (Vec::new(), scope.span(name));
            result =
                self.find_all(scope, name, (&self.automaton_names, what), &mut ids).and(result);
            let has_role =
                |&id: &u32| role.is_none_or(|role| self.drafts[id as usize].role == role);
            // A dotted prefix may cover plants and specs alike; it then means those that fit.
            if self.automaton_names.declaration(&scope.name(name.name)).is_none()
                && ids.iter().any(has_role)
            {
                ids.retain(has_role);
            }
            for id in ids {
                let added = if has_role(&id) {
                    self.add_leaves(id, span, &mut found)
                } else {
                    Err(self.wrong_role(id, span, what))
                };
                result = added.and(result);
            }
        }
        found.sort_unstable();
        found.dedup();
        result.map(|()| found)
    }

    fn add_leaves(&self, id: u32, span: Span, found: &mut Vec<u32>) -> Fallible {
        if !self.drafts[id as usize].is_composition {
            found.push(id);
            return Ok(());
        }
        let parts = &self.body(id, span)?.parts;
        self.report.step(parts.len(), span)?;
        found.extend(parts);
        Ok(())
    }

    fn wrong_role(&self, id: u32, span: Span, wanted: &str) -> Failed {
        self.report.add(WRONG_KIND, span, |error| {
            let (name, is) =
                (self.automaton_names.name(id), self.drafts[id as usize].role.keyword());
            error(format!("expected a {wanted}, but `{}` is a {is}", excerpt(name)))
                .also(self.automaton_names.span(id), "declared here")
        })
    }
}

/// Rewrites Supremica's `Door == shut`, where `name` is the place of `Door`.
fn state_test(text: &str, name: Span) -> Option<Fix> {
    let (owner, rest) = (text.get(name.range())?, text.get(name.end as usize..)?);
    let mut next = tokens(rest);
    let (operator, state) = (next.next()?.token, next.next().filter(|it| it.token == Token::Name)?);
    let negation =
        [(Token::Equal, ""), (Token::Unequal, "not ")].into_iter().find(|it| it.0 == operator)?.1;
    let ours = format!("{negation}{owner}.{}", state.range.of(rest));
    Some(Fix::edit(
        format!("write `{ours}`"),
        Span { end: name.end + state.range.end, ..name },
        ours,
    ))
}
