//! A statement as text that declares everything, and so reads back to an equal statement.

use std::fmt;

use super::{Body, Hypothesis, Sense, Statement};
use crate::expr::{Expr, Kind, Op, Symbol};

fn listed(items: impl IntoIterator<Item = String>, separator: &str) -> String {
    items.into_iter().collect::<Vec<_>>().join(separator)
}

fn exactly(exprs: &[Expr]) -> impl Iterator<Item = String> {
    exprs.iter().map(|expr| format!("{expr:#}"))
}

impl fmt::Display for Hypothesis {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Has(claim) => claim.name(),
            Self::Nonnegative => "nonnegative",
            Self::Positive => "positive",
        })
    }
}

impl fmt::Display for Statement {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let head = listed(self.variables.iter().map(|symbol| symbol.name.to_string()), ", ");
        match &self.body {
            Body::Function(value) => write!(f, "{}({head}) = {value:#}", self.own_name())?,
            Body::Set(constraints) => {
                let head = if self.variables.len() > 1 { format!("({head})") } else { head };
                // A set needs a constraint, and a declaration is one that asks nothing.
                let idle = self.variables.iter().take(usize::from(constraints.is_empty()));
                let constraints = exactly(constraints).chain(idle.map(Symbol::declaration));
                write!(f, "{{ {head} : {} }}", listed(constraints, ", "))?;
            }
            Body::Problem { sense, objective, constraints } => {
                let verb = if *sense == Sense::Minimize { "minimize" } else { "maximize" };
                write!(f, "{verb} {objective:#}")?;
                if !head.is_empty() {
                    write!(f, " over {head}")?;
                }
                if !constraints.is_empty() {
                    write!(f, " subject to {}", listed(exactly(constraints), ", "))?;
                }
            }
            Body::Relation(relations) => f.write_str(&listed(exactly(relations), " and "))?,
        }

        let symbols = self.variables.iter().chain(&self.parameters);
        let declarations =
            symbols.filter(|symbol| symbol.kind != Kind::Size).map(Symbol::declaration);
        let hypotheses = self.functions.iter().flat_map(|function| {
            function.hypotheses.iter().map(|property| format!("{} is {property}", function.name))
        });
        let clauses = listed(declarations.chain(hypotheses).chain(exactly(&self.conditions)), ", ");
        if clauses.is_empty() { Ok(()) } else { write!(f, " for {clauses}") }
    }
}

impl Statement {
    /// A name for the function itself, which nothing else in the statement has.
    pub(crate) fn own_name(&self) -> String {
        let symbols = self.variables.iter().chain(&self.parameters).map(|symbol| &symbol.name);
        let taken: Vec<&str> =
            symbols.chain(self.functions.iter().map(|f| &f.name)).map(|n| &**n).collect();
        let binds = |name: &str| match &self.body {
            Body::Function(value) => {
                value.any(&|e| matches!(e.op(), Op::Symbol(s) if *s.name == *name))
            }
            _ => false,
        };
        let mut names =
            ["f", "h", "g"].map(String::from).into_iter().chain((1..).map(|n| format!("f{n}")));
        names.find(|name| !taken.contains(&name.as_str()) && !binds(name)).unwrap_or_default()
    }
}
