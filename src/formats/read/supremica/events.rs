//! Declarations of events, their arrays and aliases, and the lists that name them.

use std::rc::Rc;

use super::labels::{Label, Labels};
use super::names::Name;
use super::reader::{Node, Reader};
use super::room::ITEM_COST;
use super::scope::{Item, Scope};
use crate::diagnostics::Span;
use crate::formats::read::draft::plain_event;
use crate::formats::read::source::{Fallible, malformed};
use crate::formats::read::xml::{child, elements};

fn built_in(name: &str) -> Option<Label> {
    match name {
        ":accepting" => Some(Label::Accepting),
        ":forbidden" => Some(Label::Forbidden),
        _ => None,
    }
}

impl<'a> Reader<'a> {
    /// `binding` is what an instance gives this parameter, with the scope of the instance.
    pub fn declare_event(
        &mut self,
        node: Node<'a>,
        scope: &Scope<'a>,
        binding: Option<(Node<'a>, &Scope<'a>)>,
    ) -> Fallible<()> {
        let name = self.declared_name(node, scope)?;
        if let Some((binding, outer)) = binding {
            let labels = self.gather(binding, 0, outer)?;
            self.labels.add(scope.absolute(&name.stem), &name.indices, labels);
            return Ok(());
        }
        let controllable = match node.attribute("Kind").unwrap_or_default() {
            "PROPOSITION" if built_in(&name.stem).is_some() => return Ok(()),
            "PROPOSITION" => {
                let spelled = name.spelled();
                let message =
                    format!("the proposition `{spelled}` is ignored: only `:accepting` marks");
                self.findings.doubt(name.span, message);
                None
            }
            "CONTROLLABLE" => Some(true),
            "UNCONTROLLABLE" => Some(false),
            _ => {
                let message = format!("`{}` has no known `Kind`", name.spelled());
                return Err(malformed(name.span, message));
            }
        };
        let observable = scope.xml.boolean(node, "Observable")?;
        let stem = scope.absolute(&name.stem);
        self.labels.add(stem.clone(), &[], Labels::default());
        for member in self.members(name, node, scope)? {
            let spelled = scope.absolute(&member.spelled());
            if built_in(&spelled).is_some() || !self.event_names.reserve(&spelled) {
                return Err(malformed(member.span, "this event is declared twice"));
            }
            let mut label = Label::OtherProposition;
            if controllable.is_some() {
                label = Label::Event(self.document.events.len());
                let mut event = plain_event(spelled, member.span);
                (event.controllable, event.observable) = (controllable, observable);
                self.document.events.push(event);
            }
            self.labels.add(stem.clone(), &member.indices, Labels(vec![(Rc::new([]), label)]));
        }
        Ok(())
    }

    /// The names of an array's members, or else the one name.
    fn members(&mut self, name: Name, node: Node<'a>, scope: &Scope<'a>) -> Fallible<Vec<Name>> {
        let (span, mut members) = (name.span, vec![name]);
        for range in child(node, "RangeList").into_iter().flat_map(elements) {
            let values = self.range(range, scope)?;
            let mut longer = Vec::new();
            for member in &members {
                let cost = 2 * ITEM_COST + member.indices.len() + member.stem.len() / 8;
                self.room.spend(values.len().saturating_mul(cost), || span)?;
                for value in &values {
                    let mut member = member.clone();
                    member.indices.extend(value.as_index());
                    longer.push(member);
                }
            }
            members = longer;
        }
        Ok(members)
    }

    pub fn declare_alias(&mut self, node: Node<'a>, scope: &Scope<'a>) -> Fallible<()> {
        let name = self.declared_name(node, scope)?;
        let labels = self.gather(node, usize::from(!node.has_attribute("Name")), scope)?;
        self.labels.add(scope.absolute(&name.stem), &name.indices, labels);
        Ok(())
    }

    /// All that the children of `parent` name, but for the first `skipped`.
    fn gather(&mut self, parent: Node<'a>, skipped: usize, scope: &Scope<'a>) -> Fallible<Labels> {
        let mut all = Labels::default();
        for item in self.fixed_items(parent, scope)?.into_iter().skip(skipped) {
            all.0.extend(self.resolve(&item)?.0.0);
        }
        Ok(all)
    }

    fn resolve(&mut self, item: &Item<'a>) -> Fallible<(Labels, Span)> {
        let name = self.name(item.node, &item.scope)?;
        let found = self.labels.find(&item.scope.absolute(&name.stem), &name.indices);
        let found = found.or_else(|| Some((Labels(vec![(Rc::new([]), built_in(&name.stem)?)]), 0)));
        let unknown =
            || malformed(name.span, format!("the event `{}` is not declared", name.spelled()));
        let (labels, work) = found.ok_or_else(unknown)?;
        let each = ITEM_COST + item.condition.written_size();
        self.room.spend(work + labels.0.len().saturating_mul(each), || name.span)?;
        Ok((labels, name.span))
    }

    /// The labels that an identifier stands for, and its place.
    pub fn labels_of(&mut self, item: &Item<'a>) -> Fallible<(Vec<Label>, Span)> {
        let (labels, span) = self.resolve(item)?;
        Ok((labels.0.into_iter().map(|(_, label)| label).collect(), span))
    }

    /// The labels of a list that cannot depend on a variable.
    pub fn fixed_labels(&mut self, list: Node<'a>, at: &Scope<'a>) -> Fallible<Vec<(Label, Span)>> {
        let mut all = Vec::new();
        for item in self.fixed_items(list, at)? {
            let (labels, span) = self.labels_of(&item)?;
            all.extend(labels.into_iter().map(|label| (label, span)));
        }
        Ok(all)
    }
}
