//! The engines, by name.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Engine {
    /// Only asked for: a result comes from one of the others.
    #[default]
    Auto,
    Explicit,
    Symbolic,
}

impl Engine {
    pub const ALL: [Self; 3] = [Self::Auto, Self::Explicit, Self::Symbolic];

    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Explicit => "explicit",
            Self::Symbolic => "symbolic",
        }
    }
}
