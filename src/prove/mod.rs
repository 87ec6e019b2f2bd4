//! The search for proofs.

use crate::certificate::Proof;
use crate::claim::Claim;
use crate::effort::Effort;
use crate::statement::Statement;

/// A proof of the claim, or the goal at which the search stopped.
pub fn prove(_statement: &Statement, _claim: Claim, _effort: Effort) -> Result<Proof, String> {
    Err("the prover is not written yet".into())
}
