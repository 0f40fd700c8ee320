//! Hands out names that differ from each other.

use rustc_hash::FxHashMap;

/// For each name in use, the next suffix to try, so that many clashes cost linear time.
#[derive(Default)]
pub struct Distinct(FxHashMap<String, usize>);

impl<T: Into<String>> FromIterator<T> for Distinct {
    fn from_iter<I: IntoIterator<Item = T>>(taken: I) -> Self {
        Self(taken.into_iter().map(|name| (name.into(), 2)).collect())
    }
}

impl Distinct {
    pub fn contains(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    /// Takes exactly this name, if it is free.
    pub fn reserve(&mut self, name: &str) -> bool {
        !self.0.contains_key(name) && self.0.insert(name.into(), 2).is_none()
    }

    /// Takes the name, or else the first free of `name_2`, `name_3` and so on.
    pub fn claim(&mut self, name: String) -> String {
        if self.reserve(&name) {
            return name;
        }
        let mut suffix = self.0[&name];
        loop {
            let candidate = format!("{name}_{suffix}");
            suffix += 1;
            if self.reserve(&candidate) {
                self.0.insert(name, suffix);
                return candidate;
            }
        }
    }
}
