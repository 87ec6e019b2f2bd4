//! Operators, from the loosest to the tightest.

use super::parser::Parser;
use super::token::Lexeme;
use super::{Factor, Join, Node, Term};
use crate::error::Result;

impl Parser<'_> {
    pub fn expression(&mut self) -> Result<Node> {
        self.nested(Self::sum)
    }

    fn sum(&mut self) -> Result<Node> {
        let first = self.signed(Self::product)?;
        if !matches!(self.peek().sign(), "+" | "-") {
            return Ok(first);
        }
        let (start, mut terms) = (first.span, vec![first]);
        while matches!(self.peek().sign(), "+" | "-") {
            terms.push(self.signed(Self::product)?);
        }
        self.node(Term::Sum(terms), start)
    }

    /// Any signs, then the rule.
    fn signed(&mut self, rule: fn(&mut Self) -> Result<Node>) -> Result<Node> {
        while self.eat("+") {}
        let start = self.peek().span;
        if !self.eat("-") {
            return rule(self);
        }
        let inner = self.nested(|parser| parser.signed(rule))?;
        self.node(Term::Neg(inner), start)
    }

    fn product(&mut self) -> Result<Node> {
        let first = self.power()?;
        let start = first.span;
        let mut factors = vec![Factor { join: Join::Times, node: first }];
        loop {
            let join = match self.peek().sign() {
                "*" => Join::Times,
                "@" => Join::At,
                ".*" => Join::EntrywiseTimes,
                "/" => Join::Over,
                "./" => Join::EntrywiseOver,
                _ => break,
            };
            self.advance();
            factors.push(Factor { join, node: self.signed(Self::power)? });
        }
        if factors.len() == 1 {
            return Ok(factors.remove(0).node);
        }
        self.node(Term::Product(factors), start)
    }

    fn power(&mut self) -> Result<Node> {
        let base = self.postfix()?;
        let entrywise = self.eat(".^");
        if !entrywise && !self.eat("^") {
            return Ok(base);
        }
        let start = base.span;
        let exponent = self.nested(|parser| parser.signed(Self::power))?;
        self.node(Term::Power { base, exponent, entrywise }, start)
    }

    fn postfix(&mut self) -> Result<Node> {
        let mut node = self.atom()?;
        loop {
            let start = node.span;
            let term = if self.eat("'") {
                Term::Transpose(node)
            } else if self.peek().is("[") {
                Term::Index(node, self.subscripts()?)
            } else {
                return Ok(node);
            };
            node = self.node(term, start)?;
        }
    }

    fn atom(&mut self) -> Result<Node> {
        match self.peek().lexeme.clone() {
            Lexeme::Number(value) => Ok(Node::new(Term::Number(value), self.advance())),
            Lexeme::Word(word) => self.named(word),
            Lexeme::Sign("(") => {
                let opening = self.advance();
                let inner = self.test_or_value()?;
                self.close(")", opening)?;
                self.node(Term::Group(inner), opening)
            }
            Lexeme::Sign("[") => self.array(),
            _ => Err(self.expected("an expression")),
        }
    }
}
