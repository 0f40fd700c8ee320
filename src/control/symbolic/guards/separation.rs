//! A short formula that is true on one set and false on another, and anything elsewhere.

use super::formulas::Formulas;
use super::sums::bounded_sum;
use super::terms::Term;
use crate::automata::Limited;
use crate::mdd::{Cube, Level, Set};
use crate::system::encoding::Encoding;
use crate::system::{Domain, Slot};
use crate::thresholds::Cutoff;

impl Formulas {
    /// The two sets share no state. The formula does without the levels of highest `cost` first.
    pub fn separating<C: Ord>(
        &mut self,
        encoding: &mut Encoding,
        mut sets: [Set; 2],
        cost: impl Fn(&Encoding, Level) -> C,
    ) -> Limited<Term> {
        if sets.iter().any(Set::is_empty) {
            return Ok(if sets[1].is_empty() { Term::TRUE } else { Term::FALSE });
        }
        let given = sets.clone();
        let short = self.try_briefly(encoding.diagrams.budget(), || {
            drop_levels(encoding, &mut sets, cost)?;
            shorter_cover(encoding, &sets)
        });
        let short = short?.flatten();
        let levels = sets.iter().flat_map(|set| encoding.diagrams.support(set));
        let slots = levels.map(|level| encoding.layout.slot_at(level)).collect();
        if short.as_ref().is_none_or(|(_, cubes)| cubes.len() > 1)
            && let Some(bound) = bounded_sum(encoding, &given, &slots)?
        {
            return Ok(self.terms.leaf(bound));
        }
        if let Some((truth, mut cubes)) = short {
            trim_literals(encoding, &mut cubes, &sets[usize::from(!truth)])?;
            let covered = self.of_cover(encoding, &cubes)?;
            return Ok(if truth { covered } else { self.terms.not(covered) });
        }
        let care = encoding.diagrams.or(&sets[0], &sets[1])?;
        let smaller = encoding.diagrams.restrict(&sets[0], &care)?;
        self.of_set(encoding, &smaller)
    }
}

/// Frees each level in turn, if the sets stay apart.
fn drop_levels<C: Ord>(
    encoding: &mut Encoding,
    sets: &mut [Set; 2],
    cost: impl Fn(&Encoding, Level) -> C,
) -> Limited<()> {
    let mut levels: Vec<Level> =
        sets.iter().flat_map(|set| encoding.diagrams.support(set)).collect();
    levels.sort_by_key(|&level| (cost(encoding, level), level));
    levels.dedup();
    let diagrams = &mut encoding.diagrams;
    for level in levels.into_iter().rev() {
        let level = diagrams.levels([level])?;
        let wider = diagrams.exists(&sets[1], &level)?;
        if !diagrams.meets(&sets[0], &wider)? {
            *sets = [diagrams.exists(&sets[0], &level)?, wider];
        }
    }
    Ok(())
}

/// Cubes for one of the two sets, and whether that is the first.
fn shorter_cover(encoding: &mut Encoding, sets: &[Set; 2]) -> Limited<Option<(bool, Vec<Cube>)>> {
    let (diagrams, mut covers) = (&mut encoding.diagrams, Vec::new());
    let mut most = Cutoff::MostCubes.get();
    for (truth, own, other) in [(false, &sets[1], &sets[0]), (true, &sets[0], &sets[1])] {
        let avoided = diagrams.layers(other)?;
        if let Some(mut cubes) =
            diagrams.cover(std::slice::from_ref(own), &avoided, most, |_| true)?
        {
            diagrams.drop_redundant(&mut cubes, own)?;
            most = most.min(cubes.iter().map(Vec::len).sum::<usize>() + 1);
            covers.push((truth, cubes));
        }
    }
    let literals = |cubes: &[Cube]| cubes.iter().map(Vec::len).sum::<usize>();
    Ok(covers.into_iter().min_by_key(|(truth, cubes)| (literals(cubes), !truth)))
}

/// A prime cube has every value that does no harm. Of those, the covered `set` may need only a
/// short list of states, or one range of a number.
fn trim_literals(encoding: &mut Encoding, cubes: &mut [Cube], set: &Set) -> Limited<()> {
    let Encoding { diagrams, layout, scope, .. } = encoding;
    for cube in cubes {
        for at in 0..cube.len() {
            let (level, values) = cube[at];
            let is_number = match layout.slot_at(level) {
                Slot::State(_) => false,
                Slot::Variable(id) => matches!(scope.system.variable(id).domain, Domain::Range(..)),
            };
            let arity = diagrams.arity(level) as u32;
            let length = |values: u64| values.count_ones().min(arity - values.count_ones());
            if values.count_ones() == 1 || !is_number && length(values) <= 2 {
                continue;
            }
            let (whole, levels) = (diagrams.cube(cube)?, diagrams.levels([level])?);
            let covered = diagrams.and(set, &whole)?;
            let occurring = diagrams.project(&covered, &levels)?;
            let mut branches = diagrams.branches(&occurring).into_iter();
            let Some((needed, _)) = branches.find(|it| it.1.is_full()) else { continue };
            if is_number {
                cube[at].1 = ranges_meeting(values, needed);
            } else if length(needed) + 1 < length(values) {
                cube[at].1 = needed;
            }
        }
    }
    Ok(())
}

/// Those runs of ones in `values` that have one of the `needed`, which are among them.
fn ranges_meeting(values: u64, needed: u64) -> u64 {
    (0..u64::BITS).fold(needed, |kept, _| (kept | kept << 1 | kept >> 1) & values)
}
