//! One verdict from the prover and the falsifier, cheapest stage first.

use crate::atoms::natural_domain;
use crate::certificate::confirm;
use crate::certificate::{Proof, Witness};
use crate::claim::Claim;
use crate::effort::Effort;
use crate::expr::{Expr, Op, Rel};
use crate::prove::{contradiction, disprove, prove};
use crate::refute::refute;
use crate::statement::Body;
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
    decide_with(statement, claim, Effort::default())
}

pub(crate) fn decide_with(statement: &Statement, claim: Claim, most: Effort) -> Verdict {
    let mut stopped_at = String::new();
    for effort in most.stages() {
        match prove(statement, claim, effort) {
            Ok(proof) => return Verdict::Proved(proof),
            Err(goal) => stopped_at = goal,
        }
        let witness = refute(statement, claim, effort)
            .map(|witness| through_a_gap(statement, claim).unwrap_or(witness))
            .and_then(|witness| with_hypotheses_proved(statement, witness));
        if let Some(witness) =
            witness.or_else(|| disprove(statement, claim, effort).map(Witness::by_theorem))
        {
            return Verdict::Refuted(witness);
        }
    }
    let tried = match most {
        Effort::Quick => "composition rules gave no proof, and a few samples no counterexample",
        _ => {
            "composition rules, rewriting and calculus gave no proof, and a guided search no counterexample"
        }
    };
    Verdict::Unknown(format!("{tried}\n{stopped_at}"))
}

/// A chord that leaves the domain. Where a divisor splits the domain, that is the first thing to tell.
fn through_a_gap(statement: &Statement, claim: Claim) -> Option<Witness> {
    let Body::Function(function) = &statement.body else { return None };
    let is_gap = |condition: &Expr| *condition.op() == Op::Rel(Rel::Unequal);
    if !statement.functions.is_empty() || !natural_domain(function).iter().any(is_gap) {
        return None;
    }
    // This is zero on the same domain, so only the domain can refute it.
    let flat = Expr::apply(Op::Mul, vec![Expr::number(0), function.clone()]);
    let flat = Statement { body: Body::Function(flat), ..statement.clone() };
    prove(&flat, Claim::Convex, Effort::Quick).err()?;
    refute(&flat, Claim::Convex, Effort::Quick)
        .filter(|witness| confirm(statement, claim, witness).is_ok())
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
