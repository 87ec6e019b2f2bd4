//! The words and signs that every dialect is reduced to.

use super::Name;
use crate::error::Span;
use crate::numeric::Rational;

#[derive(Clone, Debug, PartialEq)]
pub enum Lexeme {
    Number(Rational),
    Word(Name),
    /// An operator, a bracket or a keyword, in its one plain spelling.
    Sign(&'static str),
    End,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub lexeme: Lexeme,
    pub span: Span,
    /// Whether white space comes before it.
    pub spaced: bool,
}

impl Token {
    pub fn sign(&self) -> &'static str {
        if let Lexeme::Sign(sign) = self.lexeme { sign } else { "" }
    }

    pub fn word(&self) -> Option<&Name> {
        if let Lexeme::Word(word) = &self.lexeme { Some(word) } else { None }
    }

    /// Whether this is the given sign or word.
    pub fn is(&self, text: &str) -> bool {
        match &self.lexeme {
            Lexeme::Sign(sign) => *sign == text,
            Lexeme::Word(word) => **word == *text,
            _ => false,
        }
    }
}
