//! A short formula that is true on one set and false on another, and anything elsewhere.

use super::formulas::Formulas;
use super::terms::Term;
use crate::automata::Limited;
use crate::diagrams::{Cube, Level, Set};
use crate::system::encoding::Encoding;
use crate::thresholds::{Allowance, Cutoff};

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
        let budget = encoding.diagrams.budget();
        let short = budget.within(Allowance::ShortGuard, || {
            drop_levels(encoding, &mut sets, cost)?;
            shorter_cover(encoding, &sets)
        });
        if let Ok(Some((truth, cubes))) = short {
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
        if let Some(mut cubes) = diagrams.cover(own, &avoided, most)? {
            diagrams.drop_redundant(&mut cubes, own)?;
            most = most.min(cubes.iter().map(Vec::len).sum::<usize>() + 1);
            covers.push((truth, cubes));
        }
    }
    let literals = |cubes: &[Cube]| cubes.iter().map(Vec::len).sum::<usize>();
    Ok(covers.into_iter().min_by_key(|(truth, cubes)| (literals(cubes), !truth)))
}
