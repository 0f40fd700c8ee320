use std::collections::BTreeSet;

use super::{canonical, load, means, refuses, source};
use crate::diagnostics::Severity;
use crate::diagnostics::catalogue::formats::MALFORMED_FILE;
use crate::formats::Format::Cif;
use crate::system::{Expr, Rule, Slot};

pub const CELL: &str = r#"@@doc("a (cell")
plant def Lamp(uncontrollable tick; alg bool may):
  controllable on;
  @state(x: (1)) location dark: initial; marked; edge on when may goto lït;
  location lït: edge tick goto dark; // back
end
group cell:
  uncontrollable $end;
  left: Lamp(^cell.$end, true);
  right: Lamp($end, left.lït); /* after the left one */
end
alg bool both = cell.left.lït and cell.right.lït;
requirement Apart: both disables cell.left.on;
"#;

const SWITCH: &str = "plant A: controllable a;
  location x: initial; marked; edge a goto y; location y: marked; end";
const SWITCH_SOURCE: &str =
    "event A.a: controllable; plant A { initial x; state x { A.a -> y; } state y; }";

#[test]
fn definitions_are_instantiated_with_their_arguments() {
    let expected = "event cell.left.on, cell.right.on: controllable; event cell.end;
        let both = cell.left.lït and cell.right.lït;
        plant cell.left { initial dark; marked dark;
          state dark { cell.left.on -> lït; } state lït { cell.end -> dark; } }
        plant cell.right { initial dark; marked dark;
          state dark { cell.right.on -> lït if cell.left.lït; } state lït { cell.end -> dark; } }
        spec Apart { allow cell.left.on if not both; }";
    means(Cif, CELL, expected, &[]);
}

#[test]
fn a_definition_sees_the_names_around_it_and_takes_components_and_locations() {
    let text = "controllable e;
        plant def P(): location x: initial; edge e; end
        group def Pair(P other; location there): requirement e needs other.x and there; end
        group g: controllable e; p: P(); pair: Pair(p, p.x); end";
    let expected =
        "event e, g.e: controllable; plant g.p { initial x; marked; state x { e -> x; } }
        spec g.pair.requirement { allow e if g.p.x and g.p.x; }";
    means(Cif, text, expected, &[]);
}

#[test]
fn imports_are_read_once_and_their_groups_merge() {
    let imports = [
        ("a.cif", "import \"b.cif\"; namespace g; controllable a;"),
        ("b.cif", "import \"a.cif\"; group g: uncontrollable b; end"),
    ];
    let root =
        "import \"a.cif\", \"b.cif\"; plant p: location: initial; marked; edge g.a, g.b; end";
    let (document, found) = load(Cif, root, &imports);
    let expected = "event g.a: controllable; event g.b;
        plant p { initial only; state only { g.a, g.b -> only; } }";
    assert_eq!((source(&document), found), (canonical(expected), vec![]));
    assert_eq!(document.events[1].span.file.0, 2);
    refuses(Cif, "import \"c.cif\";", "cannot import `c.cif`: no such file", "\"c.cif");
}

#[test]
fn a_monitor_stays_where_no_edge_is_enabled() {
    let text = "plant M: alphabet A.a, b; monitor A.a;
        location p: initial; edge A.a when A.y goto q; location q; end controllable b;";
    let expected =
        "event A.a, b: controllable; plant A { initial x; state x { A.a -> y; } state y; }
        plant M { initial p; marked; alphabet b;
          state p { A.a -> p if not A.y; A.a -> q if A.y; } state q { A.a -> q; } }";
    means(Cif, &format!("{SWITCH} {text}"), expected, &[]);
}

#[test]
fn invariants_and_marker_predicates_become_statements() {
    let text = "plant invariant A.x; requirement A.a needs A.y, not A.y; marked A.y;
        plant B: location p: initial; marked A.x; requirement invariant A.y;
          plant A.x disables A.a; end";
    let expected = "plant B { initial p; state p; }
        plant marking { marked if A.y; } plant invariant { never not A.x; }
        spec requirement { allow A.a if A.y; } spec requirement_2 { never A.y; }
        plant B.marking { marked if not B.p or A.x; }
        spec B.requirement { never B.p and not A.y; }
        plant B.invariant { allow A.a if not B.p or not A.x; }";
    means(Cif, &format!("{SWITCH} {text}"), &format!("{SWITCH_SOURCE} {expected}"), &[]);
}

#[test]
fn a_condition_does_not_bring_an_unused_event_to_life() {
    let text = format!("{SWITCH} plant invariant b needs A.x; controllable b;");
    let expected = SWITCH_SOURCE.replace("A.a:", "A.a, b:");
    means(Cif, &text, &expected, &["no automaton here has `b`"]);
}

#[test]
fn supervisors_and_drawings_are_set_aside() {
    let text = format!("{SWITCH} supervisor S: location: initial; end svgfile \"a;b.svg\";");
    means(
        Cif,
        &text,
        SWITCH_SOURCE,
        &["set aside: the stored supervisor `S`", "set aside: the `svgfile`"],
    );
}

/// A random predicate on `A.x`, `B.x` and `C.x`, and its truth table.
fn formula(random: &mut fastrand::Rng, depth: u32) -> (String, u8) {
    let leaves =
        [("A.x", 0x55), ("B.x", 0x33), ("C.x", 0x0f), ("B.y", 0xcc), ("true", 0xff), ("false", 0)];
    if depth == 0 {
        return random.choice(leaves).map(|(text, table)| (text.into(), table)).unwrap();
    }
    let [(a, p), (b, q), (c, r)] = [0; 3].map(|_| {
        let depth = random.u32(..depth);
        formula(random, depth)
    });
    match random.u8(..7) {
        0 => (format!("(not {a} and {b} or {c})"), !p & q | r),
        1 => (format!("({a} or {b} and {c})"), p | q & r),
        2 => (format!("({a} or {b} => {c})"), !(p | q) | r),
        3 => (format!("({a} <=> {b} or {c})"), !(p ^ (q | r))),
        4 => (format!("({a} and {b} != {c})"), p & (q ^ r)),
        5 => (format!("({a} = {b})"), !(p ^ q)),
        _ => (format!("if {a}: {b} elif {b}, {c}: false else {c} end"), p & q | !p & !q & r),
    }
}

fn sensors(rest: &str) -> String {
    let definition = "plant def S(): location x: initial; location y: initial; end";
    format!("{definition} A: S(); B: S(); C: S(); {rest}")
}

#[test]
fn predicates_keep_their_truth_tables() {
    fn table(condition: &Expr) -> u8 {
        let holds = |bits: i64| condition.holds(&|slot: Slot| bits >> slot.component() & 1);
        (0..8).map(|bits| u8::from(holds(bits)) << bits).sum()
    }
    let mut random = fastrand::Rng::with_seed(1);
    for _ in 0..500 {
        let (text, expected) = formula(&mut random, 3);
        let (document, _) = load(
            Cif,
            &sensors(&format!("initial A.x, B.x, C.x; requirement invariant {text};")),
            &[],
        );
        let Rule::Never(never) = &document.requirements[0].rule else { panic!("{text}") };
        assert_eq!(!table(never), expected, "{text}");
    }
}

#[test]
fn the_start_events_reach_exactly_the_initial_states() {
    let mut random = fastrand::Rng::with_seed(2);
    for _ in 0..500 {
        let [(first, p), (second, q)] = [0; 2].map(|_| formula(&mut random, 1));
        let text = sensors(&format!("initial {first}; plant invariant {second};"));
        let (document, found) = load(Cif, &text, &[]);
        let legal: BTreeSet<_> = (0..8).filter(|bits| (p & q) >> bits & 1 == 1).collect();
        assert!(!found.iter().any(|found| found.is_error()), "{text}");
        if legal.is_empty() {
            continue;
        }
        let mut reached =
            vec![document.automata[..3].iter().map(|a| a.initial[0]).collect::<Vec<_>>()];
        for step in document.startup.iter().flat_map(|startup| &startup.steps) {
            let after = |states: &Vec<usize>, choice| -> Vec<usize> {
                let chosen = |at| step.value(choice, Slot::State(at)).map(|it| it as usize);
                (0..3).map(|at| chosen(at).unwrap_or(states[at])).collect()
            };
            reached =
                reached.iter().flat_map(|s| step.choices.iter().map(|it| after(s, it))).collect();
        }
        let bits = |states: &Vec<usize>| states[0] | states[1] << 1 | states[2] << 2;
        assert_eq!(reached.len(), legal.len(), "{text}");
        assert_eq!(reached.iter().map(bits).collect::<BTreeSet<_>>(), legal, "{text}");
    }
}

#[test]
fn several_initial_locations_are_several_starts() {
    let text =
        "plant A: controllable a; location x: initial; edge a; location y: initial; marked; end";
    let expected = "event A.a: controllable;
        plant A { initial x, y; marked y; state x { A.a -> x; } state y; }";
    means(Cif, text, expected, &["the initial location of `A` is not fixed"]);
}

#[test]
fn each_unsupported_construct_is_named_in_one_run() {
    let text = "input real r; invariant true; const dist bool coin = bernoulli(0.5);
        func int twice(int n): int m = 0, k; list[2] int l; (m, k) := (n, n); l[0] := 1;
          while m > 0: if m = 1: break; elif m = 2: continue; else m := m - 1; end end
          return 2 * n; end
        func real, bool outside(): \"java:pkg.Class.method\";
        requirement R: location: initial; edge c!; end uncontrollable void c;
        plant p: disc int n; disc list int l = []; cont t = 0 der 1; disc int[0..4] d; controllable e;
          location: equation t' = 1; edge tau; edge e when time > 1; edge e when t' > 0;
            edge e do d := twice(d); edge e when d / 2 > 1; edge e when (sample coin)[0];
            edge e do l[0] := 1; edge e when fmt(\"%d\", d) = \"1\"; edge e do t := 0.0;
        end";
    for (reason, place) in [
        ("variable `r`, which holds a `real`,", "r;"),
        ("without `plant` or `requirement`", "true; const"),
        ("requirement that sends", "c!"),
        ("`n`, which holds an `int` without a range", "n; disc"),
        ("`l`, which holds a list", "l = []"),
        ("continuous variable `t`", "t = 0"),
        ("`tau`", "tau"),
        ("time is", "time"),
        ("derivative of `t`", "t' > 0"),
        ("user-defined function `twice`", "twice(d)"),
        ("reals on a variable", "d / 2"),
        ("stochastic distribution", "(sample"),
        ("part of a variable", "l[0] := 1; edge"),
        ("`fmt`", "fmt"),
    ] {
        refuses(Cif, text, reason, place);
    }
    let (_, found) = load(Cif, text, &[]);
    assert!(found.iter().all(|found| found.code != MALFORMED_FILE), "{found:#?}");
}

#[test]
fn what_is_not_supported_does_no_harm_where_nothing_uses_it() {
    let unused = "func int f(): return 1; end const real pi = 3.14e0; alg real now_ = time;
        type Rates = dict(string: func real(int, set bool)); const dist int die = uniform(1, 7);
        plant def Clock(): cont t der 1; location: initial; edge when t > 1 do t := 0; end";
    means(Cif, &format!("{SWITCH} {unused}"), SWITCH_SOURCE, &[]);
    let urgent = SWITCH.replace("edge a", "urgent; edge a now");
    means(Cif, &urgent, SWITCH_SOURCE, &["set aside: urgency"]);
}

#[test]
fn what_only_escet_refuses_is_a_note() {
    for (text, message) in [
        ("plant def D(): location: edge A.b; end", "`A.b` is not declared"),
        ("group def D(location l): alg bool v = l and w; end", "`w` is not declared"),
        ("group def D(location l): end d: D(A.a);", "`l` takes a location"),
        ("group def D(event e): end d: D(A.x);", "`e` takes an event"),
        ("group def D(uncontrollable e): end d: D(A.a);", "`e` takes an uncontrollable event"),
        ("group def D(alg bool v): end d: D(A.z);", "`A.z` is not declared"),
        ("group def D(alg bool v): end d: D(true); alg bool w = d.v;", "the parameter `v`"),
        ("requirement R: true; requirement R: true;", "`R` is declared twice"),
        ("requirement R: A.x disables {A.a};", "`R` has a name"),
        ("alg bool min = true;", "`min` is a keyword"),
        ("const int n = true;", "expected an `int`, found a `bool`"),
        ("alg bool v = true; equation v = false;", "this equation is ignored"),
        ("alg bool v = switch A: case x: true end;", "this `switch` lacks"),
        ("plant B: disc bool p = q, q = p; location: initial; end", "whether this is a possible"),
        ("@guarantee(1) alg bool v = true;", "`@guarantee` is an unknown annotation"),
    ] {
        let (_, found) = load(Cif, &format!("{SWITCH} {text}"), &[]);
        assert!(found.iter().all(|found| found.severity == Severity::Note), "{found:#?}");
        assert!(found.iter().any(|found| found.message.starts_with(message)), "{text} {found:#?}");
    }
}

#[test]
fn mistakes_are_pointed_at() {
    refuses(Cif, "plant p: location: edge e; end", "`e` is not declared", "e;");
    refuses(Cif, "event e; plant p: alphabet; location: edge e; end", "`alphabet`", "e; end");
    refuses(Cif, "event e; plant p: location: edge e goto x; end", "no location `x`", "x");
    refuses(Cif, "event e, e;", "twice", "e;");
    refuses(Cif, "plant def D(event e): location; end d: D();", "takes 1", "D();");
    refuses(Cif, "plant p: location x end", "expected `:`", "end");
    refuses(Cif, "group g: event e;", "end of the file", "");
}

#[test]
fn expansion_is_bounded() {
    let chain = |link: fn(usize) -> String, length| (0..length).map(link).collect::<String>();
    let doubling = chain(|i| format!("group def G{}(): a: G{i}(); b: G{i}(); end ", i + 1), 40);
    refuses(Cif, &format!("group def G0(): end {doubling} g: G40();"), "expands to more", "");
    let doubling = chain(|i| format!("alg bool v{} = v{i} = v{i}; ", i + 1), 30);
    let shared = format!("{SWITCH} alg bool v0 = A.x; {doubling} marked v30;");
    assert_eq!(load(Cif, &shared, &[]).0.requirements[0].rule.condition().written_size(), 1);
    let doubling = chain(|i| format!("const list int l{} = l{i} + l{i}; ", i + 1), 40);
    let text = format!("const list int l0 = [0]; {doubling} marked 1 in l40;");
    refuses(Cif, &text, "expands to more", "l");
    refuses(Cif, "type T = list T; input T i;", "depends on itself", "");
    refuses(Cif, "input int[0..99999] i;", "input `i` has more than", "i;");
    refuses(
        Cif,
        &format!("input int[0..9] i; marked {}1 > 0;", "i * ".repeat(30)),
        "64 bits",
        "i *",
    );
    refuses(
        Cif,
        &format!("input bool i; marked {}i;", "i = ".repeat(100_000)),
        "nests more",
        "i =",
    );
    refuses(Cif, "group def G(): g: G(); end g: G();", "contain themselves", "g: G(); end");
    refuses(Cif, "alg bool v = not v; marked v;", "depends on itself", "v;");
    refuses(Cif, "group def G(event e): plant e needs true; end g: G(g.e);", "without end", "g.e");
    for level in ["(", "not ", "if ", "-", "[", "{", "<int>", "abs(", "switch ", "x["] {
        refuses(Cif, &format!("marked {}", level.repeat(100_000)), "nests more than", "");
    }
    refuses(Cif, &"group g: ".repeat(100_000), "nests more than", "group");
    let tied = chain(|i| format!("s{i}: S(); initial s{i}.x or A.x; "), 70);
    let (document, _) = load(Cif, &sensors(&tied), &[]);
    assert_eq!(document.startup.unwrap().steps.len(), 73, "too many to choose at once");
}
