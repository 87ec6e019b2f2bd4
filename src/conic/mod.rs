//! What users can paste or solve: standard forms, programs for CVXPY and CVX, and numerical answers.

mod cbf;
mod convert;
mod numbers;
mod program;
mod samples;
mod script;
mod solve;
#[cfg(test)]
mod tests;

pub use cbf::to_cbf;
pub use convert::convert;
pub use script::{Language, rewrite};
pub use solve::{Outcome, Solution, solve};

use crate::prove::argue_plainly;
use crate::statement::Statement;
use crate::theorems::Reasoner;
use crate::theorems::claims::empty_scope;

/// Runs a construction with the prover answering its hypotheses: quickly, and then in depth.
fn construct<T>(
    statement: &Statement,
    construction: impl Fn(&mut Reasoner) -> Option<T>,
) -> Option<T> {
    argue_plainly(empty_scope(statement), construction)
}
