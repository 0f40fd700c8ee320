//! Runs, events, states and refused steps, as a message names them.

use std::cell::OnceCell;

use crate::automata::{Event, State};
use crate::database::{Db, position};
use crate::diagnostics::{Diagnostic, Span, Witness, excerpt};
use crate::formats::spell;
use crate::model::{ComponentId, ComponentSource, Model, Role};
use crate::outcome::Request;
use crate::system::{
    Configuration, Expr, Objection, Reason, Rule, Slot, Stepper, Valuation, VariableId,
};

/// A longer run loses its middle. The diagnostic's witness has all of it.
const LONGEST_RUN: usize = 40;
const LONGEST_LIST: usize = 6;
/// In characters. A longer statement is cut short.
const LONGEST_QUOTATION: usize = 100;

pub struct Phrases<'m> {
    db: &'m dyn Db,
    model: &'m Model,
    stepper: OnceCell<Stepper<'m>>,
}

/// Why a component stands in the way of a step or a start.
pub struct Blame {
    /// The state, edge or rule at fault.
    pub span: Span,
    /// To go under that place.
    pub label: String,
    /// Makes sense without the source at hand: it quotes the statement, and gives `values`.
    pub sentence: String,
    /// The states and values that decide the statement's condition. May be empty.
    pub values: String,
    /// The statement, if it has a condition.
    pub quotation: Option<String>,
}

impl<'m> Phrases<'m> {
    pub fn new(db: &'m dyn Db, model: &'m Model) -> Self {
        Self { db, model, stepper: OnceCell::new() }
    }

    pub fn stepper(&self) -> &Stepper<'m> {
        self.stepper.get_or_init(|| Stepper::new(&self.model.system))
    }

    pub fn event(&self, event: Event) -> String {
        self.run(&[event])
    }

    pub fn run(&self, run: &[Event]) -> String {
        let join = |events: &[Event]| self.labels(events).join(" ");
        match run.len() {
            0 => "the empty run".into(),
            length if length <= LONGEST_RUN => format!("`{}`", join(run)),
            length => {
                let (start, end) =
                    (join(&run[..LONGEST_RUN / 2]), join(&run[length - LONGEST_RUN / 2..]));
                format!("`{start} … {end}` ({length} events)")
            }
        }
    }

    pub fn after(&self, run: &[Event]) -> String {
        match self.split_start(run) {
            ([], []) => "at the start".into(),
            ([], rest) => format!("after the run {}", self.run(rest)),
            (start, []) => format!("after the start {}", self.run(start)),
            (start, rest) => {
                format!("after the start {} and the run {}", self.run(start), self.run(rest))
            }
        }
    }

    /// The last step of a run, and when it comes.
    pub fn last_step(&self, run: &[Event]) -> String {
        match run.split_last() {
            None => "the start".into(),
            Some(_) if self.is_start(run) => format!("the start {}", self.run(run)),
            Some((&last, before)) => format!("{} {}", self.event(last), self.after(before)),
        }
    }

    /// Whether the run only chooses how to start.
    pub fn is_start(&self, run: &[Event]) -> bool {
        self.split_start(run).1.is_empty()
    }

    fn split_start<'r>(&self, run: &'r [Event]) -> (&'r [Event], &'r [Event]) {
        run.split_at(run.iter().take_while(|&&it| self.model.event(it).start.is_some()).count())
    }

    pub fn witness(&self, run: &[Event]) -> Witness {
        Witness { events: self.names(run), labels: self.labels(run) }
    }

    fn labels(&self, run: &[Event]) -> Vec<String> {
        run.iter().map(|&event| self.model.event(event).label().into()).collect()
    }

    pub fn names(&self, run: &[Event]) -> Vec<String> {
        run.iter().map(|&event| self.model.event(event).name.clone()).collect()
    }

    pub fn events(&self, events: impl IntoIterator<Item = Event>) -> String {
        list(events.into_iter().map(|event| self.model.event(event).label()))
    }

    /// A component, as the subject of a label that stands under one of its statements.
    pub fn subject(&self, id: ComponentId) -> String {
        match &self.model.sources[id] {
            source if source.is_invented => "this".into(),
            source => format!("`{}`", excerpt(&source.name)),
        }
    }

    /// By its name, or else by the statement that it enforces.
    pub fn supervisor(&self, request: &Request) -> String {
        let (Some(_), &[spec]) = (&request.title, &request.problem.specs[..]) else {
            return format!("`{}`", request.name);
        };
        let span = request.span;
        match self.model.sources[spec].rules.iter().position(|&rule| rule == span) {
            Some(at) => format!(
                "the supervisor for {}",
                self.rule(span, &self.model.component(spec).rules[at])
            ),
            None => format!("the supervisor for line {}", position(self.db, span).0),
        }
    }

    /// Says that a problem has no supervisor.
    pub fn lack(&self, request: &Request) -> String {
        match request.title {
            Some(_) => "there is no supervisor".into(),
            None => format!("`{}` has no supervisor", request.name),
        }
    }

    /// By their names. A rule without one is quoted, and what a reader added is left out.
    pub fn components(&self, ids: impl IntoIterator<Item = ComponentId>) -> String {
        let declared = ids.into_iter().filter(|&id| self.model.is_written(id));
        let (nameless, named): (Vec<_>, Vec<_>) =
            declared.partition(|&id| self.model.sources[id].is_invented);
        let name = |id: ComponentId| format!("`{}`", excerpt(&self.model.sources[id].name));
        let quote = |id: ComponentId| {
            let rule = self.model.component(id).rules.first()?;
            Some(self.rule(self.model.sources[id].rules[0], rule))
        };
        enumerate(named.into_iter().map(name).chain(nameless.into_iter().filter_map(quote)))
    }

    /// For a heading: its name, or else `rule at cell.cif:21`.
    pub fn title(&self, id: ComponentId) -> String {
        let (component, source) = (self.model.component(id), &self.model.sources[id]);
        if !source.is_invented {
            return source.name.clone();
        }
        let kind = if component.is_stateless { "rule" } else { component.role.keyword() };
        format!("{kind} at {}", self.line(source.span))
    }

    /// The same for whatever has this name, which may be a family or a composition.
    pub fn title_of(&self, name: &str) -> String {
        let id = self.model.sources.iter().position(|source| source.name == name);
        id.map_or(name.into(), |id| self.title(id))
    }

    /// `cell.hsc:21`
    pub fn line(&self, span: Span) -> String {
        let file = span.file.name(self.db).file_name().unwrap_or_default().to_string_lossy();
        format!("{file}:{}", position(self.db, span).0)
    }

    /// "`Lift` is in `top`"
    fn being_in(&self, id: ComponentId, state: State) -> String {
        let ComponentSource { name, states, has_nameless_state, .. } = &self.model.sources[id];
        match has_nameless_state {
            true => format!("`{name}` is in its only state"),
            false => format!("`{name}` is in `{}`", states[state as usize].name),
        }
    }

    /// "`Lift` is in `top` and `Tank.level` is 2": what gives the conditions their values.
    pub fn values<'e>(
        &self,
        conditions: impl IntoIterator<Item = &'e Expr>,
        at: &impl Valuation,
    ) -> String {
        let mut slots = Vec::new();
        conditions.into_iter().for_each(|it| it.add_deciding_slots(at, &mut slots));
        let fact = |slot: Slot| match slot {
            Slot::State(id) => self.being_in(id, at.get(slot) as State),
            Slot::Variable(_) => {
                let value = self.model.value_name(slot, at.get(slot));
                format!("`{}` is {value}", self.model.slot_name(slot))
            }
        };
        enumerate(slots.into_iter().map(fact))
    }

    fn rule(&self, span: Span, rule: &Rule) -> String {
        let opening = match rule {
            Rule::Allow { events, .. } => {
                format!("allow {} if ", self.labels(events.as_slice()).join(", "))
            }
            Rule::Never(_) => "never ".into(),
            Rule::Marked(_) => "marked if ".into(),
            Rule::Initial(_) => "initial if ".into(),
        };
        self.quote(span, &opening, rule.condition())
    }

    /// The statement at `span` on one line. Where the source is markup, `opening` and the condition.
    fn quote(&self, span: Span, opening: &str, condition: &Expr) -> String {
        let whole = span.file.text(self.db);
        let written = whole.get(span.range()).unwrap_or_default();
        let text = match whole.trim_start().starts_with('<') || written.is_empty() {
            true => format!("{opening}{}", spell(self.model, condition)),
            false => written.split_whitespace().collect::<Vec<_>>().join(" "),
        };
        let text = text.trim_end_matches(';');
        match text.char_indices().nth(LONGEST_QUOTATION) {
            Some((cut, _)) => format!("`{} …`", &text[..cut]),
            None => format!("`{text}`"),
        }
    }

    /// Puts into words an objection to `event` in the configuration `before`. Without an event, it
    /// is an objection to starting there.
    pub fn blame(
        &self,
        Objection { component: id, reason }: &Objection,
        before: &Configuration,
        event: Option<Event>,
    ) -> Blame {
        let (component, source) = (self.model.component(*id), &self.model.sources[*id]);
        let (name, is_plant) = (&source.name, component.role == Role::Plant);
        let what = event.map_or("this start".into(), |event| self.event(event));
        let refuses = if is_plant { "rules out" } else { "forbids" };
        let plain = |span, sentence: String| Blame {
            span,
            label: sentence.clone(),
            sentence,
            values: String::new(),
            quotation: None,
        };
        let quoting = |span, label: String, quotation: String, link: &str, values: String| {
            let reason =
                if values.is_empty() { String::new() } else { format!(", {link} {values}") };
            let sentence = match label.strip_prefix("this ") {
                Some(rest) => format!("{quotation} {rest}{reason}"),
                None => format!("{label} by {quotation}{reason}"),
            };
            Blame { span, label, sentence, values, quotation: Some(quotation) }
        };
        let subject = self.subject(*id);
        let refusal = format!("{subject} {refuses} {what}");
        match *reason {
            Reason::NoSuchStart if event.is_none() => {
                plain(source.span, format!("`{name}` has no initial state"))
            }
            Reason::NoSuchStart => plain(source.span, format!("no start is possible with {what}")),
            Reason::NoEdge if !self.model.is_written(*id) => {
                let next = self
                    .model
                    .system
                    .offered_first(*id, before.state(*id))
                    .map(|it| self.events(it));
                let why = next.map(|next| format!("the start is chosen first, by one of {next}"));
                plain(source.span, why.unwrap_or("the start has been chosen".into()))
            }
            Reason::NoEdge => {
                let Some(state) = source.states.get(before.state(*id) as usize) else {
                    return plain(source.span, format!("`{name}` has no initial state"));
                };
                let place = self.being_in(*id, before.state(*id));
                if is_plant {
                    return plain(state.span, format!("{place}, which has no edge for it"));
                }
                let label = format!("`{name}` does not allow {what} here");
                Blame { label, ..plain(state.span, format!("{place} and forbids {what}")) }
            }
            Reason::Guards(ref range) => {
                let edges = &component.edges[range.clone()];
                let values = self.values(edges.iter().map(|edge| &edge.guard), before);
                let span = source.edges[edges[0].statement];
                quoting(span, refusal, self.quote(span, "if ", &edges[0].guard), "since", values)
            }
            Reason::Rule(at) | Reason::UndefinedRule(at) => {
                let (rule, mut when, mut link) = (&component.rules[at], before.clone(), "since");
                if let (Rule::Never(_), Some(event)) = (rule, event) {
                    when.apply(&self.stepper().intended_changes(before, event));
                    link = "since it leads to where";
                }
                let label = match reason.is_fault() {
                    true => format!("{subject} needs an undefined value for {what}"),
                    false => refusal,
                };
                let values = self.values([rule.condition()], &when);
                quoting(source.rules[at], label, self.rule(source.rules[at], rule), link, values)
            }
            Reason::OutOfRange { edge, variable: index, value } => {
                let (edge, id) = (&component.edges[edge], VariableId { component: *id, index });
                let (low, high) = self.model.system.variable(id).domain.bounds();
                let variable = self.model.slot_name(Slot::Variable(id));
                let sentence = format!(
                    "{what} would make `{variable}` {value}, outside its range {low}..{high}"
                );
                plain(source.edges[edge.statement], sentence)
            }
            Reason::UndefinedEdge(at) => {
                let edge = &component.edges[at];
                let undefined = edge.expressions().filter(|it| it.evaluate(before).is_none());
                let label = format!("{what} would divide by zero, or use an index out of range");
                let values = self.values(undefined, before);
                let span = source.edges[edge.statement];
                let quotation = self.quote(span, "if ", &edge.guard);
                quoting(span, format!("{label},"), quotation, "since", values).labelled(label)
            }
        }
    }

    /// The first objection to the last event of `run` that `counts`. For the empty run, to the start.
    pub fn blame_for(&self, run: &[Event], counts: impl Fn(&Objection) -> bool) -> Option<Blame> {
        let (stepper, event) = (self.stepper(), run.last().copied());
        let before = stepper.after(&run[..run.len().saturating_sub(1)]);
        let objections = match event {
            Some(event) => stepper.step(&before, event).objections,
            None => stepper.objections_to_start(),
        };
        objections.iter().find(|it| counts(it)).map(|it| self.blame(it, &before, event))
    }

    /// Points at the states and rules that keep the components from being marked after `run`. A
    /// component that can never be marked again tells the whole story.
    pub fn label_unfinished(
        &self,
        diagnostic: Diagnostic,
        components: impl IntoIterator<Item = ComponentId>,
        run: &[Event],
    ) -> Diagnostic {
        let (model, at) = (self.model, self.stepper().after(run));
        let declared = components.into_iter().filter(|&id| model.is_written(id));
        let declared = declared.filter(|&id| !model.component(id).graph.is_empty());
        let mut unfinished: Vec<_> =
            declared.filter_map(|id| Some((id, self.stepper().unmarked(id, &at)?))).collect();
        let is_lost = |&(id, _): &(ComponentId, _)| {
            let component = model.component(id);
            let ahead = component.states_reached_from([at.state(id)]);
            !ahead.ones().any(|state| component.graph.is_marked(state as u32))
        };
        if let Some(lost) = unfinished.iter().copied().find(is_lost) {
            unfinished = vec![lost];
        }
        unfinished.into_iter().take(LONGEST_LIST).fold(diagnostic, |diagnostic, (id, rule)| {
            let source = &model.sources[id];
            let Some(rule) = rule else {
                let state = &source.states[at.state(id) as usize];
                let label = format!("{}, which is not marked", self.being_in(id, at.state(id)));
                return diagnostic.also(state.span, label);
            };
            let label = match self.values([model.component(id).rules[rule].condition()], &at) {
                values if values.is_empty() => "this never holds".into(),
                values => format!("not marked, since {values}"),
            };
            diagnostic.also(source.rules[rule], label)
        })
    }
}

impl Blame {
    fn labelled(self, label: String) -> Self {
        Self { label, ..self }
    }
}

/// "`a`, `b` and `c`", cut short if there are many.
pub fn list<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    enumerate(names.into_iter().map(|name| format!("`{}`", excerpt(name))))
}

/// "a, b and c", cut short if there are many.
pub fn enumerate(mut items: impl Iterator<Item = String>) -> String {
    let mut shown: Vec<String> = items.by_ref().take(LONGEST_LIST).collect();
    shown.extend(Some(items.count()).filter(|&more| more > 0).map(|more| format!("{more} more")));
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} and {last}", shown.join(", ")),
        last => last.unwrap_or_default(),
    }
}
