//! The errors of the second opinion.

use super::adviser::Adviser;
use super::verification::undecided;
use crate::automata::Exhausted;
use crate::diagnostics::catalogue::control::INTERNAL_ERROR;
use crate::diagnostics::{Diagnostic, Span};
use crate::outcome::Refutation;

impl Adviser<'_> {
    pub fn refuted(&self, span: Span, refutation: &Refutation) -> Diagnostic {
        let message = "a second check refutes what this build was about to write";
        let error = Diagnostic::new(INTERNAL_ERROR, span, message);
        let error = match refutation {
            Refutation::Run(finding, run) => error
                .note(format!("the controller {}", finding.replace("{run}", &self.say.run(run))))
                .witness(self.say.witness(run)),
            Refutation::Count { kept, reached } => {
                error.note(format!("the guards reach {reached} states, and synthesis kept {kept}"))
            }
        };
        error.note(format!(
            "this is a fault in hscc {}, not in the model, and nothing was written; please report \
             it with the model, the command line and this message",
            env!("CARGO_PKG_VERSION")
        ))
    }

    pub fn unconfirmed(&self, span: Span, limit: &Exhausted) -> Diagnostic {
        undecided(span, "a second check confirms the supervisors", limit, self.options)
    }
}
