//! Text under headings, with or without colour.

use std::fmt::Write;

use anstyle::{AnsiColor, Style};

use crate::decide::Verdict;

pub const STRONG: Style = Style::new().bold();
pub const FAINT: Style = Style::new().dimmed();

/// A report for a person to read.
pub struct Page {
    text: String,
    colour: bool,
}

impl Page {
    pub fn new(colour: bool) -> Self {
        Self { text: String::new(), colour }
    }

    pub fn into_text(self) -> String {
        self.text
    }

    pub(super) fn paint(&self, style: Style, text: &str) -> String {
        if self.colour { format!("{style}{text}{style:#}") } else { text.into() }
    }

    /// `proved`, `refuted` or `unknown`, in its colour and padded to a width.
    pub(super) fn verdict_word(&self, verdict: &Verdict, width: usize) -> String {
        let colour = match verdict {
            Verdict::Proved(_) => AnsiColor::Green,
            Verdict::Refuted(_) => AnsiColor::Red,
            Verdict::Unknown(_) => AnsiColor::Yellow,
        };
        self.paint(colour.on_default().bold(), &format!("{:width$}", verdict.name()))
    }

    pub(super) fn heading(&mut self, heading: &str) {
        let gap = if self.text.is_empty() { "" } else { "\n" };
        let _ = writeln!(self.text, "{gap}{heading}");
    }

    pub(super) fn line(&mut self, line: &str) {
        let _ = writeln!(self.text, "  {}", line.trim_end());
    }

    /// Labels with their values in a column; a label that repeats is shown once.
    pub(super) fn rows(&mut self, rows: &[(String, String)]) {
        let width = rows.iter().map(|(label, _)| label.chars().count()).max().unwrap_or(0);
        for (position, (label, value)) in rows.iter().enumerate() {
            let repeats = position > 0 && rows[position - 1].0 == *label;
            let label = format!("{:width$}", if repeats { "" } else { label });
            self.line(&format!("{}  {value}", self.paint(FAINT, &label)));
        }
    }
}

/// Items with commas between; of very many, only the first and the last.
pub fn listed(items: impl IntoIterator<Item = String>) -> String {
    const MOST: usize = 24;

    let items: Vec<String> = items.into_iter().collect();
    if items.len() <= MOST {
        return items.join(", ");
    }
    format!(
        "{}, ..., {} ({} in all)",
        items[..MOST / 2].join(", "),
        items[items.len() - 1],
        items.len()
    )
}

/// The text, without its middle if it would fill a screen.
pub fn abridged(text: String) -> String {
    const MOST: usize = 600;

    if text.len() <= MOST {
        return text;
    }
    let (head, tail) =
        (text.floor_char_boundary(MOST * 2 / 3), text.floor_char_boundary(text.len() - MOST / 6));
    format!("{} ... {}", &text[..head], &text[tail..])
}
