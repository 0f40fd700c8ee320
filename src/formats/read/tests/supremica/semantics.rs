//! Random modules, against Supremica's meaning by its definition: a step takes one edge of each
//! automaton that has the event, and any next values of which all their guards and actions hold.
//! A variable whose next value none of them names stays as it is.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::notation::*;
use crate::formats::Target;
use crate::formats::testing::model_of;
use crate::system::testing::behaviour;
use crate::system::{Role, Slot, Valuation, VariableId};

/// `v[0]` and `v[1]` are numbers in this range. `c` and `d` are enumerations.
const RANGE: std::ops::RangeInclusive<i64> = -2..=1;
const VARIABLES: [&str; 4] = ["([] v 0)", "([] v 1)", "c", "d"];
const ATOMS: [&str; 3] = ["red", "green", "blue"];
const AUTOMATA: usize = 3;

/// The variables, with atoms by their index in [`ATOMS`], and then the automata.
type Values = [i64; 4 + AUTOMATA];

fn values(variable: usize) -> Vec<i64> {
    [RANGE.collect(), RANGE.collect(), vec![0, 1], vec![2, 1]][variable].clone()
}

enum Node {
    Number(i64),
    Atom(i64),
    Variable {
        index: usize,
        is_next: bool,
    },
    /// `v[v[1]]`
    Member,
    InState(usize),
    Binary(&'static str, Box<[Node; 2]>),
    Action(&'static str, usize, Box<Node>),
}

impl Node {
    fn binary(
        random: &mut Rng,
        symbols: &[&'static str],
        mut operand: impl FnMut(&mut Rng) -> Self,
    ) -> Self {
        Self::Binary(
            symbols[random.usize(..symbols.len())],
            Box::new([operand(random), operand(random)]),
        )
    }

    /// One variable in `primes` is a next value; with 0, none is.
    fn variable(random: &mut Rng, first: usize, primes: u8) -> Self {
        Self::Variable {
            index: first + random.usize(..2),
            is_next: primes > 0 && random.u8(..primes) == 0,
        }
    }

    fn number(random: &mut Rng, primes: u8, depth: u8) -> Self {
        match random.u8(..if depth > 0 { 6 } else { 4 }) {
            0 => Self::Number(random.i64(-2..3)),
            1..4 => Self::variable(random, 0, primes),
            _ => Self::binary(random, &["+", "-", "*", "/", "%"], |it| {
                Self::number(it, primes, depth - 1)
            }),
        }
    }

    fn atom(random: &mut Rng, primes: u8) -> Self {
        if random.bool() { Self::Atom(random.i64(0..3)) } else { Self::variable(random, 2, primes) }
    }

    fn condition(random: &mut Rng, primes: u8, depth: u8) -> Self {
        match random.u8(..if depth > 0 { 6 } else { 4 }) {
            0 => Self::InState(random.usize(..AUTOMATA)),
            1 => Self::binary(random, &["==", "!="], |it| Self::atom(it, primes)),
            2 | 3 => {
                Self::binary(random, &["==", "!=", "<", ">="], |it| Self::number(it, primes, 0))
            }
            _ => {
                Self::binary(random, &["&", "|", "|"], |it| Self::condition(it, primes, depth - 1))
            }
        }
    }

    fn action(random: &mut Rng) -> Self {
        match random.usize(..4) {
            0 if random.u8(..4) == 0 => Self::Action("=", 0, Box::new(Self::Member)),
            index @ 0..2 => Self::Action(
                ["=", "=", "+="][random.usize(..3)],
                index,
                Box::new(Self::number(random, 0, 1)),
            ),
            index => Self::Action("=", index, Box::new(Self::atom(random, 0))),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Number(number) => number.to_string(),
            Self::Atom(atom) => ATOMS[*atom as usize].into(),
            Self::Variable { index, is_next: false } => VARIABLES[*index].into(),
            Self::Variable { index, is_next: true } => format!("(' {})", VARIABLES[*index]),
            Self::Member => "([] v ([] v 1))".into(),
            Self::InState(automaton) => format!("(== A{automaton} y)"),
            Self::Binary(symbol, sides) => {
                format!("({symbol} {} {})", sides[0].text(), sides[1].text())
            }
            Self::Action(symbol, index, value) => {
                format!("({symbol} {} {})", VARIABLES[*index], value.text())
            }
        }
    }

    fn names_next(&self, variable: usize) -> bool {
        match self {
            Self::Variable { index, is_next: true } | Self::Action(_, index, _) => {
                *index == variable
            }
            Self::Binary(_, sides) => sides.iter().any(|side| side.names_next(variable)),
            _ => false,
        }
    }

    fn value(&self, now: &Values, next: &Values) -> Option<i64> {
        Some(match self {
            Self::Number(value) | Self::Atom(value) => *value,
            Self::Variable { index, is_next } => (if *is_next { next } else { now })[*index],
            Self::Member => now[usize::try_from(now[1]).ok()?],
            Self::InState(automaton) => now[4 + automaton],
            Self::Action(symbol, index, value) => (next[*index]
                == value.value(now, next)? + if *symbol == "=" { 0 } else { now[*index] })
            .into(),
            Self::Binary(symbol, sides) => {
                let (a, b) = (sides[0].value(now, next)?, sides[1].value(now, next)?);
                match *symbol {
                    "+" => a + b,
                    "-" => a - b,
                    "*" | "&" => a * b,
                    "/" => a.checked_div(b)?,
                    "%" => a.checked_rem(b)?,
                    "|" => a | b,
                    "==" => (a == b).into(),
                    "!=" => (a != b).into(),
                    "<" => (a < b).into(),
                    _ => (a >= b).into(),
                }
            }
        })
    }
}

struct Edge {
    source: i64,
    event: usize,
    target: i64,
    conditions: Vec<Node>,
}

/// The last automaton is a spec, whose guards name no next value.
fn random_automata(random: &mut Rng) -> Vec<Vec<Edge>> {
    let edge = |random: &mut Rng, primes| {
        let mut conditions =
            Vec::from_iter((random.u8(..3) == 0).then(|| Node::condition(random, primes, 1)));
        conditions.extend((0..random.u8(..3)).map(|_| Node::action(random)));
        Edge {
            source: random.i64(0..2),
            event: random.usize(..4),
            target: random.i64(0..2),
            conditions,
        }
    };
    [(6, 3), (3, 3), (2, 0)]
        .iter()
        .map(|&(count, primes)| (0..count).map(|_| edge(random, primes)).collect())
        .collect()
}

fn module(automata: &[Vec<Edge>]) -> String {
    let ranges = ["(.. -2 1)", "(.. -2 1)", "({} red green)", "({} blue green)"];
    let declare = |at: usize| {
        let start = ["0", "1", "red", "green"][at];
        variable(VARIABLES[at], ranges[at], &format!("(== {} {start})", VARIABLES[at]), &[])
    };
    let mut components: String = (0..4).map(declare).collect();
    for (at, edges) in automata.iter().enumerate() {
        let edges = edges.iter().map(|it| {
            let (state, conditions) =
                (|at: i64| ["x", "y"][at as usize], it.conditions.iter().map(Node::text));
            let conditions = conditions.collect::<Vec<_>>().join(" ");
            edge(state(it.source), &format!("e{}", it.event), state(it.target), &conditions, "")
        });
        let kind = if at + 1 == AUTOMATA { "SPEC" } else { "PLANT" };
        components +=
            &component(kind, &format!("A{at}"), "", &node("y", ""), &edges.collect::<String>());
    }
    let events: String =
        (0..4).map(|at| event("Kind='UNCONTROLLABLE'", &format!("e{at}"), "")).collect();
    module_with("", &events, "", &components)
}

fn successors(automata: &[Vec<Edge>], now: &Values, event: usize) -> Vec<Values> {
    let mut steps = vec![(*now, Vec::<&Node>::new())];
    for (at, edges) in
        automata.iter().enumerate().filter(|it| it.1.iter().any(|edge| edge.event == event))
    {
        let edges = edges.iter().filter(|edge| edge.event == event && edge.source == now[4 + at]);
        let mut longer = Vec::new();
        for edge in edges {
            for (mut next, mut conditions) in steps.clone() {
                next[4 + at] = edge.target;
                conditions.extend(&edge.conditions);
                longer.push((next, conditions));
            }
        }
        steps = longer;
    }
    let mut all = Vec::new();
    for (next, conditions) in steps {
        let mut candidates = vec![next];
        for variable in
            (0..4).filter(|&variable| conditions.iter().any(|it| it.names_next(variable)))
        {
            let with = |mut next: Values, value| {
                next[variable] = value;
                next
            };
            candidates = candidates
                .iter()
                .flat_map(|&next| values(variable).into_iter().map(move |it| with(next, it)))
                .collect();
        }
        all.extend(
            candidates
                .into_iter()
                .filter(|next| conditions.iter().all(|it| it.value(now, next) == Some(1))),
        );
    }
    all
}

fn by_definition(automata: &[Vec<Edge>]) -> BTreeSet<(Values, usize, Values)> {
    let start = [0, 1, 0, 1, 0, 0, 0];
    let (mut pending, mut seen, mut steps) =
        (vec![start], BTreeSet::from([start]), BTreeSet::new());
    let events: BTreeSet<_> = automata.iter().flatten().map(|edge| edge.event).collect();
    while let Some(now) = pending.pop() {
        for &event in &events {
            for next in successors(automata, &now, event) {
                steps.insert((now, event, next));
                pending.extend(seen.insert(next).then_some(next));
            }
        }
    }
    steps
}

fn as_read(text: &str) -> Result<BTreeSet<(Values, usize, Values)>, String> {
    let model = model_of(Target::Wmod, text)?;
    let slot = |name: &str| {
        let found = model.sources.iter().enumerate().find_map(|(component, source)| {
            let index = source
                .variables
                .iter()
                .position(|it| it.name == name || source.name == name && it.name == "value");
            index.map(|index| Slot::Variable(VariableId { component, index }))
        });
        found.unwrap_or_else(|| {
            Slot::State(model.sources.iter().position(|it| it.name == name).unwrap())
        })
    };
    let slots = ["v[0]", "v[1]", "c", "d", "A0", "A1", "A2"].map(slot);
    let all = behaviour(&model.system, &Vec::from_iter(model.system.with_role(Role::Spec)), 1000)
        .unwrap();
    let values = |state: u32| {
        let mut values =
            slots.map(|slot| all.configurations[state as usize].as_ref().unwrap().get(slot));
        values[3] = 2 - values[3];
        values
    };
    let event = |event| model.event(event).name[1..2].parse().unwrap();
    Ok(all
        .automaton
        .transitions()
        .map(|(from, it, to)| (values(from), event(it), values(to)))
        .collect())
}

#[test]
fn a_module_takes_the_steps_that_its_definition_gives() {
    let (mut steps, mut refused) = (0, 0);
    for seed in 0..120 {
        let automata = random_automata(&mut Rng::with_seed(seed));
        let (text, expected) = (module(&automata), by_definition(&automata));
        match as_read(&text) {
            Ok(found) => {
                let step = found.symmetric_difference(&expected).next();
                let edges = automata.iter().enumerate().flat_map(|(at, edges)| {
                    let edges =
                        edges.iter().filter(|edge| step.is_some_and(|it| it.1 == edge.event));
                    edges.map(move |it| {
                        (at, it.source, Vec::from_iter(it.conditions.iter().map(Node::text)))
                    })
                });
                assert_eq!(step, None, "{seed}: {:?}", Vec::from_iter(edges));
            }
            Err(error) if error.contains("depends on itself") => refused += 1,
            Err(error) => panic!("{seed}: {error}"),
        }
        steps += expected.len();
    }
    assert!(steps > 400 && refused < 4, "{steps} steps, {refused} refused");
}
