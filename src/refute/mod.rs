//! The search for counterexamples: floats look, and exact arithmetic confirms.

use crate::certificate::Witness;
use crate::claim::Claim;
use crate::effort::Effort;
use crate::statement::Statement;

/// A confirmed counterexample to the claim, if the search finds one.
pub fn refute(_statement: &Statement, _claim: Claim, _effort: Effort) -> Option<Witness> {
    None
}
