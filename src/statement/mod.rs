//! The reading of a statement: names, shapes, variables, parameters and domain.

use std::sync::Arc;

use crate::claim::Claim;
use crate::expr::{Expr, Symbol};

/// A function, set, problem or relation, with all its names resolved and its shapes known.
#[derive(Clone, Debug)]
pub struct Statement {
    /// Exactly as typed: nothing is simplified.
    pub(crate) body: Body,
    pub(crate) variables: Vec<Symbol>,
    /// Every other free name, with all the sizes first, also those that only shapes mention.
    pub(crate) parameters: Vec<Symbol>,
    pub(crate) functions: Vec<UnnamedFunction>,
    /// Declared and assumed conditions, each one `Op::Rel`. The natural domain is not among them.
    pub(crate) conditions: Vec<Expr>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Body {
    Function(Expr),
    /// The constraints, each one `Op::Rel`.
    Set(Vec<Expr>),
    Problem {
        sense: Sense,
        objective: Expr,
        constraints: Vec<Expr>,
    },
    /// The relations, each one `Op::Rel`, that must all hold: a chain has several.
    Relation(Vec<Expr>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Sense {
    Minimize,
    Maximize,
}

/// A function that the statement knows only by its properties.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct UnnamedFunction {
    pub name: Arc<str>,
    /// One symbol for each argument, with the shape that every use gives it.
    pub arguments: Vec<Symbol>,
    pub hypotheses: Vec<Hypothesis>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Hypothesis {
    Has(Claim),
    Nonnegative,
    Positive,
}

impl Statement {
    /// Reads a statement.
    pub fn parse(_source: &str) -> Result<Self, String> {
        Err("the reader is not written yet".into())
    }
}
