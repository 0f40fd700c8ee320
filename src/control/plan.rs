//! Every choice of engine, and every retry.
//!
//! A model is solved in one [round](Plan::rounds), or at most two. In a round, each problem and then
//! the check of all supervisors together go down the list [`STEPS`] until one step settles them.

use std::sync::Arc;

use super::explicit::{self, LocalSupervisor, each_contains_the_optimum};
use super::symbolic::{self, SystemProblem};
use super::{Answer, Engine, Problem, Solution, Supervisor, Together};
use crate::automata::{Alphabet, Budget, Limits, Memory, Run, refs};
use crate::system::System;
use crate::thresholds::{Allowance, Cutoff};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Step {
    /// An automaton is the plainer supervisor, so it comes first. It has to accept every start.
    Automata,
    /// Taken if that found none. It is no first step, since controllable start events would keep more
    /// of the plant in an abstraction.
    AutomataRefusingStarts,
    /// Taken if automata cannot do it, or passed a limit. Diagrams refuse starts as they need to.
    Diagrams,
}

const STEPS: [Step; 3] = [Step::Automata, Step::AutomataRefusingStarts, Step::Diagrams];

/// What a step says.
enum Reply<T> {
    Solved(T),
    /// It has proved that there is no supervisor, or no coordinator.
    None(T),
    Unsupported,
    /// With what it had found by then.
    Exhausted(Option<T>),
}

/// Why a problem cannot do without unfolded automata.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NeedOfAutomata {
    Asked,
    StartEvents,
    Abstraction,
}

/// All supervisors running with all plants.
pub struct Joint {
    pub together: Arc<Together>,
    pub coordinators: Vec<(Problem, Arc<Solution>)>,
}

/// One round.
#[derive(Clone, Copy, Debug)]
pub struct Plan {
    engine: Engine,
    limits: Limits,
    /// Whether automata get only a moment, and not all that the limit allows.
    is_impatient: bool,
    /// The conditions of an abstraction are checked on automata, whichever engine synthesises.
    checks_conditions: bool,
    /// Whether diagrams cannot hold the model's start.
    needs_automata: bool,
}

impl Plan {
    /// The first round, and the one to try if a problem passes its limit in that. `views` has what each
    /// supervisor observes.
    ///
    /// Without variables, `auto` gives automata the whole limit, and they foresee when that is not
    /// enough. With variables they get a moment. Where diagrams then grow too large, the automata may
    /// only have needed more than that.
    pub fn rounds(
        system: &System,
        views: &[Alphabet],
        engine: Engine,
        limits: Limits,
        checks_conditions: bool,
    ) -> (Self, Option<Self>) {
        let needs_automata = !views.iter().all(|it| system.starts_in_one_step(it));
        let engine = if needs_automata { Engine::Explicit } else { engine };
        let is_impatient =
            engine == Engine::Auto && system.components.iter().any(|it| !it.variables.is_empty());
        let first = Self { engine, limits, is_impatient, checks_conditions, needs_automata };
        (
            first,
            is_impatient.then_some(Self { engine: Engine::Explicit, is_impatient: false, ..first }),
        )
    }

    /// The work that unfolding the model may take. `None` if nothing is to use automata.
    pub fn unfolding_work(self) -> Option<u64> {
        match self.engine {
            _ if self.checks_conditions => Some(u64::MAX),
            Engine::Symbolic => None,
            _ if self.is_impatient => Some(Allowance::PromptUnfolding.units(self.limits.work, 0)),
            Engine::Explicit | Engine::Auto => Some(u64::MAX),
        }
    }

    /// Whether a problem may have some of the automata of a component, and not the others.
    pub fn takes_parts(self) -> bool {
        self.engine != Engine::Symbolic
    }

    pub fn need_of_automata(self, problem: &Problem) -> Option<NeedOfAutomata> {
        match self.engine {
            _ if self.needs_automata => Some(NeedOfAutomata::StartEvents),
            Engine::Explicit => Some(NeedOfAutomata::Asked),
            _ => problem.abstraction().map(|_| NeedOfAutomata::Abstraction),
        }
    }

    /// For the whole specs that take the place of parts on which [`solve`](Self::solve) gave up.
    pub fn after_parts(self) -> Self {
        Self { engine: Engine::Symbolic, ..self }
    }

    /// Goes down the list. `take` gets the problem as a step has it, and `control` tells the supervisors
    /// in one of its answers.
    fn walk<T>(
        self,
        problem: &Problem,
        memory: &dyn Memory,
        control: impl Fn(&T) -> Vec<Supervisor>,
        mut take: impl FnMut(Step, &Problem) -> Reply<T>,
    ) -> Option<(Problem, T)> {
        let (mut reply, mut solved) = (Reply::Unsupported, problem.clone());
        for step in STEPS {
            let variant = match (step, &reply) {
                (Step::Automata, _) if self.engine != Engine::Symbolic => problem.clone(),
                (Step::AutomataRefusingStarts, Reply::None(_))
                    if let Some(it) = problem.refusing_starts() =>
                {
                    it
                }
                (Step::Diagrams, Reply::Exhausted(_)) if self.engine != Engine::Explicit => {
                    problem.clone()
                }
                (Step::Diagrams, Reply::Unsupported) => problem.clone(),
                _ => continue,
            };
            let may_refuse_too_much = step != Step::Diagrams
                && variant.refuses_starts()
                && !self.needs_automata
                && variant.hides_start_before_seen_one();
            let next = match take(step, &variant) {
                Reply::Solved(it)
                    if may_refuse_too_much
                        && self.may_lose_start(&variant, control(&it), memory) =>
                {
                    Reply::Unsupported
                }
                Reply::None(_) if may_refuse_too_much => Reply::Unsupported,
                next => next,
            };
            match next {
                // The first proof has the plainer cause.
                Reply::None(_) if matches!(reply, Reply::None(_)) => {}
                next => (reply, solved) = (next, variant),
            }
        }
        match reply {
            Reply::Solved(it) | Reply::None(it) | Reply::Exhausted(Some(it)) => Some((solved, it)),
            Reply::Unsupported | Reply::Exhausted(None) => None,
        }
    }

    /// Whether diagrams find a start that the optimum accepts and `supervisors` refuse, or cannot tell.
    fn may_lose_start(
        self,
        problem: &Problem,
        supervisors: Vec<Supervisor>,
        memory: &dyn Memory,
    ) -> bool {
        let input = (problem.on_slice(), supervisors);
        match &*memory.ask("symbolic_comparison", self.limits, input, |it, budget| {
            symbolic::compare(&it.0, &it.1, budget)
        }) {
            Answer::Holds(_) => false,
            Answer::Violated(run) => run.len() <= problem.system.start_choices().count(),
            Answer::Unknown(()) => true,
        }
    }

    /// With the problem as it was solved, in which start events may have become controllable. `None`
    /// if it takes diagrams, and has only parts of some component.
    pub fn solve(self, problem: &Problem, memory: &dyn Memory) -> Option<(Problem, Arc<Solution>)> {
        let control =
            |it: &Arc<Solution>| Vec::from_iter(it.result.iter().map(|it| it.supervisor.clone()));
        self.walk(problem, memory, control, |step, problem| match step {
            Step::Diagrams if problem.is_by_parts => Reply::Unsupported,
            Step::Diagrams => {
                let input = (problem.on_slice(), problem.abstracting());
                Reply::Solved(memory.ask("symbolic_solution", self.limits, input, |it, budget| {
                    symbolic::assess(&it.0, it.1.as_ref(), budget)
                }))
            }
            _ => self.solve_on_automata(problem, memory),
        })
    }

    fn solve_on_automata(self, problem: &Problem, memory: &dyn Memory) -> Reply<Arc<Solution>> {
        let Some(automata) = problem.automata() else { return Reply::Unsupported };
        let input = (automata.clone(), problem.high.clone(), self.is_impatient);
        let found =
            memory.ask("solution", self.limits, input, |(problem, high, is_impatient), budget| {
                let work =
                    if *is_impatient { budget.units(Allowance::PromptExplicit) } else { u64::MAX };
                budget.capped(work, || {
                    let solution = explicit::solve(problem, high, budget);
                    (!*is_impatient || !budget.is_spent()).then(|| Arc::new(solution))
                })
            });
        let Some(solution) = (*found).clone() else { return Reply::Exhausted(None) };
        match &solution.result {
            // Diagrams would need the same abstraction.
            Err(_) if problem.abstraction().is_some() && solution.is_abstraction_too_large => {
                Reply::Solved(solution)
            }
            Err(_) => Reply::Exhausted(Some(solution)),
            Ok(it) if matches!(it.nonblocking, Answer::Unknown(Some(_))) => {
                Reply::Exhausted(Some(solution))
            }
            // With starts refused the plant has a supervisor, so the abstraction is at fault.
            Ok(it) if problem.refuses_starts() && !it.optimal.holds() => Reply::Solved(solution),
            Ok(it) if it.supervisor.is_empty() => Reply::None(solution),
            Ok(_) => Reply::Solved(solution),
        }
    }

    /// `whole` has all plants and the specs of all `members`, each of which is nonblocking alone.
    pub fn join(
        self,
        whole: &Problem,
        members: &[(&Problem, &Solution)],
        may_coordinate: bool,
        memory: &dyn Memory,
    ) -> Joint {
        if let [(only, Solution { result: Ok(result), .. })] = members
            && (&only.plants, &only.specs) == (&whole.plants, &whole.specs)
            && only.unfolded.as_ref().map(|it| it.parts.len())
                == whole.unfolded.as_ref().map(|it| it.parts.len())
            && only.attributes.observable == whole.attributes.observable
        {
            return Joint { together: Arc::new(Together::alone(result)), coordinators: Vec::new() };
        }
        let supervisors: Vec<_> =
            members.iter().filter_map(|it| it.1.supervisor()).cloned().collect();
        let refusing = members.iter().zip(&supervisors).any(|((problem, _), supervisor)| {
            problem.refuses_starts() || supervisor.accepted_starts(problem).is_some()
        });
        let refusing = refusing.then(|| whole.refusing_starts()).flatten();
        let locals: Option<Vec<_>> = members.iter().map(|it| local(it.0, it.1, whole)).collect();
        // Supervisors that are automata are checked as such, whichever engine was asked for.
        let plan = if self.engine == Engine::Symbolic {
            Self { engine: Engine::Auto, ..self }
        } else {
            self
        };
        let control = |it: &Arc<Together>| {
            let added = it
                .coordinators
                .iter()
                .map(|it| Supervisor::Automaton(it.supervisor.clone().into()));
            supervisors.iter().cloned().chain(added).collect()
        };
        let found =
            plan.walk(refusing.as_ref().unwrap_or(whole), memory, control, |step, whole| {
                let on_automata = whole.automata().zip(locals.as_ref());
                if step == Step::Diagrams {
                    let contain_optimum =
                        on_automata.is_some_and(|it| each_contains_the_optimum(it.0, it.1));
                    let input =
                        (whole.on_slice(), supervisors.clone(), [may_coordinate, contain_optimum]);
                    return Reply::Solved(memory.ask(
                        "symbolic_together",
                        self.limits,
                        input,
                        |it, budget| symbolic::together(&it.0, &it.1, it.2, budget),
                    ));
                }
                let automata: Option<Vec<_>> =
                    supervisors.iter().map(|it| it.automaton().cloned()).collect();
                let Some(((problem, locals), automata)) = on_automata.zip(automata) else {
                    return Reply::Unsupported;
                };
                let input = (problem.clone(), automata, locals.clone(), may_coordinate);
                let found = memory.ask("together", self.limits, input, |it, budget| {
                    explicit::together(&it.0, &it.1, &it.2, it.3, budget)
                });
                match &found.nonblocking {
                    _ if found.cannot_coordinate => Reply::None(found),
                    // A start that one supervisor begins and another does not let end is refused, and is
                    // no conflict.
                    Answer::Violated(run)
                        if whole.refuses_starts()
                            && !self.needs_automata
                            && whole.system.is_within_start(run) =>
                    {
                        Reply::Unsupported
                    }
                    Answer::Unknown(_) => Reply::Exhausted(Some(found)),
                    _ => Reply::Solved(found),
                }
            });
        let (whole, together) = found.expect("diagrams always reply");
        let automata = together.coordinators.iter().map(|it| {
            let (supervisor, high) = (Arc::new(it.supervisor.clone()), it.supervisor.alphabet());
            let solution =
                together.solution_of(Supervisor::Automaton(supervisor), high, Some(&it.plant));
            (whole.of_coordinator(&it.plant), Arc::new(solution))
        });
        let guards = together.coordinating_guards.iter().map(|it| {
            let solution =
                together.solution_of(Supervisor::Guards(it.clone()), &whole.events, None);
            (whole.clone(), Arc::new(solution))
        });
        Joint { coordinators: automata.chain(guards).collect(), together }
    }

    /// The optimum for a verifier to compare with, and the work that it took; `None` if that is too
    /// much. `state` gives the problem, unfolded with the work that it is told, if any. Here guards come
    /// first: they are cheap to make, and add no states to the closed loop.
    pub fn optimum(
        self,
        state: &dyn Fn(Option<u64>) -> Option<Problem>,
        memory: &dyn Memory,
    ) -> Option<(Supervisor, u64)> {
        let limits = Limits {
            work: Allowance::OptimumForVerifier.units(self.limits.work, 0),
            ..self.limits
        };
        let as_guards = || {
            let found =
                memory.ask("optimum", limits, state(None)?.on_slice(), |problem, budget| {
                    let guards = symbolic::solve(problem, budget).ok()?.supervisor;
                    Some((
                        guards.map_or_else(Supervisor::none, |it| Supervisor::Guards(it.into())),
                        budget.spent(),
                    ))
                });
            (*found).clone()
        };
        let as_automaton = || {
            let plan = Self { engine: Engine::Explicit, is_impatient: false, limits, ..self };
            let (_, solution) = plan.solve(&state(Some(u64::MAX))?, memory)?;
            Some((solution.result.as_ref().ok()?.supervisor.clone(), 0))
        };
        let guards = (self.engine != Engine::Explicit).then(as_guards).flatten();
        guards.or_else(|| (self.engine != Engine::Symbolic).then(as_automaton)?)
    }

    /// A run after which the plants alone block, and one whose last step leaves a range. They only
    /// feed a warning and a note, so their searches are short.
    pub fn flaws_of_plant(self, whole: &Problem, memory: &dyn Memory) -> [Option<Run>; 2] {
        let budget = Budget::default();
        let may_fault = || whole.components().any(|id| whole.system.may_fault(id, &budget));
        let may_fault = budget.within(Allowance::FaultFromText, may_fault);
        let block = match whole.automata() {
            // In an unfolded plant a fault is a dead end, which is no news.
            Some(it) if !may_fault => {
                memory.ask("plant_block", self.limits, it.plants.clone(), |plants, budget| {
                    budget.begin("checking that the plant is nonblocking");
                    let search = || explicit::find_block(&refs(plants), budget);
                    budget.within(Allowance::BlockingPlant, search).ok().flatten()
                })
            }
            _ => {
                let input =
                    (whole.system.slice(whole.plants.iter().copied()), whole.plants.clone());
                memory.ask("symbolic_plant_block", self.limits, input, |it, budget| {
                    symbolic::plant_block(&it.0, &it.1, budget)
                })
            }
        };
        let fault = may_fault.then(|| {
            memory.ask("fault", self.limits, whole.on_slice(), |it, budget| {
                symbolic::fault(&it.system, &it.members(), budget)
            })
        });
        [(*block).clone(), fault.and_then(|it| (*it).clone())]
    }
}

/// Whether to solve variants of a problem on automata, in the search for a conflict or a fix. Diagrams
/// need no unfolding, but a large automaton gives them no structure.
pub(super) fn tries_variants_on_automata(
    SystemProblem { system, observable, .. }: &SystemProblem,
) -> bool {
    let largest = system.components.iter().map(|it| it.graph.state_count()).max().unwrap_or(0);
    !system.starts_in_one_step(observable)
        || largest > Cutoff::LargestAutomatonInTrial.get()
            && !system.hides_start_before_seen_one(observable)
}

/// `None` unless both problems are unfolded.
fn local(problem: &Problem, solution: &Solution, whole: &Problem) -> Option<LocalSupervisor> {
    Some(LocalSupervisor {
        plants: problem.plants_among(whole)?,
        events: problem.events.clone(),
        observable: problem.attributes.observable.clone(),
        is_optimal: solution.result.as_ref().ok()?.optimal.holds(),
    })
}
