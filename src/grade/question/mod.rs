//! The kinds of question. Each reads its own fields of the key, verifies them, and marks answers.

mod counterexample;
mod dcp;
mod derivation;
mod elimination;
mod example;
mod form;
mod formula;
mod number_line;
mod order;
mod properties;
mod range;
mod reformulation;
mod typed_formula;
mod unfolding;
mod values;
mod yes_no;

use std::sync::Arc;

pub use order::OtherOrder;

use super::fields::Fields;
use super::judge::{Judge, Ruling};
use super::key::Refusal;
use super::mark::{Doubt, Marked};
use super::typing::folded;
use crate::claim::Claim;
use crate::expr::{Expr, Symbol};
use crate::statement::{Body, Statement};

pub trait Marker: Send + Sync {
    /// The mark for an answer that is not blank.
    fn mark(&self, answer: &str, judge: &Judge) -> Marked;
}

/// What a question is made from.
pub struct Setup<'a> {
    pub fields: Fields,
    pub judge: &'a Judge,
    /// The key's own answer. It is marked like any other afterwards.
    pub answer: Option<&'a str>,
    pub trusted: Vec<String>,
    pub other_order: Option<OtherOrder>,
}

type Made = Result<Box<dyn Marker>, Refusal>;
type Kind = (&'static str, fn(&mut Setup) -> Made);

const KINDS: &[Kind] = &[
    ("yes-no", yes_no::read),
    ("properties", properties::read),
    ("counterexample", counterexample::read),
    ("formula", formula::read_equal),
    ("gradient", formula::read_gradient),
    ("hessian", formula::read_hessian),
    ("conjugate", formula::read_conjugate),
    ("range", range::read),
    ("example", example::read),
    ("reformulation", reformulation::read),
    ("derivation", derivation::read),
];

pub fn read(setup: &mut Setup) -> Made {
    let kind = setup.fields.text("kind")?.unwrap_or_else(|| "yes-no".into());
    match KINDS.iter().find(|(name, _)| *name == folded(&kind).replace([' ', '/'], "-")) {
        Some((_, read)) => read(setup),
        None => {
            let names: Vec<&str> = KINDS.iter().map(|(name, _)| *name).collect();
            Err(format!("`{kind}` is not a kind of question; the kinds are {}", names.join(", "))
                .into())
        }
    }
}

impl<'a> Setup<'a> {
    /// The key's answer, where `what` could not be worked out.
    fn answer_on_trust(&mut self, what: &str) -> Result<&'a str, Refusal> {
        let answer = self.answer.ok_or_else(|| {
            format!("convexcheck cannot decide {what}; state the `answer`, and it will be taken on trust")
        })?;
        self.trusted.push(format!(
            "Convexcheck cannot decide {what}, so the key's answer is taken on trust."
        ));
        Ok(answer)
    }
}

/// A doubt about the key's own answer is a fault of the key.
fn in_key(doubt: Doubt) -> Refusal {
    format!("the answer was {}", doubt.reason()).into()
}

/// The conditions that clauses put on these symbols, and perhaps on the scope's other names.
fn read_conditions(
    clauses: &str,
    symbols: &[Symbol],
    scope: &Statement,
) -> Result<Vec<Expr>, Doubt> {
    let mut conditions = Vec::new();
    for symbol in symbols {
        let (read, added) = scope.parse_within(&format!("{} for {clauses}", symbol.name))?;
        if let Some(other) = added.first() {
            return Doubt::unread(format!("there is no `{}` here", other.name));
        }
        // `p is integer` is a declaration, and leaves no condition behind.
        if read.body != Body::Function(Expr::symbol(symbol)) {
            return Doubt::unread(format!("it declares `{}` to be of another kind", symbol.name));
        }
        conditions = read.conditions;
    }
    Ok(conditions)
}

/// `the function is not convex`.
fn saying(statement: &Statement, claim: Claim, holds: bool) -> String {
    format!("the {} is {}{claim}", statement.body.noun(), if holds { "" } else { "not " })
}

/// The ruling, if it has a proof or a counterexample to show.
fn if_decided(ruling: &Arc<Ruling>) -> Option<Arc<Ruling>> {
    ruling.truth().map(|_| ruling.clone())
}
