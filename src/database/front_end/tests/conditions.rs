//! Conditions on states, against an interpreter that runs them as they are written.

use std::collections::HashSet;

use fastrand::Rng;

use super::Project;
use crate::model::Role;

const EVENTS: usize = 5;

#[derive(Clone)]
enum Condition {
    InState { automaton: usize, state: usize },
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

impl Condition {
    fn holds(&self, state_of: &impl Fn(usize) -> usize) -> bool {
        match self {
            Self::InState { automaton, state } => state_of(*automaton) == *state,
            Self::Not(inner) => !inner.holds(state_of),
            Self::All(parts) => parts.iter().all(|part| part.holds(state_of)),
            Self::Any(parts) => parts.iter().any(|part| part.holds(state_of)),
        }
    }
}

enum Rule {
    Allow { events: Vec<usize>, condition: Condition },
    Never(Condition),
    Marked(Condition),
}

struct Written {
    role: Role,
    initial: usize,
    marked: Vec<bool>,
    alphabet: Vec<usize>,
    edges: Vec<(usize, usize, usize, Option<Condition>)>,
    rules: Vec<Rule>,
}

fn random_condition(rng: &mut Rng, sizes: &[usize], depth: usize) -> Condition {
    let parts = |rng: &mut Rng| {
        (0..rng.usize(2..4)).map(|_| random_condition(rng, sizes, depth - 1)).collect()
    };
    match if depth == 0 { 0 } else { rng.u8(..6) } {
        0..=2 => {
            let automaton = rng.usize(..sizes.len());
            Condition::InState { automaton, state: rng.usize(..sizes[automaton]) }
        }
        3 => Condition::Not(Box::new(random_condition(rng, sizes, depth - 1))),
        4 => Condition::All(parts(rng)),
        _ => Condition::Any(parts(rng)),
    }
}

fn random_automaton(rng: &mut Rng, sizes: &[usize], states: usize) -> Written {
    let alphabet: Vec<_> = (0..EVENTS).filter(|_| rng.u8(..5) < 2).collect();
    let mut edges = Vec::new();
    for (source, &event) in (0..states).flat_map(|s| alphabet.iter().map(move |e| (s, e))) {
        let (target, guard) = (rng.usize(..states), random_condition(rng, sizes, 2));
        match rng.u8(..10) {
            0..=5 => edges.push((source, event, target, None)),
            6 => edges.push((source, event, target, Some(guard))),
            7 => {
                let mut other = vec![random_condition(rng, sizes, 1)];
                other.extend((rng.u8(..8) > 0).then(|| Condition::Not(Box::new(guard.clone()))));
                edges.push((source, event, target, Some(guard)));
                edges.push((source, event, rng.usize(..states), Some(Condition::All(other))));
            }
            _ => {}
        }
    }
    let rule = |rng: &mut Rng| match rng.u8(..5) {
        0 => Rule::Never(Condition::All((0..2).map(|_| random_condition(rng, sizes, 2)).collect())),
        1 => Rule::Marked(random_condition(rng, sizes, 2)),
        _ => Rule::Allow {
            events: vec![rng.usize(..EVENTS), rng.usize(..EVENTS)],
            condition: random_condition(rng, sizes, 3),
        },
    };
    Written {
        role: if rng.bool() { Role::Plant } else { Role::Spec },
        initial: rng.usize(..states),
        marked: (0..states).map(|_| rng.u8(..4) > 0).collect(),
        rules: (0..rng.usize(..2)).map(|_| rule(rng)).collect(),
        alphabet,
        edges,
    }
}

fn spell(condition: &Condition) -> String {
    let join = |parts: &[Condition], word| {
        format!("({})", parts.iter().map(spell).collect::<Vec<_>>().join(word))
    };
    match condition {
        Condition::InState { automaton, state } => format!("A{automaton}.s{state}"),
        Condition::Not(inner) => format!("not {}", spell(inner)),
        Condition::All(parts) => join(parts, " and "),
        Condition::Any(parts) => join(parts, " or "),
    }
}

fn source(automata: &[Written]) -> String {
    let mut text =
        format!("event e[0..{}];\nplant Free {{ initial s; state s {{ e -> s; }} }}\n", EVENTS - 1);
    for (id, automaton) in automata.iter().enumerate() {
        text += &format!(
            "{} A{id} {{\n  initial s{}; marked;\n",
            automaton.role.keyword(),
            automaton.initial
        );
        text.extend(automaton.alphabet.iter().map(|event| format!("  alphabet e[{event}];\n")));
        for (state, &marked) in automaton.marked.iter().enumerate() {
            text.extend(marked.then(|| format!("  marked s{state};\n")));
            text += &format!("  state s{state} {{\n");
            for (_, event, target, guard) in automaton.edges.iter().filter(|edge| edge.0 == state) {
                let guard =
                    guard.as_ref().map_or(String::new(), |guard| format!(" if {}", spell(guard)));
                text += &format!("    e[{event}] -> s{target}{guard};\n");
            }
            text += "  }\n";
        }
        text.extend(automaton.rules.iter().map(|rule| match rule {
            Rule::Allow { events, condition } => {
                format!("  allow e[{}], e[{}] if {};\n", events[0], events[1], spell(condition))
            }
            Rule::Never(condition) => format!("  never {};\n", spell(condition)),
            Rule::Marked(condition) => format!("  marked if {};\n", spell(condition)),
        }));
        text += "}\n";
    }
    text
}

struct Interpreter<'a> {
    automata: &'a [Written],
}

impl Interpreter<'_> {
    fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.automata.iter().flat_map(|automaton| &automaton.rules)
    }

    fn admit(&self, states: Vec<usize>) -> Option<Vec<usize>> {
        let breaks = |rule: &Rule| matches!(rule, Rule::Never(c) if c.holds(&|id| states[id]));
        (!self.rules().any(breaks)).then_some(states)
    }

    fn is_marked(&self, states: &[usize]) -> bool {
        (0..states.len()).all(|id| self.automata[id].marked[states[id]])
            && self
                .rules()
                .all(|rule| !matches!(rule, Rule::Marked(c) if !c.holds(&|id| states[id])))
    }

    fn step(&self, states: &[usize], event: usize) -> Option<Vec<usize>> {
        let holds = |condition: &Condition| condition.holds(&|id| states[id]);
        let (mut next, mut ambiguous) = (states.to_vec(), false);
        for (id, automaton) in self.automata.iter().enumerate() {
            let targets: Vec<_> = (automaton.edges.iter())
                .filter(|edge| (edge.0, edge.1) == (states[id], event) && edge.3.iter().all(holds))
                .map(|edge| edge.2)
                .collect();
            match targets.first() {
                Some(&target) => next[id] = target,
                None if automaton.alphabet.contains(&event) => return None,
                None => {}
            }
            ambiguous |= targets.iter().any(|&target| target != next[id]);
        }
        let forbids = |rule: &Rule| matches!(rule, Rule::Allow { events, condition } if events.contains(&event) && !holds(condition));
        if self.rules().any(forbids) {
            return None;
        }
        assert!(!ambiguous, "two targets at once were not reported");
        self.admit(next)
    }
}

/// Walks both in step, and returns how many states that took.
fn compare(project: &Project, interpreter: &Interpreter, text: &str) -> usize {
    let unfolded = project.unfolded();
    let parts: Vec<_> = unfolded.parts.iter().map(|component| &component.automaton).collect();
    let start = interpreter.admit(interpreter.automata.iter().map(|a| a.initial).collect());
    assert_eq!(start.is_none(), parts.iter().any(|part| part.is_empty()), "{text}");
    let mut pending: Vec<_> =
        start.map(|start| (start, vec![0; parts.len()])).into_iter().collect();
    let mut seen = HashSet::new();
    while let Some((states, lowered)) = pending.pop() {
        if !seen.insert((states.clone(), lowered.clone())) {
            continue;
        }
        let marked = parts.iter().zip(&lowered).all(|(part, &state)| part.is_marked(state));
        assert_eq!(marked, interpreter.is_marked(&states), "{states:?} in\n{text}");
        for event in 0..EVENTS {
            let next: Option<Vec<_>> = parts
                .iter()
                .zip(&lowered)
                .map(|(part, &state)| part.follow(state, event as u32))
                .collect();
            let expected = interpreter.step(&states, event);
            assert_eq!(next.is_some(), expected.is_some(), "e[{event}] at {states:?} in\n{text}");
            pending.extend(expected.zip(next));
        }
    }
    seen.len()
}

#[test]
fn lowering_agrees_with_the_interpreter() {
    let (mut rng, mut visited, mut refused) = (Rng::with_seed(6), 0, 0);
    for _ in 0..1000 {
        let sizes: Vec<_> = (0..rng.usize(2..5)).map(|_| rng.usize(1..5)).collect();
        let automata: Vec<_> =
            sizes.iter().map(|&size| random_automaton(&mut rng, &sizes, size)).collect();
        let text = source(&automata);
        let project = Project::of(&text);
        if project.codes().contains(&"nondeterminism") {
            refused += 1;
            continue;
        }
        let project = project.without_errors();
        visited += compare(&project, &Interpreter { automata: &automata }, &text);
    }
    assert!(visited > 1000 && (1..300).contains(&refused), "{visited} {refused}");
}

const MACHINES: &str = "
    const N = 30;
    event start[1..N], work[1..N], finish[1..N];
    plant M[i in 1..N] {
      initial idle;
      state idle { start[i] -> busy; }
      state busy { work[i] -> done; }
      state done { finish[i] -> idle; }
    }";

#[test]
fn conjunctions_split_and_trackers_shrink() {
    let all_idle = (2..=30).map(|i| format!("not M[{i}].busy")).collect::<Vec<_>>().join(" and ");
    let project = Project::of(&format!("{MACHINES} spec K {{ allow start[1] if {all_idle}; }}"));
    let unfolded = project.unfolded();
    let specs = unfolded.parts.iter().filter(|c| c.role == Role::Spec);
    assert_eq!(specs.map(|c| c.automaton.state_count()).collect::<Vec<_>>(), [2; 29]);
    assert_eq!(project.alphabet("K.1"), "start[1] start[2] work[2]");
    assert_eq!(
        project.component("K.1").state_name(&project.front().model, 0),
        "M[2] in idle or done"
    );
}

#[test]
fn a_test_that_the_event_settles_is_not_tracked() {
    let text = format!("{MACHINES} spec K {{ allow finish[1] if M[1].idle or M[2].idle; }}");
    let project = Project::of(&text);
    assert_eq!(project.alphabet("K"), "finish[1] finish[2] start[2]");
    assert!(text[project.component("K").span.range()].starts_with("allow finish[1]"));
}
