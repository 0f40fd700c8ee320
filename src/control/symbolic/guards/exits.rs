//! The *exits*: the views that synthesis has dropped, and into which no step may lead.
//!
//! They are covered once for all events, by cubes, so that the work for one event stays near its own
//! levels. If that takes many cubes, their diagram stands in. If that is large too, the closed loop
//! itself may have a small cover.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::Writer;
use super::terms::Term;
use crate::automata::Limited;
use crate::control::symbolic::pruning::Pruning;
use crate::mdd::{Cube, Layers, Level, Relation, Set};
use crate::system::Role;
use crate::system::encoding::{Encoding, Transition};
use crate::thresholds::{Allowance, Cutoff};

/// So many literals of a long cube are tried, to show cheaply that an event is allowed somewhere.
const NEAREST_LITERALS: usize = 8;

#[derive(Default)]
pub struct Exits {
    /// Together they hold every exit, and no view of the closed loop.
    parts: Vec<Part>,
    /// For each level, the positions of the parts that read it.
    parts_at: FxHashMap<Level, Vec<usize>>,
}

struct Part {
    set: Set,
    shape: Shape,
}

enum Shape {
    Small,
    /// Such as a deadlock of all components. An event leaves most of it as it is.
    LongCube(Cube),
    /// A step from the closed loop avoids the set exactly if it leads into one of these cubes.
    Outside(Vec<Set>),
}

impl Exits {
    pub fn new(encoding: &mut Encoding, pruning: &Pruning, views: &Layers) -> Limited<Self> {
        let mut dropped: Vec<Set> =
            pruning.rounds.iter().map(|round| round.dropped.clone()).collect();
        // The first round drops unreachable states too, which could take many cubes.
        dropped[0] = encoding.diagrams.image_within(
            &pruning.closed_loop,
            pruning.moves.union,
            &dropped[0],
        )?;
        dropped.retain(|set| !set.is_empty());
        for set in &mut dropped {
            *set = encoding.diagrams.exists(set, &pruning.knowledge.hidden)?;
        }
        if dropped.is_empty() {
            return Ok(Self::default());
        }
        let mut parts = Vec::new();
        let most = Cutoff::ExitCubesPerLevel.get() * (encoding.diagrams.level_count() + 16);
        if let Some(cubes) = cover(encoding, &dropped, views, most)? {
            for cube in cubes {
                let (set, is_long) =
                    (encoding.diagrams.cube(&cube)?, cube.len() > Cutoff::MostGuardLevels.get());
                parts.push(Part {
                    set,
                    shape: if is_long { Shape::LongCube(cube) } else { Shape::Small },
                });
            }
        } else {
            let dropped = encoding.diagrams.any(dropped)?;
            let care = encoding.diagrams.or(&dropped, views.set())?;
            let (set, mut shape) = (encoding.diagrams.restrict(&dropped, &care)?, Shape::Small);
            if encoding.diagrams.size(&set) > Cutoff::LargestExitDiagram.get() {
                // A cube around a marked state tends to hold the states on the way to it.
                let marked = encoding.marked(&pruning.closed_loop)?;
                let inside = [
                    encoding.diagrams.exists(&marked, &pruning.knowledge.hidden)?,
                    views.set().clone(),
                ];
                let avoided = encoding.diagrams.layers(&dropped)?;
                if let Some(cubes) =
                    cover(encoding, &inside, &avoided, Cutoff::MostInnerCubes.get())?
                {
                    let sets = cubes.iter().map(|cube| encoding.diagrams.cube(cube));
                    shape = Shape::Outside(sets.collect::<Limited<_>>()?);
                }
            }
            parts.push(Part { set, shape });
        }
        let mut parts_at: FxHashMap<Level, Vec<usize>> = FxHashMap::default();
        for (at, part) in parts.iter().enumerate() {
            let levels = encoding.diagrams.support(&part.set);
            levels.into_iter().for_each(|level| parts_at.entry(level).or_default().push(at));
        }
        Ok(Self { parts, parts_at })
    }

    /// The positions of the parts that a transition may lead into.
    fn touched_by(&self, transition: &Transition) -> BTreeSet<usize> {
        transition
            .levels()
            .filter_map(|level| self.parts_at.get(&level))
            .flatten()
            .copied()
            .collect()
    }
}

/// Where there is a choice, the cubes speak of plants.
fn cover(
    encoding: &mut Encoding,
    sets: &[Set],
    avoided: &Layers,
    most: usize,
) -> Limited<Option<Vec<Cube>>> {
    let Encoding { diagrams, layout, scope, .. } = encoding;
    let is_plant =
        |level| scope.system.components[layout.slot_at(level).component()].role == Role::Plant;
    let budget = diagrams.budget();
    let cubes = budget.attempt(budget.units(Allowance::ExitCubes), || {
        diagrams.cover(sets, avoided, most, is_plant)
    });
    cubes.map(Option::flatten)
}

impl Writer<'_, '_> {
    fn motion(&mut self, transition: &Transition) -> Limited<Relation> {
        self.encoding.relation(transition.effects.iter(), &self.encoding.diagrams.constant(true))
    }

    /// The views from which the event may lead into `set`, among those where it can happen.
    fn sources(&mut self, transition: &Transition, motion: Relation, set: &Set) -> Limited<Set> {
        let sources = self.encoding.diagrams.preimage(set, motion)?;
        self.views_where(transition, &sources)
    }

    /// Sets of views in which the event would lead into a small part.
    pub(super) fn near_refusals(&mut self, transition: &Transition) -> Limited<Vec<Set>> {
        let parts = self.exits.touched_by(transition).into_iter().map(|at| &self.exits.parts[at]);
        let sets: Vec<Set> =
            parts.filter(|it| matches!(it.shape, Shape::Small)).map(|it| it.set.clone()).collect();
        if sets.is_empty() {
            return Ok(sets);
        }
        let motion = self.motion(transition)?;
        sets.iter().map(|set| self.sources(transition, motion, set)).collect()
    }

    /// That the event leads into none of the other parts, where it is `allowed` otherwise. It is
    /// `FALSE` exactly if that leaves no view of the closed loop.
    pub(super) fn far_conditions(
        &mut self,
        transition: &Transition,
        allowed: &Set,
    ) -> Limited<Term> {
        // The event is certainly allowed in `some`, which is cheaper to test than the whole.
        let (mut conditions, mut some, mut avoided) = (Vec::new(), allowed.clone(), Vec::new());
        for at in self.exits.touched_by(transition) {
            let set = self.exits.parts[at].set.clone();
            let condition = match &self.exits.parts[at].shape {
                Shape::Small => continue,
                Shape::LongCube(_) => self.avoiding_cube(transition, at, allowed, &mut some)?,
                Shape::Outside(cubes) => {
                    self.staying_in(transition, (&set, cubes.clone()), allowed, &mut some)?
                }
            };
            conditions.push(condition);
            avoided.push(set);
        }
        if !self.occurs(&some)? {
            let (motion, mut rest) = (self.motion(transition)?, allowed.clone());
            for set in avoided {
                let sources = self.sources(transition, motion, &set)?;
                rest = self.encoding.diagrams.minus(&rest, &sources)?;
            }
            if !self.occurs(&rest)? {
                return Ok(Term::FALSE);
            }
        }
        Ok(self.formulas.terms.all(conditions))
    }

    fn avoiding_cube(
        &mut self,
        transition: &Transition,
        at: usize,
        allowed: &Set,
        some: &mut Set,
    ) -> Limited<Term> {
        let motion = self.motion(transition)?;
        let Shape::LongCube(cube) = &self.exits.parts[at].shape else { return Ok(Term::TRUE) };
        let position = |level| cube.binary_search_by_key(&level, |literal| literal.0).ok();
        let changed: BTreeSet<usize> = transition.levels().filter_map(position).collect();
        let near =
            self.encoding.diagrams.cube(&Vec::from_iter(changed.iter().map(|&it| cube[it])))?;
        let first = changed.first().map_or(0, |first| first.saturating_sub(NEAREST_LITERALS / 2));
        let nearest = (first..cube.len()).filter(|it| !changed.contains(it)).take(NEAREST_LITERALS);
        let nearest = self.encoding.diagrams.cube(&Vec::from_iter(nearest.map(|it| cube[it])))?;
        let mut tests = self.formulas.of_cube_without(self.encoding, (at, cube), &changed);

        let sources = self.sources(transition, motion, &near)?;
        let refused = self.encoding.diagrams.and(&sources, allowed)?;
        if !self.occurs(&refused)? {
            return Ok(Term::TRUE);
        }
        let doubtful = self.encoding.diagrams.and(&sources, &nearest)?;
        *some = self.encoding.diagrams.minus(some, &doubtful)?;
        let sources = self.encoding.diagrams.restrict(&sources, allowed)?;
        tests.push(self.formulas.of_set(self.encoding, &sources)?);
        let all = self.formulas.terms.all(tests);
        Ok(self.formulas.terms.not(all))
    }

    fn staying_in(
        &mut self,
        transition: &Transition,
        (exits, cubes): (&Set, Vec<Set>),
        allowed: &Set,
        some: &mut Set,
    ) -> Limited<Term> {
        let motion = self.motion(transition)?;
        let refused = self.sources(transition, motion, exits)?;
        let refused = self.encoding.diagrams.and(&refused, allowed)?;
        if !self.occurs(&refused)? {
            return Ok(Term::TRUE);
        }
        let (mut cases, mut first) = (Vec::new(), None);
        for cube in cubes {
            let sources = self.sources(transition, motion, &cube)?;
            let diagrams = &mut self.encoding.diagrams;
            let within = diagrams.and(&sources, allowed)?;
            if !within.is_empty() {
                // The cube itself is the same for many events, and then has one name.
                let is_same = diagrams.and(&cube, allowed)? == within;
                let set = if is_same { cube } else { diagrams.restrict(&sources, allowed)? };
                cases.push(self.formulas.of_set(self.encoding, &set)?);
                first.get_or_insert(within);
            }
        }
        *some = first.unwrap_or(self.encoding.diagrams.constant(false));
        Ok(self.formulas.terms.any(cases))
    }
}
