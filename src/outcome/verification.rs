//! The verifier's verdicts on controllers and properties.

use std::sync::Arc;

use super::assessment::{CONTROLLABLE, NONBLOCKING, PERMISSIVE, SAFE};
use super::{Assessment, Piece, Prose, Verdict};
use crate::automata::Run;
use crate::diagnostics::{Span, excerpt};
use crate::model::ComponentId;
use crate::system::Claim;
use crate::system::encoding::BigUint;
use crate::verify::{Finding, PropertyVerdicts, Task, Verdicts};

/// Its runs use the event numbers of the model that was judged.
#[derive(Clone, Debug)]
pub struct Verification {
    pub controllers: Judged,
    pub task: Arc<Task>,
    pub verdicts: Arc<Verdicts>,
    /// One for each of the task's properties.
    pub properties: Vec<JudgedProperty>,
    /// Whether the controllers come from a file that has lost its requirements, as ESCET's output has.
    pub lacks_requirements: bool,
}

/// What ran with the plants.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Judged {
    Controllers(Vec<ComponentId>),
    /// The model has no controller.
    Specs,
    /// Only the properties have verdicts.
    Supervisors,
}

/// The name and the places of a property.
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

/// What came of the second opinion.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rechecked {
    Confirmed,
    /// It found nothing wrong before its work ran out.
    Unfinished,
    Refuted,
    Skipped,
}

/// What the second opinion found wrong.
pub enum Refutation {
    /// What the controller does, with `{run}` for the run.
    Run(&'static str, Run),
    /// Guards that are too strict break no verdict, but reach fewer states than synthesis kept.
    Count { kept: BigUint, reached: BigUint },
}

/// One verdict on controllers.
struct Criterion {
    key: &'static str,
    title: &'static str,
    meaning: &'static str,
    /// What its witness is.
    shows: &'static str,
    /// What a controller that breaks it does.
    refutation: &'static str,
    finding: fn(&Verdicts) -> &Finding,
}

const CRITERIA: [Criterion; 5] = [
    Criterion {
        key: "controllable",
        title: "Controllable.",
        meaning: CONTROLLABLE,
        shows: "A run whose last event is refused, and cannot be stopped",
        refutation: "refuses the last event of {run}, which is uncontrollable",
        finding: |it| &it.controllable,
    },
    Criterion {
        key: "observable",
        title: "Observable.",
        meaning: "No decision depends on something that control cannot see.",
        shows: "One of two runs that look alike, and get opposite decisions",
        refutation: "refuses the last step of a run that looks like {run}",
        finding: |it| &it.observable,
    },
    Criterion {
        key: "safe",
        title: "Safe.",
        meaning: SAFE,
        shows: "A run whose last step is not safe",
        refutation: "allows the last step of {run}, which a spec or a supervisor forbids",
        finding: |it| &it.safe,
    },
    Criterion {
        key: "nonblocking",
        title: "Nonblocking.",
        meaning: NONBLOCKING,
        shows: "A run after which no marked state can be reached",
        refutation: "blocks after {run}",
        finding: |it| &it.nonblocking,
    },
    Criterion {
        key: "maximally_permissive",
        title: "Maximally permissive.",
        meaning: PERMISSIVE,
        shows: "A run that is refused without need",
        refutation: "refuses {run}, which the supervisors allow",
        finding: |it| &it.permissive,
    },
];

impl Refutation {
    /// A verdict that a run violates. What is unsafe comes first, since other flaws may follow from it.
    pub fn by_run(verdicts: &Verdicts) -> Option<Self> {
        CRITERIA.iter().filter(|it| it.key == "safe").chain(&CRITERIA).find_map(|it| {
            Some(Self::Run(it.refutation, (it.finding)(verdicts).runs().first()?.clone()))
        })
    }
}

impl Rechecked {
    pub fn name(self) -> &'static str {
        match self {
            Self::Confirmed => "confirmed",
            Self::Unfinished => "unfinished",
            Self::Refuted => "refuted",
            Self::Skipped => "skipped",
        }
    }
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

impl Verification {
    /// The verifier's findings on controllers, by their keys in the report.
    pub fn findings(verdicts: &Verdicts) -> impl Iterator<Item = (&'static str, &Finding)> {
        CRITERIA.iter().map(move |it| (it.key, (it.finding)(verdicts)))
    }

    /// The combinations of states and values, if the whole closed loop was explored.
    pub fn states(&self) -> Option<&BigUint> {
        self.verdicts.explored.as_ref().map(|it| &it.states)
    }

    pub fn on_controllers(&self) -> Vec<Assessment> {
        let criteria = CRITERIA.iter().filter(|_| self.controllers != Judged::Supervisors);
        let assess = |it: &Criterion| {
            let found = (it.finding)(&self.verdicts);
            let mut assessment = self.assess(found, it.key, it.title, it.meaning, it.shows);
            match (it.key, found) {
                ("nonblocking", Finding::Unknown(None)) => {
                    assessment.ground = "judged once the loop is safe".into();
                    assessment.grounds = "This is judged only once the closed loop is safe.".into();
                }
                ("maximally_permissive", _) => self.qualify_permissiveness(&mut assessment),
                _ => {}
            }
            assessment
        };
        criteria.map(assess).collect()
    }

    /// It looks only for lost runs, so it can hold for a closed loop that is not the optimum.
    fn qualify_permissiveness(&self, it: &mut Assessment) {
        let has_flaw = Self::findings(&self.verdicts).any(|(_, found)| found.is_violated());
        let (ground, grounds) = match it.verdict {
            Verdict::Holds if has_flaw => {
                it.brief = "loses no run of the optimum".into();
                (
                    "no run of the optimum is lost, but the loop is not correct",
                    "Every run of the best supervisor is allowed. That does not make this closed loop \
                     correct: a verdict above is violated."
                        .into(),
                )
            }
            Verdict::Holds if self.controllers == Judged::Specs => {
                ("", "Only what the requirements forbid is refused.".into())
            }
            Verdict::Holds => ("", "Every run of the best supervisor is allowed.".into()),
            Verdict::Unknown if self.lacks_requirements => (
                "the file states no requirement",
                "The file states no requirement, so there is nothing to compare with.".into(),
            ),
            Verdict::Unknown => (
                "the optimum is too large",
                "The best supervisor is too large to compare with.".into(),
            ),
            Verdict::Violated => (
                "which is no error",
                Prose::new("{} That costs freedom, not safety.", [it.grounds.clone()]),
            ),
        };
        (it.ground, it.grounds) = (ground.into(), grounds);
    }

    pub fn on_properties(&self) -> impl Iterator<Item = (&JudgedProperty, Assessment)> {
        let all = self.properties.iter().zip(&self.task.properties).zip(&self.verdicts.properties);
        all.map(|((place, property), found)| {
            (place, self.on_property(place, &property.claims, found))
        })
    }

    fn on_property(
        &self,
        place: &JudgedProperty,
        claims: &[Claim],
        found: &PropertyVerdicts,
    ) -> Assessment {
        let (title, shows) =
            (format!("Property {}.", place.quoted()), "A run whose last step breaks it");
        let meaning = "Each of its statements is true of the closed loop.";
        let mut assessment = self.assess(found.overall(), &place.name, &title, meaning, shows);
        assessment.brief = assessment.verdict.choose(["holds", "VIOLATED", "not proved"]).into();
        let kept = found.kept.is_violated().then(|| self.grounds(&found.kept, shows));
        let broken =
            claims.iter().zip(&place.claims).zip(&found.claims).filter(|it| it.1.is_violated());
        let broken = broken.map(|((claim, &span), claimed)| {
            let why = match claim {
                Claim::Possible(events) => Prose::new(
                    "No run has {}.",
                    [Piece::Events(events.intersection(&found.impossible)).into()],
                ),
                Claim::Reachable(_) => "No run gets there.".into(),
                Claim::AlwaysReachable(_) => {
                    self.grounds(claimed, "A run after which the goal is out of reach")
                }
            };
            Prose::new("{} {}", [Piece::Quotation(span).into(), why])
        });
        if assessment.verdict == Verdict::Violated {
            assessment.grounds = Prose::joined(kept.into_iter().chain(broken), Piece::LineBreak);
        }
        assessment
    }

    fn assess(
        &self,
        found: &Finding,
        key: &str,
        title: &str,
        meaning: &'static str,
        shows: &'static str,
    ) -> Assessment {
        let grounds = self.grounds(found, shows);
        let assessment = Assessment::new(key, title, meaning, Verdict::of_finding(found), grounds);
        Assessment { witness: found.runs().to_vec(), ..assessment }
    }

    fn grounds(&self, found: &Finding, shows: &'static str) -> Prose {
        match found {
            Finding::Holds if self.states().is_some() => {
                "It was checked for every state that the closed loop can reach.".into()
            }
            Finding::Holds => "It was proved without a search of the whole closed loop.".into(),
            Finding::Violated(runs) if runs.is_empty() => {
                Prose::new("See the {}.", [Piece::Findings.into()])
            }
            Finding::Violated(runs) => {
                let links = runs.iter().map(|run| Prose::run(run, shows));
                Prose::new("{}: {}.", [shows.into(), Prose::joined(links, Piece::Words(" and "))])
            }
            Finding::Unknown(Some(_)) => "The search passed its limit.".into(),
            Finding::Unknown(None) => "This was not judged.".into(),
        }
    }
}
