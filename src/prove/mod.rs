//! The search for proofs.

mod graph;
mod plausible;
mod search;

use crate::certificate::Proof;
use crate::claim::Claim;
use crate::effort::Effort;
use crate::statement::Statement;
use crate::theorems::{Reasoner, Scope, claims};
use search::Search;

/// A proof of the claim, or the goal at which the search stopped.
pub fn prove(statement: &Statement, claim: Claim, effort: Effort) -> Result<Proof, String> {
    let mut search = Search::new(effort);
    match search.deepening(|search| claims::conclude(search, statement, claim)) {
        Some(derivation) => Ok(Proof::of(&derivation, claims::conclusion(statement, claim))),
        None => Err(search.stopped_at()),
    }
}

/// The result of an argument in a scope, whose goals the search answers.
pub fn argue<T>(scope: Scope, argument: impl Fn(&mut Reasoner) -> Option<T>) -> Option<T> {
    let scope = std::rc::Rc::new(scope);
    Search::new(Effort::Deep).deepening(|search| argument(&mut Reasoner::new(search, &scope)))
}
