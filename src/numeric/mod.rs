//! Arithmetic that can be trusted: exact rationals and outward-rounded intervals.

mod rational;

pub use rational::Rational;
