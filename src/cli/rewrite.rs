//! `convexcheck rewrite STATEMENT --to cvxpy`.

use clap::{Args, ValueEnum};

use super::Status;
use super::subject::Subject;
use crate::conic::{Language, rewrite};
use crate::error::Error;
use crate::statement::Body;

const MISSING: &str = "No form was found that the DCP rules accept. \
    Run `convexcheck` on the statement to see whether it is convex.\n";

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    /// The modelling language
    #[arg(long, value_name = "LANGUAGE", default_value = "cvxpy", ignore_case = true)]
    to: Target,
    /// Append this many points with the statement's values, to test a CVXPY program against
    #[arg(long, value_name = "COUNT", default_value_t = 0, value_parser = clap::value_parser!(u8))]
    samples: u8,
}

#[derive(Clone, Copy, ValueEnum)]
enum Target {
    /// CVXPY, for Python
    Cvxpy,
    /// CVX, for MATLAB
    Cvx,
}

pub fn run(arguments: &Arguments) -> Status {
    let language = match arguments.to {
        Target::Cvxpy => Language::Cvxpy { samples: arguments.samples.into() },
        Target::Cvx if arguments.samples > 0 => {
            return super::terminal::fail("`--samples` needs `--to cvxpy`");
        }
        Target::Cvx => Language::Cvx,
    };
    arguments.subject.answer(|statement| {
        if let Body::Relation(_) = statement.body {
            let help = "write a constraint as a set, like `{ (x, y) : x*y >= 1, x > 0 }`";
            return Err(Error::new("a relation cannot be rewritten").with_help(help));
        }
        Ok(match rewrite(statement, language) {
            Some(program) => (program, Status::Success),
            None => (MISSING.into(), Status::Unknown),
        })
    })
}
