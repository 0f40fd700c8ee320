//! Each supervisor: what it is made from, its own verdicts, and the automata that it follows.

use super::Page;
use super::components::figure;
use super::markup::{Html, code, commas, counted, html, table};
use crate::automata::{Automaton, State};
use crate::model::{ComponentId, Role};
use crate::outcome::{Assessment, Controller, Prose, Solved, wording};
use crate::picture::{DRAWABLE_STATES, Diagram, READABLE_STATES};
use crate::system::Observer;

impl Page<'_> {
    pub(super) fn supervisors(&self) -> Html {
        self.outcome
            .supervisors
            .iter()
            .enumerate()
            .map(|(at, it)| self.supervisor(at, it))
            .collect()
    }

    fn supervisor(&self, number: usize, supervisor: &Solved) -> Html {
        let statement = supervisor.problem();
        let line = |label: &str, links: Html| {
            links.within(|it| html!("<dt>{}</dt><dd>{}</dd>", label, it))
        };
        let all_or =
            |ids: &[ComponentId], role| match ids.len() == self.stated.with_role(role).count() {
                true if !ids.is_empty() => html!("all"),
                _ => self.component_links(ids.iter().copied()),
            };
        let high = self.stated.written(supervisor.high());
        let start = supervisor.accepted_starts().map(|condition| match condition {
            Some(condition) => html!("only where {}", self.expression(&condition)),
            None => html!("only some; the condition is too long to show"),
        });
        let facts = [
            line(
                "Purpose",
                html!(
                    "{}",
                    supervisor
                        .is_coordinator()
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
                    supervisor.is_abstracted().then(|| html!(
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
            self.verdict_table(&self.own_verdicts(supervisor)).within(|table| html!(
                "<p>These are steps towards the <a href=\"#verdicts\">verdicts</a> on the whole. \
                 One that fails takes nothing from a verdict that holds, which then has other \
                 grounds.</p>\n{}",
                table
            ))
        )
    }

    fn controller(&self, supervisor: &Solved, controller: &Controller) -> Html {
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

    fn observers(&self, number: usize, supervisor: &Solved) -> Html {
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
    fn own_verdicts(&self, supervisor: &Solved) -> Vec<Assessment> {
        let is_one_of_several = self.outcome.supervisors.len() > 1 && !supervisor.is_coordinator();
        let alone = |it: Assessment| Assessment {
            grounds: Prose::new("Alone with its own plants: {}", [it.grounds]),
            ..it
        };
        let guarantees =
            supervisor.guarantees().filter(|_| is_one_of_several).into_iter().flatten();
        let conditions = supervisor.conditions().into_iter().filter(|_| supervisor.is_abstracted());
        guarantees.map(alone).chain(conditions).chain(supervisor.further_conditions()).collect()
    }
}

fn form(supervisor: &Solved) -> Html {
    match (supervisor.existing(), supervisor.automaton(), &supervisor.controller) {
        (Some(guards), None, _) => {
            html!(
                "{}, listed with the <a href=\"#events\">events</a>.",
                wording::size(guards, |it| it.to_string())
            )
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
