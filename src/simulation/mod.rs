//! Steps through a closed loop. Takes commands and answers in text; the terminal is the caller's.

mod closed_loop;
mod commands;
mod completion;
mod runs;
mod status;

use fastrand::Rng;

use crate::advice::Phrases;
use crate::automata::Event;
use crate::database::{Db, Root, front};
use crate::diagnostics::printable;
use crate::model::Model;
use crate::outcome::{Options, Outcome};
use crate::syntax::quote;
use crate::system::{Objection, Reason, Rule};
use closed_loop::ClosedLoop;
pub use closed_loop::Supervised;
pub use commands::Reply;
pub use completion::{Completion, Vocabulary};
pub use runs::EventNames;
pub use runs::LONGEST_WALK;

/// Text for the user: what happened, or why nothing did.
pub type Response = Result<String, String>;

/// A longer run is shown by its end.
const LONGEST_SHOWN: usize = 40;

pub struct Simulator<'a> {
    db: &'a dyn Db,
    root: Root,
    options: Options,
    outcome: &'a Outcome,
    model: &'a Model,
    names: EventNames<'a>,
    say: Phrases<'a>,
    closed_loop: ClosedLoop<'a>,
    random: Rng,
    colour: bool,
}

impl<'a> Simulator<'a> {
    /// `supervised` has the supervisors of `outcome`.
    pub fn new(
        db: &'a dyn Db,
        root: Root,
        options: Options,
        (outcome, supervised): (&'a Outcome, &'a Supervised<'a>),
        seed: u64,
        colour: bool,
    ) -> Self {
        let model = &front(db, root).model;
        let (closed_loop, say) = (ClosedLoop::new(supervised), Phrases::new(db, model));
        let (names, random) = (EventNames::new(model), Rng::with_seed(seed));
        Self { db, root, options, outcome, model, names, say, closed_loop, random, colour }
    }

    /// Starts again and takes a run that the plant can do, whoever else refuses it.
    pub fn replay(&mut self, run: &[Event]) -> Response {
        let before = self.closed_loop.run().to_vec();
        self.closed_loop.rewind(0);
        self.advance(run, true)
            .inspect_err(|_| before.iter().for_each(|&event| self.closed_loop.step(event)))
    }

    /// Replays the text of a saved run.
    pub fn replay_text(&mut self, text: &str) -> Response {
        self.replay(&self.names.read_run(text)?)
    }

    /// The run so far, as [`replay_text`](Self::replay_text) reads it.
    pub fn saved_run(&self) -> String {
        self.closed_loop
            .run()
            .iter()
            .map(|&event| format!("{}\n", quote(&self.model.event(event).name)))
            .collect()
    }

    /// Takes `steps` enabled events at random, or as many as there are.
    pub fn walk(&mut self, steps: u32) -> String {
        let start = self.closed_loop.run().len();
        for _ in 0..steps {
            let enabled = self.closed_loop.enabled();
            if enabled.is_empty() {
                break;
            }
            // A `usize` would draw other numbers on a 32-bit machine.
            self.closed_loop.step(enabled[self.random.u32(..enabled.len() as u32) as usize]);
        }
        format!("walked: {}\n", self.spell(&self.closed_loop.run()[start..]))
    }

    /// Takes all of `events` or none. With `force`, only the plant can refuse.
    pub fn advance(&mut self, events: &[Event], force: bool) -> Response {
        let start = self.closed_loop.run().len();
        let mut overruled = String::new();
        for &event in events {
            let (step, name) = (self.closed_loop.run().len() + 1, self.name(event));
            let is_possible = self.closed_loop.refusals(event).is_ok();
            let refusal = self.refusal(event);
            if !is_possible || (refusal.is_some() && !force) {
                let hint = if is_possible {
                    format!("; `force {name}` takes it anyway")
                } else {
                    String::new()
                };
                self.closed_loop.rewind(start);
                return Err(format!(
                    "step {step}: {name} is {}{hint}",
                    refusal.unwrap_or_default()
                ));
            }
            overruled.extend(
                refusal.map(|refusal| format!("step {step} overrules: {name} is {refusal}\n")),
            );
            self.closed_loop.step(event);
        }
        Ok(overruled)
    }

    /// Who stands in the way of an event, in words that follow "it is".
    fn refusal(&self, event: Event) -> Option<String> {
        let refusals = match self.closed_loop.refusals(event) {
            Ok(refusals) => refusals,
            Err(None) => return Some("in no plant".into()),
            Err(Some(it)) if !self.model.is_written(it.component) => {
                let blame = self.say.blame(&it, self.closed_loop.configuration(), Some(event));
                return Some(format!("not possible: {}", printable(&blame.sentence)));
            }
            Err(Some(it)) => return Some(format!("not possible for {}", self.place(&it, event))),
        };
        let participants = self.closed_loop.participants();
        let (supervisors, others): (Vec<_>, Vec<_>) =
            refusals.iter().partition(|(at, _)| participants[*at].role.is_none());
        let supervisors: Vec<_> =
            supervisors.iter().map(|it| printable(participants[it.0].name)).collect();
        let specs: Vec<_> = others.iter().map(|(_, it)| self.place(it, event)).collect();
        let disabled =
            (!supervisors.is_empty()).then(|| format!("disabled by {}", supervisors.join(", ")));
        let forbidden = (!specs.is_empty()).then(|| format!("forbidden by {}", specs.join("; ")));
        disabled.into_iter().chain(forbidden).reduce(|first, second| format!("{first}: {second}"))
    }

    /// The plant or spec that objects, the line that does, and the states and values that it reads.
    fn place(&self, objection: &Objection, event: Event) -> String {
        let (at, source) =
            (self.closed_loop.configuration(), &self.model.sources[objection.component]);
        let blame = self.say.blame(objection, at, Some(event));
        let (name, line) = (&source.name, self.say.line(blame.span));
        let who = match (&blame.quotation, source.is_invented) {
            (Some(quotation), true) => format!("{quotation} ({line})"),
            (Some(quotation), false) => format!("{name}, {quotation} ({line})"),
            (None, true) => line.clone(),
            (None, false) => format!("{name} ({line})"),
        };
        let state = source.states.get(at.state(objection.component) as usize);
        let rules = &self.model.component(objection.component).rules;
        let text = match (&objection.reason, state) {
            (Reason::NoEdge, _) if source.has_nameless_state => who,
            (Reason::NoEdge, Some(state)) => format!("{name} in {} ({line})", state.name),
            (reason, _) if reason.is_fault() => format!("{who}: {}", blame.label),
            _ if blame.values.is_empty() => who,
            (&Reason::Rule(at), _) if matches!(rules[at], Rule::Never(_)) => {
                format!("{who}, since it leads to where {}", blame.values)
            }
            _ => format!("{who}, since {}", blame.values),
        };
        printable(&text).into_owned()
    }

    /// As it can be typed.
    fn name(&self, event: Event) -> String {
        let info = self.model.event(event);
        match info.start.as_deref() {
            Some(start) if runs::words(start).eq([start]) => printable(start).into_owned(),
            _ => quote(info.label()).into_owned(),
        }
    }

    fn spell(&self, run: &[Event]) -> String {
        let skipped = run.len().saturating_sub(LONGEST_SHOWN);
        let names: Vec<_> = run[skipped..].iter().map(|&event| self.name(event)).collect();
        match skipped {
            _ if run.is_empty() => "nothing".into(),
            0 => names.join(" "),
            _ => format!("({skipped} more) {}", names.join(" ")),
        }
    }
}
