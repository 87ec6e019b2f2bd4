//! `convexcheck grade KEY.toml ANSWERS`: the files of an assignment in, its gradebook out.

use std::fs::{self, File};
use std::io::{self, Read};
use std::num::NonZeroU16;
use std::path::{Path, PathBuf};

use clap::Args;
use encoding_rs::{Encoding, WINDOWS_1252};
use indicatif::{ProgressBar, ProgressStyle};

use super::files::write_whole;
use super::{Status, guard, lines, terminal};
use crate::grade::{Book, Judge, Key, ManualMarks, Refusal, Sheet, Table};

/// No class's answers come near it.
const LARGEST_FILE: u64 = 200 << 20;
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
        .unwrap_or_else(|message| terminal::fail(&printable(&message)))
}

/// Text from a file must not steer the terminal.
fn printable(text: &str) -> String {
    text.replace(|c: char| c.is_control() && c != '\n', " ")
}

fn tell(line: &str) {
    terminal::note(&format!("{}\n", printable(line).replace('\n', " ")));
}

impl Arguments {
    fn grade(&self) -> Result<Status, String> {
        let judge = Judge::default();
        let key = match Key::read(&self.text(&self.key, &bytes(&self.key)?)?, &judge) {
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
        if let Some(id) = &self.student {
            sheet.keep_only(id).map_err(|cause| about(answers, cause))?;
        }
        let manual = match &self.marks {
            Some(path) => {
                ManualMarks::read(&self.tables(path)?, &key).map_err(|cause| about(path, cause))?
            }
            None => ManualMarks::default(),
        };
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
            terminal::fail(&printable(&format!(
                "cannot use {}: {}",
                self.key.display(),
                refusal.message
            )));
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
        let bytes = bytes(path)?;
        match bytes[..] {
            [b'P', b'K', 3, 4, ..] => Table::of_workbook(&bytes),
            [0xD0, 0xCF, 0x11, 0xE0, ..] => {
                Err("it is an old or an encrypted workbook; save it as xlsx or CSV".into())
            }
            _ => return Ok(Table::of_text(&self.text(path, &bytes)?)),
        }
        .map_err(|cause| format!("cannot read {}: {cause}", path.display()))
    }

    /// Unicode as it is marked, or else a code page. A stray byte in UTF-8 spoils nothing else.
    fn text(&self, path: &Path, bytes: &[u8]) -> Result<String, String> {
        let mut unmarked = Vec::new();
        let decoded = lines::decoded(bytes).and_then(|mut input| input.read_to_end(&mut unmarked));
        decoded.map_err(|error| format!("cannot read {}: {error}", path.display()))?;
        if unmarked.contains(&0) {
            return Err(format!(
                "cannot read {}: it is not text in UTF-8, UTF-16 or a code page",
                path.display()
            ));
        }
        let valid = match std::str::from_utf8(&unmarked) {
            Ok(text) => return Ok(text.into()),
            Err(error) => &unmarked[..error.valid_up_to()],
        };
        if let Some(encoding) = self.encoding {
            return Ok(encoding.decode_without_bom_handling(&unmarked).0.into());
        }
        tell(&format!(
            "Warning: line {} of {} is not UTF-8, and was read as windows-1252; --encoding names another code page",
            valid.split(|&byte| byte == b'\n').count(),
            path.display()
        ));
        let western = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
        let chunks = || unmarked.utf8_chunks();
        let letters =
            chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii()).count();
        Ok(match letters < chunks().filter(|chunk| !chunk.invalid().is_empty()).count() {
            true => western(&unmarked).into(),
            false => chunks()
                .flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())])
                .collect(),
        })
    }
}

fn bytes(path: &Path) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    let input: io::Result<Box<dyn Read>> = match path.to_str() {
        Some("-") => Ok(Box::new(io::stdin())),
        _ => File::open(path).map(|file| Box::new(file) as _),
    };
    match input.and_then(|input| input.take(LARGEST_FILE + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 <= LARGEST_FILE => Ok(bytes),
        Ok(_) => Err(format!(
            "cannot read {}: it is larger than {} MB",
            path.display(),
            LARGEST_FILE >> 20
        )),
        Err(error) => Err(format!("cannot read {}: {error}", path.display())),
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
