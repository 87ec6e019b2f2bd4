//! Notation with signs of its own: bars, roots, fractions, inner products and cases.

use super::calls::{is_unmistakable, value};
use super::expression::ambiguous;
use super::{Inside, Parser};
use crate::error::{Result, Span};
use crate::expr::{Func, Rel};
use crate::syntax::lex::{Lexeme, Token};
use crate::syntax::{Callee, Factor, Join, Node, Term};

fn call(func: Func, args: Vec<Node>) -> Term {
    Term::Call(Callee::Func(func), args)
}

pub fn quotient(above: Node, below: Node) -> Term {
    Term::Product(vec![
        Factor { join: Join::Times, node: above },
        Factor { join: Join::Over, node: below },
    ])
}

impl Parser<'_> {
    pub(super) fn notation(&mut self) -> Result<Node> {
        let start = self.peek().span;
        let term = match self.peek().sign() {
            "|" => return self.bars(),
            "‖" => return self.norm(),
            "∫" => return self.integral(),
            "√" => self.root()?,
            "cases" => self.cases()?,
            "⌊" => call(Func::Floor, vec![self.bracketed("⌋", Self::expression)?]),
            "⌈" => call(Func::Ceil, vec![self.bracketed("⌉", Self::expression)?]),
            opening @ ("⟨" | "<") => {
                let pair = |parser: &mut Self| {
                    let first = parser.expression()?;
                    parser.expect(",")?;
                    Ok(vec![first, parser.expression()?])
                };
                let expected = self.expected("an expression");
                let sides = self.bracketed(if opening == "<" { ">" } else { "⟩" }, pair);
                call(
                    Func::Dot,
                    sides.map_err(|error| if opening == "<" { expected } else { error })?,
                )
            }
            "frac" => {
                self.advance();
                let fraction = quotient(self.latex_argument()?, self.latex_argument()?);
                Term::Group(self.node(fraction, start)?)
            }
            "𝟏" => {
                self.advance();
                Term::Call(Callee::Ones, vec![])
            }
            "..." => {
                return Err(start
                    .error("dots cannot stand for terms")
                    .with_help("write it like `sum(x[i] for i in 1..n)`"));
            }
            _ => return Err(self.expected("an expression")),
        };
        self.node(term, start)
    }

    /// A group in braces, or else a single character, as in `\frac12`.
    fn latex_argument(&mut self) -> Result<Node> {
        let Token { span, spaced, .. } = *self.peek();
        if let Some(value) = self.peek().number().and_then(|value| value.to_i64())
            && span.end - span.start == 2
            && (0..100).contains(&value)
            && self.source[span.start..span.end].bytes().all(|byte| byte.is_ascii_digit())
        {
            let rest = Span { start: span.start + 1, ..span };
            self.tokens[self.at] =
                Token { lexeme: Lexeme::Number((value % 10).into()), span: rest, spaced };
            return Ok(Node::integer(value / 10, span));
        }
        self.script()
    }

    /// What a subscript or a limit takes: a group in braces, or one number or name.
    pub(super) fn script(&mut self) -> Result<Node> {
        match self.peek().word() {
            Some(word) if is_unmistakable(word) && !self.glossary.declared.contains(word) => {
                self.nested(Self::atom)
            }
            Some(word) => Ok(Node::new(value(word.clone()), self.advance())),
            None => self.atom(),
        }
    }

    fn root(&mut self) -> Result<Term> {
        let start = self.advance();
        let degree =
            self.peek().is("[").then(|| self.bracketed("]", Self::expression)).transpose()?;
        let is_bracketed = self.peek().depth_change() > 0;
        let radicand = if self.ahead(1).is("(") { self.atom()? } else { self.script()? };
        let runs_on = self.at_factor() && !self.peek().spaced || self.peek().is("^");
        if !is_bracketed && runs_on && !self.dialect.latex {
            let inner = self.text(radicand.span);
            let (first, second) = (format!("sqrt({inner} ...)"), format!("sqrt({inner}) ..."));
            return Err(ambiguous(start.to(self.peek().span), &first, &second));
        }
        let Some(degree) = degree else { return Ok(call(Func::Sqrt, vec![radicand])) };
        self.note("a root is a power, so it is taken only of what is nonnegative");
        let exponent = self.node(quotient(Node::integer(1, start), degree), start)?;
        Ok(Term::Group(
            self.node(Term::Power { base: radicand, exponent, entrywise: true }, start)?,
        ))
    }

    /// `|x|`, or `||x||` if two bars also close it.
    fn bars(&mut self) -> Result<Node> {
        let (at, implied) = (self.at, self.implied.len());
        let mut as_norm = None;
        if self.ahead(1).is("|") && !self.ahead(1).spaced {
            match self.norm() {
                Ok(norm) => return Ok(norm),
                Err(error) => as_norm = Some((error, self.at)),
            }
            // Each retry counts for much, because nested bars would double them at every level.
            self.spend(1000 + self.at - at, self.tokens[at].span)
                .map_err(|error| as_norm.take().map_or(error, |(error, _)| error))?;
            self.at = at;
            self.implied.truncate(implied);
        }
        self.absolute_value().map_err(|error| as_norm.map_or(error, |(error, _)| error))
    }

    fn absolute_value(&mut self) -> Result<Node> {
        let opening = self.advance();
        let inner = self.within(Inside::Bars, Self::expression)?;
        self.close("|", opening)?;
        if self.peek().is("_") {
            return self.norm_of(inner, opening);
        }
        let next = self.peek();
        let touches = !next.spaced && next.lexeme.starts_operand() && !next.is("|");
        if touches && self.tokens[self.at..].iter().take(100).any(|token| token.is("|")) {
            let error =
                self.since(opening).error("this is ambiguous: the second bar could close or open");
            return Err(error.with_help("write `abs(...)`"));
        }
        let callee = if self.is_reduced { Callee::Func(Func::Abs) } else { Callee::Bars };
        self.node(Term::Call(callee, vec![inner]), opening)
    }

    fn norm(&mut self) -> Result<Node> {
        let bars: &[&str] = if self.peek().is("‖") { &["‖"] } else { &["|", "|"] };
        let opening = self.peek().span.to(self.ahead(bars.len() - 1).span);
        self.at += bars.len();
        let inner = self.within(Inside::DoubleBars, Self::expression)?;
        bars.iter().try_for_each(|bar| self.close(bar, opening))?;
        self.norm_of(inner, opening)
    }

    /// The subscript of a norm, which may come after its power.
    fn norm_of(&mut self, inner: Node, start: Span) -> Result<Node> {
        let width = if self.ahead(1).is("{") { 4 } else { 2 };
        let mut power = None;
        if self.peek().is("^") && self.ahead(width).is("_") {
            self.advance();
            power = Some(self.script()?);
        }
        let mut args = vec![inner];
        let mut func = Func::Norm;
        if self.eat("_") {
            let braced = usize::from(self.peek().is("{") && self.ahead(2).is("}"));
            let mark = self.ahead(braced).clone();
            let named = |names: &[&str]| names.iter().any(|name| mark.is(name));
            if named(&["F", "fro", "*", "nuc", "op"]) {
                func = if named(&["F", "fro"]) {
                    Func::FrobeniusNorm
                } else if mark.is("op") {
                    Func::SigmaMax
                } else {
                    Func::NuclearNorm
                };
                self.at += 1 + 2 * braced;
            } else if mark
                .word()
                .is_some_and(|word| word.starts_with(char::is_uppercase) && **word != *"Inf")
            {
                let error = mark.span.error("a norm's subscript is a number, `inf`, `F` or `*`");
                return Err(error.with_help("a weighted norm is `sqrt(x'*P*x)`"));
            } else {
                args.push(self.script()?);
            }
        }
        let base = self.node(call(func, args), start)?;
        match power {
            Some(exponent) => self.node(Term::Power { base, exponent, entrywise: false }, start),
            None => Ok(base),
        }
    }

    /// LaTeX's `cases`: rows of a value and a condition.
    fn cases(&mut self) -> Result<Term> {
        let start = self.advance();
        let implied = self.implied.len();
        let mut rows = self.bracketed("]", |parser| {
            let mut rows = Vec::new();
            while !parser.peek().is("]") {
                let value = parser.expression()?;
                while parser.eat(",") || parser.eat("for") {}
                let test =
                    if parser.eat("otherwise") { None } else { Some(parser.test_or_value()?) };
                while parser.eat(",") || parser.eat(".") {}
                parser.expect(";")?;
                rows.push((test, value));
            }
            Ok(rows)
        })?;
        self.check_nothing_implied(implied)?;

        let covers_all = match rows.as_slice() {
            [(Some(first), _), (Some(second), _)] => self.are_exhaustive(first, second),
            [init @ .., (None, _)] => {
                !init.is_empty() && init.iter().all(|(test, _)| test.is_some())
            }
            _ => false,
        };
        let Some((_, last)) = rows.pop().filter(|_| covers_all) else {
            let error = self.since(start).error("these cases may leave out some points");
            return Err(error.with_help(
                "make the last one `\\text{otherwise}`, and give the domain after `for`",
            ));
        };
        let pieces = rows.into_iter().flat_map(|(test, value)| test.into_iter().chain([value]));
        Ok(Term::Call(Callee::Piecewise, pieces.chain([last]).collect()))
    }

    /// Whether one of two comparisons must hold, as of `x < 0` and `x >= 0`.
    fn are_exhaustive(&self, first: &Node, second: &Node) -> bool {
        let (Term::Compare(these, one), Term::Compare(those, other)) =
            (&*first.term, &*second.term)
        else {
            return false;
        };
        let ([(one, _)], [(other, _)]) = (one.as_slice(), other.as_slice()) else { return false };
        let spelling = |side: &Node| self.source[side.span.start..side.span.end].replace(' ', "");
        these.iter().map(spelling).eq(those.iter().map(spelling))
            && matches!(
                (*one.min(other), *one.max(other)),
                (Rel::Less | Rel::AtMost, Rel::AtLeast)
                    | (Rel::AtMost, Rel::Greater)
                    | (Rel::Equal, Rel::Unequal)
            )
    }
}
