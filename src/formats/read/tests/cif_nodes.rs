//! ESCET's output mode `nodes`, against a walk over the nodes.

use fastrand::Rng;

use super::{load, refuses};
use crate::formats::Format::Cif;
use crate::system::{Expr, Slot};
use crate::thresholds::Cutoff;
use crate::thresholds::forcing::{Threshold, forced_among};

/// A model whose one requirement is the diagram, over `count` inputs.
fn text(nodes: &[[i64; 3]], count: usize) -> String {
    let nodes =
        Vec::from_iter(nodes.iter().map(|[var, low, high]| format!("({var}, {low}, {high})")))
            .join(", ");
    let inputs = Vec::from_iter((0..count).map(|at| format!("i{at}"))).join(", ");
    format!(
        "input bool {inputs}; type entry = tuple(int var; int low; int high);
        const list entry table = [{nodes}];
        func bool walk(int idx; list[{count}] bool values): entry node; bool val;
          while idx >= 0: node := table[idx]; val := values[node[var]];
            idx := if val: node[high] else node[low] end; end return idx = -1; end
        requirement invariant walk(0, [{inputs}]);"
    )
}

fn check(nodes: &[[i64; 3]], count: usize, random: &mut Rng) {
    let (document, found) = load(Cif, &text(nodes, count), &[]);
    assert!(!found.iter().any(|it| it.is_error()), "{found:?}");
    let condition: Expr = !document.requirements[0].rule.condition().clone();
    for _ in 0..20 {
        let (values, mut at) = (Vec::from_iter((0..count).map(|_| random.bool())), 0);
        while let Some([var, children @ ..]) = nodes.get(at as usize) {
            at = children[usize::from(values[*var as usize])];
        }
        assert_eq!(condition.holds(&|slot: Slot| values[slot.component()].into()), at == -1);
    }
}

#[test]
fn a_diagram_holds_where_its_walk_ends_in_true() {
    let random = &mut Rng::with_seed(1);
    for round in 0..200 {
        let size = random.i64(1..14);
        let child = |random: &mut Rng, at: i64| {
            Some(at + random.i64(1..4)).filter(|&it| it < size).unwrap_or(random.i64(-2..0))
        };
        let nodes = Vec::from_iter(
            (0..size).map(|at| [random.i64(0..6), child(random, at), child(random, at)]),
        );
        let is_layer = |it: &Threshold| *it == Threshold::Size(Cutoff::TallestNodeLayer);
        forced_among(is_layer, round, || check(&nodes, 6, random));
    }
}

#[test]
fn a_tall_diagram_is_read_and_a_cycle_is_refused() {
    // The parity of 400 inputs.
    let next = |at: i64, odd: i64| if at == 399 { -1 - odd } else { 2 * at + 2 + odd };
    let nodes =
        Vec::from_iter((0..800).map(|it| [it / 2, next(it / 2, it % 2), next(it / 2, 1 - it % 2)]));
    check(&nodes, 400, &mut Rng::with_seed(2));
    refuses(Cif, &text(&[[0, 1, -1], [0, 0, -2]], 1), "cycle", "walk(0");
    refuses(Cif, &text(&[[0, 7, -1]], 1), "out of range", "walk(0");
}
