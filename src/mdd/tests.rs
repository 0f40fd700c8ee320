//! The operations against plain sets of points, with garbage collected often.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::order::{Group, Hypergraph};
use super::*;
use crate::automata::{Budget, Limits, Monitor, Progress, Resource};
use crate::thresholds::forcing::forced;

type Plain = BTreeSet<Vec<u64>>;

/// A few small levels, each a field of its own.
struct Universe {
    arities: Vec<u32>,
    fields: Vec<Field>,
    points: Vec<Vec<u64>>,
}

impl Universe {
    fn random(rng: &mut Rng) -> Self {
        let arities: Vec<u32> = (0..rng.usize(1..6)).map(|_| rng.u32(2..5)).collect();
        let field = |at| Field(vec![Digit { level: Level::new(at), shift: 0 }]);
        let points = arities.iter().fold(vec![Vec::new()], |points, &arity| {
            let longer = |point: &Vec<u64>| -> Vec<_> {
                (0..arity.into()).map(|value| [&point[..], &[value]].concat()).collect()
            };
            points.iter().flat_map(longer).collect()
        });
        Self { fields: (0..arities.len()).map(field).collect(), arities, points }
    }

    fn some_levels(&self, rng: &mut Rng) -> Vec<usize> {
        (0..self.arities.len()).filter(|_| rng.bool()).collect()
    }

    fn filter(&self, keep: impl Fn(&Vec<u64>) -> bool) -> Plain {
        self.points.iter().filter(|it| keep(it)).cloned().collect()
    }

    /// It often ignores some levels.
    fn random_set(&self, rng: &mut Rng, density: f64) -> Plain {
        let seeds = self.points.iter().filter(|_| rng.f64() < density).cloned().collect();
        let free: Vec<_> = self.some_levels(rng).into_iter().filter(|_| rng.bool()).collect();
        self.exists(&seeds, &free)
    }

    fn exists(&self, set: &Plain, free: &[usize]) -> Plain {
        let key = |point: &Vec<u64>| {
            let mut key = point.clone();
            free.iter().for_each(|&at| key[at] = 0);
            key
        };
        let keys: Plain = set.iter().map(key).collect();
        self.filter(|point| keys.contains(&key(point)))
    }

    fn encode(&self, diagrams: &mut Diagrams, set: &Plain) -> Set {
        let table: Vec<u64> = set.iter().flatten().copied().collect();
        diagrams.table(&Vec::from_iter(&self.fields), &table).unwrap()
    }

    fn decode(&self, diagrams: &Diagrams, set: &Set) -> Plain {
        self.filter(|it| diagrams.contains(set, &point(it)))
    }

    /// A relation on a few levels, and all its pairs of points.
    fn random_relation(
        &self,
        rng: &mut Rng,
        diagrams: &mut Diagrams,
    ) -> (Relation, Vec<[Vec<u64>; 2]>) {
        let (read, changed) = (self.some_levels(rng), self.some_levels(rng));
        let mut fields: Vec<Field> = read.iter().map(|&at| self.fields[at].clone()).collect();
        fields.extend(changed.iter().map(|&at| self.fields[at].primed()));
        fields.push(Field::default());
        let (mut table, mut pairs) = (Vec::new(), Vec::new());
        for _ in 0..rng.usize(1..5) {
            let [from, to] = [(); 2].map(|()| &self.points[rng.usize(..self.points.len())]);
            table.extend(
                read.iter().map(|&at| from[at]).chain(changed.iter().map(|&at| to[at])).chain([0]),
            );
            for source in self.filter(|point| read.iter().all(|&at| point[at] == from[at])) {
                let mut target = source.clone();
                changed.iter().for_each(|&at| target[at] = to[at]);
                pairs.push([source, target]);
            }
        }
        let set = diagrams.table(&Vec::from_iter(&fields), &table).unwrap();
        let changed: Vec<_> = changed.into_iter().map(Level::new).collect();
        (diagrams.relation(&set, &changed).unwrap(), pairs)
    }
}

fn point(values: &[u64]) -> Point {
    Point(values.iter().map(|&value| value as u8).collect())
}

fn for_many(seed: u64, check: impl Fn(&mut Rng, &Universe, &mut Diagrams)) {
    let mut rng = Rng::with_seed(seed);
    for round in 0..300 {
        let (universe, budget) = (Universe::random(&mut rng), Budget::default());
        forced(round, || {
            check(&mut rng, &universe, &mut Diagrams::new(&universe.arities, &budget))
        });
    }
}

#[test]
fn sets_obey_their_definitions_and_are_canonical() {
    for_many(1, |rng, all, diagrams| {
        let [a, b] = [0.3, 0.1].map(|density| all.random_set(rng, density));
        let [x, y] = [&a, &b].map(|set| all.encode(diagrams, set));
        let free = all.some_levels(rng);
        let kept: Vec<_> = (0..all.arities.len()).filter(|at| !free.contains(at)).collect();
        let [free_set, kept_set] =
            [&free, &kept].map(|it| diagrams.levels(it.iter().map(|&at| Level::new(at))).unwrap());
        let layers = diagrams.layers(&x).unwrap();
        let results = [
            (diagrams.and(&x, &y), &a & &b),
            (diagrams.or(&x, &y), &a | &b),
            (diagrams.minus(&x, &y), &a - &b),
            (diagrams.xor(&x, &y), &a ^ &b),
            (diagrams.exists(&x, &free_set), all.exists(&a, &free)),
            (diagrams.project(&x, &kept_set), all.exists(&a, &free)),
            (diagrams.project_layers(&layers, &y, &kept_set), all.exists(&(&a & &b), &free)),
        ];
        for (found, expected) in results {
            assert_eq!(found.unwrap(), all.encode(diagrams, &expected));
        }
        assert_eq!(diagrams.layers_meet(&layers, &y), Ok(!a.is_disjoint(&b)));
        let weights: Vec<_> = free.iter().map(|&at| (Level::new(at), rng.i128(-3..4))).collect();
        let sum = |point: &Vec<u64>| {
            weights.iter().map(|it| it.1 * i128::from(point[it.0.index()])).sum()
        };
        assert_eq!(diagrams.greatest_sum(&layers, &weights), Ok(a.iter().map(sum).max()));
        assert_eq!(diagrams.count(&x, |_| true), Ok(a.len().into()));
        assert_eq!(diagrams.pick(&x), a.first().map(|it| point(it)));
        let restricted = diagrams.restrict(&x, &y).unwrap();
        assert_eq!(&all.decode(diagrams, &restricted) & &b, &a & &b);

        let parts = diagrams.split_above(&x, Level::new(rng.usize(..=all.arities.len()))).unwrap();
        let parts: Vec<_> =
            parts.iter().map(|(above, below)| diagrams.and(above, below).unwrap()).collect();
        assert_eq!(diagrams.any(parts), Ok(x));
    });
}

#[test]
fn a_cover_is_of_prime_cubes_and_avoids_what_it_must() {
    for_many(2, |rng, all, diagrams| {
        let avoided = all.random_set(rng, 0.1);
        let wanted = &all.random_set(rng, 0.2) - &avoided;
        let [wanted, avoided] = [&wanted, &avoided].map(|set| all.encode(diagrams, set));
        let layers = diagrams.layers(&avoided).unwrap();
        let mut cubes = diagrams
            .cover(std::slice::from_ref(&wanted), &layers, usize::MAX, |it| it.index() != 1)
            .unwrap()
            .unwrap();
        diagrams.drop_redundant(&mut cubes, &wanted).unwrap();
        let mut rest = wanted;
        for cube in cubes {
            let set = diagrams.cube(&cube).unwrap();
            assert_eq!(diagrams.meets(&set, &avoided), Ok(false));
            rest = diagrams.minus(&rest, &set).unwrap();
            for (at, &(level, values)) in cube.iter().enumerate() {
                for value in cubes::bits(diagrams.all_values(level) & !values) {
                    let mut wider = cube.clone();
                    wider[at].1 |= 1 << value;
                    let wider = diagrams.cube(&wider).unwrap();
                    assert_eq!(diagrams.meets(&wider, &avoided), Ok(true));
                }
            }
        }
        assert!(rest.is_empty());
    });
}

#[test]
fn saturation_and_paths_agree_with_breadth_first_search() {
    for_many(3, |rng, all, diagrams| {
        let (each, pairs): (Vec<_>, Vec<_>) =
            (0..rng.usize(1..6)).map(|_| all.random_relation(rng, diagrams)).unzip();
        let moves = diagrams.moves(each).unwrap();
        let density = [0.7, 1.0][rng.usize(..2)];
        let bound = all.random_set(rng, density);
        let [start, goal] = [(); 2].map(|()| &all.random_set(rng, 0.03) & &bound);
        let step = |set: &Plain, from: usize| -> Plain {
            pairs
                .iter()
                .flatten()
                .filter(|it| set.contains(&it[from]))
                .map(|it| it[1 - from].clone())
                .collect()
        };
        let mut rings = vec![start.clone()];
        while let Some(last) = rings.last().filter(|&it| !(&step(it, 0) & &bound).is_subset(it)) {
            rings.push(last | &(&step(last, 0) & &bound));
        }
        let [from, to, within] = [&start, &goal, &bound].map(|set| all.encode(diagrams, set));
        assert_eq!(diagrams.image(&from, moves.union), Ok(all.encode(diagrams, &step(&start, 0))));
        assert_eq!(
            diagrams.preimage(&from, moves.union),
            Ok(all.encode(diagrams, &step(&start, 1)))
        );
        assert_eq!(
            diagrams.reach(&from, moves.union, &within),
            Ok(all.encode(diagrams, &rings[rings.len() - 1]))
        );

        let distance = rings.iter().position(|ring| !ring.is_disjoint(&goal));
        for work in [0, u64::MAX] {
            let path = diagrams.path([&from, &to], &moves, &within, work).unwrap();
            assert_eq!(path.is_some(), distance.is_some());
            let Some(path) = path else { continue };
            assert!(work == 0 || Some(path.steps.len()) == distance);
            assert!(diagrams.contains(&from, &path.start) && diagrams.contains(&to, path.end()));
            let mut here = &path.start;
            for (relation, next) in &path.steps {
                assert!(!diagrams.contains(&to, here) && diagrams.contains(&within, next));
                assert!(
                    pairs[*relation].iter().any(|[a, b]| (&point(a), &point(b)) == (here, next))
                );
                here = next;
            }
        }
    });
}

#[test]
fn arithmetic_is_that_of_integers() {
    let budget = Budget::default();
    let mut diagrams = Diagrams::new(&[3, 2, 4, 4], &budget);
    let digit = |level, shift| Digit { level: Level::new(level), shift };
    let fields = [Field(vec![digit(0, 2), digit(2, 0)]), Field(vec![digit(1, 2), digit(3, 0)])];
    for offsets in [[0, 0], [-5, -3], [-20, 4], [1 << 40, -9]] {
        let [a, b] = [0, 1].map(|at| {
            let number = diagrams.number(&fields[at]).unwrap();
            diagrams.add(&number, &diagrams.integer(offsets[at])).unwrap()
        });
        let [quotient, remainder] = diagrams.divide(&a, &b).unwrap();
        let less = diagrams.less(&a, &b).unwrap();
        type Definition = fn(i64, i64) -> i64;
        let results: [(_, Definition); _] = [
            (diagrams.subtract(&a, &b).unwrap(), |a, b| a - b),
            (diagrams.multiply(&a, &b).unwrap(), |a, b| a * b),
            (quotient, |a, b| a.checked_div_euclid(b).unwrap_or(0)),
            (remainder, |a, b| a.checked_rem_euclid(b).unwrap_or(0)),
            (diagrams.indicator(less), |a, b| (a < b).into()),
        ];
        for (x, y) in (0..12).flat_map(|x| (0..8).map(move |y| (x, y))) {
            for (number, expected) in &results {
                let expected = diagrams.integer(expected(x + offsets[0], y + offsets[1]));
                let agrees = diagrams.equal(number, &expected).unwrap();
                assert!(
                    diagrams.contains(
                        &agrees,
                        &point(&[x / 4, y / 4, x % 4, y % 4].map(|it| it as u64))
                    )
                );
            }
        }
    }
    let ranges = [(1, 1), (3, 8), (11, 11)];
    let set = diagrams.in_ranges(&fields[0], &ranges).unwrap();
    assert_eq!(diagrams.ranges(&fields[0], &set, 3), Some(ranges.to_vec()));
    assert_eq!(diagrams.ranges(&fields[0], &set, 2), None);
}

/// The states of a token that passes along `levels` places, with each place that it has left set.
fn relay(levels: usize, budget: &Budget) -> crate::automata::Limited<num_bigint::BigUint> {
    let mut diagrams = Diagrams::new(&vec![2; levels], budget);
    let mut each = Vec::new();
    for [low, high] in (1..levels).map(|at| [at, at - 1].map(Level::new)) {
        let pairs = diagrams.cube(&[(high, 1), (high.primed(), 2), (low, 2)])?;
        each.push(diagrams.relation(&pairs, &[high])?);
    }
    let start: Vec<_> =
        (0..levels).map(|at| (Level::new(at), 1 + u64::from(at + 1 == levels))).collect();
    let (start, steps, all) =
        (diagrams.cube(&start)?, diagrams.unite(each)?, diagrams.constant(true));
    let reached = diagrams.reach(&start, steps, &all)?;
    let before = diagrams.preimage(&reached, steps)?;
    assert!(diagrams.meets(&before, &start)?);
    diagrams.count(&reached, |_| true)
}

#[test]
fn a_deep_diagram_overflows_no_stack_and_can_be_cancelled() {
    struct Cancel;
    impl Monitor for Cancel {
        fn poll(&self, progress: Progress) {
            if progress.states > 48_000 {
                std::panic::resume_unwind(Box::new("cancelled"));
            }
        }
    }
    assert_eq!(relay(12_000, &Budget::default()), Ok(12_000_u32.into()));
    let cancelled =
        std::panic::catch_unwind(|| relay(12_000, &Budget::new(Limits::DEFAULT, &Cancel)));
    assert_eq!(cancelled.unwrap_err().downcast_ref(), Some(&"cancelled"));
}

#[test]
fn either_limit_stops_an_operation() {
    let tight = [
        (Limits { memory: 1 << 16, work: u64::MAX }, Resource::Memory),
        (Limits { work: 9_000, ..Limits::DEFAULT }, Resource::Work),
    ];
    for (limits, resource) in tight {
        assert_eq!(relay(2_000, &Budget::new(limits, &())).unwrap_err().resource, resource);
    }
}

#[test]
fn a_shuffled_chain_is_put_in_line() {
    let mut chain: Vec<usize> = (0..200).collect();
    Rng::with_seed(4).shuffle(&mut chain);
    let groups = chain.windows(2).map(|pair| Group { items: pair.to_vec(), weight: 1 }).collect();
    let best = Hypergraph::new(chain.len(), groups).order(&Budget::default()).unwrap();
    assert!(best == chain || best.iter().eq(chain.iter().rev()));
}
