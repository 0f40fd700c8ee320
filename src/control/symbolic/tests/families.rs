//! Models that scale, with known answers.

use super::*;
use crate::automata::Limits;
use crate::automata::testing::random_automaton;
use crate::system::testing::with_start_gate;
use crate::system::{
    Comparison, Domain, Edge, Operator, Rule, Update, ValueSet, Variable, VariableId,
};

/// Marked in its first state.
fn plain(role: Role, edges: &[(State, Event, State)]) -> Arc<Component> {
    let states = edges.iter().map(|edge| edge.0.max(edge.2) as usize + 1).max().unwrap();
    let graph =
        Automaton::from_transitions(&Alphabet::default(), states, edges.iter().copied(), |it| {
            it == 0
        });
    Arc::new(Component::plain(role, Arc::new(graph)))
}

/// Plants with events of their own, so that hidden ones make several clusters, and rules that read
/// across them. Returns the events too.
pub fn random_cells(rng: &mut Rng) -> (System, Alphabet) {
    let cells = rng.u32(2..4);
    let mut cell = |at: u32| {
        let events = (3 * at..3 * at + 3).chain(rng.bool().then_some(3 * cells)).collect();
        Arc::new(Component::plain(Role::Plant, Arc::new(random_automaton(rng, &events, 3))))
    };
    let mut components: Vec<_> = (0..cells).map(&mut cell).collect();
    let events: Alphabet = Alphabet::of(components.iter().map(|it| &*it.graph));
    let counts: Vec<u32> = components.iter().map(|it| it.graph.state_count() as u32).collect();
    let test = |rng: &mut Rng| {
        let id = rng.usize(..counts.len());
        Expr::in_state(id, rng.u32(..counts[id]), counts[id])
    };
    for _ in 0..rng.usize(1..4) {
        let both = Expr::all([test(rng), test(rng)]);
        let allowed = [rng.u32(..3 * cells)].into_iter().collect();
        let rule = if rng.u8(..4) == 0 {
            Rule::Never(both)
        } else {
            Rule::Allow { events: allowed, condition: !both }
        };
        components.push(Arc::new(Component::of_rules(
            if rng.u8(..4) == 0 { Role::Plant } else { Role::Spec },
            vec![rule],
        )));
    }
    for id in (0..counts.len()).filter(|&id| counts[id] > 1) {
        if rng.u8(..3) == 0 {
            Arc::make_mut(&mut components[id]).initial = ValueSet::range(0, 1);
        }
    }
    if rng.u8(..3) == 0 {
        let tie = Rule::Initial(test(rng).implies(test(rng)));
        components.push(Arc::new(Component::of_rules(Role::Plant, vec![tie])));
    }
    (with_start_gate(System { components }, &events, 3 * cells + 1), events)
}

fn philosophers(count: u32) -> SystemProblem {
    let mut components = Vec::new();
    for [left, right, release] in (0..count).map(|at| [0, 1, 2].map(|it| 3 * at + it)) {
        let [next_left, next_release] = [left, release].map(|event| (event + 3) % (3 * count));
        components.push(plain(
            Role::Plant,
            &[(0, left, 1), (0, right, 2), (1, right, 3), (2, left, 3), (3, release, 0)],
        ));
        components.push(plain(
            Role::Spec,
            &[(0, right, 1), (0, next_left, 2), (1, release, 0), (2, next_release, 0)],
        ));
    }
    SystemProblem::whole(System { components }, (0..3 * count).collect(), (0..3 * count).collect())
}

#[test]
fn philosophers_reach_all_states_but_two() {
    let (problem, budget) = (philosophers(60), Budget::default());
    let solution = solve(&problem, &budget).unwrap();
    assert_eq!(solution.states, BigUint::from(3_u8).pow(60) - 2_u8);
    assert!(solution.supervisor.unwrap().guards.values().all(|guard| guard.depth() < 20));
    assert!(
        StateSpace::new(&problem.system, &problem.members(), &budget)
            .unwrap()
            .find_block()
            .unwrap()
            .unwrap()
            .len()
            >= 60
    );
}

#[test]
fn a_guard_says_what_an_engineer_would() {
    let (start, finish, take) = (0, 1, 2);
    let machine = plain(Role::Plant, &[(0, start, 1), (1, finish, 0)]);
    let (taker, buffer) =
        (plain(Role::Plant, &[(0, take, 0)]), plain(Role::Spec, &[(0, finish, 1), (1, take, 0)]));
    let system = System { components: vec![machine, taker, buffer] };
    let problem =
        SystemProblem::whole(system, [start, take].into_iter().collect(), (0..3).collect());
    let guards = solve(&problem, &Budget::default()).unwrap().supervisor.unwrap().guards;
    assert_eq!(
        guards,
        BTreeMap::from([(start, Expr::in_state(2, 0, 2)), (take, Expr::in_state(2, 1, 2))])
    );
}

/// One state, and for each event a guard, a variable and its new value.
fn machine(domain: &Domain, variables: usize, steps: Vec<(Expr, usize, Expr)>) -> Arc<Component> {
    let edge = |(event, (guard, variable, value))| Edge {
        source: 0,
        event,
        target: 0,
        guard,
        updates: vec![Update { variable, value }],
        statement: 0,
    };
    let edges: Vec<_> = (0..).zip(steps).map(edge).collect();
    let loops: Vec<_> = edges.iter().map(|edge| (0, edge.event, 0)).collect();
    let variables = vec![Variable { domain: domain.clone(), initial: ValueSet::one(0) }; variables];
    Arc::new(Component { edges, variables, ..(*plain(Role::Plant, &loops)).clone() })
}

#[test]
fn wide_variables_are_compared_and_guarded_by_their_values() {
    let domain = Domain::Range(-7, 1000);
    let [x, y] =
        [0, 1].map(|index| Expr::Variable(VariableId { component: 0, index }, domain.clone()));
    let plus = |it: &Expr, step| it.clone().apply(Operator::Add, Expr::Int(step));
    let follows = y.clone().compare(Comparison::Less, x.clone());
    let steps =
        vec![(Expr::TRUE, 0, plus(&x, 1)), (follows, 1, plus(&y, 1)), (Expr::TRUE, 1, x.clone())];
    let system = System { components: vec![machine(&domain, 2, steps)] };
    let solution = solve(
        &SystemProblem::whole(system, (0..1).collect(), (0..3).collect()),
        &Budget::default(),
    )
    .unwrap();
    assert_eq!(solution.states, BigUint::from(1001_u32 * 1002 / 2));
    let guard = &solution.supervisor.unwrap().guards[&0];
    assert!(
        guard.written_size() == 3 && guard.holds(&|_| 999) && !guard.holds(&|_| 1000),
        "{guard:?}"
    );
}

#[test]
fn a_guard_on_a_counter_is_a_bound_though_no_run_passes_it() {
    let domain = Domain::Range(0, 50);
    let x = Expr::Variable(VariableId { component: 0, index: 0 }, domain.clone());
    let than = |comparison, value| x.clone().compare(comparison, Expr::Int(value));
    let plus = |step| x.clone().apply(Operator::Add, Expr::Int(step));
    let steps = vec![(Expr::TRUE, 0, plus(1)), (than(Comparison::Greater, 0), 0, plus(-1))];
    let full = Component::of_rules(Role::Spec, vec![Rule::Never(than(Comparison::Equal, 40))]);
    let system = System { components: vec![machine(&domain, 1, steps), Arc::new(full)] };
    let problem = SystemProblem::whole(system, (0..1).collect(), (0..2).collect());
    let guard = &solve(&problem, &Budget::default()).unwrap().supervisor.unwrap().guards[&0];
    assert!((0..=50).all(|value| guard.holds(&|_| value) == (value < 39)), "{guard:?}");
}

#[test]
fn a_guard_on_two_counters_is_their_sum() {
    [99, 1_000_000].into_iter().for_each(check_two_counters);
}

fn check_two_counters(most: i64) {
    let domain = Domain::Range(0, most);
    let [x, y] =
        [0, 1].map(|index| Expr::Variable(VariableId { component: 0, index }, domain.clone()));
    let plus = |it: &Expr, step| it.clone().apply(Operator::Add, Expr::Int(step));
    let has = |it: &Expr| it.clone().compare(Comparison::Greater, Expr::Int(0));
    let steps =
        vec![(Expr::TRUE, 0, plus(&x, 1)), (has(&x), 0, plus(&x, -1)), (has(&y), 1, plus(&y, -1))];
    let mut line = (*machine(&domain, 2, steps)).clone();
    line.edges[1].updates.push(Update { variable: 1, value: plus(&y, 1) });
    let problem = SystemProblem::whole(
        System { components: vec![Arc::new(line)] },
        [0, 2].into_iter().collect(),
        (0..3).collect(),
    );
    let budget = Budget::new(Limits { work: 10_000_000, ..Limits::DEFAULT }, &());
    let guards = solve(&problem, &budget).unwrap().supervisor.unwrap().guards;
    let expected = x.apply(Operator::Add, y).compare(Comparison::AtMost, Expr::Int(most - 1));
    assert_eq!(guards, BTreeMap::from([(0, expected)]));
}

#[test]
fn passing_the_limit_names_what_grew() {
    let budget = || Budget::new(Limits { work: 500_000, ..Limits::DEFAULT }, &());
    let domain = Domain::Range(0, 1 << 30);
    let [x, y] =
        [0, 1].map(|index| Expr::Variable(VariableId { component: 0, index }, domain.clone()));
    let product = machine(&domain, 2, vec![(Expr::TRUE, 0, x.apply(Operator::Multiply, y))]);
    let system = System { components: vec![product, plain(Role::Plant, &[(0, 1, 1)])] };
    let overflow =
        solve(&SystemProblem::whole(system, (0..2).collect(), (0..2).collect()), &budget())
            .unwrap_err();
    assert!(
        matches!(&overflow.culprit, Culprit::Diagrams(slots) if slots[0].component() == 0),
        "{overflow:?}"
    );

    // What the twentieth last letter was takes a million estimates. Event 3 ties a lamp to that.
    let (letters, guess, tie, flicker) = ([0, 1], 2, 3, 4);
    let mut edges = vec![
        (0, letters[0], 0),
        (0, letters[1], 0),
        (0, guess, 1),
        (1, letters[0], 2),
        (0, tie, 22),
    ];
    edges.extend((2..21).flat_map(|state| letters.map(|letter| (state, letter, state + 1))));
    let lamp = plain(Role::Plant, &[(0, tie, 1), (1, flicker, 0)]);
    let system = System { components: vec![plain(Role::Plant, &edges), lamp] };
    let overflow =
        solve(&SystemProblem::whole(system, Alphabet::default(), (0..2).collect()), &budget())
            .unwrap_err();
    assert_eq!(
        overflow.culprit,
        Culprit::Observer { cluster: vec![0, 1], splitting: [tie].into_iter().collect() }
    );
}
