//! `convexcheck convert PROBLEM --to CLASS`.

use clap::{Args, ValueEnum};

use super::Status;
use super::subject::{Subject, explain_missing};
use crate::claim::Claim;
use crate::conic::{convert, to_cbf};
use crate::error::Error;
use crate::statement::Body;

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// The form to write it in
    #[arg(long, value_name = "CLASS", ignore_case = true)]
    to: Target,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// A linear program; also from a linear-fractional one
    Lp,
    /// A quadratic program
    Qp,
    /// A quadratically constrained quadratic program
    Qcqp,
    /// A second-order cone program
    Socp,
    /// A semidefinite program
    Sdp,
    /// A geometric program in its convex form
    Gp,
    /// A linear-fractional program as a linear one
    Lfp,
    /// The Conic Benchmark Format, for numeric data
    Cbf,
}

pub fn run(arguments: &Arguments) -> Status {
    arguments.subject.answer(|statement| {
        let class = match arguments.to {
            Target::Lp => Claim::Lp,
            Target::Qp => Claim::Qp,
            Target::Qcqp => Claim::Qcqp,
            Target::Socp => Claim::Socp,
            Target::Sdp => Claim::Sdp,
            Target::Gp => Claim::Gp,
            Target::Lfp => Claim::Lfp,
            Target::Cbf => {
                return Ok(match to_cbf(statement)? {
                    Some(file) => (file, Status::Success),
                    None => explain_missing(statement, Claim::Convex, "No cone form was found."),
                });
            }
        };
        let claim = match (&statement.body, class) {
            (Body::Problem { .. }, _) => class,
            (Body::Function(_) | Body::Set(_), Claim::Socp) => Claim::SocRepresentable,
            (Body::Function(_) | Body::Set(_), Claim::Lp | Claim::Sdp) => Claim::Convex,
            (body, _) => {
                let error = Error::new(format!("a {} has no `{class}` form", body.noun()));
                return Err(error.with_help("a problem is like `minimize x^2 subject to x >= 1`"));
            }
        };
        Ok(match convert(statement, class) {
            Some(lines) => (lines.join("\n") + "\n", Status::Success),
            None => explain_missing(statement, claim, &format!("No `{class}` form was found.")),
        })
    })
}
