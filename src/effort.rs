//! How hard a search tries. Budgets count work, never seconds.

/// The stage of a search.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    /// What settles most input: composition rules, or a few samples.
    Quick,
    /// Rewriting and calculus, or a guided search.
    #[default]
    Deep,
    /// The same, with a larger budget.
    Thorough,
}

impl Effort {
    /// The stages up to this one, in order.
    pub fn stages(self) -> impl Iterator<Item = Self> {
        [Self::Quick, Self::Deep, Self::Thorough].into_iter().filter(move |&stage| stage <= self)
    }

    /// The budget of a deep search, as a multiple of the usual one.
    pub fn scale(self) -> usize {
        if self == Self::Thorough { 20 } else { 1 }
    }
}
