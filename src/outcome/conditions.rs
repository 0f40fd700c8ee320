//! The verdicts on the conditions of an abstraction, and on the specs as they are written.

use super::{Assessment, Piece, Prose, Solved, Verdict};
use crate::automata::Run;
use crate::control::{
    Answer, Continuation, Flaw, MissingContinuation, MocMethod, Searched, SpecProperties,
};

impl Solved {
    /// MOC, the observer property and LCC.
    pub fn conditions(&self) -> [Assessment; 3] {
        let found = &self.solution.conditions;
        let meaning = "The simplified plant hides no observation that a supervisor could use.";
        let mut moc = decided(&found.moc, "moc", "MOC.", meaning, |it| {
            let run = Prose::run(
                &it.run,
                "A run whose observations say more than the simplified plant knows",
            );
            let grounds = Prose::new(
                "After {} the simplified plant cannot rule out {}, though the observations do.",
                [run, Piece::HighLevelRun(it.high.clone()).into()],
            );
            (vec![it.run.clone(), it.high.clone()], grounds)
        });
        moc.ground = method(&found.moc);
        let how = || [Piece::Text(moc.ground.clone()).into()];
        moc.grounds = moc.verdict.choose([
            Prose::new("It was proved (method: {}).", how()),
            moc.grounds.clone(),
            Prose::new("Neither a proof nor a counterexample was found ({}).", how()),
        ]);
        let observer = "The plant can always do what the simplified plant expects.";
        let lcc = "No left-out event could be disabled to prevent an uncontrollable one.";
        [
            moc,
            decided(&found.observer, "observer", "Observer property.", observer, |it| {
                missing(it, "left-out")
            }),
            decided(&found.lcc, "lcc", "LCC.", lcc, |it| missing(it, "uncontrollable left-out")),
        ]
    }

    /// With `--all-conditions`: OC and LOC, and then whether the specs are controllable, observable and
    /// normal, first on the plant and then on its abstraction.
    pub fn further_conditions(&self) -> Vec<Assessment> {
        let Some(found) = &self.further else { return Vec::new() };
        let oc =
            "Runs of the simplified plant that look alike come from real runs that look alike.";
        let oc = decided(&found.oc, "oc", "OC.", oc, |it| (it.to_vec(), fails_on(it, None)));
        let loc =
            "Runs that look alike reach an expected controllable event in ways that look alike.";
        let loc = decided(&found.loc, "loc", "LOC.", loc, |it| {
            ([&it.runs[..], &[vec![it.event]]].concat(), fails_on(&it.runs, Some("LOC.")))
        });
        let on_specs = [of_specs(&found.low_level, true), of_specs(&found.high_level, false)];
        [Assessment { ground: method(&found.oc), ..oc }, loc]
            .into_iter()
            .chain(on_specs.concat())
            .collect()
    }
}

fn of_specs(found: &SpecProperties, is_low: bool) -> [Assessment; 3] {
    let (level, plant) = if is_low { ("low", "plant") } else { ("high", "simplified plant") };
    let properties = [
        (
            &found.controllable,
            "Controllable",
            "The requirements as written refuse no uncontrollable event.",
        ),
        (
            &found.observable,
            "Observable",
            "The requirements as written decide alike on runs that look alike.",
        ),
        (
            &found.normal,
            "Normal",
            "Observations tell whether a run keeps the requirements as written.",
        ),
    ];
    properties.map(|(found, name, meaning)| {
        let (key, title) = (
            format!("spec_{}_{level}", name.to_lowercase()),
            format!("{name} requirements, on the {plant}."),
        );
        decided(found, &key, &title, meaning, |Flaw { run, alike, .. }| {
            let runs: Vec<_> = [run].into_iter().chain(alike).cloned().collect();
            let grounds = fails_on(&runs, is_low.then_some(&title));
            (runs, grounds)
        })
    })
}

/// `flaw` gives the witness, and the words for it.
fn decided<Witness, Proof, Doubt>(
    found: &Answer<Witness, Proof, Doubt>,
    key: &str,
    title: &str,
    meaning: &'static str,
    flaw: impl Fn(&Witness) -> (Vec<Run>, Prose),
) -> Assessment {
    let otherwise = if found.holds() {
        "An exact check found no exception."
    } else {
        "The check passed its limit."
    };
    let (witness, grounds) = found.witness().map_or((Vec::new(), otherwise.into()), flaw);
    Assessment { witness, ..Assessment::new(key, title, meaning, Verdict::of(found), grounds) }
}

/// Runs of the plant are a counterexample to a claim with this `title`. Others are high-level.
fn fails_on(runs: &[Run], title: Option<&str>) -> Prose {
    let mut runs = runs.to_vec();
    runs.dedup_by(|a, b| a == b && title.is_some());
    let shown = runs.into_iter().map(|run| match title {
        Some(title) => Prose::run(&run, &format!("A counterexample to: {title}")),
        None => Piece::HighLevelRun(run).into(),
    });
    Prose::new("It fails on {}.", [Prose::joined(shown, Piece::Words(" and "))])
}

fn missing(
    MissingContinuation { run, continuation }: &MissingContinuation,
    how: &'static str,
) -> (Vec<Run>, Prose) {
    let (next, goal) = match *continuation {
        Continuation::Event(event) => (vec![event], Piece::Events([event].into_iter().collect())),
        Continuation::Marking => (Vec::new(), Piece::Words("a marked state")),
    };
    let link = Prose::run(run, "A run after which the simplified plant promises too much");
    (
        vec![run.clone(), next],
        Prose::new("After {}, no {} events lead to {}.", [link, how.into(), goal.into()]),
    )
}

/// How MOC or OC was decided, or how far the search went.
fn method<Witness>(answer: &Answer<Witness, MocMethod, Searched>) -> String {
    match answer {
        Answer::Holds(MocMethod::Alphabets) => "alphabets",
        Answer::Holds(MocMethod::Separation) => "separation",
        Answer::Holds(MocMethod::Decomposability) => "decomposability",
        Answer::Holds(MocMethod::BoundedBlocks) => "bounded blocks",
        Answer::Holds(MocMethod::BoundedLag) => "bounded lag",
        Answer::Violated(_) => "confirmed counterexample",
        Answer::Unknown(Searched(None)) => "not searched",
        Answer::Unknown(Searched(Some(depth))) => {
            return format!("searched blocks of up to {depth} events");
        }
    }
    .into()
}
