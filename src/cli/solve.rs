//! `convexcheck solve PROBLEM`.

use clap::Args;
use serde_json::{Map, Value, json};

use super::Status;
use super::subject::Subject;
use crate::conic::{Outcome, Solution, solve};
use crate::eval::Matrix;
use crate::statement::Statement;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(arguments: &Arguments) -> Status {
    arguments.subject.answer(|statement| {
        let outcome = solve(statement)?;
        let (word, message) = in_words(&outcome);
        let solution = if let Outcome::Optimal(found) = &outcome { Some(found) } else { None };
        let write = if arguments.json { as_json } else { as_text };
        let status = if word == "unknown" { Status::Unknown } else { Status::Success };
        Ok((write(statement, word, message, solution), status))
    })
}

/// The status, and what it means.
fn in_words(outcome: &Outcome) -> (&'static str, &str) {
    const NUMERICAL: &str = "The answer is numerical, not a proof.";

    match outcome {
        Outcome::Optimal(solution) if !solution.has_room => (
            "optimal, if strict inequalities are closed",
            "A strict inequality is met with equality or very nearly, so the problem as typed may \
             have no optimum, or no feasible point. That is numerical, not a proof.",
        ),
        Outcome::Optimal(solution) if solution.is_far => (
            "optimal, with reduced accuracy",
            "The point is far larger than the data, so the problem may be unbounded, or have no \
             optimum. That is numerical, not a proof.",
        ),
        Outcome::Optimal(solution) if solution.is_accurate => ("optimal", NUMERICAL),
        Outcome::Optimal(_) => ("optimal, with reduced accuracy", NUMERICAL),
        Outcome::Infeasible => {
            ("infeasible", "The solver found no feasible point. That is numerical, not a proof.")
        }
        Outcome::Unbounded => (
            "unbounded",
            "The solver found a direction that improves the objective without end. That is \
             numerical, not a proof.",
        ),
        Outcome::Unattained => (
            "not attained",
            "The posynomial in the objective gets as close to 0 as you like, but is always \
             positive. That is numerical, not a proof.",
        ),
        Outcome::Failed(reason) => ("unknown", reason),
        Outcome::Semidefinite => (
            "unknown",
            "It takes the semidefinite cone. Export it for another solver, with `convexcheck \
             convert PROBLEM --to cbf` or `convexcheck rewrite PROBLEM --to cvxpy`.",
        ),
        Outcome::NoForm => (
            "unknown",
            "No cone form was found. Run `convexcheck` on the problem to see whether it is convex.",
        ),
    }
}

/// A number, a list, or a list of rows.
fn nested<T>(value: &Matrix<f64>, number: impl Fn(f64) -> T, list: impl Fn(Vec<T>) -> T) -> T {
    let row = |row: &[f64]| list(row.iter().map(|&entry| number(entry)).collect());
    match value.dims() {
        (1, 1) => number(*value.first()),
        (_, 1) => row(&value.entries),
        (_, cols) => list(value.entries.chunks(cols).map(row).collect()),
    }
}

fn as_json(
    statement: &Statement,
    status: &str,
    message: &str,
    solution: Option<&Solution>,
) -> String {
    let array = |value: &Matrix<f64>| nested(value, Value::from, Value::from);
    let mut object = json!({ "status": status, "numerical": true, "message": message });
    if let Some(solution) = solution {
        let point = statement
            .variables
            .iter()
            .zip(&solution.point)
            .map(|(symbol, value)| (symbol.name.to_string(), array(value)));
        let multipliers = solution
            .multipliers
            .iter()
            .map(|(constraint, value)| json!({ "constraint": constraint, "value": array(value) }));
        object["method"] = solution.method.into();
        object["value"] = solution.value.into();
        object["point"] = point.collect::<Map<_, _>>().into();
        object["multipliers"] = multipliers.collect();
    }
    format!("{object}\n")
}

/// Six significant digits. What is below the solver's tolerance shows as zero.
fn rounded(value: f64) -> String {
    let short: f64 = format!("{value:.5e}").parse().unwrap_or(value);
    if value.abs() < 1e-7 { "0".into() } else { short.to_string() }
}

fn as_text(
    statement: &Statement,
    status: &str,
    message: &str,
    solution: Option<&Solution>,
) -> String {
    let array =
        |value: &Matrix<f64>| nested(value, rounded, |items| format!("[{}]", items.join(", ")));
    let mut lines = vec![format!("status  {status}")];
    if let Some(solution) = solution {
        lines.extend([
            format!("value   {}", rounded(solution.value)),
            format!("method  {}", solution.method),
            "\nPoint".into(),
        ]);
        lines.extend(
            statement
                .variables
                .iter()
                .zip(&solution.point)
                .map(|(symbol, value)| format!("  {} = {}", symbol.name, array(value))),
        );
        lines.extend((!solution.multipliers.is_empty()).then(|| "\nMultipliers".into()));
        lines.extend(
            solution
                .multipliers
                .iter()
                .map(|(constraint, value)| format!("  {constraint}: {}", array(value))),
        );
    }
    format!("{}\n\n{message}\n", lines.join("\n"))
}
