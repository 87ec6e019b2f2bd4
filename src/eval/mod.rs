//! Rigorous evaluation of expressions as they were typed: exact where values are rational, and by
//! outward-rounded intervals elsewhere.

mod binder;
mod conditions;
mod context;
mod evaluator;
mod functions;
mod matrix;
mod scalar;
mod spectrum;
mod symmetry;
#[cfg(test)]
mod tests;

pub use conditions::Truth;
pub use context::{Context, Fault, Precision, Sizes, StandIn, StandIns, dims_at};
pub use evaluator::Evaluator;
pub use matrix::Matrix;
pub use scalar::Scalar;
