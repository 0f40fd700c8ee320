//! A model's properties, as the verifier takes them.

use std::collections::BTreeMap;

use crate::compiler::{Db, Phrases};
use crate::diagnostics::{Span, excerpt};
use crate::model::{ComponentId, Model, Role};
use crate::system::{Claim, Expr, Rule};
use crate::verify::Property;

/// The name and the places of a [`Property`].
#[derive(Clone, Debug)]
pub struct JudgedProperty {
    /// As in JSON, where it may be one that a reader made up.
    pub name: String,
    /// The file and line of one that has no name of its own.
    pub line: Option<String>,
    /// The name in its declaration. The instances of a family share it.
    pub span: Span,
    /// One for each claim.
    pub claims: Vec<Span>,
}

impl JudgedProperty {
    /// To follow the word "property": its name, or else where it is.
    pub fn title(&self) -> String {
        self.line.as_ref().map_or_else(|| self.name.clone(), |line| format!("at {line}"))
    }

    /// The same, with a name in backticks.
    pub fn quoted(&self) -> String {
        if self.line.is_some() { self.title() } else { format!("`{}`", excerpt(&self.name)) }
    }
}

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
