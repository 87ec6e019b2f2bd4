//! `convexcheck verify FILE`: re-checks answers that were printed as JSON.

use std::io::{self, BufReader};
use std::path::PathBuf;

use clap::Args;
use serde_json::{Deserializer, Value};

use super::{Status, guard, lines, terminal};
use crate::error::excerpt;
use crate::report::recheck;

#[derive(Args)]
pub struct Arguments {
    /// What `--json` or `batch` printed; `-` is standard input
    file: PathBuf,
}

#[derive(Default)]
struct Tally {
    answers: usize,
    verified: usize,
    undecided: usize,
    rejected: usize,
}

pub fn run(arguments: &Arguments) -> Status {
    let name = arguments.file.display();
    let tally = match check_all(arguments) {
        Ok(tally) if tally.answers > 0 => tally,
        Ok(_) => return terminal::fail(&format!("{name} holds no answers")),
        Err(error) => return terminal::fail(&format!("cannot read {name} as JSON: {error}")),
    };
    let Tally { verified, undecided, rejected, .. } = tally;
    let status = match (rejected, verified) {
        (0, 0) => Status::Unknown,
        (0, _) => Status::Success,
        _ => Status::Refuted,
    };
    let summary =
        format!("{verified} verified, {rejected} rejected, {undecided} without a verdict\n");
    terminal::print(&summary, status)
}

/// Prints each rejection as it is found.
fn check_all(arguments: &Arguments) -> io::Result<Tally> {
    let input = BufReader::new(lines::open(&arguments.file)?);
    let mut tally = Tally::default();
    for answer in Deserializer::from_reader(input).into_iter::<Value>() {
        let answer = answer?;
        tally.answers += 1;
        match guard::caught(|| recheck(&answer)).flatten() {
            Ok(0) => tally.undecided += 1,
            Ok(count) => tally.verified += count,
            Err(cause) => {
                tally.rejected += 1;
                let id = answer.get("id").map(|id| format!(" (id {})", excerpt(&id.to_string())));
                let line = format!("answer {}{}: {cause}\n", tally.answers, id.unwrap_or_default());
                terminal::print(&line, Status::Refuted);
            }
        }
    }
    Ok(tally)
}
