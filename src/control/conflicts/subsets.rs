//! Small sets that conflict, where every superset of such a set conflicts too. Sets are sorted.

/// Whether a set conflicts; `None` once the budget is spent.
pub type Test<'a> = &'a dyn Fn(&[usize]) -> Option<bool>;

/// The most choices that one search for a hitting set tries.
const MOST_CHOICES: usize = 100_000;

fn union(first: &[usize], second: &[usize]) -> Vec<usize> {
    let mut all = [first, second].concat();
    all.sort_unstable();
    all
}

/// A subset that conflicts, and from which nothing can be left out; `None` if there is none. Early
/// candidates are preferred. This is the progression of Marques-Silva, Janota and Belov (2013).
pub fn minimal(mut candidates: &[usize], conflicts: Test) -> Option<Vec<usize>> {
    let mut needed = Vec::new();
    while !conflicts(&needed)? {
        let suffices = |length: usize| conflicts(&union(&needed, &candidates[..length]));
        let (mut too_few, mut enough) = (0, candidates.len().min(1));
        while !suffices(enough)? {
            if enough == candidates.len() {
                return None;
            }
            (too_few, enough) = (enough, candidates.len().min(2 * enough));
        }
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            if suffices(middle)? { enough = middle } else { too_few = middle }
        }
        needed.insert(0, candidates[too_few]);
        candidates = &candidates[..too_few];
    }
    Some(needed)
}

/// The smallest conflicting subset of `0..count` that is found, if it has fewer than `size` members.
///
/// Every conflicting set meets the complement of every set that does not conflict, so candidates
/// are hitting sets of such complements (Ignatiev, Previti, Liffiton and Marques-Silva, 2015).
pub fn smaller(count: usize, mut size: usize, conflicts: Test) -> Option<Vec<usize>> {
    let (mut best, mut complements) = (None, Vec::new());
    let mut search = || -> Option<()> {
        while size > 1 {
            let mut candidate = Vec::new();
            hit(&complements, &mut candidate, size - 1, &mut { MOST_CHOICES }).then_some(())?;
            candidate.sort_unstable();
            if conflicts(&candidate)? {
                size = best.insert(minimal(&candidate, conflicts)?).len();
            } else {
                let rest: Vec<_> = (0..count).filter(|it| !candidate.contains(it)).collect();
                complements.push(grow(&mut candidate, &rest, conflicts)?);
            }
        }
        None
    };
    search();
    best
}

/// Adds to `set` all of `rest` that it can take without a conflict, and returns the others.
fn grow(set: &mut Vec<usize>, rest: &[usize], conflicts: Test) -> Option<Vec<usize>> {
    let whole = union(set, rest);
    if !conflicts(&whole)? {
        *set = whole;
        return Some(Vec::new());
    } else if rest.len() <= 1 {
        return Some(rest.to_vec());
    }
    let (first, second) = rest.split_at(rest.len() / 2);
    Some([grow(set, first, conflicts)?, grow(set, second, conflicts)?].concat())
}

/// Extends `chosen` to at most `size` members, so that it meets each of `sets`.
fn hit(sets: &[Vec<usize>], chosen: &mut Vec<usize>, size: usize, choices: &mut usize) -> bool {
    let missed = sets.iter().filter(|set| !set.iter().any(|it| chosen.contains(it)));
    let Some(shortest) = missed.min_by_key(|set| set.len()) else { return true };
    for &member in shortest {
        if chosen.len() == size || *choices == 0 {
            break;
        }
        *choices -= 1;
        chosen.push(member);
        if hit(sets, chosen, size, choices) {
            return true;
        }
        chosen.pop();
    }
    false
}
