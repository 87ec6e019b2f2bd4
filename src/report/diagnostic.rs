//! An error, with its place in the source underlined.

use std::ops::Range;

use ariadne::{Color, Config, IndexType, Label, Report, ReportKind, Source};

use super::page::abridged;
use crate::error::Error;

/// The text with spaces for its control characters, which would steer a terminal. Every other
/// character keeps its place in bytes.
pub fn printable(text: &str) -> String {
    let mut harmless = String::with_capacity(text.len());
    for c in text.chars() {
        match c.is_control() && !matches!(c, '\n' | '\t') {
            true => harmless.extend(std::iter::repeat_n(' ', c.len_utf8())),
            false => harmless.push(c),
        }
    }
    harmless
}

pub fn diagnostic(error: &Error, source: &str, colour: bool) -> String {
    let shown = |text: &str| abridged(printable(text));
    let (message, help) = (shown(error.message()), error.help().map(shown));
    let plain = || {
        let help = help.as_ref().map(|help| format!("Help: {help}\n")).unwrap_or_default();
        format!("Error: {message}\n{help}")
    };
    let Some(span) = error.span().filter(|span| !span.is_empty()) else { return plain() };
    let (shown, span) = window(source, span);
    let place = ("statement", span);

    let config = Config::default().with_color(colour).with_index_type(IndexType::Byte);
    let mut report = Report::build(ReportKind::Error, place.clone())
        .with_config(config)
        .with_message(&message)
        .with_label(Label::new(place).with_color(Color::Red).with_message("here"));
    if let Some(help) = &help {
        report.set_help(help);
    }
    let mut text = Vec::new();
    match report.finish().write(("statement", Source::from(shown)), &mut text) {
        Ok(()) => String::from_utf8_lossy(&text)
            .lines()
            .map(|line| format!("{}\n", line.trim_end()))
            .collect(),
        Err(_) => plain(),
    }
}

/// The part of a long source that is around the span, and the span within that part.
fn window(source: &str, span: Range<usize>) -> (String, Range<usize>) {
    const MARGIN: usize = 60;

    let end = source.floor_char_boundary(span.end.min(span.start + 2 * MARGIN));
    let from = source.floor_char_boundary(span.start.saturating_sub(MARGIN));
    let to = source.floor_char_boundary(end + MARGIN);
    let (before, after) =
        (if from > 0 { "... " } else { "" }, if to < source.len() { " ..." } else { "" });
    let part = printable(&source[from..to]);
    let place = |at: usize| at - from + before.len();
    (format!("{before}{part}{after}"), place(span.start)..place(end))
}
