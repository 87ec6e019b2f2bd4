//! A counterexample as data.

use std::collections::BTreeMap;

use crate::numeric::Rational;

/// A counterexample, at some sizes and some values of the parameters.
#[derive(Clone, Debug, PartialEq)]
pub struct Witness {
    pub(crate) evidence: Evidence,
    /// Sizes are among them.
    pub(crate) parameters: Assignment,
    /// For each unnamed function, the text of the one that stands for it: `f(u) = u^2`.
    pub(crate) functions: BTreeMap<String, String>,
}

/// A value for each name.
pub(crate) type Assignment = BTreeMap<String, Value>;

/// The form follows the symbol's shape: a vector in `R^n` is a list even where `n` is 1.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Value {
    Scalar(Rational),
    Vector(Vec<Rational>),
    Matrix(Vec<Vec<Rational>>),
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Evidence {
    /// `a` and `b` are in the domain. At `theta*a + (1 - theta)*b` the claim's inequality fails, or
    /// the domain is left. For a claim in the semidefinite order, it fails along `direction`.
    Chord { a: Assignment, b: Assignment, theta: Rational, direction: Option<Vec<Rational>> },
    /// `a` and `b` are in the domain, and a log-log claim fails at their entrywise geometric mean.
    GeometricChord { a: Assignment, b: Assignment },
    /// `a <= b` entry by entry, both in the domain, and the values are in the wrong order.
    Pair { a: Assignment, b: Assignment },
    /// A point of the domain where a relation fails, where a value or a variable that must be
    /// positive is not, or where a value that must be symmetric is not.
    Point { at: Assignment },
}
