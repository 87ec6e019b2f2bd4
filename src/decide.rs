//! One verdict from the prover and the falsifier, cheapest stage first.

use crate::certificate::{Proof, Witness};
use crate::claim::Claim;
use crate::effort::Effort;
use crate::prove::prove;
use crate::refute::refute;
use crate::statement::Statement;

/// The answer to a claim.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// It holds for all sizes and parameter values.
    Proved(Proof),
    /// It fails, by a rigorously confirmed counterexample.
    Refuted(Witness),
    /// Neither was found; the text says what was tried and where the proof stopped.
    Unknown(String),
}

/// Decides a claim that applies to the statement.
pub(crate) fn decide(statement: &Statement, claim: Claim) -> Verdict {
    let mut stopped_at = String::new();
    for effort in [Effort::Quick, Effort::Deep] {
        match prove(statement, claim, effort) {
            Ok(proof) => return Verdict::Proved(proof),
            Err(goal) => stopped_at = goal,
        }
        if let Some(witness) = refute(statement, claim, effort) {
            return Verdict::Refuted(witness);
        }
    }
    Verdict::Unknown(stopped_at)
}
