//! How hard a search tries. Budgets count work, never seconds.

/// The stage of a search.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Effort {
    /// What settles most input: composition rules, or a few samples.
    Quick,
    /// Rewriting and calculus, or a guided search.
    Deep,
}
