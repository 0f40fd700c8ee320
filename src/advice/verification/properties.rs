//! The diagnostics for properties that do not hold.

use super::{VerificationAdviser, undecided};
use crate::database::foreign_taking;
use crate::diagnostics::catalogue::verification::{PROPERTY_VIOLATED, UNDECIDED};
use crate::diagnostics::{Diagnostic, Severity};
use crate::outcome::{Judged, JudgedProperty};
use crate::system::{Claim, Objection};
use crate::verify::{Finding, Property, PropertyVerdicts};

impl VerificationAdviser<'_> {
    pub(super) fn on_property(
        &self,
        place: &JudgedProperty,
        property: &Property,
        verdicts: &PropertyVerdicts,
    ) -> Vec<Diagnostic> {
        let name = if place.line.is_some() { "this property".into() } else { place.quoted() };
        if let Finding::Unknown(Some(limit)) = verdicts.overall() {
            return vec![undecided(place.span, &format!("{name} holds"), limit, self.options)];
        }
        let breach = verdicts.kept.runs().first().map(|run| {
            let message = |_: &str| format!("{name} is broken by {}", self.say.last_step(run));
            let is_own = |it: &Objection| property.components.contains(&it.component);
            self.label_last_chance(self.blaming(PROPERTY_VIOLATED, run, is_own, message), run)
        });
        let claims = property.claims.iter().zip(&place.claims).zip(&verdicts.claims);
        let claims = claims.filter(|(_, verdict)| verdict.is_violated());
        let claims = claims.map(|((claim, &span), verdict)| {
            let error = |why: String| {
                Diagnostic::new(PROPERTY_VIOLATED, span, format!("{name} does not hold: {why}"))
            };
            match (claim, verdict.runs()) {
                (Claim::Possible(events), _) => {
                    let events = events.intersection(&verdicts.impossible);
                    error(format!("no run has {}", self.say.events(events.iter())))
                }
                (Claim::AlwaysReachable(goal), [run]) => {
                    let values = self.say.values([goal], &self.say.stepper().after(run));
                    let label = if values.is_empty() { values } else { format!("there, {values}") };
                    let error = error(format!("this is out of reach {}", self.say.after(run)));
                    error.label(label).witness(self.say.witness(run))
                }
                _ => error("no run gets here".into()),
            }
        });
        breach.into_iter().chain(claims).collect()
    }

    /// A build does not fail on another tool's property, or on one that is only too costly.
    pub(super) fn graded(&self, diagnostic: Diagnostic, place: &JudgedProperty) -> Diagnostic {
        let is_foreign =
            || foreign_taking(self.db, place.span.file, self.root.stored(self.db)).is_some();
        let severity = match self.verification.controllers {
            Judged::Supervisors if is_foreign() => Severity::Note,
            Judged::Supervisors if diagnostic.code == UNDECIDED => Severity::Warning,
            _ => diagnostic.severity,
        };
        Diagnostic { severity, ..diagnostic }
    }
}
