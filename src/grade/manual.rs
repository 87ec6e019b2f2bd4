//! Marks that a person gave, which override the computed ones.

use std::collections::{BTreeMap, BTreeSet};

use super::check_version;
use super::key::Key;
use super::points::Points;
use super::sheet::{MOST_TITLE_ROWS, QUESTION_HEADINGS, STUDENT_HEADINGS, Sheet, column};
use super::table::{Row, Table, inert};
use super::typing::folded;
use crate::error::excerpt;

#[derive(Default)]
pub struct ManualMarks {
    /// By the student's `identity`, and the question's position.
    marks: BTreeMap<(String, usize), Vec<ManualMark>>,
    /// The comparable ids that several students share, such as that of `a_b` and `a b`.
    shared: BTreeSet<String>,
}

#[derive(Clone)]
pub(super) struct ManualMark {
    pub row: usize,
    pub points: Points,
    pub comment: String,
    /// The answer that was marked, if the file says. The mark is for no other.
    answer: Option<String>,
}

/// A spreadsheet may keep or drop the apostrophe that `inert` put in front.
fn comparable(cell: &str) -> String {
    folded(inert(cell).trim_start_matches('\''))
}

/// The same, with its underscores and spaces as they are.
fn spelling(cell: &str) -> String {
    inert(cell).trim_start_matches('\'').to_lowercase()
}

fn shared_ids(sheet: &Sheet) -> BTreeSet<String> {
    let mut spellings: BTreeMap<String, BTreeSet<String>> = BTreeMap::new();
    for student in &sheet.students {
        spellings.entry(comparable(&student.id)).or_default().insert(spelling(&student.id));
    }
    spellings.into_iter().filter(|(_, own)| own.len() > 1).map(|(id, _)| id).collect()
}

/// The rows below the headings, and the columns of the student, the question and the points.
fn locate(table: &Table) -> Option<(&Row, &[Row], [usize; 3])> {
    table.rows.iter().take(MOST_TITLE_ROWS).enumerate().find_map(|(position, row)| {
        let points = column(row, &["points", "mark", "score"])?;
        let columns = [column(row, STUDENT_HEADINGS)?, column(row, QUESTION_HEADINGS)?, points];
        Some((row, &table.rows[position + 1..], columns))
    })
}

impl ManualMarks {
    pub fn read(tables: &[Table], key: &Key, sheet: &Sheet) -> Result<Self, String> {
        let found = tables.iter().find_map(|table| Some((table, locate(table)?)));
        let (table, (headings, rows, [student, question, points])) =
            found.ok_or("it needs the columns `student`, `question` and `points`")?;
        table.fault.clone().map_or(Ok(()), Err)?;

        let mut marks = Self { marks: BTreeMap::new(), shared: shared_ids(sheet) };
        for row in rows.iter().filter(|row| row.cells != headings.cells) {
            let optional = |name: &str| {
                column(headings, &[name])
                    .map(|column| row.cell(column))
                    .filter(|cell| !cell.is_empty())
            };
            let mut add = || {
                optional("version").map_or(Ok(()), check_version)?;
                if row.cells.len() > headings.width {
                    return Err("it has more cells than there are headings".into());
                }
                if row.cell(points).is_empty() {
                    return Ok(());
                }
                let mark = ManualMark {
                    row: row.number,
                    points: row.cell(points).parse()?,
                    comment: optional("comment").unwrap_or_default().into(),
                    answer: optional("answer").map(comparable),
                };
                marks.add(row.cell(student), row.cell(question), mark, key)
            };
            add().map_err(|cause| format!("row {}: {cause}", row.number))?;
        }
        Ok(marks)
    }

    /// An id may be spelled loosely, unless that would give one student's mark to another.
    fn identity(&self, id: &str) -> String {
        Some(comparable(id))
            .filter(|own| !self.shared.contains(own))
            .unwrap_or_else(|| spelling(id))
    }

    fn add(&mut self, student: &str, id: &str, mark: ManualMark, key: &Key) -> Result<(), String> {
        let position =
            key.find(id).ok_or_else(|| format!("the key has no question `{}`", excerpt(id)))?;
        let most = key.questions[position].points;
        if mark.points > most {
            return Err(format!("{} points are more than the {most} of {id}", mark.points));
        }
        let earlier = self.marks.entry((self.identity(student), position)).or_default();
        let overlaps = |other: &&ManualMark| {
            other.answer.is_none() || mark.answer.is_none() || other.answer == mark.answer
        };
        if let Some(other) =
            earlier.iter().filter(overlaps).find(|other| other.points != mark.points)
        {
            return Err(format!("row {} gives the same answer other points", other.row));
        }
        earlier.push(mark);
        Ok(())
    }

    /// Whether somebody has filled in any points.
    pub fn are_in(tables: &[Table]) -> bool {
        let mut located = tables.iter().filter_map(locate);
        located.any(|(_, rows, [.., points])| rows.iter().any(|row| !row.cell(points).is_empty()))
    }

    /// The marks for this answer, which all give the same points.
    pub(super) fn matching(
        &self,
        student: &str,
        question: usize,
        answer: &str,
    ) -> Vec<&ManualMark> {
        if self.marks.is_empty() {
            return Vec::new();
        }
        let marks = self.marks.get(&(self.identity(student), question)).into_iter().flatten();
        marks
            .filter(|mark| mark.answer.as_ref().is_none_or(|marked| *marked == comparable(answer)))
            .collect()
    }

    pub(super) fn rows(&self) -> impl Iterator<Item = usize> {
        self.marks.values().flatten().map(|mark| mark.row)
    }
}
