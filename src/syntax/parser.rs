//! The parser's state, and the moves that all its rules share.

use rustc_hash::FxHashSet;

use super::token::{Lexeme, Token};
use super::{Name, Node, Scope, Term, lex, limits};
use crate::error::{Error, Result, Span};

pub struct Parser<'a> {
    pub source: &'a str,
    /// The last is `Lexeme::End`.
    pub tokens: Vec<Token>,
    pub at: usize,
    /// The functions that are known only by their properties.
    pub unnamed: FxHashSet<Name>,
    pub notes: Vec<String>,
    nesting: usize,
}

impl<'a> Parser<'a> {
    pub fn new(source: &'a str, scope: &Scope) -> Result<Self> {
        let tokens = lex::tokens(source)?;
        let described =
            tokens.windows(3).filter(|three| three[1].is("is") && !three[2].is("integer"));
        let mut unnamed: FxHashSet<Name> = scope.functions.iter().cloned().collect();
        unnamed.extend(described.filter_map(|three| three[0].word().cloned()));
        Ok(Self { source, tokens, at: 0, unnamed, notes: Vec::new(), nesting: 0 })
    }

    pub fn peek(&self) -> &Token {
        self.ahead(0)
    }

    pub fn ahead(&self, distance: usize) -> &Token {
        &self.tokens[(self.at + distance).min(self.tokens.len() - 1)]
    }

    pub fn at_end(&self) -> bool {
        self.peek().lexeme == Lexeme::End
    }

    pub fn advance(&mut self) -> Span {
        let span = self.peek().span;
        self.at = (self.at + 1).min(self.tokens.len() - 1);
        span
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let found = self.peek().is(text);
        self.at += usize::from(found);
        found
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("`{text}`"))) }
    }

    /// Takes the bracket that closes the one at `opening`.
    pub fn close(&mut self, bracket: &str, opening: Span) -> Result<()> {
        if self.at_end() {
            let message = format!("this `{}` is never closed", self.text(opening));
            return Err(opening.error(message).with_help(format!("add a `{bracket}`")));
        }
        self.expect(bracket)
    }

    pub fn expected(&self, what: &str) -> Error {
        if self.at_end() {
            let last = self.tokens[self.at.saturating_sub(1)].span;
            return last.error(format!("expected {what} after `{}`", self.text(last)));
        }
        let span = self.peek().span;
        span.error(format!("expected {what}, but found `{}`", self.text(span)))
    }

    /// The source of a span, cut short if it is long.
    pub fn text(&self, span: Span) -> String {
        crate::error::excerpt(&self.source[span.start..span.end])
    }

    /// From `start` to the last token taken.
    pub fn since(&self, start: Span) -> Span {
        start.to(self.tokens[self.at.saturating_sub(1)].span)
    }

    /// A node that reaches from `start` to the last token taken.
    pub fn node(&self, term: Term, start: Span) -> Result<Node> {
        let node = Node::new(term, self.since(start));
        if node.depth > 4 * limits::NESTING { Err(too_deep(node.span)) } else { Ok(node) }
    }

    /// Runs a rule one level further in.
    pub fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting > limits::NESTING {
            return Err(too_deep(self.peek().span));
        }
        self.nesting += 1;
        let result = rule(self);
        self.nesting -= 1;
        result
    }

    /// One or more of something, with commas between.
    pub fn list<T>(&mut self, mut rule: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut items = vec![rule(self)?];
        while self.eat(",") {
            items.push(rule(self)?);
        }
        Ok(items)
    }

    pub fn name(&mut self) -> Result<Node> {
        let name = self.peek().word().cloned().ok_or_else(|| self.expected("a name"))?;
        Ok(Node::new(Term::Name(name), self.advance()))
    }

    /// The distance past the names, with commas between, that start `distance` ahead.
    pub fn past_names(&self, mut distance: usize) -> Option<usize> {
        loop {
            self.ahead(distance).word()?;
            if !self.ahead(distance + 1).is(",") {
                return Some(distance + 1);
            }
            distance += 2;
        }
    }

    /// Whether the sign stands directly inside the bracket that comes next.
    pub fn bracket_holds(&self, sign: &str) -> bool {
        let mut depth = 0;
        for token in &self.tokens[self.at..] {
            match token.sign() {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" if depth <= 1 => return false,
                ")" | "]" | "}" => depth -= 1,
                found if depth == 1 && found == sign => return true,
                _ => {}
            }
        }
        false
    }
}

fn too_deep(span: Span) -> Error {
    span.error(format!("this is nested too deeply: the limit is {} levels", limits::NESTING))
}
