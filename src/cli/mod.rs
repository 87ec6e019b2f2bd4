//! The command line.

use std::process::ExitCode;

use serde_json::{Value, json};

use crate::decide::{Verdict, decide};
use crate::statement::Statement;

fn answer(source: &str, claim: &str) -> Result<(Statement, Verdict), String> {
    let statement = Statement::parse(source).map_err(|error| error.to_string())?;
    let verdict = decide(&statement, claim.parse()?);
    Ok((statement, verdict))
}

fn batch() {
    for line in std::io::stdin().lines().map_while(Result::ok) {
        let case: Value = serde_json::from_str(&line).unwrap_or_default();
        let field = |name: &str| case[name].as_str().unwrap_or_default().to_string();
        let (source, claim) = (field("statement"), field("claim"));
        let (verdict, key, detail) = match std::panic::catch_unwind(|| answer(&source, &claim)) {
            Ok(Ok((_, Verdict::Proved(proof)))) => ("proved", "proof", json!(proof)),
            Ok(Ok((_, Verdict::Refuted(witness)))) => {
                ("refuted", "witness", json!(format!("{witness:?}")))
            }
            Ok(Ok((_, Verdict::Unknown(reason)))) => ("unknown", "reason", json!(reason)),
            Ok(Err(message)) => ("error", "message", json!(message)),
            Err(_) => ("error", "message", json!("internal fault")),
        };
        println!(
            "{}",
            json!({"statement": source, "claim": claim, "verdict": verdict, key: detail})
        );
    }
}

fn single(source: &str, claim: &str) -> u8 {
    let (statement, verdict) = match answer(source, claim) {
        Ok(answer) => answer,
        Err(message) => {
            eprintln!("error: {message}");
            return 2;
        }
    };
    println!("{statement}");
    match verdict {
        Verdict::Proved(proof) => {
            for (number, step) in (1..).zip(&proof.steps) {
                println!(
                    "{number}. {} {} [{} {:?}]",
                    step.fact, step.scope, step.rule, step.premises
                );
            }
            0
        }
        Verdict::Refuted(witness) => {
            println!("refuted: {witness:?}");
            1
        }
        Verdict::Unknown(reason) => {
            println!("unknown: {reason}");
            3
        }
    }
}

/// Runs the command line, and gives its exit status.
pub fn run() -> ExitCode {
    let args: Vec<String> = std::env::args().skip(1).collect();
    match args.first().map(String::as_str) {
        Some("batch") => batch(),
        source => return single(source.unwrap_or(""), args.get(2).map_or("convex", |c| c)).into(),
    }
    ExitCode::SUCCESS
}
