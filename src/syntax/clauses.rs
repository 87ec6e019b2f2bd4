//! Conditions: relations, memberships and properties.

use super::parser::Parser;
use super::token::Lexeme;
use super::{Callee, Clause, Node, Property, Set, Sign, Term, limits};
use crate::claim::Claim;
use crate::error::Result;
use crate::expr::{Dim, Rel, Shape, SizeSum};

/// A comparison's relation, and whether its sides change places.
fn comparison(sign: &str) -> Option<(Rel, bool)> {
    Some(match sign {
        "<" => (Rel::Less, false),
        "<=" => (Rel::AtMost, false),
        "=" | "==" => (Rel::Equal, false),
        "!=" => (Rel::Unequal, false),
        ">=" => (Rel::AtLeast, false),
        ">" => (Rel::Greater, false),
        ">>" => (Rel::Semidefinite, false),
        "<<" => (Rel::Semidefinite, true),
        ">>>" => (Rel::Definite, false),
        "<<<" => (Rel::Definite, true),
        _ => return None,
    })
}

impl Parser<'_> {
    pub fn clauses(&mut self) -> Result<Vec<Clause>> {
        let mut clauses = Vec::new();
        loop {
            let subjects = match self.past_names(0) {
                Some(2..) => self.list(Self::expression)?,
                _ => vec![self.expression()?],
            };
            clauses.extend(self.clause_about(subjects)?);
            let separated = self.eat(",") || self.eat(";");
            if !self.eat("and") && !separated {
                return Ok(clauses);
            }
        }
    }

    /// The rest of a clause, which says the same of each subject.
    pub fn clause_about(&mut self, mut subjects: Vec<Node>) -> Result<Vec<Clause>> {
        if self.eat("in") {
            return self.memberships(subjects, false);
        }
        if self.eat("is") {
            return self.properties(subjects);
        }
        if !self.at_comparison() {
            let help = "a condition is like `x > 0`, `x in R^n` or `f is convex`";
            return Err(self.expected("a comparison, `in` or `is`").with_help(help));
        }
        let chain = self.chain(subjects.remove(subjects.len() - 1))?;
        let about = |subject: Node| {
            let mut copy = chain.clone();
            if let Term::Compare(sides, _) = &mut *copy.term {
                sides[0] = subject;
            }
            copy
        };
        let others: Vec<Node> = subjects.into_iter().map(about).collect();
        Ok(others.into_iter().chain([chain]).map(Clause::Holds).collect())
    }

    pub fn at_comparison(&self) -> bool {
        comparison(self.peek().sign()).is_some()
    }

    fn chain(&mut self, first: Node) -> Result<Node> {
        let start = first.span;
        let (mut sides, mut relations) = (vec![first], Vec::new());
        while let Some(relation) = comparison(self.peek().sign()) {
            self.advance();
            relations.push(relation);
            sides.push(self.expression()?);
        }
        self.node(Term::Compare(sides, relations), start)
    }

    /// An expression, or comparisons joined by `and`, `or` and `not`.
    pub fn test_or_value(&mut self) -> Result<Node> {
        self.joined("or", Callee::Or, |parser| parser.joined("and", Callee::And, Self::negation))
    }

    fn joined(
        &mut self,
        word: &str,
        callee: Callee,
        rule: fn(&mut Self) -> Result<Node>,
    ) -> Result<Node> {
        let first = rule(self)?;
        if !self.peek().is(word) {
            return Ok(first);
        }
        let (start, mut parts) = (first.span, vec![first]);
        while self.eat(word) {
            parts.push(rule(self)?);
        }
        self.node(Term::Call(callee, parts), start)
    }

    fn negation(&mut self) -> Result<Node> {
        let start = self.peek().span;
        if self.eat("not") {
            let inner = self.nested(Self::negation)?;
            return self.node(Term::Call(Callee::Not, vec![inner]), start);
        }
        let first = self.expression()?;
        if self.at_comparison() { self.chain(first) } else { Ok(first) }
    }

    fn properties(&mut self, subjects: Vec<Node>) -> Result<Vec<Clause>> {
        let start = self.peek().span;
        let mut text = self.peek().word().ok_or_else(|| self.expected("a property"))?.to_string();
        self.advance();
        while let Some(word) = self.ahead(usize::from(self.peek().is("-"))).word() {
            text += word;
            self.eat("-");
            self.advance();
        }
        let span = self.since(start);
        let property = match text.to_lowercase().as_str() {
            "integer" | "aninteger" => {
                let member = |item| Clause::Member { item, set: Set::Integers(Sign::Any), span };
                return Ok(subjects.into_iter().map(member).collect());
            }
            "nonnegative" => Property::Nonnegative,
            "positive" => Property::Positive,
            _ => Property::Has(self.text(span).parse::<Claim>().map_err(|why| span.error(why))?),
        };
        let describe = |subject: Node| match subject.name() {
            Some(name) => {
                Ok(Clause::Is { name: name.clone(), property, span: subject.span.to(span) })
            }
            None => Err(subject.span.error("only a name can stand before `is`")),
        };
        subjects.into_iter().map(describe).collect()
    }

    /// The set after `in`, for each item. A tuple in `R^2` has one scalar in each place.
    pub fn memberships(&mut self, items: Vec<Node>, tuple: bool) -> Result<Vec<Clause>> {
        let mut set = self.set()?;
        if let Set::Reals(_, shape) = &mut set
            && tuple
            && shape.fixed() == Some((items.len(), 1))
        {
            *shape = Shape::SCALAR;
        }
        let member =
            |item: Node| Clause::Member { span: self.since(item.span), item, set: set.clone() };
        Ok(items.into_iter().map(member).collect())
    }

    fn set(&mut self) -> Result<Set> {
        let start = self.peek().span;
        let is_range = self.ahead(1).is("..");
        if !is_range && self.eat("R") {
            let (sign, dims) = self.sign_and_dims()?;
            return match dims.as_slice() {
                [] => Ok(Set::Reals(sign, Shape::SCALAR)),
                [rows] => Ok(Set::Reals(sign, Shape::vector(rows.clone()))),
                [rows, cols] => Ok(Set::Reals(sign, Shape::matrix(rows.clone(), cols.clone()))),
                _ => Err(self.since(start).error("an array has at most two dimensions")),
            };
        }
        if !is_range && self.eat("S") {
            let (sign, mut dims) = self.sign_and_dims()?;
            dims.dedup();
            return match dims.as_slice() {
                [side] => Ok(Set::Symmetric(sign, side.clone())),
                _ => Err(self.since(start).error("`S` needs one size, as in `S^n` or `S++^3`")),
            };
        }
        if !is_range && self.eat("Z") {
            return Ok(Set::Integers(self.pluses()));
        }
        if matches!(self.peek().sign(), "(" | "[") && self.bracket_holds(",") {
            return self.interval();
        }
        let unknown = start.error("this is not a set").with_help(
            "the sets are like `R`, `R+^n`, `R^(m,n)`, `S++^n`, `[0, 1]`, `(0, inf)` and `1..n`",
        );
        let Ok(first) = self.expression() else { return Err(unknown) };
        if !self.eat("..") {
            return Err(unknown);
        }
        Ok(Set::Range(first, self.expression()?))
    }

    fn interval(&mut self) -> Result<Set> {
        let above = if self.peek().is("[") { Rel::AtLeast } else { Rel::Greater };
        let opening = self.advance();
        let low = self.expression()?;
        self.expect(",")?;
        let high = self.expression()?;
        let below = if self.eat(")") {
            Rel::Less
        } else {
            self.close("]", opening)?;
            Rel::AtMost
        };
        Ok(Set::Interval([(above, low), (below, high)]))
    }

    /// `++^n`, `^n_+` or the like.
    fn sign_and_dims(&mut self) -> Result<(Sign, Vec<Dim>)> {
        let mut sign = self.pluses();
        let mut dims = Vec::new();
        if self.eat("^") {
            let opening = self.peek().span;
            if let Some((_, closing)) = [("(", ")"), ("{", "}")].iter().find(|b| self.eat(b.0)) {
                dims.push(self.dimension(true)?);
                while self.eat(",") || self.eat("x") {
                    dims.push(self.dimension(true)?);
                }
                self.close(closing, opening)?;
            } else {
                dims.push(self.dimension(false)?);
            }
        }
        if sign == Sign::Any {
            sign = self.pluses();
        }
        Ok((sign, dims))
    }

    fn pluses(&mut self) -> Sign {
        let braced = self.eat("_") && self.eat("{");
        let sign = match (self.eat("+"), self.eat("+")) {
            (true, true) => Sign::Positive,
            (true, false) => Sign::Nonnegative,
            _ => Sign::Any,
        };
        if braced {
            self.eat("}");
        }
        sign
    }

    /// A number or a size; in brackets, also a sum such as `2*n + 1`.
    fn dimension(&mut self, bracketed: bool) -> Result<Dim> {
        let start = self.peek().span;
        let mut sum = SizeSum::default();
        let mut sign = if bracketed && self.eat("-") { -1 } else { 1 };
        loop {
            let count = self.count()?;
            let has_size = count.is_none() || bracketed && !self.peek().is("x");
            let starred = has_size && count.is_some() && self.eat("*");
            match (self.peek().word().filter(|_| has_size), count) {
                (Some(size), _) => {
                    *sum.multiples.entry(size.clone()).or_default() += sign * count.unwrap_or(1);
                    self.advance();
                }
                (None, Some(count)) if !starred => sum.constant += sign * count,
                _ => return Err(self.expected("a size, such as `3` or `n`")),
            }
            sign = match self.peek().sign() {
                "+" if bracketed => 1,
                "-" if bracketed => -1,
                _ => break,
            };
            self.advance();
        }
        if sum.constant < 1 && sum.multiples.values().all(|&multiple| multiple <= 0) {
            return Err(self.since(start).error("a dimension must be at least 1"));
        }
        Ok(sum.into())
    }

    fn count(&mut self) -> Result<Option<i64>> {
        let Lexeme::Number(value) = &self.peek().lexeme else { return Ok(None) };
        let count = value.to_i64().filter(|&count| count <= limits::DIMENSION);
        let span = self.advance();
        count.map(Some).ok_or_else(|| {
            span.error(format!("a dimension must be a whole number up to {}", limits::DIMENSION))
                .with_help("a letter, as in `R^n`, stands for every size")
        })
    }
}
