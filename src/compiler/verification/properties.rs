//! A model's properties, as the verifier takes them.

use std::collections::BTreeMap;

use crate::advice::Phrases;
use crate::database::Db;
use crate::diagnostics::Span;
use crate::model::{ComponentId, Model, Role};
use crate::outcome::JudgedProperty;
use crate::system::{Claim, Expr, Rule};
use crate::verify::Property;

pub fn properties(db: &dyn Db, model: &Model) -> Vec<(JudgedProperty, Property)> {
    let mut found: Vec<(JudgedProperty, Property)> = Vec::new();
    let (mut positions, say) = (BTreeMap::new(), Phrases::new(db, model));
    for id in model.with_role(Role::Property) {
        let (name, span) = owner(model, id);
        let at = *positions.entry(name).or_insert(found.len());
        if at == found.len() {
            let source = &model.sources[id];
            let line = (source.is_invented && source.name == name).then(|| say.line(span));
            let place = JudgedProperty { name: name.into(), line, span, claims: Vec::new() };
            found.push((place, Property::default()));
        }
        let (place, property) = &mut found[at];
        property.components.push(id);
        let written = &model.claims[model.claims.partition_point(|it| it.component < id)..];
        let written = written.iter().take_while(|it| it.component == id);
        for (claim, span) in written.map(|it| (it.claim.clone(), it.span)).chain(marking(model, id))
        {
            property.claims.push(claim);
            place.claims.push(span);
        }
    }
    found
}

/// The property that a component is part of: a file imported under one name may hold several, and
/// Supremica's forbidden states are a rule beside their automaton.
fn owner(model: &Model, id: ComponentId) -> (&str, Span) {
    let source = &model.sources[id];
    let imported = || {
        let (prefix, _) = source.name.split_once('.')?;
        let assembly = model.assemblies.iter().find(|it| it.name == prefix)?;
        assembly.members.contains(&id).then_some((&*assembly.name, assembly.span))
    };
    let watched = || {
        let name = source.name.strip_suffix("_forbidden")?;
        let read = model.component(id).reads().into_iter();
        let read = read.filter(|&other| model.component(other).role == Role::Property);
        read.map(|other| &model.sources[other]).find(|it| it.name == name)
    };
    let source = watched().unwrap_or(source);
    imported().unwrap_or((&source.name, source.span))
}

/// What a property marks must always be reachable. One that marks nothing is only about runs.
fn marking(model: &Model, id: ComponentId) -> Option<(Claim, Span)> {
    let (goal, source) = (model.system.marking(id), &model.sources[id]);
    let rule = model.component(id).rules.iter().position(|rule| matches!(rule, Rule::Marked(_)));
    let span = rule.map_or(source.span, |at| source.rules[at]);
    let says_something = goal != Expr::TRUE && (goal != Expr::FALSE || rule.is_some());
    says_something.then_some((Claim::AlwaysReachable(goal), span))
}
