//! `convexcheck grade KEY.toml ANSWERS`: the files of an assignment in, its gradebook out.

mod input;

use std::fs;
use std::io;
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use clap::Args;
use encoding_rs::Encoding;
use indicatif::{ProgressBar, ProgressStyle};

use super::files::write_whole;
use super::terminal::tell;
use super::{Status, guard, terminal};
use crate::grade::{Book, Judge, Key, ManualMarks, Refusal, Sheet, Table};
use crate::report::printable;

/// How many of the answers for review are named on the terminal.
const REVIEWS_SHOWN: usize = 50;

#[derive(Args)]
pub struct Arguments {
    /// The answer key, in TOML
    key: PathBuf,
    /// The class's answers as CSV, TSV or xlsx: a row a student, or a row an answer; `-` is standard input
    #[arg(required_unless_present = "check")]
    answers: Option<PathBuf>,
    /// Only verify the key
    #[arg(long, conflicts_with_all = ["answers", "out", "marks", "gradescope", "student"])]
    check: bool,
    /// Write the gradebook, the answers for review, each student's feedback and a class summary here
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    /// Manual marks, which override the computed ones: columns `student`, `question` and `points`
    #[arg(long, value_name = "FILE")]
    marks: Option<PathBuf>,
    /// Write Gradescope's results.json, for a sheet with one student or with --student
    #[arg(long, value_name = "FILE")]
    gradescope: Option<PathBuf>,
    /// Mark this student only
    #[arg(long, value_name = "ID")]
    student: Option<String>,
    /// The heading of the column that names the student
    #[arg(long, value_name = "HEADING")]
    student_column: Option<String>,
    /// The encoding of text that is neither UTF-8 nor UTF-16 [default: windows-1252]
    #[arg(long, value_name = "NAME", value_parser = encoding)]
    encoding: Option<&'static Encoding>,
    /// How many answers to work on at once [default: one for each core]
    #[arg(long, short)]
    jobs: Option<NonZeroU16>,
}

fn encoding(name: &str) -> Result<&'static Encoding, &'static str> {
    Encoding::for_label_no_replacement(name.as_bytes())
        .ok_or("encodings have names such as windows-1251 or shift_jis")
}

pub fn run(arguments: &Arguments) -> Status {
    let jobs = arguments.jobs.map_or(0, |jobs| usize::from(jobs.get()).min(256));
    let pool =
        rayon::ThreadPoolBuilder::new().num_threads(jobs).stack_size(guard::STACK_BYTES).build();
    let pool =
        pool.map_err(|error| format!("no threads could be started: {error}; try `--jobs 1`"));
    pool.and_then(|pool| pool.install(|| arguments.grade()))
        .unwrap_or_else(|message| terminal::fail(&message))
}

impl Arguments {
    fn grade(&self) -> Result<Status, String> {
        let judge = Judge::default();
        let text = input::text(&self.key, &input::bytes(&self.key)?, self.encoding)?;
        let key = match Key::read(&text, &judge) {
            Ok(key) => key,
            Err(refusals) => return Ok(self.refuse(&refusals)),
        };
        let Some(answers) = &self.answers else {
            return Ok(terminal::print(&verification(&key), Status::Success));
        };
        key.trust().for_each(|(id, notes)| {
            notes.iter().for_each(|note| tell(&format!("Trust: {id}: {note}")))
        });

        let about = |path: &Path, cause: String| format!("cannot use {}: {cause}", path.display());
        let mut sheet = Sheet::read(&self.tables(answers)?, &key, self.student_column.as_deref())
            .map_err(|cause| about(answers, cause))?;
        let manual = match &self.marks {
            Some(path) => ManualMarks::read(&self.tables(path)?, &key, &sheet)
                .map_err(|cause| about(path, cause))?,
            None => ManualMarks::default(),
        };
        if let Some(id) = &self.student {
            sheet.keep_only(id).map_err(|cause| about(answers, cause))?;
        }
        sheet.warnings.iter().for_each(|warning| tell(&format!("Warning: {warning}")));

        // It draws only on a terminal.
        let bar = ProgressBar::no_length();
        if let Ok(style) =
            ProgressStyle::with_template("Marking {bar:30} {pos} of {len} distinct answers")
        {
            bar.set_style(style);
        }
        let book = Book::mark(&key, &sheet, &manual, &judge, |count| {
            bar.set_length(count as u64);
            bar.inc(1);
        });
        bar.finish_and_clear();

        for row in book.unused_manual_rows.iter().filter(|_| self.student.is_none()) {
            tell(&format!(
                "Warning: row {row} of the manual marks was not used: the sheet has no such student, or another answer"
            ));
        }
        report_reviews(&book);
        if let Some(path) = &self.gradescope {
            write_whole(path, &book.gradescope()?)?;
        }
        if let Some(folder) = &self.out {
            self.write_folder(folder, &book)?;
        }
        Ok(terminal::print(&book.gradebook(), Status::Success))
    }

    fn refuse(&self, refusals: &[Refusal]) -> Status {
        for refusal in refusals {
            terminal::fail(&format!("cannot use {}: {}", self.key.display(), refusal.message));
            for ruling in &refusal.grounds {
                terminal::note(&format!(
                    "\n{}\n",
                    ruling.page(terminal::wants_colour(&io::stderr())).into_text()
                ));
            }
        }
        if refusals.iter().all(|refusal| refusal.is_false) {
            Status::Refuted
        } else {
            Status::BadInput
        }
    }

    fn write_folder(&self, folder: &Path, book: &Book) -> Result<(), String> {
        let pages = folder.join("feedback");
        fs::create_dir_all(&pages)
            .map_err(|error| format!("cannot make the folder {}: {error}", pages.display()))?;
        let inputs: Vec<PathBuf> = [&self.key]
            .into_iter()
            .chain(&self.answers)
            .chain(&self.marks)
            .flat_map(fs::canonicalize)
            .collect();
        let is_input =
            |path: &Path| fs::canonicalize(path).is_ok_and(|path| inputs.contains(&path));
        let (gradebook, mut review) = (folder.join("gradebook.csv"), folder.join("review.csv"));
        if is_input(&gradebook) {
            return Err(format!(
                "{} would be overwritten; choose another folder",
                gradebook.display()
            ));
        }
        // Points that somebody has filled in are never overwritten.
        for count in 2.. {
            if !is_input(&review)
                && !self.tables(&review).is_ok_and(|tables| ManualMarks::are_in(&tables))
            {
                break;
            }
            tell(&format!(
                "Note: {} has manual marks, and was kept; the new list is review-{count}.csv",
                review.display()
            ));
            review = folder.join(format!("review-{count}.csv"));
        }

        book.feedback().try_for_each(|(path, page)| write_whole(&folder.join(path), &page))?;
        write_whole(&folder.join("summary.html"), &book.summary())?;
        write_whole(&review, &book.review())?;
        write_whole(&gradebook, &book.gradebook())
    }

    fn tables(&self, path: &Path) -> Result<Vec<Table>, String> {
        let bytes = input::bytes(path)?;
        match bytes[..] {
            [b'P', b'K', 3, 4, ..] => Table::of_workbook(&bytes),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                Err("it is an old or an encrypted workbook; save it as xlsx or CSV".into())
            }
            _ => return Ok(Table::of_text(&input::text(path, &bytes, self.encoding)?)),
        }
        .map_err(|cause| format!("cannot read {}: {cause}", path.display()))
    }
}

fn verification(key: &Key) -> String {
    let lines = key.trust().map(|(id, notes)| match notes {
        [] => format!("{id}: verified\n"),
        _ => notes.iter().map(|note| format!("{id}: {note}\n")).collect(),
    });
    printable(&lines.collect::<String>())
}

fn report_reviews(book: &Book) {
    let waiting: Vec<_> = book.waiting().collect();
    for (student, question, reason) in waiting.iter().take(REVIEWS_SHOWN) {
        tell(&format!("Review: {student}, {question}: {reason}"));
    }
    if waiting.len() > REVIEWS_SHOWN {
        tell(&format!(
            "Review: {} more; --out writes them all to review.csv",
            waiting.len() - REVIEWS_SHOWN
        ));
    }
}
