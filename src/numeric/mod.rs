//! Arithmetic that can be trusted: exact rationals and outward-rounded intervals.

mod definite;
mod linear;
mod polynomial;
mod rational;

pub use definite::{Definiteness, definiteness, ldl};
pub use linear::{determinant, inverse, null_space, rank, solve};
pub use polynomial::{Polynomial, Root, Signs};
pub use rational::Rational;
