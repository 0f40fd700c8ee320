//! A controller as data and routines, in no language yet.

use super::logic::{EventLogic, Logic};
use super::statements::{Array, Block, Kind, Place, Routine, Statement, Term};
use super::tables::{CONTROLLABLE, FIRST_RULE, NEXT_STATE, RULE_PART, RULE_ROW, Table};
use crate::system::Comparison::{self, AtLeast, AtMost, Equal, Greater, Less};
use crate::system::Operator;

pub const EVENT: Place = Place::Local("event_no", Kind::Index);
pub const ANSWER: Place = Place::Local("answer", Kind::Condition);
pub const RESTART: Place = Place::Local("restart", Kind::Condition);
/// An event's number, [`NO_EVENT`], or less for a value that is neither.
pub const OBSERVED: Place = Place::Local("observed_no", Kind::Index);
pub const NO_EVENT: i64 = -1;
pub const IMPOSSIBLE: Place = Place::Local("impossible", Kind::Condition);
/// It is 0 at first, and keeps its value from one [`Routine::Cycle`] to the next.
pub const FIRST_ROUND: Place = Place::Local("first_round", Kind::Index);
pub const OPERANDS: [Place; 2] = [Place::Local("a", Kind::Number), Place::Local("b", Kind::Number)];
pub const RESULT: Place = Place::Local("result", Kind::Number);
const PART: Place = Place::Local("part_no", Kind::Index);
const ROW: Place = Place::Local("row_start", Kind::Index);

pub struct Program {
    pub(super) prefix: String,
    /// The lines of the comment that opens each file.
    pub(super) banner: Vec<String>,
    /// Every observable event.
    pub(super) events: Vec<Signal>,
    /// The number of states of each part.
    pub(super) part_sizes: Vec<usize>,
    pub(super) tables: [Table; 5],
    pub(super) logic: Logic,
    /// One for each value of the logic.
    pub(super) identifiers: Vec<String>,
}

pub(super) struct Signal {
    pub name: String,
    /// The ends of its two identifiers.
    pub short: String,
    pub full: String,
    /// For the comment on its declaration.
    pub description: String,
}

impl Program {
    /// The name of its files, without an extension. It is also the function block's name.
    pub(super) fn stem(&self) -> String {
        format!("{}_controller", self.prefix)
    }

    /// The prefix, unless a name that begins with it could be that of an output `enabled_…`.
    pub(super) fn distinct_prefix(&self) -> String {
        let is_like_output = self.prefix.split('_').next() == Some("enabled");
        format!("{}{}", if is_like_output { "model_" } else { "" }, self.prefix)
    }

    /// An event's short name and its full one.
    pub(super) fn constants(&self, Signal { short, full, .. }: &Signal) -> [String; 2] {
        [format!("{}_ev_{short}", self.prefix), format!("{}_e_{full}", self.distinct_prefix())]
            .map(|it| it.to_uppercase())
    }

    /// The length of [`Array::Parts`]. Neither language has empty arrays.
    pub(super) fn part_count(&self) -> usize {
        self.part_sizes.len().max(1)
    }

    /// Whether each [`Kind::Index`] fits in 16 bits.
    pub(super) fn has_short_indices(&self) -> bool {
        let sizes = self.tables.iter().flat_map(|it| [it.entries().count(), it.largest()]);
        let mut sizes = sizes.chain(self.part_sizes.iter().copied()).chain([self.part_count()]);
        sizes.all(|size| size < i16::MAX as usize)
    }

    pub(super) fn body(&self, routine: Routine) -> Block {
        let has_shared = self.logic.values.iter().any(|it| it.is_shared);
        let refresh = Vec::from_iter(has_shared.then_some(Statement::Call(Routine::Refresh)));
        let of_event = |then| {
            let bounds = [is(&EVENT, AtLeast, 0), is(&EVENT, Less, self.events.len() as i64)];
            vec![ANSWER.set(Term::join(true, bounds)), Statement::when(ANSWER.get(), then)]
        };
        match routine {
            Routine::Reset => [self.clear(), refresh].concat(),
            Routine::Refresh => self.set_values(true),
            Routine::Enabled => {
                let conditions = self.by_event(|logic| ask(&ANSWER, logic));
                let conditions = conditions.map(|it| Statement::when(ANSWER.get(), vec![it]));
                of_event(ask_rules().into_iter().chain(conditions).collect())
            }
            Routine::Observe => vec![
                Statement::Call(Routine::Enabled),
                Statement::when(ANSWER.get(), [self.advance(), refresh].concat()),
            ],
            Routine::Controllable => {
                of_event(vec![ANSWER.set(is(&CONTROLLABLE.at(EVENT.get()), Equal, 1))])
            }
            Routine::Cycle => self.cycle(refresh),
            Routine::Euclidean(operator) => vec![euclidean(operator)],
        }
    }

    /// A function block has no routines of its own, so each piece stands here once.
    fn cycle(&self, refresh: Block) -> Block {
        let round = Place::Local("round_no", Kind::Index);
        let report = vec![
            EVENT.set(OBSERVED.get()),
            IMPOSSIBLE.set(Array::Decisions.at(EVENT.get()).get().negated()),
            Statement::when(IMPOSSIBLE.get().negated(), self.advance()),
        ];
        let starts_afresh = Term::join(false, [RESTART.get(), is(&round, Equal, 0)]);
        let mut body = vec![Statement::If(
            vec![(starts_afresh, self.clear()), (is(&OBSERVED, AtLeast, 0), report)],
            vec![IMPOSSIBLE.set(is(&OBSERVED, Less, NO_EVENT))],
        )];
        body.extend(refresh);
        let keep = Array::Decisions.at(EVENT.get()).set(ANSWER.get());
        let decide = [vec![ANSWER.set(Term::Bool(true))], ask_rules(), vec![keep]].concat();
        body.extend(count(
            &EVENT,
            Term::number(0),
            is(&EVENT, Less, self.events.len() as i64),
            decide,
        ));
        // Not a switch in that loop, which a PLC may test case by case for each event.
        for (number, logic) in self.logic.events.iter().enumerate() {
            let decision = Array::Decisions.at(Term::number(number as i64));
            if !logic.conditions.is_empty() {
                body.push(Statement::Remark(self.events[number].name.clone()));
                body.push(Statement::when(decision.get(), ask(&decision, logic)));
            }
        }
        let why = "The first call has a round 0 too, which finds what is enabled at the start.";
        let mut cycle = vec![IMPOSSIBLE.set(Term::Bool(false)), Statement::Remark(why.into())];
        cycle.extend(count(&round, FIRST_ROUND.get(), is(&round, AtMost, 1), body));
        cycle.push(FIRST_ROUND.set(Term::number(1)));
        cycle
    }

    /// Gives the parts and the variables their initial values.
    fn clear(&self) -> Block {
        let clear = vec![Array::Parts.at(PART.get()).set(Term::number(0))];
        let parts = count(&PART, Term::number(0), is(&PART, Less, self.part_count() as i64), clear);
        [parts, self.set_values(false)].concat()
    }

    fn set_values(&self, is_shared: bool) -> Block {
        let values = self.logic.values.iter().enumerate().filter(|it| it.1.is_shared == is_shared);
        values.map(|(at, value)| Place::Value(at).set(value.term.clone())).collect()
    }

    /// Takes [`EVENT`], which is enabled.
    fn advance(&self) -> Block {
        let assignments = self.by_event(|logic| {
            logic.assignments.iter().map(|(place, value)| place.set(value.clone())).collect()
        });
        let moves = each_rule(Array::Parts.at(PART.get()).set(next_state().get()));
        assignments.into_iter().chain(moves).collect()
    }

    /// `None` if no event has anything to do.
    fn by_event(&self, case: impl Fn(&EventLogic) -> Block) -> Option<Statement> {
        let cases = self.logic.events.iter().enumerate();
        let cases = cases.map(|(at, logic)| (at, self.events[at].name.clone(), case(logic)));
        let cases: Vec<_> = cases.filter(|(.., body)| !body.is_empty()).collect();
        (!cases.is_empty()).then(|| Statement::Switch(EVENT.get(), cases))
    }
}

fn is(place: &Place, comparison: Comparison, number: i64) -> Term {
    place.get().compare(comparison, Term::number(number))
}

fn successor(place: &Place) -> Term {
    place.get().calculate(Operator::Add, Term::number(1))
}

fn count(counter: &Place, first: Term, goes_on: Term, mut body: Block) -> Block {
    body.push(counter.set(successor(counter)));
    vec![counter.set(first), Statement::While(goes_on, body)]
}

/// Runs `statement` with the [`PART`] and the [`ROW`] of each rule of [`EVENT`].
fn each_rule(statement: Statement) -> Block {
    let [rule, end] = ["rule_no", "rules_end"].map(|name| Place::Local(name, Kind::Index));
    let [part, row] = [RULE_PART, RULE_ROW].map(|table| table.at(rule.get()).get());
    let goes_on = rule.get().compare(Less, end.get());
    let body = vec![PART.set(part), ROW.set(row), statement];
    let mut block = count(&rule, FIRST_RULE.at(EVENT.get()).get(), goes_on, body);
    block.insert(1, end.set(FIRST_RULE.at(successor(&EVENT)).get()));
    block
}

fn next_state() -> Place {
    NEXT_STATE.at(ROW.get().calculate(Operator::Add, Array::Parts.at(PART.get()).get()))
}

/// Clears [`ANSWER`] if a rule refuses [`EVENT`].
fn ask_rules() -> Block {
    let refuse = vec![ANSWER.set(Term::Bool(false)), Statement::Exit];
    each_rule(Statement::when(is(&next_state(), Less, 0), refuse))
}

/// Sets `answer` to whether all conditions hold.
fn ask(answer: &Place, logic: &EventLogic) -> Block {
    let conditions = logic.conditions.iter().enumerate().flat_map(|(at, (who, condition))| {
        let so_far = (at > 0).then(|| answer.get());
        let condition = Term::join(true, so_far.into_iter().chain([condition.clone()]));
        [Statement::Remark(who.clone()), answer.set(condition)]
    });
    conditions.collect()
}

/// Corrects a division that rounds towards zero.
fn euclidean(operator: Operator) -> Statement {
    let [a, b] = &OPERANDS;
    let [plain, remainder] =
        [operator, Operator::Remainder].map(|it| a.get().calculate(it, b.get()));
    let (zeros, step, corrections) = match operator {
        Operator::Divide => (&[0][..], Term::number(1), [Operator::Subtract, Operator::Add]),
        // The remainder of the least number by -1 overflows.
        _ => (&[0, -1][..], b.get(), [Operator::Add, Operator::Subtract]),
    };
    let [by_positive, by_negative] =
        corrections.map(|it| vec![RESULT.set(plain.clone().calculate(it, step.clone()))]);
    let is_zero = Term::join(false, zeros.iter().map(|&zero| is(b, Equal, zero)));
    let cases = vec![
        (is_zero, vec![RESULT.set(Term::number(0))]),
        (remainder.compare(AtLeast, Term::number(0)), vec![RESULT.set(plain)]),
        (is(b, Greater, 0), by_positive),
    ];
    Statement::If(cases, by_negative)
}
