//! Paths from one set to another.

use super::{Diagrams, Level, Point, Relation, Set};
use crate::automata::Limited;

/// Relations, and their union.
#[derive(Clone)]
pub struct Moves {
    pub each: Vec<Relation>,
    pub union: Relation,
}

pub struct Path {
    pub start: Point,
    /// For each step, the position of its relation and the point that it leads to.
    pub steps: Vec<(usize, Point)>,
}

impl Path {
    pub fn end(&self) -> &Point {
        self.steps.last().map_or(&self.start, |step| &step.1)
    }
}

/// Points, and a relation that leads from them to those that were found next.
type Ring = (Set, Relation);

impl Diagrams<'_> {
    pub fn moves(&mut self, each: Vec<Relation>) -> Limited<Moves> {
        Ok(Moves { union: self.unite(each.iter().copied())?, each })
    }

    /// A path whose steps stay in `bound`, and of which only the end is in `goal`. It is a shortest
    /// one if that takes at most `work`. Ask only if there is a path, or if the search is small.
    pub fn path(
        &mut self,
        [start, goal]: [&Set; 2],
        moves: &Moves,
        bound: &Set,
        work: u64,
    ) -> Limited<Option<Path>> {
        let budget = self.budget;
        // Sets of equal distance can be far larger than those of chaining (Roig, Cortadella and
        // Pastor 1995), which lets each relation go on from what the one before it has found.
        let rings = budget
            .capped(work, || self.rings([start, goal], &[moves.union], bound))
            .or_else(|_| self.rings([start, goal], &moves.each, bound))?;
        let Some((rings, mut point)) = rings else { return Ok(None) };
        let mut steps = Vec::new();
        for (earlier, relation) in rings.iter().rev() {
            budget.charge(self.level_count())?;
            if self.contains(earlier, &point) {
                continue;
            }
            let (here, inverse) = (self.singleton(&point)?, self.inverse(*relation)?);
            let sources = self.image_within(&here, inverse, earlier)?;
            let source = self.pick(&sources).expect("a new point comes from an earlier one");
            let levels = (0..self.level_count()).map(Level::new);
            let differences: Vec<_> =
                levels.filter(|&it| source.value(it) != point.value(it)).collect();
            budget.charge(moves.each.len())?;
            let leads_here = |&it: &Relation| self.relates(it, [&source, &point], &differences);
            let taken = moves.each.iter().position(leads_here).expect("it is in the union");
            steps.push((taken, std::mem::replace(&mut point, source)));
            budget.hold(steps.len(), steps.len() * self.level_count())?;
        }
        steps.reverse();
        Ok(Some(Path { start: point, steps }))
    }

    /// Applies the relations in turn until a point of `goal` is found.
    fn rings(
        &mut self,
        [start, goal]: [&Set; 2],
        relations: &[Relation],
        bound: &Set,
    ) -> Limited<Option<(Vec<Ring>, Point)>> {
        let (mut rings, mut found, mut fruitless) = (Vec::new(), start.clone(), 0);
        let mut turns = relations.iter().cycle();
        while fruitless > 0 || !self.meets(&found, goal)? {
            let Some(&relation) = turns.next().filter(|_| fruitless < relations.len()) else {
                return Ok(None);
            };
            let image = self.image_within(&found, relation, bound)?;
            let more = self.or(&found, &image)?;
            fruitless = if more == found { fruitless + 1 } else { 0 };
            if fruitless == 0 {
                rings.push((std::mem::replace(&mut found, more), relation));
            }
        }
        let ends = self.and(&found, goal)?;
        Ok(self.pick(&ends).map(|end| (rings, end)))
    }
}
