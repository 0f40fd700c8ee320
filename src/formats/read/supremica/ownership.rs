//! Gives each variable to one automaton. In Supremica any may assign it; here only its owner does.
//!
//! A variable that one automaton assigns moves into that one, and so does one that none assigns and
//! one reads. Any other gets an automaton of its own, which follows the assignments and never blocks
//! an event. Two automata that assign it in one step must agree, and a rule says so.

use std::collections::BTreeSet;

use super::assignments::Assignments;
use super::room::Room;
use super::terms::check;
use super::variables::{CURRENT, Variables};
use crate::diagnostics::Span;
use crate::formats::distinct::Distinct;
use crate::formats::read::source::Fallible;
use crate::model::document::{Action, AutomatonDecl, Document, EdgeDecl, VariableDecl};
use crate::system::{Expr, Role, Rule, Slot, Update, VariableId};

/// `names` has those of the automata and of the variables.
pub fn place_variables(
    document: &mut Document,
    variables: &Variables,
    names: &mut Distinct,
    room: &mut Room,
) -> Fallible<()> {
    let Plan { owners, added, rules } = plan(document, variables, room)?;
    let written = document.automata.len();
    document.automata.extend(added);
    let places = declare(document, variables, &owners, written);

    let relocate = |expr: &Expr, span| {
        let moved = expr.rewrite(&mut |part| match part {
            Expr::Variable(id, domain) if id.component == CURRENT => {
                Some(Expr::Variable(places[id.index], domain.clone()))
            }
            _ => None,
        });
        check(&moved, span).map(|()| moved)
    };
    for (at, automaton) in document.automata.iter_mut().enumerate() {
        for edge in &mut automaton.edges {
            let Some(action) = edge.action.take() else { continue };
            let mut updates = Vec::new();
            for Update { variable, value } in &action.updates {
                let place = places[*variable];
                if place.component == at && *value != variables.reference(CURRENT, *variable) {
                    updates
                        .push(Update { variable: place.index, value: relocate(value, edge.span)? });
                }
            }
            edge.action = Action::new(relocate(&action.guard, edge.span)?, updates);
        }
    }

    let declared = variables.rules.iter().map(|(variable, rule, span)| {
        let owner = document.automata[owners[*variable]].role.unwrap_or(Role::Plant);
        let role = if matches!(rule, Rule::Never(_)) { Role::Spec } else { owner };
        (*variable, role, rule.clone(), *span)
    });
    for (variable, role, rule, span) in declared.chain(rules).collect::<Vec<_>>() {
        let suffix = match rule {
            Rule::Allow { .. } => "agreement",
            Rule::Never(_) => "forbidden",
            Rule::Marked(_) => "marking",
            Rule::Initial(_) => "initial",
        };
        let name = names.claim(format!("{}_{suffix}", variables.all[variable].name));
        let rule = rule.with_condition(relocate(rule.condition(), span)?);
        document.invent(name, span, role, rule);
    }
    Ok(())
}

#[derive(Default)]
struct Plan {
    /// For each variable, an automaton of the document or of `added`, which comes after those.
    owners: Vec<usize>,
    added: Vec<AutomatonDecl>,
    /// Each with its variable.
    rules: Vec<(usize, Role, Rule, Span)>,
}

fn plan(document: &Document, variables: &Variables, room: &mut Room) -> Fallible<Plan> {
    let (assignments, mut plan) = (Assignments::new(document, room)?, Plan::default());
    let readers = readers(document, variables);
    for (variable, declaration) in variables.all.iter().enumerate() {
        let steps = assignments.assigners.range((variable, 0)..=(variable, usize::MAX));
        let assigners: BTreeSet<_> = steps.clone().flat_map(|(_, list)| list).copied().collect();
        let users = if assigners.is_empty() { &readers[variable] } else { &assigners };
        if let (Some(&only), 1) = (users.first(), users.len()) {
            plan.owners.push(only);
            continue;
        }
        let span = declaration.span;
        let is_spec = !assigners.is_empty() && assigners.iter().all(|&it| assignments.is_spec(it));
        let role = if is_spec { Role::Spec } else { Role::Plant };
        let mut owner = AutomatonDecl::of_one_state(declaration.name.clone(), span, role, "only");
        owner.has_nameless_state = true;
        for (&(_, event), sources) in steps {
            let old = variables.reference(CURRENT, variable);
            let value = assignments.next_value(sources.clone(), old, event, span, room)?;
            let action = Action::new(Expr::TRUE, vec![Update { variable, value }]);
            owner.edges.push(EdgeDecl { source: 0, event, target: 0, action, span });
            let rules = agreement(&assignments, sources, (variable, declaration), event, room)?;
            for (role, condition) in rules {
                plan.rules.push((variable, role, Rule::allow(event as u32, condition), span));
            }
        }
        plan.owners.push(document.automata.len() + plan.added.len());
        plan.added.push(owner);
    }
    Ok(plan)
}

/// For each variable, the automata that read it.
fn readers(document: &Document, variables: &Variables) -> Vec<BTreeSet<usize>> {
    let mut readers = vec![BTreeSet::new(); variables.all.len()];
    for (at, automaton) in document.automata.iter().enumerate() {
        for action in automaton.edges.iter().filter_map(|edge| edge.action.as_deref()) {
            let values = action.updates.iter().map(|update| &update.value);
            for slot in values.chain([&action.guard]).flat_map(Expr::slots) {
                if let Slot::Variable(id) = slot {
                    readers[id.index].insert(at);
                }
            }
        }
    }
    readers
}

/// That all the values which `sources` assign are equal. Where plants differ the step does not
/// exist, and where a spec differs it is refused.
fn agreement(
    assignments: &Assignments,
    sources: &[usize],
    (variable, declaration): (usize, &VariableDecl),
    event: usize,
    room: &mut Room,
) -> Fallible<Vec<(Role, Expr)>> {
    let (mut earlier, mut of_plants, mut of_specs) = (Vec::new(), Vec::new(), Vec::new());
    for &source in sources {
        let cases = assignments.cases(source, (variable, &declaration.domain), event, room)?;
        for (other, (first, a)) in &earlier {
            let has_spec = assignments.is_spec(source) || assignments.is_spec(*other);
            room.spend(cases.len(), || declaration.span)?;
            for (second, b) in cases.iter().filter(|(_, b)| b != a) {
                let both = Expr::all([first, second].map(Expr::clone));
                let condition = both.implies(b.clone().equals(Expr::clone(a)));
                room.spend(condition.written_size(), || declaration.span)?;
                if has_spec { &mut of_specs } else { &mut of_plants }.push(condition);
            }
        }
        earlier.extend(cases.into_iter().map(|case| (source, case)));
    }
    let rules = [(Role::Plant, Expr::all(of_plants)), (Role::Spec, Expr::all(of_specs))];
    Ok(rules.into_iter().filter(|(_, condition)| *condition != Expr::TRUE).collect())
}

/// Adds each variable to its owner. The first `written` automata are those of the file.
fn declare(
    document: &mut Document,
    variables: &Variables,
    owners: &[usize],
    written: usize,
) -> Vec<VariableId> {
    let mut taken: Vec<Option<Distinct>> = document.automata.iter().map(|_| None).collect();
    let place = |(declaration, &component): (&VariableDecl, &usize)| {
        let owner = &mut document.automata[component];
        let states = || owner.states.iter().map(|state| &state.name).collect();
        let taken = taken[component].get_or_insert_with(states);
        let name =
            if component < written { short_name(&declaration.name, &owner.name) } else { "value" };
        let name = taken.claim(name.into());
        owner.variables.push(VariableDecl { name, ..declaration.clone() });
        VariableId { component, index: owner.variables.len() - 1 }
    };
    variables.all.iter().zip(owners).map(place).collect()
}

/// A variable's name without its owner's, as in `Tank:level`, or without the instance of both.
fn short_name<'a>(variable: &'a str, owner: &str) -> &'a str {
    let own = variable.strip_prefix(owner).and_then(|rest| rest.strip_prefix([':', '.']));
    let instance = || variable.strip_prefix(&owner[..=owner.rfind('.')?]);
    own.or_else(instance).filter(|rest| !rest.is_empty()).unwrap_or(variable)
}
