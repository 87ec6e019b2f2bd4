//! Marks a class's answers against a key. Nothing here reads or writes a file.
//!
//! An answer loses points only for a reason that was confirmed, or that the key states. Any other
//! answer that is not shown to be right is left to a person.

mod book;
mod fields;
mod gradescope;
mod judge;
mod key;
mod manual;
mod mark;
mod pages;
mod points;
mod question;
mod sheet;
mod table;
mod typing;
mod workbook;

pub use book::Book;
pub use judge::Judge;
pub use key::{Key, Refusal};
pub use manual::ManualMarks;
pub use sheet::Sheet;
pub use table::Table;

/// The newest format of keys and of manual marks. A file that names none is of format 1.
const FORMAT_VERSION: u32 = 1;

fn check_version(text: &str) -> Result<(), String> {
    match text.trim().parse::<f64>() {
        Ok(version) if (1..=FORMAT_VERSION).any(|known| f64::from(known) == version) => Ok(()),
        _ => Err(format!(
            "the format's version is `{text}`, and this release reads up to {FORMAT_VERSION}"
        )),
    }
}
