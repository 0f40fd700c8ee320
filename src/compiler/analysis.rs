//! A whole compilation: runs the queries that a model needs, side by side, and gathers the answers.

#[cfg(test)]
mod tests;

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::engines::{Engines, needs_automata};
use super::findings::Findings;
use super::joint::join;
use super::queries::{self, Plants};
use super::statements::{Statement, Stating};
use super::verification::judge_properties;
use super::{Database, Rechecked, Root, Verification, front};
use crate::automata::{Alphabet, Automaton, Budget, Limits, Run, Size};
use crate::control::reduction::Controller;
use crate::control::symbolic::BigUint;
use crate::control::{Engine, Form, FurtherConditions, Solution, SynthesisResult, Together};
use crate::diagnostics::Diagnostic;
use crate::model::{Model, Unfolded};
use crate::planted::planted;
use crate::runtime::Supervision;
use crate::system::{Expr, Guards, Subsystem};

/// Each thread may hold tables of its own, so more of them would need more memory than is stated.
const MOST_THREADS: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Options {
    pub engine: Engine,
    pub flat: bool,
    pub modular: bool,
    pub all_conditions: bool,
    pub controllers: Controllers,
    pub limits: Limits,
}

/// How hard to try to reduce each supervisor to a controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Controllers {
    Skip,
    /// For the report: a fraction of the work of synthesis.
    Quick,
    /// For code: every supervisor gets one, or the build fails.
    Thorough,
}

impl Default for Options {
    fn default() -> Self {
        let (controllers, limits) = (Controllers::Skip, Limits::DEFAULT);
        Self {
            engine: Engine::Auto,
            flat: false,
            modular: false,
            all_conditions: false,
            controllers,
            limits,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub struct Analysis {
    /// Those of the front end too. None is silenced.
    pub diagnostics: Vec<Diagnostic>,
    /// The problems that could be attempted, whatever became of them, and then the coordinators.
    pub supervisors: Vec<Supervisor>,
    /// `None` unless every supervisor exists and is nonblocking alone.
    pub together: Option<Arc<Together>>,
    /// The observable events, less those that `observe` clauses keep from every supervisor.
    pub observed: Alphabet,
    /// The events that the closed loop was found never to allow, silenced or not. `None` if nothing
    /// searched for them.
    pub never_allowed: Option<Alphabet>,
    /// The model as ordinary automata, if it was unfolded.
    pub unfolded: Option<Arc<Unfolded>>,
    /// The verdicts of `verify`, or those on the properties if there are some and a closed loop.
    pub verification: Option<Verification>,
    /// Only a build has one.
    pub rechecked: Option<Rechecked>,
}

/// Its automata and runs use the model's event numbers.
#[derive(Clone, Debug)]
pub struct Supervisor {
    pub statement: Statement,
    pub solution: Arc<Solution>,
    pub further: Option<Arc<FurtherConditions>>,
    /// The combinations of the model's states and values, with `--flat` or from the symbolic engine.
    pub closed_loop_states: Option<BigUint>,
    /// Only an automaton has one.
    pub controller: Option<Arc<Controller>>,
    /// An automaton that coordinates has no specs, and its plant is an abstraction that no
    /// component stands for. Guards that coordinate solve the whole problem.
    pub is_coordinator: bool,
}

impl Analysis {
    /// The names that further coordinators would get.
    pub fn coordinator_names(&self) -> impl Iterator<Item = String> {
        let taken: FxHashSet<_> = self.supervisors.iter().map(Supervisor::name).collect();
        (1..)
            .map(|number| format!("Coordinator{number}"))
            .filter(move |name| !taken.contains(&**name))
    }

    /// What generated code stands for. It needs [`Controllers::Thorough`], and no errors.
    pub fn supervision(&self) -> Supervision<'_> {
        let all = || self.supervisors.iter();
        let controllers = all().filter(|it| it.guards().is_none()).map(|it| {
            (it.name(), it.controller.as_deref().expect("a thorough build has every controller"))
        });
        Supervision {
            controllers: controllers.collect(),
            guards: all().filter_map(|it| Some((it.name(), &**it.guards()?))).collect(),
            specs: all().flat_map(|it| &it.statement.specs).copied().collect(),
            needed: &self.observed,
        }
    }

    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(Diagnostic::is_error)
    }
}

impl Supervisor {
    /// For files and JSON.
    pub fn name(&self) -> &str {
        &self.statement.name
    }

    /// For people: its name, unless that is made up from a part of a spec.
    pub fn title(&self) -> &str {
        self.statement.title.as_deref().unwrap_or(self.name())
    }

    /// `None` if synthesis passed a limit.
    pub fn outcome(&self) -> Option<&SynthesisResult> {
        self.solution.outcome.as_ref().ok()
    }

    /// `None` if there is no supervisor.
    pub fn form(&self) -> Option<&Form> {
        self.outcome().map(|outcome| &outcome.supervisor).filter(|found| !found.is_empty())
    }

    pub fn automaton(&self) -> Option<&Arc<Automaton>> {
        self.form()?.automaton()
    }

    pub fn guards(&self) -> Option<&Arc<Guards>> {
        self.form()?.guards()
    }

    /// Its plants and specs in step with its guards. `None` unless it has that form.
    pub fn closed_loop(&self, model: &Model) -> Option<Subsystem> {
        let mut system = (*model.system).clone();
        let members = self.statement.components().chain(self.guards()?.append_to(&mut system));
        Some(Subsystem::new(system, members, &self.statement.events))
    }

    /// The events of its plant that it may observe.
    pub fn observable(&self) -> &Alphabet {
        &self.statement.attributes.observable
    }

    /// `None` if it allows every start. Else what a start must meet, unless that is too long to tell.
    pub fn start_condition(&self, model: &Model) -> Option<Option<Expr>> {
        match self.form()? {
            Form::Guards(guards) => {
                (guards.start != Expr::TRUE).then(|| Some(guards.start.clone()))
            }
            Form::Automaton(automaton) => {
                self.statement.refuses_starts(model).then_some(())?;
                let budget = Budget::new(Limits::from_mebibytes(2), &());
                let condition = model.system.accepted_starts(automaton, self.observable(), &budget);
                Some(condition.ok().flatten()).filter(|it| *it != Some(Expr::TRUE))
            }
        }
    }

    pub fn controller_size(&self) -> Option<Size> {
        self.controller.as_ref().map(|controller| controller.automaton.size())
    }
}

/// Unwinds with `salsa::Cancelled` if the database is about to change.
pub fn analyse(db: &Database, root: Root, options: Options) -> Analysis {
    let front = front(db, root);
    let mut analysis = Analysis { diagnostics: front.diagnostics.clone(), ..Analysis::default() };
    if front.has_errors() {
        return analysis;
    }
    let needs_automata = needs_automata(&front.model);
    let options = Options {
        engine: if needs_automata { Engine::Explicit } else { options.engine },
        ..options
    };
    let (engines, mut findings) =
        (Engines::new(&front.model, options), Findings::new(db, root, options));
    solve_all(db, root, options, &mut analysis, &mut findings);
    let found = findings.finish().into_iter();
    analysis.diagnostics.extend(found.filter(|diagnostic| !front.silencing.silences(diagnostic)));
    judge_properties(db, root, options, &mut analysis);
    // Where the diagrams grew too large, the automata may only have needed more than a moment.
    if engines.is_impatient && analysis.supervisors.iter().any(|it| it.outcome().is_none()) {
        let patient = analyse(db, root, Options { engine: Engine::Explicit, ..options });
        if patient.together.is_some() {
            return patient;
        }
    }
    analysis
}

fn solve_all(
    db: &Database,
    root: Root,
    options: Options,
    analysis: &mut Analysis,
    findings: &mut Findings,
) {
    let model = &front(db, root).model;
    let engines = Engines::new(model, options);
    let unfolded = engines.unfold(db, root);
    analysis.unfolded = unfolded.clone().and_then(Result::ok);
    if !findings.check_plants_exist(analysis.unfolded.as_deref()) {
        return;
    }
    let stating = Stating::new(model, analysis.unfolded.clone(), options);
    let mut statements = stating.statements();
    findings.give_titles(statements.iter_mut());
    if let Some(Err(too_large)) = &unfolded
        && (options.engine == Engine::Explicit
            || statements.iter().any(|it| it.abstraction().is_some()))
    {
        return findings.too_large_to_unfold(too_large);
    }
    findings.check_declarations(&statements);
    let (whole, count) = (stating.whole(statements.iter()), statements.len());
    analysis.observed = whole.attributes.observable.clone();
    let is_complete = findings.keep_solvable(&mut statements);
    let (block, fault) = remarks(db, &engines, &whole, model, options);
    findings.plant_block(block.as_deref());
    findings.fault(fault.as_deref(), &whole);
    analysis.supervisors = engines.solve(db, &stating, statements);
    findings.give_titles(analysis.supervisors.iter_mut().map(|it| &mut it.statement));
    analysis.supervisors.iter().for_each(|supervisor| findings.supervisor(supervisor));
    let is_usable = |it: &Supervisor| it.outcome().is_some_and(|found| found.nonblocking.holds());
    if is_complete && analysis.supervisors.iter().all(is_usable) {
        // A whole spec may have taken the place of its parts.
        let is_same = analysis.supervisors.len() == count;
        let restated = || stating.whole(analysis.supervisors.iter().map(|it| &it.statement));
        join(db, model, &if is_same { whole } else { restated() }, options, analysis, findings);
    }
}

/// A run after which the plants alone block, and one whose last step leaves a range.
fn remarks(
    db: &Database,
    engines: &Engines,
    whole: &Statement,
    model: &Model,
    options: Options,
) -> (Option<Run>, Option<Run>) {
    let budget = Budget::new(Limits::from_mebibytes(1), &());
    let may_fault = whole.components().any(|id| model.system.may_fault(id, &budget));
    let task = || engines.symbolic_task(db, whole);
    // In an unfolded plant a fault is a dead end, which is no news.
    let block = match &whole.explicit {
        Some(explicit) if !may_fault => queries::plant_block(
            db,
            Plants::new(db, explicit.problem.plants.clone(), options.limits),
        ),
        _ => queries::symbolic_plant_block(db, task()),
    };
    (block.clone(), may_fault.then(|| queries::fault(db, task()).clone()).flatten())
}

/// The names of the supervisors that a model asks for, if they are not made for each spec.
pub fn stated_names(model: &Model) -> Vec<String> {
    let declared = model.supervisors.iter().map(|it| it.name.clone());
    declared.chain(model.supervisors.is_empty().then(|| "Main".into())).collect()
}

/// Results come in the order of the jobs, and no job's budget depends on another's.
pub(super) fn in_parallel<Job: Send, Answer: Send>(
    db: &Database,
    jobs: Vec<Job>,
    work: impl Fn(&Database, Job) -> Answer + Sync,
) -> Vec<Answer> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    // What a test has planted or forced belongs to its own thread.
    let threads = if jobs.len() > 1 && planted().is_none() && !crate::thresholds::are_forced() {
        cores().min(MOST_THREADS).min(jobs.len())
    } else {
        1
    };
    let pool = (threads > 1).then(|| rayon::ThreadPoolBuilder::new().num_threads(threads).build());
    let Some(Ok(pool)) = pool else { return jobs.into_iter().map(|job| work(db, job)).collect() };
    let (handle, work) = (db.clone(), &work);
    pool.install(move || {
        jobs.into_par_iter().with_max_len(1).map_with(handle, |db, job| work(db, job)).collect()
    })
}
