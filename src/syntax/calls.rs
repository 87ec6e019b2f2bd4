//! What starts with a word: a name, a call or a binder.

use std::ops::RangeInclusive;

use super::parser::Parser;
use super::vocabulary::{self, Meaning};
use super::{Callee, Name, Node, Term};
use crate::error::{Error, Result, Span};
use crate::expr::{Binder, Func};

impl Parser<'_> {
    pub fn named(&mut self, word: Name) -> Result<Node> {
        let start = self.advance();
        if !self.peek().is("(") {
            let is_infinity = ["inf", "infinity"].iter().any(|w| w.eq_ignore_ascii_case(&word));
            return self.node(if is_infinity { Term::Infinity } else { Term::Name(word) }, start);
        }
        let meaning = if self.unnamed.contains(&word) {
            Meaning::Call(Callee::Unnamed(word))
        } else {
            vocabulary::meaning(&word).ok_or_else(|| unknown_function(&word, start))?
        };

        let opening = self.advance();
        let mut args = self.list(Self::test_or_value)?;
        if args.len() == 1 && self.eat("for") {
            let binder = binder(&meaning).ok_or_else(|| {
                start
                    .error("only sup, inf, integral, sum, prod, max and min bind a name with `for`")
            })?;
            let clauses = self.clauses()?;
            self.close(")", opening)?;
            return self.node(Term::Bind { binder, body: args.remove(0), clauses }, start);
        }
        self.close(")", opening)?;
        self.call(meaning, args, start)
    }

    fn call(&self, meaning: Meaning, mut args: Vec<Node>, start: Span) -> Result<Node> {
        let term = match meaning {
            Meaning::Power => {
                self.check_arity(2..=2, args.len(), start)?;
                Term::Power { exponent: args.remove(1), base: args.remove(0), entrywise: true }
            }
            Meaning::Call(callee) => {
                self.check_arity(vocabulary::arity(&callee), args.len(), start)?;
                Term::Call(overload(callee, &mut args), args)
            }
            Meaning::Sup | Meaning::Inf | Meaning::Integral => {
                let name = self.text(start);
                return Err(self
                    .since(start)
                    .error(format!("`{name}` needs a name to run over"))
                    .with_help(format!("write it like `{name}(x*t for t in [0, 1])`")));
            }
        };
        self.node(term, start)
    }

    fn check_arity(&self, arity: RangeInclusive<usize>, given: usize, name: Span) -> Result<()> {
        let wanted = match (*arity.start(), *arity.end()) {
            _ if arity.contains(&given) => return Ok(()),
            (1, 1) => "1 argument".into(),
            (least, usize::MAX) => format!("at least {least} arguments"),
            (least, most) if least == most => format!("{least} arguments"),
            (least, most) => format!("{least} or {most} arguments"),
        };
        Err(self.since(name).error(format!("`{}` takes {wanted}, not {given}", self.text(name))))
    }
}

/// Tells apart the functions that share a name and differ by their arguments.
fn overload(callee: Callee, args: &mut Vec<Node>) -> Callee {
    let Callee::Func(func) = callee else { return callee };
    let option = args.get(1).and_then(Node::name).map(|name| name.to_lowercase());
    let func = match (func, option.as_deref()) {
        (Func::Max, _) if args.len() > 1 => Func::Maximum,
        (Func::Min, _) if args.len() > 1 => Func::Minimum,
        (Func::Norm, Some("fro")) => Func::FrobeniusNorm,
        (Func::Norm, Some("nuc")) => Func::NuclearNorm,
        _ => func,
    };
    if matches!(func, Func::FrobeniusNorm | Func::NuclearNorm) {
        args.truncate(1);
    }
    Callee::Func(func)
}

fn binder(meaning: &Meaning) -> Option<Binder> {
    Some(match meaning {
        Meaning::Sup => Binder::Sup,
        Meaning::Inf => Binder::Inf,
        Meaning::Integral => Binder::Integral,
        Meaning::Call(Callee::Func(Func::Sum)) => Binder::Sum,
        Meaning::Call(Callee::Func(Func::Prod)) => Binder::Prod,
        Meaning::Call(Callee::Func(Func::Max)) => Binder::Max,
        Meaning::Call(Callee::Func(Func::Min)) => Binder::Min,
        _ => return None,
    })
}

fn unknown_function(word: &str, span: Span) -> Error {
    let word = crate::error::excerpt(word);
    span.error(format!("there is no function `{word}`")).with_help(
        match vocabulary::nearest_function(&word) {
            Some(name) => format!("did you mean `{name}`?"),
            None => format!(
                "for a product write `{word}*(...)`; for any convex function add `for {word} is convex`"
            ),
        },
    )
}
