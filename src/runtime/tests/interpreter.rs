//! Runs the statements of a program. It panics on whatever a language leaves open: an overflow, a
//! division by zero, an index out of bounds, a variable that was never set.

use rustc_hash::FxHashMap;

use crate::runtime::Program;
use crate::runtime::program::{
    ANSWER, EVENT, FIRST_ROUND, IMPOSSIBLE, NO_EVENT, OBSERVED, OPERANDS, RESTART, RESULT,
};
use crate::runtime::statements::{Array, Block, Kind, Place, Routine, Statement, Term};
use crate::system::Operator;

pub struct Interpreter<'a> {
    program: &'a Program,
    bodies: FxHashMap<Routine, Block>,
    tables: Vec<Vec<i64>>,
    index_bits: u32,
}

/// What the C and the function block both remember. `None` was never set.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Memory {
    parts: Vec<Option<i64>>,
    values: Vec<Option<i64>>,
    decisions: Vec<Option<i64>>,
}

type Locals = FxHashMap<&'static str, i64>;

impl Memory {
    pub fn decisions(&self) -> Vec<bool> {
        self.decisions.iter().map(|it| it.unwrap() == 1).collect()
    }
}

impl<'a> Interpreter<'a> {
    pub fn new(program: &'a Program) -> Self {
        use Routine::{Controllable, Cycle, Enabled, Euclidean, Observe, Refresh, Reset};
        let routines = [Reset, Refresh, Enabled, Observe, Controllable, Cycle].into_iter();
        let routines = routines.chain(program.logic.divisions().map(Euclidean));
        Self {
            program,
            bodies: routines.map(|it| (it, program.body(it))).collect(),
            tables: program.tables.iter().map(|it| it.entries().map(i64::from).collect()).collect(),
            index_bits: if program.has_short_indices() { 16 } else { 32 },
        }
    }

    /// Starts in each way that a program or a block can, which must all agree.
    pub fn start(&self) -> Memory {
        let blank = Memory {
            parts: vec![None; self.program.part_count()],
            values: vec![None; self.program.logic.values.len()],
            decisions: vec![None; self.program.events.len()],
        };
        let (mut called, mut block) = (blank.clone(), blank.clone());
        self.call(Routine::Reset, &mut called, &[]);
        assert!(!self.cycle(&mut block, 0, false, NO_EVENT));
        self.assert_alike(called, &block);
        for event in 0..self.program.events.len() {
            let mut at_once = blank.clone();
            let is_refused = self.cycle(&mut at_once, 0, false, event as i64);
            assert_eq!((!is_refused).then_some(at_once.clone()), self.report(&block, event));
            assert!(!self.cycle(&mut at_once, 1, true, event as i64) && at_once == block);
        }
        block
    }

    /// `None` if the event is refused. The C's routines and the block's must agree.
    pub fn report(&self, before: &Memory, event: usize) -> Option<Memory> {
        let (mut called, mut block) = (before.clone(), before.clone());
        let is_accepted = self.answer(Routine::Observe, &mut called, event as i64);
        let observed = if event < self.program.events.len() { event as i64 } else { NO_EVENT - 1 };
        assert_eq!(self.cycle(&mut block, 1, false, observed), !is_accepted);
        if !is_accepted {
            assert_eq!([&called, &block], [before; 2]);
            return None;
        }
        self.assert_alike(called, &block);
        Some(block)
    }

    fn assert_alike(&self, mut called: Memory, block: &Memory) {
        for event in 0..self.program.events.len() {
            let is_enabled = self.answer(Routine::Enabled, &mut called, event as i64);
            called.decisions[event] = Some(is_enabled.into());
        }
        assert_eq!(called, *block);
    }

    pub fn answer(&self, routine: Routine, memory: &mut Memory, event: i64) -> bool {
        self.call(routine, memory, &[(EVENT, event)])[name(&ANSWER)] == 1
    }

    /// Returns the output `impossible`.
    fn cycle(&self, memory: &mut Memory, first_round: i64, restart: bool, observed: i64) -> bool {
        let inputs = [(FIRST_ROUND, first_round), (RESTART, restart.into()), (OBSERVED, observed)];
        let locals = self.call(Routine::Cycle, memory, &inputs);
        assert_eq!(locals[name(&FIRST_ROUND)], 1);
        locals[name(&IMPOSSIBLE)] == 1
    }

    fn call(&self, routine: Routine, memory: &mut Memory, inputs: &[(Place, i64)]) -> Locals {
        let mut locals = inputs.iter().map(|(place, value)| (name(place), *value)).collect();
        self.run(&self.bodies[&routine], memory, &mut locals).unwrap();
        locals
    }

    /// `None` if it leaves a loop.
    fn run(&self, block: &[Statement], memory: &mut Memory, locals: &mut Locals) -> Option<()> {
        for statement in block {
            match statement {
                Statement::Assign(place, term) => {
                    let value = self.fitted(self.kind(place), self.value(term, memory, locals));
                    match place {
                        Place::Value(at) => memory.values[*at] = Some(value),
                        Place::Local(name, _) => _ = locals.insert(name, value),
                        Place::Element(array, at) => {
                            let at = self.value(at, memory, locals) as usize;
                            match array {
                                Array::Parts => memory.parts[at] = Some(value),
                                Array::Decisions => memory.decisions[at] = Some(value),
                                Array::Table(_) => panic!("a table is constant"),
                            }
                        }
                    }
                }
                Statement::If(cases, last) => {
                    assert!(cases.iter().all(|(_, body)| !body.is_empty()));
                    let case = cases.iter().find(|(test, _)| self.value(test, memory, locals) == 1);
                    self.run(case.map_or(last, |(_, body)| body), memory, locals)?;
                }
                Statement::While(test, body) => {
                    while self.value(test, memory, locals) == 1
                        && self.run(body, memory, locals).is_some()
                    {}
                }
                Statement::Exit => return None,
                Statement::Switch(selector, cases) => {
                    let selected = self.value(selector, memory, locals) as usize;
                    let case = cases.iter().find(|(value, ..)| *value == selected);
                    case.into_iter().for_each(|(.., body)| self.run(body, memory, locals).unwrap());
                }
                Statement::Call(routine) => {
                    self.run(&self.bodies[routine], memory, locals).unwrap()
                }
                Statement::Remark(_) => {}
            }
        }
        Some(())
    }

    fn kind(&self, place: &Place) -> Kind {
        match *place {
            Place::Value(at) => self.program.logic.values[at].kind,
            Place::Local(_, kind) => kind,
            Place::Element(Array::Decisions, _) => Kind::Condition,
            Place::Element(..) => Kind::Index,
        }
    }

    fn fitted(&self, kind: Kind, value: i64) -> i64 {
        let fits = match kind {
            Kind::Condition => matches!(value, 0 | 1),
            Kind::Index => matches!(value >> (self.index_bits - 1), 0 | -1),
            Kind::Number => self.program.logic.is_wide || i32::try_from(value).is_ok(),
        };
        assert!(fits, "{value} is no {kind:?}");
        value
    }

    /// Evaluates every operand, as Structured Text does.
    fn value(&self, term: &Term, memory: &mut Memory, locals: &Locals) -> i64 {
        let mut operands = term.operands().iter().map(|it| self.value(it, memory, locals));
        let mut next = || operands.next().unwrap();
        match term {
            Term::Bool(truth) => (*truth).into(),
            Term::Number(number, _) => *number,
            Term::Place(Place::Value(at)) => memory.values[*at].unwrap(),
            Term::Place(Place::Local(name, _)) => locals[name],
            Term::Place(Place::Element(array, at)) => {
                let at = self.fitted(Kind::Index, self.value(at, memory, locals)) as usize;
                match *array {
                    Array::Parts => memory.parts[at].unwrap(),
                    Array::Decisions => memory.decisions[at].unwrap(),
                    Array::Table(table) => self.tables[table][at],
                }
            }
            Term::Not(operand) => {
                assert!(matches!(**operand, Term::Place(_)));
                1 - next()
            }
            Term::All(_) => operands.fold(1, |all, it| all & it),
            Term::Any(_) => operands.fold(0, |any, it| any | it),
            Term::Compare(comparison, _) => comparison.holds(next(), next()).into(),
            Term::Calculate(operator, _) => {
                let result = match (operator, next(), next()) {
                    (Operator::Divide, a, b) => a.checked_div(b),
                    (Operator::Remainder, a, b) => a.checked_rem(b),
                    (_, a, b) => operator.apply(a, b),
                };
                self.fitted(Kind::Number, result.unwrap())
            }
            Term::Euclidean(operator, _) => {
                let inputs = OPERANDS.map(|place| (place, next()));
                self.call(Routine::Euclidean(*operator), memory, &inputs)[name(&RESULT)]
            }
            Term::Choose(_) => {
                let (test, then, otherwise) = (next(), next(), next());
                if test == 1 { then } else { otherwise }
            }
        }
    }
}

fn name(local: &Place) -> &'static str {
    let Place::Local(name, _) = local else { panic!("{local:?} is not local") };
    name
}
