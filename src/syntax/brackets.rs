//! Square brackets: arrays and subscripts.

use super::parser::Parser;
use super::{Node, Subscript, Term};
use crate::error::Result;

impl Parser<'_> {
    /// `[a, b]` is a column, and `[[a, b], [c, d]]` a matrix by rows.
    pub fn array(&mut self) -> Result<Node> {
        let opening = self.advance();
        let entries = self.list(Self::expression)?;
        self.close("]", opening)?;

        let is_list = |entry: &Node| matches!(&*entry.term, Term::Rows(rows) if rows[0].len() == 1);
        let rows = if entries.iter().all(is_list) {
            let as_row = |entry: Node| match *entry.term {
                Term::Rows(column) => column.into_iter().flatten().collect(),
                _ => vec![],
            };
            entries.into_iter().map(as_row).collect()
        } else {
            entries.into_iter().map(|entry| vec![entry]).collect()
        };
        self.node(Term::Rows(rows), opening)
    }

    pub fn subscripts(&mut self) -> Result<Vec<Subscript>> {
        let opening = self.advance();
        let subscripts = self.list(Self::subscript)?;
        self.close("]", opening)?;
        Ok(subscripts)
    }

    fn subscript(&mut self) -> Result<Subscript> {
        let mut first = None;
        if !self.eat(":") {
            let index = self.expression()?;
            if !self.eat(":") && !self.eat("..") {
                return Ok(Subscript::At(index));
            }
            first = Some(index);
        }
        let is_open = matches!(self.peek().sign(), "," | "]");
        Ok(Subscript::Between(first, if is_open { None } else { Some(self.expression()?) }))
    }
}
