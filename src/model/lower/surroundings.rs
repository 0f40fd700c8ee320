//! Extends what another tool's file says of all events to those that other files' plants bring.

use super::draft::Draft;
use super::foreign::Numbering;
use super::order::Evaluation;
use super::{Fallible, Lowering};
use crate::automata::Alphabet;
use crate::model::document::{Document, EdgeDecl, Requirement};
use crate::system::Rule;

/// The documents that were declared without error.
pub type Documents<'a> = Vec<(&'a Document, Numbering)>;

impl Lowering<'_> {
    pub(super) fn fit_documents_in(&mut self, mut documents: Documents) {
        documents
            .retain(|(document, _)| document.startup.is_some() || !document.dormant.is_empty());
        if documents.is_empty() {
            return;
        }
        let possible = self.plant_events();
        let ordinary = possible.difference(&self.start_events());
        for (document, numbering) in documents {
            for requirement in &document.dormant {
                let _ = self.wake(document, requirement, &numbering, &possible);
            }
            let _ = self.hold_back(document, numbering, &ordinary);
        }
    }

    fn wake(
        &mut self,
        document: &Document,
        requirement: &Requirement,
        numbering: &Numbering,
        possible: &Alphabet,
    ) -> Fallible {
        let mut requirement = requirement.clone();
        if let Rule::Allow { events, .. } = &mut requirement.rule {
            *events = events.filter(|event| possible.contains(numbering.events[event as usize]));
            if events.is_empty() {
                return Ok(());
            }
        }
        let name = self.free_name(document, &requirement.name);
        let id = self.add_draft(&name, requirement.span, Draft::new(requirement.role))?;
        let builder = self.foreign_requirement(&requirement, numbering);
        self.drafts[id as usize].body = Evaluation::Ready(self.end_body(id, builder));
        Ok(())
    }

    /// Until the initial state is chosen, a condition on it would test an arbitrary one.
    fn hold_back(
        &mut self,
        document: &Document,
        mut numbering: Numbering,
        events: &Alphabet,
    ) -> Fallible {
        let Some(startup) = &document.startup else { return Ok(()) };
        let (gate, id) = (&document.automata[startup.gate], numbering.automata[startup.gate]);
        let held = gate.edges.iter().map(|edge| numbering.events[edge.event]).collect();
        let others = events.difference(&held);
        let (mut gate, last, span) = (gate.clone(), gate.states.len() - 1, gate.span);
        for event in others.iter() {
            gate.edges.push(EdgeDecl {
                source: last,
                event: numbering.events.len(),
                target: last,
                action: None,
                span,
            });
            numbering.events.push(event);
        }
        let mut builder = self.foreign_automaton(id, &gate, &numbering)?;
        let steps = startup.steps.iter().map(|step| self.foreign_start_step(step, &numbering));
        builder.start_steps = steps.collect();
        let rule =
            |(condition, span): &_| (Rule::Initial(self.renumber(condition, &numbering)), *span);
        builder.rules = startup.conditions.iter().map(rule).collect();
        self.drafts[id as usize].body = Evaluation::Ready(self.end_body(id, builder));
        Ok(())
    }
}
