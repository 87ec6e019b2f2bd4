//! Text to a tree with spans. Every input dialect ends here.

mod brackets;
mod calls;
mod clauses;
mod document;
mod expression;
mod lex;
pub mod limits;
mod parser;
mod token;
mod tree;
mod vocabulary;

pub use tree::{
    Callee, Clause, Document, Factor, Form, Join, Name, Node, Property, Set, Sign, Subscript, Term,
};

use crate::error::Result;
use parser::Parser;

/// The names that text may use without declaring them.
#[derive(Default)]
pub struct Scope {
    pub values: Vec<Name>,
    pub functions: Vec<Name>,
}

/// Reads a whole statement.
pub fn parse(source: &str, scope: &Scope) -> Result<Document> {
    Parser::new(source, scope)?.document()
}
