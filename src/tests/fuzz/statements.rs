//! Statements in every dialect.

use super::{Campaign, Outcome, refused, require};
use crate::report::{Page, diagnostic};
use crate::statement::Statement;

fn samples() -> Vec<&'static str> {
    let pairs = |file: &'static str| file.lines().filter_map(|line| line.split_once("  =>  "));
    let read = pairs(include_str!("../../../tests/reader/same.txt"));
    let refused = pairs(include_str!("../../../tests/reader/refused.txt"));
    let read = read.flat_map(|(typed, plain)| [typed, typed, plain]);
    read.chain(refused.map(|(typed, _)| typed)).collect()
}

fn examine(source: &str) -> Outcome {
    let statement = match Statement::parse(source) {
        Ok(statement) => statement,
        Err(error) => {
            let is_placed = error.span().is_none_or(|span| source.get(span).is_some());
            require(is_placed, "its span is outside the text")?;
            let shown = diagnostic(&error, source, false);
            require(!shown.contains(['\0', '\u{1b}']), "the error has a control character")?;
            return refused(error.message());
        }
    };
    let printed = statement.to_string();
    // Printing adds brackets, which may take a statement at the limit of nesting past it.
    let is_same = Statement::parse(&printed).map_or_else(
        |error| error.message().contains("nested too deeply"),
        |again| again == statement,
    );
    require(is_same, &format!("it does not read back from {printed}"))?;

    let mut page = Page::new(false);
    page.reading(&statement);
    require(!page.to_html(2).contains("<b>"), "typing became markup")?;
    Ok(true)
}

#[test]
fn a_statement_is_read_back_equal_or_refused() {
    let samples = samples();
    Campaign { name: "statements", inputs_per_round: 5000, most_allocations: 5_000_000 }
        .run(|mutator| mutator.mutant(&samples), |source| examine(source));
}
