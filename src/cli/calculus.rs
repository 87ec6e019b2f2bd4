//! `convexcheck conjugate STATEMENT` and `convexcheck diff STATEMENT`.

use clap::Args;
use serde_json::Value;

use super::{Status, ask, guard, subject, terminal};
use crate::calculus::{self, Formula};
use crate::error::Result;
use crate::report::json::Answer;
use crate::statement::Statement;

#[derive(Args)]
pub struct Arguments {
    /// A function with a scalar value, in quotes; `-` reads it from standard input
    #[arg(allow_hyphen_values = true, value_parser = ask::not_an_option)]
    statement: String,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

/// Results by their JSON field. A field with no formula is unknown.
type Results = Vec<(&'static str, Vec<Formula>)>;

pub fn conjugate(arguments: &Arguments) -> Status {
    run(arguments, |statement| {
        Ok(vec![("conjugate", Vec::from_iter(calculus::conjugate(statement)?))])
    })
}

pub fn diff(arguments: &Arguments) -> Status {
    run(arguments, |statement| {
        let found = calculus::derivatives(statement)?;
        let second = match found.second_derivative {
            Some(formula) => ("second_derivative", vec![formula]),
            None => ("hessian", Vec::from_iter(found.hessian)),
        };
        Ok(vec![("gradient", found.gradient), second])
    })
}

fn run(arguments: &Arguments, work: fn(&Statement) -> Result<Results>) -> Status {
    let source = match subject::source(&arguments.statement) {
        Ok(source) => source,
        Err(status) => return status,
    };
    let answer = Answer::default().with("statement", source.as_str());
    let outcome = guard::caught(|| {
        let statement = Statement::parse(&source)?;
        Ok((work(&statement)?, statement))
    });
    let (results, statement) = match outcome {
        Ok(Ok(found)) => found,
        Ok(Err(error)) if arguments.json => {
            return terminal::print(&answer.with_error(&error).into_line(), Status::BadInput);
        }
        Ok(Err(error)) => return terminal::reject(&error, &source),
        Err(fault) => {
            terminal::fail(&fault);
            return Status::Unknown;
        }
    };
    let is_whole = results.iter().all(|(_, formulas)| !formulas.is_empty());
    let text = match arguments.json {
        true => as_json(answer.with_reading(&statement), &results),
        false => as_text(&results),
    };
    terminal::print(&text, if is_whole { Status::Success } else { Status::Unknown })
}

/// One statement a line, so that each can be given to `convexcheck` as it is.
fn as_text(results: &Results) -> String {
    let lines = |(field, formulas): &(&str, Vec<Formula>)| match formulas.as_slice() {
        [] => format!("unknown: no closed form of the {field} was found\n"),
        _ => formulas.iter().map(|formula| format!("{}\n", formula.text)).collect(),
    };
    results.iter().map(lines).collect()
}

fn as_json(answer: Answer, results: &Results) -> String {
    let with_field = |answer: Answer, (field, formulas): &(&str, Vec<Formula>)| {
        let value = match formulas.as_slice() {
            [] => Value::Null,
            [only] => only.text.as_str().into(),
            several => several.iter().map(|formula| formula.text.as_str()).collect(),
        };
        answer.with(field, value)
    };
    results.iter().fold(answer, with_field).into_line()
}
