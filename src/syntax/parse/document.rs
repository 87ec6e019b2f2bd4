//! The four kinds of statement.

use super::Parser;
use super::big_operators::Bounds;
use crate::error::{Error, Result};
use crate::syntax::lex::{Token, past_signature};
use crate::syntax::vocabulary::{self, is_variable_name};
use crate::syntax::{Clause, Document, Form, Node};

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
            dialect: self.dialect,
            notes: Vec::new(),
        };
        if self.at_set_builder() {
            self.set_builder(&mut document)?;
        } else if self.peek().is("Problem") && self.ahead(1).is("(") {
            self.advance();
            self.bracketed(")", |parser| parser.cvxpy_problem(&mut document))?;
        } else if let head @ 1.. = past_signature(&self.tokens) {
            self.function_with_signature(head, &mut document)?;
        } else if self.at_problem()? {
            self.problem(&mut document)?;
        } else {
            self.function_or_relation(&mut document)?;
        }
        if matches!(document.form, Form::Relation) && matches!(self.peek().sign(), "," | ";") {
            self.note("what follows the first relation is assumed, not claimed");
        }
        while let Some(sign) =
            ["for", ",", ";", "s.t.", "on"].into_iter().find(|sign| self.eat(sign))
        {
            let is_set = ["R", "S", "[", "("].iter().any(|start| self.peek().is(start));
            let clauses =
                if sign == "on" && is_set { self.domain(&document)? } else { self.clauses()? };
            document.conditions.extend(clauses);
        }
        if !self.at_end() {
            return Err(self.leftover());
        }
        self.read_entrywise(&mut document);
        document.conditions.extend(self.implied);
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

    fn at_set_builder(&self) -> bool {
        let bracketed = usize::from(self.ahead(1).is("("));
        let next = self.past_names(1 + bracketed).map(|past| self.ahead(past + bracketed).sign());
        self.peek().is("{")
            && (matches!(next, Some(":" | "|" | "in" | "s.t.")) || !self.dialect.latex)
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

    /// Whether `minimize` comes next, or a `min` that stands for it.
    fn at_problem(&self) -> Result<bool> {
        let Some(word) = self.peek().word() else {
            return Ok(matches!(self.peek().sign(), "minimize" | "maximize"));
        };
        let (verb, subscript) = word.split_once('_').unwrap_or((word, ""));
        if !["min", "max"].iter().any(|name| name.eq_ignore_ascii_case(verb)) {
            return Ok(false);
        }
        if self.tokens.iter().any(|token| token.is("s.t.") || token.is("over")) {
            return Ok(true);
        }
        let bound: Vec<&str> = match (subscript, self.ahead(1).sign()) {
            ("", "_") => {
                let subscript = self.tokens[2..].iter().take_while(|token| !token.is("}")).take(20);
                subscript.filter_map(Token::word).map(|word| &**word).collect()
            }
            ("", _) if self.ahead(1).depth_change() > 0 => return Ok(false),
            ("", _) => {
                return Err(self
                    .peek()
                    .span
                    .error(format!(
                        "this is ambiguous: it could be a problem, or the {verb}imum of entries"
                    ))
                    .with_help(format!("write `{verb}imize ...` or `{verb}(...)`")));
            }
            (name, _) => vec![name],
        };
        if bound.iter().any(|name| self.glossary.indices.contains(*name)) {
            return Ok(false);
        }
        // `min_w ||X w - y||` is a problem in `w`, but `max_y x y` may be a function of `x`.
        let is_other = |word: &&crate::syntax::Name| {
            is_variable_name(word)
                && word.starts_with('x')
                && !bound.iter().any(|name| word.starts_with(name))
        };
        match self.tokens.iter().filter_map(Token::word).find(is_other) {
            None => Ok(true),
            Some(other) => Err(self
                .peek()
                .span
                .error(format!(
                    "this is ambiguous: it could be a problem, or \
                     its value as a function of `{other}`"
                ))
                .with_help(format!("start with `{verb}imize` or with `f({other}) =`"))),
        }
    }

    /// `Minimize(objective), [constraints]`.
    fn cvxpy_problem(&mut self, document: &mut Document) -> Result<()> {
        if !matches!(self.peek().sign(), "minimize" | "maximize") {
            return Err(self.expected("`Minimize` or `Maximize`"));
        }
        self.problem(document)?;
        if self.eat(",") && self.peek().is("[") {
            document.constraints.extend(self.bracketed("]", Self::clauses)?);
        }
        Ok(())
    }

    fn problem(&mut self, document: &mut Document) -> Result<()> {
        let word = self.peek().word().cloned().unwrap_or_else(|| self.peek().sign().into());
        let form =
            if word[..3].eq_ignore_ascii_case("min") { Form::Minimize } else { Form::Maximize };
        let (verb, in_word) = (self.advance(), word.split_once('_').map(|(_, name)| name));
        if in_word.is_some() || self.peek().is("_") {
            let Bounds { names, clauses } = self.bounds(in_word, verb)?;
            (document.head, document.constraints) = (Some(names), clauses);
        }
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

    /// A set with no name before it, which is that of the function's variables.
    fn domain(&mut self, document: &Document) -> Result<Vec<Clause>> {
        let mut names = document.head.clone().unwrap_or_default();
        if let Some(value) = document.value().filter(|_| document.head.is_none()) {
            value.first_two_names(&is_variable_name, &mut names);
            names.truncate(usize::from(names.len() == 1));
        }
        if names.is_empty() {
            let error = self.peek().span.error("this does not say what is in the set");
            return Err(error.with_help("name it, as in `for x, y in R++`"));
        }
        let is_tuple = names.len() > 1;
        self.memberships(names, is_tuple)
    }

    /// `f: R^n -> R, f(x) = ...`, whose head starts at `head`.
    fn function_with_signature(&mut self, head: usize, document: &mut Document) -> Result<()> {
        self.at = head;
        if !self.at_head() {
            return Err(self.expected("a definition such as `f(x) = x^2`"));
        }
        self.function_or_relation(document)?;
        let end = std::mem::replace(&mut self.at, 2);
        document.conditions = self.domain(document)?;
        self.expect("->")?;
        self.at = end;
        Ok(())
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
        while self.eat("and") {
            document.constraints.extend(self.clause()?);
        }
        Ok(())
    }

    /// Whether `f(x, y) =` comes next, with an `f` that means nothing yet.
    fn at_head(&self) -> bool {
        let is_free =
            |name| vocabulary::meaning(name).is_none() && !self.glossary.unnamed.contains(name);
        let end = self.past_names(2).unwrap_or(2);
        self.ahead(1).is("(")
            && self.ahead(end).is(")")
            && self.ahead(end + 1).is("=")
            && self.peek().word().is_some_and(|name| is_free(&**name))
    }
}
