//! Answers "is this convex?" with a proof or a counterexample.

#![warn(missing_docs)]

mod atoms;
mod certificate;
mod claim;
mod decide;
mod effort;
mod expr;
mod numeric;
mod prove;
mod refute;
mod statement;

pub use certificate::{Proof, Step, Witness};
pub use claim::Claim;
pub use decide::Verdict;
pub use statement::Statement;
