//! The shape of an answer to a yes-or-no question.

/// `Holds` needs a proof and `Violated` a witness.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer<Witness, Proof = (), Doubt = ()> {
    Holds(Proof),
    Violated(Witness),
    Unknown(Doubt),
}

impl<Witness, Proof, Doubt> Answer<Witness, Proof, Doubt> {
    pub fn holds(&self) -> bool {
        matches!(self, Self::Holds(_))
    }

    pub fn witness(&self) -> Option<&Witness> {
        match self {
            Self::Violated(witness) => Some(witness),
            _ => None,
        }
    }
}

impl<Witness> Answer<Witness> {
    /// Reads the outcome of a search for a counterexample, which proves nothing if it was cut short.
    pub fn from_search<E>(search: Result<Option<Witness>, E>) -> Self {
        match search {
            Ok(None) => Self::Holds(()),
            Ok(Some(witness)) => Self::Violated(witness),
            Err(_) => Self::Unknown(()),
        }
    }
}
