//! Re-checks a certificate against a statement and a claim.

use super::replay::replay;
use super::{Proof, Witness, confirm};
use crate::claim::Claim;
use crate::statement::Statement;
use crate::theorems::claims;

/// The version of the JSON form of answers, in their `format` field.
pub const FORMAT: u64 = 1;

/// Checks that the proof proves the claim, or names the first step that fails.
pub fn verify_proof(statement: &Statement, claim: Claim, proof: &Proof) -> Result<(), String> {
    let conclusion = claims::conclusion(statement, claim);
    replay(proof, &conclusion, &|oracle| claims::conclude(oracle, statement, claim))
        .map_err(|flaw| flaw.to_string())
}

/// Checks that the witness refutes the claim, or says why it does not.
pub fn verify_witness(
    statement: &Statement,
    claim: Claim,
    witness: &Witness,
) -> Result<(), String> {
    confirm(statement, claim, witness)
        .map(drop)
        .map_err(|cause| format!("the witness fails: {cause}"))
}
