//! Each supervisor: what it is made from, its own verdicts, and the automata that it follows.

use super::Page;
use super::components::figure;
use super::markup::{Html, code, commas, counted, html, prose, table};
use super::verdicts::{Row, verdict_table};
use crate::automata::{Automaton, Event, State};
use crate::compiler::Supervisor;
use crate::compiler::wording::{self, method, verdict};
use crate::control::reduction::Controller;
use crate::control::{Continuation, Flaw, FurtherConditions, MissingContinuation, Verdict};
use crate::model::{ComponentId, Role};
use crate::picture::{DRAWABLE_STATES, Diagram, READABLE_STATES};
use crate::system::Observer;

const UNDECIDED: &str = "The check passed its limit.";
const DECIDED: &str = "An exact check found no exception.";

impl Page<'_> {
    pub(super) fn supervisors(&self) -> Html {
        self.analysis
            .supervisors
            .iter()
            .enumerate()
            .map(|(at, it)| self.supervisor(at, it))
            .collect()
    }

    fn supervisor(&self, number: usize, supervisor: &Supervisor) -> Html {
        let statement = &supervisor.statement;
        let line = |label: &str, links: Html| {
            links.within(|it| html!("<dt>{}</dt><dd>{}</dd>", label, it))
        };
        let all_or =
            |ids: &[ComponentId], role| match ids.len() == self.stated.with_role(role).count() {
                true if !ids.is_empty() => html!("all"),
                _ => self.component_links(ids.iter().copied()),
            };
        let high = supervisor.solution.high.difference(&self.start_events);
        let start = supervisor.start_condition(self.stated).map(|condition| match condition {
            Some(condition) => html!("only where {}", self.expression(&condition)),
            None => html!("only some; the condition is too long to show"),
        });
        let facts = [
            line(
                "Purpose",
                html!(
                    "{}",
                    supervisor
                        .is_coordinator
                        .then_some("It keeps the other supervisors from blocking each other.")
                ),
            ),
            line("Plants", all_or(&statement.plants, Role::Plant)),
            line("Requirements", all_or(&statement.specs, Role::Spec)),
            line("Starts", html!("{}", start)),
            line(
                "Simplified plant",
                html!(
                    "{}",
                    is_abstracted(supervisor).then(|| html!(
                        "It keeps only these events: {}.",
                        self.event_links(high.iter())
                    ))
                ),
            ),
            line("Form", form(supervisor)),
        ];
        html!(
            "<article class=\"item\" id=\"supervisor-{}\"><h3>{}</h3><dl>{}</dl>{}{}{}</article>\n",
            number,
            code(supervisor.title()),
            facts.into_iter().collect::<Html>(),
            supervisor.controller.as_ref().map(|it| self.controller(supervisor, it)),
            self.observers(number, supervisor),
            verdict_table(&self.own_verdicts(supervisor)).within(|table| html!(
                "<p>These are steps towards the <a href=\"#verdicts\">verdicts</a> on the whole. \
                 One that fails takes nothing from a verdict that holds, which then has other \
                 grounds.</p>\n{}",
                table
            ))
        )
    }

    fn controller(&self, supervisor: &Supervisor, controller: &Controller) -> Html {
        let automaton = &controller.automaton;
        let diagram = Diagram::new(supervisor.title(), automaton, &self.model.events)
            .with_disabled(|state, event| controller.disables(state, event));
        let row = |state| {
            let disabled = automaton.alphabet().iter().filter(|&it| controller.disables(state, it));
            let disabled = commas(disabled.map(|event| code(&self.model.event(event).caption())));
            html!(
                "<tr><th scope=\"row\">{}</th><td>{}</td><td>{}</td></tr>\n",
                state,
                disabled,
                self.moves(automaton, state)
            )
        };
        let is_listed =
            !diagram.fits(READABLE_STATES) && automaton.state_count() <= DRAWABLE_STATES;
        let rows = automaton.states().filter(|_| is_listed).map(row).collect();
        html!("{}{}", figure(diagram), table("states", &["State", "Disables", "Moves"], rows))
    }

    fn moves(&self, automaton: &Automaton, state: State) -> Html {
        let edges = automaton.edges(state).iter().filter(|edge| edge.target != state);
        commas(edges.map(|it| {
            html!("{}&nbsp;→&nbsp;{}", code(&self.model.event(it.event).caption()), it.target)
        }))
    }

    fn observers(&self, number: usize, supervisor: &Supervisor) -> Html {
        let ids = self.naming.guards[number].iter().flat_map(|it| &it.observers);
        let observers = supervisor.guards().into_iter().flat_map(|it| &it.observers);
        let one = |(&id, observer): (&ComponentId, &Observer)| {
            html!(
                "<p>The guards cannot read {} directly. They read {}, which follows the observable \
                 events, and so knows all that can be known.</p>{}",
                self.component_links(observer.cluster.iter().copied()),
                code(&self.model.sources[id].name),
                self.diagram(id)
            )
        };
        ids.zip(observers).map(one).collect()
    }

    /// The guarantees of a lone supervisor are those of the whole, and are not repeated.
    fn own_verdicts(&self, supervisor: &Supervisor) -> Vec<Row> {
        let mut rows = Vec::new();
        let is_one_of_several = self.analysis.supervisors.len() > 1 && !supervisor.is_coordinator;
        if let Some(outcome) = supervisor.outcome().filter(|_| is_one_of_several) {
            rows.extend([
                self.nonblocking(&outcome.nonblocking),
                self.permissive(&outcome.optimal),
            ]);
            rows.iter_mut()
                .for_each(|it| it.grounds = html!("Alone with its own plants: {}", it.grounds));
        }
        if is_abstracted(supervisor) {
            rows.extend(self.conditions(supervisor));
        }
        rows.extend(supervisor.further.iter().flat_map(|it| self.further_conditions(it)));
        rows
    }

    fn conditions(&self, supervisor: &Supervisor) -> [Row; 3] {
        let found = &supervisor.solution.conditions;
        let moc = match found.moc.witness() {
            Some(it) => html!(
                "After {} the simplified plant cannot rule out {}, though the observations do.",
                self.run_link(
                    &it.run,
                    html!("A run whose observations say more than the simplified plant knows")
                ),
                self.string(&it.high)
            ),
            None if found.moc.holds() => html!("It was proved (method: {}).", method(&found.moc)),
            None => {
                html!("Neither a proof nor a counterexample was found ({}).", method(&found.moc))
            }
        };
        let missing = |it: &MissingContinuation, how: &str| {
            let link = self.run_link(
                &it.run,
                html!("A run after which the simplified plant promises too much"),
            );
            let goal = match it.continuation {
                Continuation::Event(event) => self.event_link(event),
                Continuation::Marking => html!("a marked state"),
            };
            html!("After {}, no {} events lead to {}.", link, how, goal)
        };
        [
            Row::new(
                verdict(&found.moc),
                "MOC.",
                "The simplified plant hides no observation that a supervisor could use.",
                moc,
            ),
            row(
                &found.observer,
                "Observer property.",
                "The plant can always do what the simplified plant expects.",
                |it| missing(it, "left-out"),
            ),
            row(
                &found.lcc,
                "LCC.",
                "No left-out event could be disabled to prevent an uncontrollable one.",
                |it| missing(it, "uncontrollable left-out"),
            ),
        ]
    }

    fn further_conditions(&self, found: &FurtherConditions) -> Vec<Row> {
        let strings = |strings: &[&[Event]]| {
            html!(
                "It fails on {}.",
                Html::joined(strings.iter().map(|it| self.string(it)), " and ")
            )
        };
        let runs = |runs: &[&[Event]], title: &str| {
            let link = |run: &&[Event]| self.run_link(run, html!("A counterexample to: {}", title));
            let mut links: Vec<_> = runs.iter().map(link).collect();
            links.dedup();
            html!("It fails on {}.", Html::joined(links, " and "))
        };
        let mut rows = vec![
            row(
                &found.oc,
                "OC.",
                "Runs of the simplified plant that look alike come from real runs that look alike.",
                |it| strings(&it.iter().map(|it| &it[..]).collect::<Vec<_>>()),
            ),
            row(
                &found.loc,
                "LOC.",
                "Runs that look alike reach an expected controllable event in ways that look alike.",
                |it| runs(&[&it.runs[0], &it.runs[1]], "LOC."),
            ),
        ];
        for (is_real, plant, it) in
            [(true, "plant", &found.low_level), (false, "simplified plant", &found.high_level)]
        {
            let properties = [
                (
                    &it.controllable,
                    "Controllable",
                    "The requirements as written refuse no uncontrollable event.",
                ),
                (
                    &it.observable,
                    "Observable",
                    "The requirements as written decide alike on runs that look alike.",
                ),
                (
                    &it.normal,
                    "Normal",
                    "Observations tell whether a run keeps the requirements as written.",
                ),
            ];
            rows.extend(properties.map(|(found, name, meaning)| {
                let title = format!("{name} requirements, on the {plant}.");
                row(found, &title, meaning, |flaw: &Flaw| {
                    let all: Vec<_> =
                        std::iter::once(&flaw.run).chain(&flaw.alike).map(|it| &it[..]).collect();
                    if is_real { runs(&all, &title) } else { strings(&all) }
                })
            }));
        }
        rows
    }

    /// Events of the simplified plant, which are no run of the real one.
    fn string(&self, events: &[Event]) -> Html {
        prose(&self.say.run(events))
    }
}

fn row<W, P, D>(
    found: &Verdict<W, P, D>,
    title: &str,
    meaning: &'static str,
    flaw: impl Fn(&W) -> Html,
) -> Row {
    let otherwise = || html!("{}", if found.holds() { DECIDED } else { UNDECIDED });
    Row::new(verdict(found), title, meaning, found.witness().map_or_else(otherwise, flaw))
}

fn is_abstracted(supervisor: &Supervisor) -> bool {
    !supervisor.is_coordinator && supervisor.solution.high != supervisor.statement.events
}

fn form(supervisor: &Supervisor) -> Html {
    match (supervisor.guards(), supervisor.automaton(), &supervisor.controller) {
        (Some(guards), ..) => {
            html!("{}, listed with the <a href=\"#events\">events</a>.", wording::guards(guards))
        }
        (_, _, Some(controller)) => html!(
            "An automaton of {} that follows observed events. Each state says what it disables.",
            counted(controller.automaton.state_count(), "state")
        ),
        (_, Some(automaton), None) => {
            html!(
                "An automaton of {}, too large to reduce and to draw.",
                counted(automaton.state_count(), "state")
            )
        }
        _ => Html::default(),
    }
}
