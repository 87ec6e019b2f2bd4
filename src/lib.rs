//! Answers "is this convex?" with a proof or a counterexample.

#![warn(missing_docs)]

mod atoms;
mod certificate;
mod claim;
mod cli;
mod decide;
mod effort;
mod error;
mod eval;
mod expr;
mod numeric;
mod prove;
mod refute;
mod statement;
mod syntax;

pub use certificate::{Proof, Step, Witness};
pub use claim::Claim;
pub use cli::run;
pub use decide::Verdict;
pub use error::Error;
pub use statement::Statement;
