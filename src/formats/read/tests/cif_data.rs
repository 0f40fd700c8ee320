//! CIF's types, variables and expressions.

use super::{load, refuses};
use crate::formats::Format::Cif;
use crate::model::document::Document;
use crate::system::{Domain, Expr, Rule, Slot, ValueSet};

#[track_caller]
fn read(text: &str) -> Document {
    let (document, found) = load(Cif, text, &[]);
    let is_harmless = |code: &str| code == "several-initial-states";
    assert!(found.iter().all(|found| is_harmless(found.code.name)), "{text} {found:#?}");
    document
}

/// The plant `p`, with `x` and `y` in -4..4, and one edge with these updates.
fn with_updates(declarations: &str, updates: &str) -> String {
    format!(
        "plant p: controllable e; disc int[-4..4] x, y; {declarations}
           location a: initial; edge e do {updates}; end"
    )
}

/// The next values of `x` and `y`.
fn next(document: &Document, now: [i64; 2]) -> [Option<i64>; 2] {
    let updates = &document.automata[0].edges[0].action.as_ref().unwrap().updates;
    let valuation = |slot| if let Slot::Variable(id) = slot { now[id.index] } else { 0 };
    [0, 1].map(|index| match updates.iter().find(|update| update.variable == index) {
        Some(update) => update.value.evaluate(&valuation),
        None => Some(now[index]),
    })
}

type Operation = fn(i64, i64) -> Option<i64>;
type Meaning = Box<dyn Fn(i64, i64) -> Option<i64>>;

/// A random integer expression on `x` and `y`. Rust's division truncates, as CIF's does.
fn number(random: &mut fastrand::Rng, depth: u32) -> (String, Meaning) {
    if depth == 0 {
        return match random.i64(-5..4) {
            -5 | -4 => ("x".into(), Box::new(|x, _| Some(x))),
            -3 | 3 => ("y".into(), Box::new(|_, y| Some(y))),
            n => (n.to_string(), Box::new(move |_, _| Some(n))),
        };
    }
    let [(a, p), (b, q)] = [0; 2].map(|_| {
        let depth = random.u32(..depth);
        number(random, depth)
    });
    let forms: [(String, Operation); 13] = [
        (format!("({a} - {b} - 1)"), |a, b| Some(a - b - 1)),
        (format!("(1 + {a} * -{b})"), |a, b| Some(1 - a * b)),
        (format!("({a} div {b})"), i64::checked_div),
        (format!("({a} mod {b})"), i64::checked_rem),
        (format!("min({a}, {b})"), |a, b| Some(a.min(b))),
        (format!("max({a}, {b})"), |a, b| Some(a.max(b))),
        (format!("(abs({a}) + sign({b}))"), |a, b| Some(a.abs() + b.signum())),
        (format!("(pow({a}, 2) + {b})"), |a, b| Some(a * a + b)),
        (format!("if {a} < {b}: 1 elif {a} != {b}: 2 else 3 end"), |a, b| {
            Some(if a < b { 1 } else { 2 + i64::from(a == b) })
        }),
        (format!("switch {a} + {b}: case 0: 5 case -1: 6 else 7 end"), |a, b| {
            Some(if matches!(a + b, 0 | -1) { 5 - a - b } else { 7 })
        }),
        (format!("if {a} - {b} in {{0, 2}}: 1 else 0 end"), |a, b| {
            Some(matches!(a - b, 0 | 2).into())
        }),
        (format!("([7, 8, 9][{a} mod 3] + {b})"), |a, b| Some(7 + a.rem_euclid(3) + b)),
        (format!("if {a} >= {b}: (1, 2) else (3, 4) end[1]"), |a, b| {
            Some(if a >= b { 2 } else { 4 })
        }),
    ];
    let (text, form) = random.choice(forms).unwrap();
    (text, Box::new(move |x, y| form(p(x, y)?, q(x, y)?)))
}

#[test]
fn integer_expressions_have_the_values_that_cif_defines() {
    let (mut random, mut compared) = (fastrand::Rng::with_seed(1), 0);
    for _ in 0..400 {
        let (text, meaning) = number(&mut random, 3);
        let document = read(&with_updates("", &format!("x := {text}")));
        for (x, y) in (-4..=4).flat_map(|x| (-4..=4).map(move |y| (x, y))) {
            if let Some(expected) = meaning(x, y) {
                assert_eq!(next(&document, [x, y])[0], Some(expected), "{text} at {x}, {y}");
                compared += 1;
            }
        }
    }
    assert!(compared > 20_000, "{compared}");
    assert_eq!(next(&read(&with_updates("", "x := 1 div y, y := [1, 2][x]")), [2, 0]), [None; 2]);
}

#[test]
fn constants_of_every_type_are_computed() {
    let declarations = r#"const int last = size(primes) - 1; const list int primes = [2, 3] + [5, 7];
        type Span = tuple(int low, high); const list Span spans = [(1, 2), (3, 4)];
        enum Colour = red, green; const dict(Colour: int) wait = {red: 3, green: 1};
        const dict(int: int) none = {};"#;
    for fact in [
        "primes[last] = 7 and primes[-2] = 5 and primes[1:-1] = [3, 5] and primes[:9] = primes",
        "spans[1][high] = 4 and spans[0][0] = 1 and pop(primes)[1] = del(primes, 0)",
        "wait[red] = 3 and green in wait and (wait + {red: 4})[red] = 4 and wait - {red} = {green: 1}",
        "{1} sub {1, 2} and not ({1} sub {2}) and size({1, 1, 2}) = 2 and empty(none)",
        "({1, 2} and {2, 3}) = {2} and ({1} or {2}) = {2, 1} and {1, 2} - {1} = {2}",
        "7 / 2 = 3.5 and floor(-1.5) = -2 and ceil(1.2) = 2 and round(-1.5) = -1 and 1e2 > 99",
        "sqrt(16.0) = 4.0 and pow(2, 10) = 1024 and scale(5, 0, 10, 0, 2) = 1.0 and log(100.0) = 2.0",
        r#""a" + "b\"" = "ab\"" and "abc"[1:] = "bc" and <int>"12" = 12 and <string>3 = "3""#,
        "-7 div 2 = -3 and -7 mod 2 = -1 and 7 mod -2 = 1 and <real>1 < 1.5",
        "if last > 9: primes[9] else 0 end = 0",
    ] {
        let document = read(&format!("{declarations} requirement {fact};"));
        assert_eq!(document.requirements[0].rule, Rule::Never(Expr::FALSE), "{fact}");
    }
}

#[test]
fn all_updates_of_an_edge_read_the_values_before_it() {
    let updates = "if x > 0: (x, y) := (y, x) elif x < 0: if y = 0: y := x end else x := 3 end";
    let document = read(&with_updates("", updates));
    for (now, after) in
        [([1, 2], [2, 1]), ([-1, 0], [-1, -1]), ([-1, 2], [-1, 2]), ([0, 2], [3, 2])]
    {
        assert_eq!(next(&document, now), after.map(Some));
    }
}

#[test]
fn equations_define_an_algebraic_variable() {
    let document = read(
        "plant p: alg int speed; alg bool fast; equation fast = speed > 1;
           location a: initial; equation speed = 1; location b: equation speed = 2;
           location c: equation speed = switch self: case a: 9 else 0 end; end
         requirement p.fast;",
    );
    let never = document.requirements[0].rule.condition();
    assert_eq!([0, 1, 2].map(|state| never.holds(&|_| state)), [true, false, true]);
    let Expr::Not(fast) = never else { panic!("{never:?}") };
    assert!(matches!(&**fast, Expr::Named(definition) if definition.name == "p.fast"));
}

#[test]
fn variables_start_as_they_are_declared() {
    let document = read(
        "const int N = 3; type Count = int[0..N]; enum E = u, v; input E i;
         plant def D(alg int M): disc Count a, b = N, c in {1, M}, d in any, e = b - 1;
           disc int[M..N] f; disc int[-N..-M] g; disc E h; disc bool k = true;
           location: initial; end
         p: D(2);",
    );
    let initial: Vec<Vec<_>> =
        document.automata[0].variables.iter().map(|it| it.initial.iter().collect()).collect();
    let expected: [&[i64]; 9] = [&[0], &[3], &[1, 2], &[0, 1, 2, 3], &[2], &[2], &[-2], &[0], &[1]];
    assert_eq!(initial, expected);
    assert_eq!(document.automata[0].variables[6].domain, Domain::Range(-3, -2));
    assert_eq!(document.automata[1].variables[0].initial, ValueSet::range(0, 1));
    assert!(document.automata[1].is_input && document.events.iter().any(|it| it.name == "i[v]"));
}

#[test]
fn enumerations_with_the_same_literals_are_one_type() {
    let text = "group a: enum E = u, v; end group b: enum F = u, v; end group c: enum G = v, u; end
        input a.E i; requirement i = b.v;";
    let document = read(text);
    assert!(document.requirements[0].rule.condition().holds(&|_| 0));
    refuses(
        Cif,
        &text.replace("b.v", "c.v"),
        "a value of `a.E`, found a value of `c.G`",
        "i = c.v",
    );
}

#[test]
fn mistakes_with_data_are_pointed_at() {
    for (declarations, updates, reason, place) in [
        ("", "x := true", "expected an `int`, found a `bool`", "true"),
        ("", "x := 1, if y > 0: x := 2 end", "assigns `x` twice", "y > 0"),
        ("", "(x, y) := 1", "a tuple of 2", "1"),
        ("", "x := ?", "an edge that receives", "?"),
        ("", "if x: y := 1 end", "expected a `bool`", "x: y"),
        ("input bool i;", "i := true", "not a discrete variable", "i :="),
        ("disc int[0..1] z = 2;", "x := 1", "outside 0..1", "2;"),
        ("disc int[1..0] z;", "x := 1", "range is empty", "int[1"),
        ("alg int z;", "x := z", "no value or equation", "a:"),
    ] {
        refuses(Cif, &with_updates(declarations, updates), reason, place);
    }
    let other = "plant q: disc bool z; location; end";
    refuses(Cif, &(with_updates("", "q.z := true") + " " + other), "its own automaton", "q.z");
}

#[test]
fn the_names_in_a_reachability_annotation_are_those_of_what_it_stands_before() {
    let text = "@@requirement:reachable(x) @@doc(\"a\") input bool x;
        @requirement:reachable(x,) @doc(\"b\") plant def P(): disc bool x; location: initial; end
        @requirement:reachable(q.x) p: P(); q: P();
        @requirement:reachable(nowhere) @requirement:reachable(1, 2) group g: end";
    let (document, found) = load(Cif, text, &[]);
    let read = document
        .requirements
        .iter()
        .filter(|it| it.role.is_judged())
        .flat_map(|it| it.rule.condition().components());
    let names: Vec<_> = read.map(|at| &document.automata[at].name).collect();
    assert_eq!(names, ["x", "q", "p", "q"]);
    let notes = found.iter().filter(|it| it.code.name == "irregular-file");
    let notes: Vec<_> = notes.map(|it| &it.message).collect();
    assert_eq!(
        notes,
        ["`nowhere` is not declared", "`@requirement:reachable` takes one predicate"]
    );
}
