//! The four kinds of statement.

use super::parser::Parser;
use super::{Clause, Document, Form, Node, vocabulary};
use crate::error::{Error, Result};

impl Parser<'_> {
    pub fn document(mut self) -> Result<Document> {
        if self.at_end() {
            return Err(Error::new("the statement is empty").with_help("try `x*log(x)`"));
        }
        let mut document = Document {
            form: Form::Set,
            head: None,
            constraints: Vec::new(),
            conditions: Vec::new(),
            notes: Vec::new(),
        };
        match self.peek().sign() {
            "{" => self.set_builder(&mut document)?,
            "minimize" | "maximize" => self.problem(&mut document)?,
            _ => self.function_or_relation(&mut document)?,
        }
        while self.eat("for") {
            document.conditions.extend(self.clauses()?);
        }
        if !self.at_end() {
            return Err(self.leftover());
        }
        document.notes = self.notes;
        Ok(document)
    }

    fn leftover(&self) -> Error {
        let token = self.peek();
        match token.sign() {
            ")" | "]" | "}" => token.span.error(format!("this `{}` closes nothing", token.sign())),
            "or" => token
                .span
                .error("conditions cannot be joined by `or`")
                .with_help("`a <= 0 or b <= 0` can be written `min(a, b) <= 0`"),
            _ => self.expected("an operator, `for` or the end"),
        }
    }

    fn set_builder(&mut self, document: &mut Document) -> Result<()> {
        let opening = self.advance();
        let bracketed = self.eat("(");
        let names = self.list(Self::name)?;
        if bracketed {
            self.expect(")")?;
        }
        if self.eat("in") {
            document.constraints = self.memberships(names.clone(), bracketed)?;
        }
        if !(self.eat(":") || self.eat("|") || self.eat("s.t.")) {
            return Err(self.expected("`:`").with_help("a set is written `{ (x, y) : x <= y }`"));
        }
        document.head = Some(names);
        document.constraints.extend(self.clauses()?);
        self.close("}", opening)
    }

    fn problem(&mut self, document: &mut Document) -> Result<()> {
        let form = if self.peek().is("minimize") { Form::Minimize } else { Form::Maximize };
        self.advance();
        document.form = form(self.expression()?);
        loop {
            if self.eat("s.t.") {
                document.constraints.extend(self.clauses()?);
            } else if self.eat("for") {
                document.conditions.extend(self.clauses()?);
            } else if document.head.is_none() && self.eat("over") {
                document.head = Some(self.variables(&mut document.constraints)?);
            } else {
                return Ok(());
            }
        }
    }

    /// Names, which may come with their sets: `x, y in R^n, t`.
    fn variables(&mut self, memberships: &mut Vec<Clause>) -> Result<Vec<Node>> {
        let groups = self.list(|parser| {
            let names = parser.list(Self::name)?;
            if parser.eat("in") {
                memberships.extend(parser.memberships(names.clone(), false)?);
            }
            Ok(names)
        })?;
        Ok(groups.concat())
    }

    fn function_or_relation(&mut self, document: &mut Document) -> Result<()> {
        if self.at_head() {
            self.at += 2;
            document.head = Some(if self.peek().is(")") { vec![] } else { self.list(Self::name)? });
            self.at += 2;
            document.form = Form::Function(self.expression()?);
            return Ok(());
        }
        let first = self.expression()?;
        if !self.at_comparison() && !self.peek().is("in") {
            document.form = Form::Function(first);
            return Ok(());
        }
        document.form = Form::Relation;
        document.constraints = self.clause_about(vec![first])?;
        if self.eat("and") {
            document.constraints.extend(self.clauses()?);
        }
        Ok(())
    }

    /// Whether `f(x, y) =` comes next, with an `f` that means nothing yet.
    fn at_head(&self) -> bool {
        let is_free = |name| vocabulary::meaning(name).is_none() && !self.unnamed.contains(name);
        let end = self.past_names(2).unwrap_or(2);
        self.ahead(1).is("(")
            && self.ahead(end).is(")")
            && self.ahead(end + 1).is("=")
            && self.peek().word().is_some_and(|name| is_free(&**name))
    }
}
