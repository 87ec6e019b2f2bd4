//! Keys, sheets, manual marks, and the answers to each kind of question.

use super::mutation::Mutator;
use super::{Campaign, Outcome, refused, require};
use crate::grade::{Book, Judge, Key, ManualMarks, Sheet, Table};

const KEY: &str = include_str!("../../../examples/homework/key.toml");
const ANSWERS: &str = include_str!("../../../examples/homework/answers.csv");
const WORKBOOK: &[u8] = include_bytes!("../../../examples/homework/answers.xlsx");

/// What a few searches take that use up their budgets.
const SEARCHES: usize = 100_000_000;

const SMALL_KEY: &str = "version = 1\ntitle = \"Sheet 1\"\n\n\
    [[question]]\nid = \"q1\"\nstatement = \"x^2\"\nclaim = \"convex\"\npoints = 2.5\nanswer = true\n\n\
    [[question]]\nid = 'q2'\nstatement = 'x'\nclaim = 'affine'\n";

const SHEETS: &[&str] = &[
    "student,q1,q2\n007,yes,\"no, not affine\"\nzoë,no,\n-a,maybe,\"yes\nit is\"\n",
    "Week 3;;\r\nEmail Address;Q1: Is it convex?;Q2) And this?\r\na@b.c;TRUE;n\r\nd@e.f;;?\r\n",
    "student\tquestion\tanswer\na_b\tq1\tyes\na b\tq1\tperhaps\na_b\tQ2\t=1\n",
    "| student | q1 | q2 |\n|---|---|---|\n| a | yes | no |\n",
];

const MARKS: &[&str] = &[
    "student,question,points,comment,out of,answer,reason,version\n'-a,q1,\"1,5\",close,2.5,maybe,not read,1\n",
    "Name;Problem;Score\n007;Q2;0.25\nzoë;q1;2\n",
];

/// The worked assignment's questions, each as a key of its own.
fn questions() -> Vec<&'static str> {
    KEY.split("\n\n").skip(1).collect()
}

fn key(text: &str, judge: &Judge) -> Key {
    Key::read(text, judge).unwrap_or_else(|refusals| panic!("{}", refusals[0].message))
}

/// Marks the sheet, and checks what is written of it.
fn marked(key: &Key, sheet: &Sheet, manual: &ManualMarks, judge: &Judge) -> Outcome {
    let book = Book::mark(key, sheet, manual, judge, |_| {});
    for (_, _, reason) in book.waiting() {
        refused(&reason)?;
    }
    let gradebook = book.gradebook();
    for row in csv::Reader::from_reader(gradebook.as_bytes()).records() {
        let row = row.map_err(|error| format!("the gradebook is not a table: {error}"))?;
        require(!row.iter().any(|cell| cell.starts_with('=')), "a cell is a formula")?;
    }
    require(!book.summary().contains("<b>"), "typing became markup")?;
    ManualMarks::read(&Table::of_text(&book.review()), key, sheet)
        .map_err(|cause| format!("the list for review cannot be read back: {cause}"))?;
    Ok(book.waiting().next().is_none())
}

fn examine_sheet(tables: &[Table], key: &Key, judge: &Judge) -> Outcome {
    match Sheet::read(tables, key, None) {
        Ok(sheet) => marked(key, &sheet, &ManualMarks::default(), judge).map(|_| true),
        Err(cause) => refused(&cause),
    }
}

#[test]
fn a_key_is_read_or_refused() {
    let (judge, keys) = (Judge::default(), [questions(), vec![SMALL_KEY; 4]].concat());
    let examine = |text: &String| match Key::read(text, &judge) {
        Ok(_) => Ok(true),
        Err(refusals) => refusals.iter().try_fold(false, |_, refusal| refused(&refusal.message)),
    };
    Campaign { name: "keys", inputs_per_round: 200, most_allocations: SEARCHES }
        .run(|mutator| mutator.mutant(&keys), examine);
}

#[test]
fn a_sheet_is_marked_or_refused() {
    let judge = Judge::default();
    let key = key(SMALL_KEY, &judge);
    Campaign { name: "sheets", inputs_per_round: 250, most_allocations: 1_000_000 }.run(
        |mutator| mutator.mutant(SHEETS),
        |text| examine_sheet(&Table::of_text(text), &key, &judge),
    );
}

#[test]
fn a_damaged_workbook_is_marked_or_refused() {
    let judge = Judge::default();
    let key = key(SMALL_KEY, &judge);
    let examine = |&(position, byte): &(usize, usize)| {
        let mut bytes = WORKBOOK.to_vec();
        bytes[position] = byte as u8;
        match Table::of_workbook(&bytes) {
            Ok(tables) => examine_sheet(&tables, &key, &judge),
            Err(cause) => refused(&cause),
        }
    };
    Campaign { name: "workbooks", inputs_per_round: 100, most_allocations: 1_000_000 }
        .run(|mutator| (mutator.below(WORKBOOK.len()), mutator.below(256)), examine);
}

#[test]
fn manual_marks_are_applied_or_refused() {
    let judge = Judge::default();
    let key = key(SMALL_KEY, &judge);
    let sheet = Sheet::read(&Table::of_text(SHEETS[0]), &key, None).unwrap();
    let examine = |text: &String| match ManualMarks::read(&Table::of_text(text), &key, &sheet) {
        Ok(manual) => marked(&key, &sheet, &manual, &judge).map(|_| true),
        Err(cause) => refused(&cause),
    };
    Campaign { name: "manual marks", inputs_per_round: 500, most_allocations: 1_000_000 }
        .run(|mutator| mutator.mutant(MARKS), examine);
}

#[test]
fn an_answer_is_marked_or_left_to_a_person() {
    let judge = Judge::default();
    let keys: Vec<Key> = questions().iter().map(|text| key(text, &judge)).collect();
    let rows: Vec<_> =
        csv::Reader::from_reader(ANSWERS.as_bytes()).into_records().flatten().collect();
    let make = |mutator: &mut Mutator| {
        let number = 1 + mutator.below(keys.len());
        let mut answers: Vec<&str> = rows.iter().map(|row| &row[number]).collect();
        answers.retain(|answer| !answer.is_empty());
        (number, mutator.mutant(&answers))
    };
    let examine = |(number, answer): &(usize, String)| {
        let text = format!("student,q{number}\na,\"{}\"\n", answer.replace('"', "\"\""));
        let key = &keys[number - 1];
        marked(
            key,
            &Sheet::read(&Table::of_text(&text), key, None)?,
            &ManualMarks::default(),
            &judge,
        )
    };
    Campaign { name: "answers", inputs_per_round: 100, most_allocations: SEARCHES }
        .run(make, examine);
}
