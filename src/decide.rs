//! One verdict from the prover and the falsifier, cheapest stage first.

use crate::certificate::{Proof, Witness};
use crate::claim::Claim;
use crate::effort::Effort;
use crate::prove::{contradiction, disprove, prove};
use crate::refute::refute;
use crate::statement::Statement;

/// The answer to a claim.
#[derive(Clone, Debug, PartialEq)]
pub enum Verdict {
    /// It holds for all sizes and parameter values.
    Proved(Proof),
    /// It fails, by a rigorously confirmed counterexample or by a theorem.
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
        let witness = refute(statement, claim, effort)
            .and_then(|witness| with_hypotheses_proved(statement, witness));
        if let Some(witness) =
            witness.or_else(|| disprove(statement, claim, effort).map(Witness::by_theorem))
        {
            return Verdict::Refuted(witness);
        }
    }
    Verdict::Unknown(format!(
        "composition rules, rewriting and calculus gave no proof, and no sampled chord or guided search a counterexample\n{stopped_at}"
    ))
}

/// Concrete functions stand for unnamed ones only if they meet the hypotheses.
fn with_hypotheses_proved(statement: &Statement, witness: Witness) -> Option<Witness> {
    let proved = |(function, claim): (Statement, Claim)| {
        prove(&function, claim, Effort::Quick)
            .or_else(|_| prove(&function, claim, Effort::Deep))
            .ok()
    };
    let hypotheses =
        witness.obligations(statement).ok()?.into_iter().map(proved).collect::<Option<_>>()?;
    Some(Witness { hypotheses, ..witness })
}

/// Why the domain is empty whatever the parameters, if it is found to be.
pub(crate) fn empty_domain(statement: &Statement) -> Option<String> {
    contradiction(statement).map(|condition| {
        format!("the domain is empty: `{condition}` holds nowhere that the other conditions allow")
    })
}
