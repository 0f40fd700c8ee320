//! Mistakes beside what the user reads about them.

use super::Project;
use crate::diagnostics::catalogue;

fn check(name: &str, cases: &[&str]) {
    let show = |text: &&str| {
        let text: String = text
            .lines()
            .map(|line| line.strip_prefix("        ").unwrap_or(line).to_owned() + "\n")
            .collect();
        format!("{text}\n{}", Project::of(&text).rendered())
    };
    let shown = cases.iter().map(show).collect::<Vec<_>>().join("────────\n");
    insta::with_settings!({ prepend_module_to_snapshot => false }, { insta::assert_snapshot!(name, shown) });
}

#[test]
fn each_example_in_the_catalogue_gives_just_its_code() {
    let codes = catalogue::language::ALL.iter().filter(|code| !code.example.is_empty());
    let examples: Vec<_> = codes.map(|code| (code.name, code.example)).collect();
    for (name, example) in &examples {
        assert_eq!(Project::of(example).codes(), [*name]);
    }
    check("catalogue", &examples.iter().map(|(_, example)| *example).collect::<Vec<_>>());
}

#[test]
fn syntax_errors() {
    check(
        "syntax",
        &[
            "event start, cb1-x;\nevent 11;\nevent stop high;\nplant P { alphabet start, stop, other; }",
            "event a;
        plant P {
          initial: s;
          state s { a -> ; }
          state t { a s; }
          state u {
            a ->
            a -> s if;
          }
          a -> s;
          event b;
        }",
            "automaton P { initial s; }\nconst N 3;\nimport machines;\nplant L = A, B;",
            "# a comment\nevent `a;\nplant P { /* open }",
        ],
    );
}

#[test]
fn errors_of_meaning() {
    check(
        "meaning",
        &[
            "const N = 100;
        event go[1..N]: controlable;
        plant M[i in 1..N] {
          initial idle;
          state idle { go[i + 1] -> bussy; go[n] -> idle; }
          state busy { og -> idle if i > N; }
        }
        spec K { never M.busy or M[1] or N; }
        supervisor S { spec M; high M; }",
            "event a, b;
        plant Door { initial shut; state shut { a -> open; } state open; }
        plant P {
          initial s;
          state s { b -> s if Door.open; b -> t; }
          state t;
        }",
            "event a, b;
        plant P { initial s; state s { a -> s; } }
        plant Q { initial s; state s { b -> t; } state t; }
        spec K { alphabet b; allow a if Q.t; }
        supervisor S { spec K; plant P; }",
            "group A = B; group B = events(P);\nplant P { alphabet A; }\nplant L = L;",
        ],
    );
}

#[test]
fn an_unknown_define_is_an_error() {
    let project = Project::new(&[("m.hsc", "const SIZE = 1;")], &[("size", 2), ("N", 3)]);
    let rendered = project.rendered();
    assert_eq!(project.codes(), ["unknown-define"; 2]);
    assert!(rendered.contains("did you mean `SIZE`?") && rendered.contains("include `SIZE`"));
}
