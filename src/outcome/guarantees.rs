//! The verdicts on what synthesis made.

use super::assessment::{CONTROLLABLE, NONBLOCKING, PERMISSIVE, SAFE};
use super::{Assessment, Outcome, Piece, Prose, Rechecked, Solved, Verdict};
use crate::control::{Answer, Ground, Nonblocking, Optimality, Proof, Together};

impl Solved {
    /// Whether it is nonblocking and maximally permissive, alone with its own plants. `None` if
    /// synthesis passed a limit.
    pub fn guarantees(&self) -> Option<[Assessment; 2]> {
        self.result().map(|it| [nonblocking(&it.nonblocking), permissive(&it.optimal)])
    }
}

impl Outcome {
    /// The same for all supervisors with all plants, if they could be checked together.
    pub fn guarantees(&self) -> Option<[Assessment; 2]> {
        self.together.as_ref().map(|it| [nonblocking(&it.nonblocking), permissive(&it.optimal)])
    }

    /// Whether those tell more than the guarantees of a lone supervisor do.
    pub fn has_joint_guarantees(&self) -> bool {
        self.together.as_ref().is_some_and(|together| match &self.supervisors[..] {
            [only] => {
                !(together.nonblocking.holds() && together.optimal.holds())
                    && only.result().is_some_and(|it| Together::alone(it) != **together)
            }
            _ => true,
        })
    }

    /// All verdicts on the closed loop, whether it is synthesised or verified, properties aside.
    pub fn assessments(&self) -> Vec<Assessment> {
        let verified = self.verification.as_ref().map(|it| it.on_controllers()).unwrap_or_default();
        let Some(guarantees) = self.guarantees() else { return verified };
        let safe = "By construction: synthesis removes every step that would do so.";
        let controllable = "By construction: supervisors disable only controllable events that they \
            observe, and early enough.";
        let by_construction = [
            Assessment::new("safe", "Safe.", SAFE, Verdict::Holds, safe.into()),
            Assessment::new(
                "controllable",
                "Controllable.",
                CONTROLLABLE,
                Verdict::Holds,
                controllable.into(),
            ),
        ];
        by_construction.into_iter().chain(guarantees).chain([self.second_opinion()]).collect()
    }

    pub fn second_opinion(&self) -> Assessment {
        let (verdict, ground, grounds) = match self.rechecked {
            Some(Rechecked::Confirmed) => (
                Verdict::Holds,
                "a second check confirms the result",
                "It ran to its end, and found nothing wrong.",
            ),
            Some(Rechecked::Refuted) => (Verdict::Violated, "", "See the findings."),
            Some(Rechecked::Unfinished) => (
                Verdict::Unknown,
                "a second check was cut short; `--recheck always` gives it more time",
                "It found nothing wrong before its share of work ran out. `--recheck always` gives it more.",
            ),
            Some(Rechecked::Skipped) | None => (Verdict::Unknown, "", "It was turned off."),
        };
        let meaning = "A verifier that shares no algorithm with synthesis also finds the closed \
            loop safe, controllable and nonblocking.";
        let found = Assessment::new(
            "recheck",
            "Second check.",
            meaning,
            verdict,
            Piece::Text(grounds.into()).into(),
        );
        Assessment { ground: ground.into(), ..found }
    }
}

fn nonblocking(found: &Nonblocking) -> Assessment {
    let (ground, grounds) = match found {
        Answer::Holds(Proof::Construction) => ("by construction", "By construction: synthesis removes every state from which it cannot.".into()),
        Answer::Holds(Proof::Observer) => (
            "by the observer property",
            "It holds on a simplified plant, and the real plant can follow each of that one's ways to a \
             marked state (the observer property)."
                .into(),
        ),
        Answer::Holds(Proof::Search) => ("by a check of the closed loop", "A search of the closed loop found no way to get stuck.".into()),
        Answer::Violated(run) => ("a run blocks", Prose::new("It cannot after {}.", [Prose::run(run, "A run that blocks")])),
        Answer::Unknown(Some(_)) => ("the check passed the limit", "The search passed its limit.".into()),
        Answer::Unknown(None) => ("there is no supervisor", "There is no supervisor.".into()),
    };
    let verdict = Verdict::of(found);
    Assessment {
        brief: verdict.choose(["nonblocking", "blocks", "not proved nonblocking"]).into(),
        ground: ground.into(),
        witness: found.witness().into_iter().cloned().collect(),
        ..Assessment::new("nonblocking", "Nonblocking.", NONBLOCKING, verdict, grounds)
    }
}

fn permissive(found: &Optimality) -> Assessment {
    let simplified = |why: &'static str| {
        Prose::new("Synthesis used a simplified plant. That loses nothing, since {}.", [why.into()])
    };
    let (ground, grounds) = match found {
        Answer::Holds(Ground::Flat) => ("since nothing is abstracted", "Synthesis used the whole plant, and removed only what it had to.".into()),
        Answer::Holds(Ground::Conditions) => ("by MOC, the observer property and LCC", simplified("it meets three conditions: MOC, the observer property and LCC")),
        Answer::Holds(Ground::ObservationsKept) => ("since every observable event is high-level", simplified("it keeps every observable event")),
        Answer::Holds(Ground::MocAndControllable) => ("by MOC, every high-level event being controllable", simplified("all its events are controllable, and it meets the condition MOC")),
        Answer::Holds(Ground::SameAsFullyObserved) => ("since seeing every high-level event changes nothing", simplified("a supervisor that saw all its events would allow no more")),
        Answer::Holds(Ground::Comparison) => ("by comparison with the optimum", "The closed loop was compared with the best possible one, and equals it.".into()),
        Answer::Holds(Ground::LocalOptima) => (
            "since each supervisor is optimal on a self-contained plant",
            "Each supervisor is the best for its own plants, and nothing outside those can keep them from \
             an event that it cannot disable."
                .into(),
        ),
        Answer::Violated(run) => (
            "the optimum allows more",
            Prose::new(
                "The best supervisor allows {}, which is refused here. That costs freedom, not safety.",
                [Prose::run(run, "A run that is refused without need")],
            ),
        ),
        Answer::Unknown(()) => ("no proof was found", "No proof was found. At worst that costs freedom, not safety.".into()),
    };
    let verdict = Verdict::of(found);
    Assessment {
        brief: format!("{}maximally permissive", verdict.choose(["", "not ", "not proved "])),
        ground: ground.into(),
        witness: found.witness().into_iter().cloned().collect(),
        ..Assessment::new(
            "maximally_permissive",
            "Maximally permissive.",
            PERMISSIVE,
            verdict,
            grounds,
        )
    }
}
