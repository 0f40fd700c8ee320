//! Divides the open slots into start steps.

use std::collections::BTreeMap;

use crate::automata::{Budget, DisjointSets};
use crate::system::{Expr, Role, Rule, Slot, ValueSet};
use crate::thresholds::Allowance;

type Initial = BTreeMap<Slot, ValueSet>;
/// The slots of a step, and their values in each of its choices.
type Step = (Vec<Slot>, Vec<Vec<i64>>);

/// Open slots that conditions tie together.
#[derive(Default)]
struct Cluster {
    slots: Vec<Slot>,
    conditions: Vec<Expr>,
}

/// The steps for the open slots. `initial` has every slot.
///
/// Slots that the `rules` tie together are one step if `chooses_jointly`. Else, or where that is too
/// much work, each is a step of its own with its first `most` values.
pub fn plan_steps<'a, 'r>(
    initial: &'a Initial,
    rules: impl Iterator<Item = (Role, &'r Rule)>,
    chooses_jointly: bool,
    most: usize,
) -> Box<dyn Iterator<Item = Step> + 'a> {
    let mut work = listing_work();
    Box::new(clusters(initial, rules).into_iter().flat_map(move |cluster| {
        let is_listed = chooses_jointly || cluster.slots.len() == 1;
        let listed = is_listed.then(|| choices(initial, &cluster, &mut work)).flatten();
        let apart = if listed.is_some() { Vec::new() } else { cluster.slots.clone() };
        let alone =
            move |slot| (vec![slot], initial[&slot].iter().take(most).map(|it| vec![it]).collect());
        listed.map(|it| (cluster.slots, it)).into_iter().chain(apart.into_iter().map(alone))
    }))
}

fn listing_work() -> usize {
    Budget::default().units(Allowance::ListingStarts) as usize
}

fn clusters<'r>(initial: &Initial, rules: impl Iterator<Item = (Role, &'r Rule)>) -> Vec<Cluster> {
    let slots = Vec::from_iter(initial.iter().filter(|it| it.1.len() > 1).map(|it| *it.0));
    let number = |slot: &Slot| slots.binary_search(slot).ok().map(|at| at as u32);
    let fixed = |slot| number(&slot).is_none().then(|| initial[&slot].first())?;
    let (mut classes, mut tying) = (DisjointSets::new(slots.len()), Vec::new());
    for (role, rule) in rules.filter(|(role, _)| !slots.is_empty() && !role.is_judged()) {
        // A state that breaks a plant's invariant does not exist; one that breaks a spec's does.
        let condition = match rule {
            Rule::Initial(condition) => written_out(condition),
            Rule::Never(never) if role == Role::Plant => match written_out(never) {
                Expr::Any(cases) => Expr::all(cases.into_iter().map(|it| !it)),
                never => !never,
            },
            _ => continue,
        };
        let conjuncts = if let Expr::All(list) = condition { list } else { vec![condition] };
        for conjunct in conjuncts {
            let open: Vec<_> = conjunct.slots().iter().filter_map(number).collect();
            open.windows(2).for_each(|pair| _ = classes.join(pair[0], pair[1]));
            tying.extend(open.first().map(|&first| (first, conjunct.given(&fixed))));
        }
    }
    let mut clusters: BTreeMap<u32, Cluster> = BTreeMap::new();
    for (at, &slot) in (0..).zip(&slots) {
        clusters.entry(classes.find(at)).or_default().slots.push(slot);
    }
    for (at, condition) in tying {
        clusters.entry(classes.find(at)).or_default().conditions.push(condition);
    }
    clusters.into_values().collect()
}

/// Every way to give the slots values that meet the conditions. `None` if there is none, or if
/// that takes more than is left of `work`.
fn choices(initial: &Initial, cluster: &Cluster, work: &mut usize) -> Option<Vec<Vec<i64>>> {
    let Cluster { slots, conditions } = cluster;
    let count = slots.iter().map(|it| initial[it].len() as usize).fold(1, usize::saturating_mul);
    let cost = conditions.iter().map(Expr::size).fold(slots.len(), usize::saturating_add);
    *work = work.checked_sub(count.saturating_mul(cost))?;
    let candidates: Vec<Vec<i64>> = slots.iter().map(|it| initial[it].iter().collect()).collect();
    let combination = |mut number: usize| {
        let mut values = vec![0; candidates.len()];
        for (value, candidates) in values.iter_mut().zip(&candidates).rev() {
            *value = candidates[number % candidates.len()];
            number /= candidates.len();
        }
        values
    };
    let is_possible = |values: &Vec<i64>| {
        let value = |slot| values[slots.partition_point(|&other| other < slot)];
        // What has no value here is left to the rules themselves.
        conditions.iter().all(|condition| condition.evaluate(&value) != Some(0))
    };
    let choices: Vec<_> = (0..count).map(combination).filter(is_possible).collect();
    (!choices.is_empty()).then_some(choices)
}

/// With its definitions written out, so that a conjunction in one ties no more than it must.
fn written_out(condition: &Expr) -> Expr {
    if condition.size() > listing_work() {
        return condition.clone();
    }
    condition.rewrite(&mut |part| match part {
        Expr::Named(definition) => Some(written_out(&definition.body)),
        _ => None,
    })
}
