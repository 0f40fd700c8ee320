//! Each way to decide whether edges overlap, and what is said if none does.

use super::load;
use crate::formats::testing::model_of;
use crate::formats::{Format, Target};
use crate::thresholds::Allowance::*;
use crate::thresholds::forcing::{without, without_all};

const CIF: &str = "uncontrollable u; plant P: disc int[0..900] x, y; location: initial; marked;
    edge u when x > y do x := 1; edge u when x < y do x := 2; edge u when x = y do x := 3; end";

fn messages(text: &str) -> Vec<String> {
    load(Format::Cif, text, &[]).1.into_iter().map(|it| it.message).collect()
}

#[test]
fn an_event_is_said_to_have_several_outcomes_only_if_that_is_shown() {
    assert_eq!(messages(CIF), [""; 0]);
    assert_eq!(without(ShortBacktracking, || messages(CIF)), [""; 0]);
    assert!(messages(&CIF.replace("x < y", "x <= y"))[0].starts_with("`u` has several outcomes"));
    for allowance in [OneExclusion, AllExclusions] {
        assert!(
            without(allowance, || messages(CIF))[0].starts_with("`u` may have several outcomes")
        );
    }
    let channel = "controllable void c;
        plant A: disc int[0..9] x; location: initial; edge c! when x > 4; end
        plant B: location: initial; edge c! when A.x < 5; end plant C: location: initial; edge c?; end";
    assert_eq!(messages(channel), [""; 0]);
    assert!(without(OneExclusion, || messages(channel))[0].starts_with("it is too much work"));
}

#[test]
fn edges_that_overlap_only_out_of_reach_are_found_so_on_automata_and_on_diagrams() {
    for role in ["plant", "spec", "controller"] {
        let text = |step: u32| {
            format!(
                "event e, up; plant Q {{ var n: 0..9 = 0; initial s; state s {{ e -> s; up -> s do n := (n + {step}) % 10; }} }}
                {role} P {{ initial a; state a {{ e -> a if Q.n >= 5; e -> b if Q.n <= 5; }} state b; }}"
            )
        };
        for skipped in
            [&[][..], &[ClashFromGuards], &[ClashOnAutomata], &[ClashFromGuards, ClashOnAutomata]]
        {
            let error = |step| without_all(skipped, || model_of(Target::Hsc, &text(step)).err());
            assert_eq!(error(2), None);
            assert!(error(1).is_some_and(|it| !it.contains("not known")), "{role} {skipped:?}");
        }
        let error =
            without_all(&[ClashOnAutomata, ClashOnDiagrams], || model_of(Target::Hsc, &text(2)));
        assert!(error.unwrap_err().starts_with("it is not known whether `e` has two effects"));
    }
}
