//! Proofs and counterexamples as data, and their checkers. Nothing here searches.

mod proof;
mod witness;

pub use proof::{Proof, Step};
pub use witness::Witness;
pub(crate) use witness::{Assignment, Confirmation, Evidence, Value, confirm};
