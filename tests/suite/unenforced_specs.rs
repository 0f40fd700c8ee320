//! A spec that a supervisor reads but does not enforce stays where it is on an event that it refuses.

use hscc::Compiler;

const ALLOW: &str = include_str!("../cases/wrong/unenforced_allow_ignored.hsc");
const NONDETERMINISM: &str = include_str!("../cases/wrong/unenforced_nondeterminism.hsc");

#[test]
fn it_does_so_whether_its_rule_is_an_edge_or_a_statement() {
    let without = ALLOW.replace("  allow arm if Key.turned;\n", "");
    let on_edge = without.replace("arm -> armed;", "arm -> armed if Key.turned;");
    let as_never = without.replace("  state armed;", "  state armed; never armed and Key.off;");
    let mut found = Vec::new();
    for model in [ALLOW, &on_edge, &as_never] {
        let compilation = Compiler::new().flat(true).compile_text(model);
        let supervisor = &compilation.supervisors()[0];
        assert!(!supervisor.allows(["arm", "fire"]), "{model}");
        assert!(supervisor.allows(["arm", "turn", "arm", "fire"]), "{model}");
        found.push(format!("{:?}", supervisor.transitions().collect::<Vec<_>>()));
    }
    assert!(found.iter().all(|transitions| *transitions == found[0]), "{found:?}");
}

#[test]
fn its_edges_must_not_clash_after_an_event_that_it_refuses() {
    let compilation = Compiler::new().flat(true).compile_text(NONDETERMINISM);
    assert!(!compilation.succeeded());
    assert!(compilation.diagnostics().contains("error[nondeterminism]: `pick` leads from `start`"));
}
