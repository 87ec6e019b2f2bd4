//! Writing to standard output and standard error, which may be closed.

use std::io::{self, ErrorKind, IsTerminal, Write};

use super::Status;
use crate::error::Error;
use crate::report::{abridged, diagnostic, printable};

pub fn wants_colour(stream: &impl IsTerminal) -> bool {
    let variable = |name| std::env::var_os(name).unwrap_or_default();
    stream.is_terminal() && variable("NO_COLOR").is_empty() && variable("TERM") != "dumb"
}

/// Prints the text, and gives the status that the run should end with.
pub fn print(text: &str, status: Status) -> Status {
    let mut out = io::stdout().lock();
    after_writing(out.write_all(text.as_bytes()).and_then(|()| out.flush()), status)
}

/// A reader that has gone away is no fault; a full disk is.
pub fn after_writing(outcome: io::Result<()>, status: Status) -> Status {
    match outcome {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            fail(&format!("cannot write the answer: {error}"))
        }
        _ => status,
    }
}

/// Writes to standard error.
pub fn note(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// The text as one short line, whatever a file has put in it.
pub fn one_line(text: &str) -> String {
    format!("{}\n", abridged(printable(text).replace('\n', " ")))
}

/// Writes one line to standard error.
pub fn tell(text: &str) {
    note(&one_line(text));
}

pub fn reject(error: &Error, source: &str) -> Status {
    note(&diagnostic(error, source, wants_colour(&io::stderr())));
    Status::BadInput
}

pub fn fail(message: &str) -> Status {
    reject(&Error::new(message), "")
}
