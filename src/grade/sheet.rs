//! Who answered what: a row a student, or a row an answer.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::key::Key;
use super::table::{Row, Table};
use super::typing::composed;
use crate::error::excerpt;
use crate::report::listed;

/// The headings that name a student, best first, by their letters alone.
#[rustfmt::skip]
pub(super) const STUDENT_HEADINGS: &[&str] = &[
    "student", "studentid", "studentnumber", "studentno", "sid", "sisuserid", "idnumber", "userid", "username", "netid",
    "login", "email", "emailaddress", "id", "studentname", "name", "fullname",
];
pub(super) const QUESTION_HEADINGS: &[&str] = &["question", "questionid", "problem", "item"];
const ANSWER_HEADINGS: &[&str] = &["answer", "response", "studentanswer"];
/// How many rows may come before the headings.
pub(super) const MOST_TITLE_ROWS: usize = 30;

pub struct Sheet {
    pub(super) students: Vec<Student>,
    /// What the reader of the gradebook should know about the sheet.
    pub warnings: Vec<String>,
}

pub(super) struct Student {
    pub id: String,
    /// One for each question of the key.
    pub answers: Vec<Answer>,
    /// What is amiss with the row itself.
    pub flag: Option<&'static str>,
}

#[derive(Clone, Default)]
pub(super) struct Answer {
    pub text: String,
    /// Why the text cannot be taken for the student's answer.
    pub trouble: Option<String>,
}

impl Answer {
    fn add(&mut self, text: &str) {
        if self.text.is_empty() {
            self.text = text.into();
        } else if !text.is_empty() && text != self.text {
            self.text += &format!("\n{text}");
            self.trouble = Some("the sheet has more than one answer".into());
        }
    }
}

/// The column with the first of these headings that there is.
pub(super) fn column(headings: &Row, wanted: &[&str]) -> Option<usize> {
    let letters = |text: &str| text.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "");
    wanted
        .iter()
        .find_map(|name| headings.cells.iter().position(|cell| letters(cell) == letters(name)))
}

/// The question that a form's heading such as `Q1: Is it convex?` is about.
fn titled_question(key: &Key, heading: &str) -> Option<usize> {
    // An id is short, so it ends at one of the first marks.
    let ends = [":", ")", ". ", " - ", " (", " [", " – "]
        .into_iter()
        .flat_map(|mark| heading.match_indices(mark).take(8));
    key.find(heading).or_else(|| {
        ends.filter_map(|(at, _)| Some((at, key.find(&heading[..at])?)))
            .max()
            .map(|(_, found)| found)
    })
}

enum Layout {
    /// The question of each column.
    RowPerStudent(Vec<Option<usize>>),
    RowPerAnswer {
        question: usize,
        answer: usize,
    },
}

struct Header<'a> {
    table: &'a Table,
    position: usize,
    student: Option<usize>,
    layout: Layout,
}

impl<'a> Header<'a> {
    fn at(table: &'a Table, position: usize, key: &Key, student_headings: &[&str]) -> Option<Self> {
        let row = table.rows.get(position)?;
        let exact: Vec<Option<usize>> = row.cells.iter().map(|cell| key.find(cell)).collect();
        // Beside a column `q1`, one named `q1 (score)` is something else.
        let question_of = |(cell, own): (&String, &Option<usize>)| {
            own.or_else(|| {
                titled_question(key, cell).filter(|&found| !exact.contains(&Some(found)))
            })
        };
        let questions: Vec<Option<usize>> = row.cells.iter().zip(&exact).map(question_of).collect();
        let student = column(row, student_headings).filter(|&column| questions[column].is_none());
        let layout = match (column(row, QUESTION_HEADINGS), column(row, ANSWER_HEADINGS)) {
            (Some(question), Some(answer)) => Layout::RowPerAnswer { question, answer },
            _ if questions.iter().any(Option::is_some) => Layout::RowPerStudent(questions),
            _ => return None,
        };
        Some(Self { table, position, student, layout })
    }

    fn row(&self) -> &'a Row {
        &self.table.rows[self.position]
    }

    fn is_used(&self, column: usize) -> bool {
        self.student == Some(column)
            || match &self.layout {
                Layout::RowPerStudent(questions) => {
                    questions.get(column).is_some_and(Option::is_some)
                }
                Layout::RowPerAnswer { question, answer } => [question, answer].contains(&&column),
            }
    }
}

impl Sheet {
    /// Reads the first table that has headings for the key. `student_column` names the column of
    /// ids, where the usual headings do not find it.
    pub fn read(tables: &[Table], key: &Key, student_column: Option<&str>) -> Result<Self, String> {
        let student_headings =
            student_column.as_ref().map_or(STUDENT_HEADINGS, std::slice::from_ref);
        let candidates = tables.iter().flat_map(|table| {
            (0..MOST_TITLE_ROWS)
                .filter_map(move |position| Header::at(table, position, key, student_headings))
        });
        let (headers, nameless): (Vec<Header>, Vec<Header>) =
            candidates.partition(|header| header.student.is_some());
        let Some(header) = headers.first() else {
            return Err(no_headings(
                tables,
                nameless.iter().max_by_key(|header| header.row().cells.len()),
                key,
            ));
        };
        header.table.fault.clone().map_or(Ok(()), Err)?;

        let mut sheet = Self { students: Vec::new(), warnings: Vec::new() };
        let mut others: Vec<&String> =
            headers.iter().filter_map(|other| other.table.name.as_ref()).collect();
        others.retain(|&name| Some(name) != header.table.name.as_ref());
        others.dedup();
        sheet.warnings.extend(
            others
                .iter()
                .map(|name| format!("the worksheet `{name}` also has answers, and was not read")),
        );
        sheet.report_skipped(header);
        sheet.read_rows(header, key);
        if sheet.students.is_empty() {
            sheet.warnings.push("there are no answers below the headings".into());
        }
        Ok(sheet)
    }

    fn report_skipped(&mut self, header: &Header) {
        for row in &header.table.rows[..header.position] {
            self.warnings.push(format!(
                "row {} is above the headings, and was taken for a title",
                row.number
            ));
        }
        let rows = &header.table.rows[header.position..];
        let cells = rows.iter().flat_map(|row| row.cells.iter().enumerate());
        let filled: BTreeSet<usize> =
            cells.filter(|(_, cell)| !cell.is_empty()).map(|(column, _)| column).collect();
        let is_unknown = |&column: &usize| !header.is_used(column) && filled.contains(&column);
        let name = |column: usize| match header.row().cell(column) {
            "" => format!("number {}", column + 1),
            heading => format!("`{}`", excerpt(heading)),
        };
        let unknown: Vec<String> = (0..header.row().width).filter(is_unknown).map(name).collect();
        if !unknown.is_empty() {
            self.warnings.push(format!("unknown columns were ignored: {}", listed(unknown)));
        }
    }

    fn read_rows(&mut self, header: &Header, key: &Key) {
        let mut is_present = vec![false; key.questions.len()];
        // For each id, its place among the students and its first row.
        let mut seen: FxHashMap<String, (usize, usize)> = FxHashMap::default();
        for row in &header.table.rows[header.position + 1..] {
            if row.cells == header.row().cells {
                self.warnings
                    .push(format!("row {} repeats the headings, and was skipped", row.number));
                continue;
            }
            let id = header.student.map_or("", |column| row.cell(column));
            let place = self.place_for(id, row.number, &header.layout, &mut seen, key);
            let cells: Vec<(usize, &str)> = match &header.layout {
                Layout::RowPerStudent(questions) => questions
                    .iter()
                    .enumerate()
                    .filter_map(|(column, own)| Some(((*own)?, row.cell(column))))
                    .collect(),
                Layout::RowPerAnswer { question, answer } => {
                    let name = row.cell(*question);
                    let found = titled_question(key, name);
                    if found.is_none() {
                        self.warnings.push(format!(
                            "row {} is about `{}`, which is not in the key",
                            row.number,
                            excerpt(name)
                        ));
                        self.students[place].flag.get_or_insert("unknown question");
                    }
                    Vec::from_iter(found.map(|found| (found, row.cell(*answer))))
                }
            };
            for (question, text) in cells {
                let answer = &mut self.students[place].answers[question];
                if !answer.text.is_empty() {
                    let id = &key.questions[question].id;
                    self.warnings
                        .push(format!("row {} has a duplicate answer to {id}", row.number));
                }
                answer.add(text);
                if row.cells.len() > header.row().width {
                    answer.trouble = Some(format!(
                        "row {} has more cells than headings; an answer with commas needs quotes",
                        row.number
                    ));
                }
                is_present[question] = true;
            }
        }

        for (position, question) in key.questions.iter().enumerate() {
            if !is_present[position] && !self.students.is_empty() {
                self.warnings.push(format!("question {} is missing from the sheet", question.id));
                for student in &mut self.students {
                    student.answers[position].trouble =
                        Some("the question is missing from the sheet".into());
                }
            }
        }
    }

    /// The student whom a row's answers go to. Two rows that each stand for a student both stay.
    fn place_for(
        &mut self,
        id: &str,
        row: usize,
        layout: &Layout,
        seen: &mut FxHashMap<String, (usize, usize)>,
        key: &Key,
    ) -> usize {
        let mut student = Student {
            id: id.into(),
            answers: vec![Answer::default(); key.questions.len()],
            flag: None,
        };
        let new = self.students.len();
        let (place, first_row) = *seen.entry(id.to_lowercase()).or_insert((new, row));
        if id.is_empty() {
            self.warnings.push(format!("row {row} names no student"));
            (student.id, student.flag) = (format!("(row {row})"), Some("no student id"));
        } else if place != new && matches!(layout, Layout::RowPerAnswer { .. }) {
            return place;
        } else if place != new {
            self.warnings.push(format!(
                "duplicate student `{}` in rows {first_row} and {row}; both were marked",
                excerpt(id)
            ));
            student.flag = Some("duplicate student");
            self.students[place].flag = student.flag;
        }
        self.students.push(student);
        new
    }

    /// Leaves out all students but one.
    pub fn keep_only(&mut self, id: &str) -> Result<(), String> {
        let wanted = composed(id).to_lowercase();
        self.students.retain(|student| student.id.to_lowercase() == wanted);
        if self.students.is_empty() { Err(format!("there is no student `{id}`")) } else { Ok(()) }
    }
}

fn no_headings(tables: &[Table], nameless: Option<&Header>, key: &Key) -> String {
    let shown = |row: &Row| excerpt(&row.cells.join(", "));
    let first_rows = tables.iter().filter_map(|table| table.rows.first());
    match (nameless, first_rows.max_by_key(|row| row.cells.len())) {
        (Some(header), _) => format!(
            "no column names the student among `{}`; call it `student`, or name it with --student-column",
            shown(header.row())
        ),
        (None, Some(row)) => {
            let ids: Vec<&str> =
                key.questions.iter().map(|question| question.id.as_str()).collect();
            format!(
                "the columns for the questions are missing: the headings should be `student` and {}, or \
                 `student`, `question` and `answer`, but the first row is `{}`",
                excerpt(&ids.join(", ")),
                shown(row)
            )
        }
        (None, None) => "it is empty".into(),
    }
}
