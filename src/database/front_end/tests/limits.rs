//! Inputs past a limit are refused, and long chains below one work, on a small stack.

use super::Project;
use crate::database::symbols;

fn codes(files: Vec<(String, String)>) -> Vec<&'static str> {
    let compile = move || {
        let files: Vec<_> = files.iter().map(|(name, text)| (&**name, &**text)).collect();
        let project = Project::new(&files, &[]);
        symbols(&project.db, project.root);
        assert!(project.front().has_errors() || project.unfolded().parts.len() < 100_000);
        assert!(project.rendered().len() < 100_000);
        crate::syntax::format(files[0].1);
        project.codes()
    };
    std::thread::Builder::new().stack_size(1 << 20).spawn(compile).unwrap().join().unwrap()
}

fn codes_of(text: String) -> Vec<&'static str> {
    codes(vec![("m.hsc".into(), text)])
}

#[test]
fn deep_nesting_is_refused() {
    let nested = |open: &str, core: &str, close: &str| {
        format!("{}{core}{}", open.repeat(20_000), close.repeat(20_000))
    };
    for text in [
        format!("const N = {};", nested("(", "1", ")")),
        format!("const N = {};", nested("-", "1", "")),
        format!("spec K {{ never {}; }}", nested("not ", "true", "")),
        format!("spec K {{ never {}; }}", nested("true => ", "true", "")),
        format!("spec K {{ {} }}", nested("for i in 1..1 {", "", "}")),
        format!("event a[{}];", nested("1, ", "1", "")),
    ] {
        assert_eq!(codes_of(text), ["too-large"]);
    }
    assert_eq!(codes_of(format!("const N = {};", nested("a[", "1", "]"))), ["unknown-name"]);
}

#[test]
fn the_deepest_nesting_allowed_fits_the_stack() {
    let ranges = vec!["i in 1..1"; 16].join(", ");
    let condition = format!("{}P.s{}", "P.t or (Q.s and (".repeat(24), "))".repeat(24));
    let text = format!(
        "event a; plant P {{ initial s; state s {{ a -> t; }} state t; }} plant Q {{ initial s; state s; }}
         spec K {{ {} allow a if {condition}; {} }}",
        format!("for {ranges} {{").repeat(31),
        "}".repeat(31),
    );
    assert_eq!(codes_of(text), [""; 0]);
}

#[test]
fn long_chains_work() {
    let chain = |line: &dyn Fn(usize) -> String| (0..20_000).map(line).collect::<String>();
    for text in [
        format!("const N = {}1;", "1 + ".repeat(50_000)),
        format!("spec K {{ never {}false; }}", "false or ".repeat(50_000)),
        chain(&|i| format!("const C{i} = C{} + 1;", i + 1)) + "const C20000 = 0;",
        chain(&|i| format!("group G{i} = G{};", i + 1)) + "group G20000 = a; event a;",
        chain(&|i| format!("plant P{i} = P{};", i + 1)) + "plant P20000 {}",
    ] {
        assert_eq!(codes_of(text), [""; 0]);
    }
}

#[test]
fn imports_nest_only_so_deep() {
    let chain = |depth| {
        let importing =
            (0..depth).map(|i| (format!("{i}.hsc"), format!("import \"{}.hsc\";", i + 1)));
        codes(importing.chain([(format!("{depth}.hsc"), String::new())]).collect())
    };
    assert_eq!((chain(200), chain(201)), (vec![], vec!["too-large"]));
}

#[test]
fn huge_families_are_refused() {
    for text in [
        "event a[-9223372036854775807..9223372036854775807];",
        "plant P[1..100000, 1..100000] {}",
        "plant P { initial s[0]; state s[0..4000000000]; }",
    ] {
        assert_eq!(codes_of(text.into()), ["too-large"]);
    }
}

#[test]
fn arithmetic_never_wraps() {
    let least = "(-9223372036854775807 - 1)";
    for value in
        ["9223372036854775808", "9223372036854775807 + 1", "1 % 0", "L / -1", "-L", "L * 2"]
    {
        assert_eq!(codes_of(format!("const L = {least}; const N = {value};")), ["arithmetic"]);
    }
}

#[test]
fn a_file_of_nonsense_gives_a_bounded_report() {
    for piece in ["? ;", "}", "→", "x\n", "plant P\n", "#[x]", "initial s;", "`\n"] {
        let found = codes_of(piece.repeat(5000));
        assert!((1..=201).contains(&found.len()), "{piece}: {}", found.len());
    }
}
