//! `convexcheck rules [WORD]`.

use clap::Args;

use super::{Status, terminal};
use crate::error::excerpt;
use crate::report::rules::{listing, manual};

#[derive(Args)]
pub struct Arguments {
    /// List only those whose name or text has this word
    word: Option<String>,
    /// Print the manual's page of all theorems, rules and functions
    #[arg(long, conflicts_with = "word")]
    markdown: bool,
}

pub fn run(arguments: &Arguments) -> Status {
    let word = arguments.word.as_deref().unwrap_or_default();
    let text = if arguments.markdown { manual() } else { listing(word) };
    if text.is_empty() {
        return terminal::fail(&format!("no theorem or rule mentions `{}`", excerpt(word)));
    }
    terminal::print(&text, Status::Success)
}
