//! Text to a tree with spans. Every input dialect ends here.
//!
//! Where text could mean two things, it is refused with both readings. Where one reading is by far
//! the likelier, it is taken, and a note says so.

mod lex;
pub mod limits;
mod parse;
mod tree;
mod vocabulary;

pub use lex::{is_keyword, sides_of_cross};
pub use tree::{
    Callee, Clause, Document, Factor, Form, Join, Name, Node, Property, Set, Sign, Subscript, Term,
};
pub use vocabulary::{GREEK, abbreviation_in, function_names, is_infinity, is_variable_name};

use crate::error::Result;

/// The names that text may use without declaring them.
#[derive(Default)]
pub struct Scope {
    pub values: Vec<Name>,
    pub functions: Vec<Name>,
}

/// The signs that text was written for another system, whose conventions then apply.
#[derive(Clone, Copy, Debug, Default)]
pub struct Dialect {
    pub latex: bool,
    pub matlab: bool,
    pub numpy: bool,
    pub cvxpy: bool,
    /// Whether indices in square brackets count from 0.
    pub counts_from_zero: bool,
}

impl Dialect {
    fn is_python(self) -> bool {
        self.numpy || self.cvxpy
    }
}

/// Reads a whole statement.
pub fn parse(source: &str, scope: &Scope) -> Result<Document> {
    parse::Parser::new(source, lex::read(source, scope)?).document()
}
