//! Text input as editors save it: UTF-8 or UTF-16, with or without a byte-order mark, and with any
//! line ending.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::syntax::limits;

/// Room for the longest statement, with escapes and other fields.
const LONGEST_LINE: usize = 4 * limits::LENGTH;

/// The input as UTF-8. Bytes that are not valid UTF-8 are passed on, for the reader to refuse.
pub fn decoded<R: Read>(mut input: R) -> io::Result<impl Read + use<R>> {
    let mut start = Vec::new();
    input.by_ref().take(2).read_to_end(&mut start)?;
    // UTF-16 without its mark shows in the zero half of a first character that is ASCII.
    let mark: &[u8] = match start[..] {
        [1..=127, 0] => &[0xFF, 0xFE],
        [0, 1..=127] => &[0xFE, 0xFF],
        _ => &[],
    };
    let marked = Cursor::new([mark, &start].concat()).chain(input);
    Ok(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(marked))
}

/// A file as UTF-8, or standard input for `-`.
pub fn open(path: &Path) -> io::Result<Box<dyn Read + Send>> {
    Ok(match path.to_str() {
        Some("-") => Box::new(decoded(io::stdin())?),
        _ => Box::new(decoded(File::open(path)?)?),
    })
}

pub struct Line {
    /// Counted from 1.
    pub number: usize,
    /// The text, or why it cannot be had.
    pub text: Result<String, String>,
}

/// The lines that are not blank, each given as soon as it ends.
pub struct Lines<R> {
    input: BufReader<R>,
    number: usize,
    after_return: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Self {
        Self { input: BufReader::new(input), number: 0, after_return: false }
    }

    pub fn next(&mut self) -> io::Result<Option<Line>> {
        while let Some(bytes) = self.next_bytes()? {
            self.number += 1;
            let text = match String::from_utf8(bytes) {
                Ok(text) if text.len() > LONGEST_LINE => {
                    Err(format!("is longer than the limit of {LONGEST_LINE} bytes"))
                }
                // Files that were joined keep their marks.
                Ok(text) => Ok(text
                    .trim_matches(|c: char| c.is_whitespace() || c == '\u{FEFF}')
                    .to_string()),
                Err(_) => Err("is not valid UTF-8; save the file as UTF-8".into()),
            };
            if !text.as_ref().is_ok_and(String::is_empty) {
                return Ok(Some(Line { number: self.number, text }));
            }
        }
        Ok(None)
    }

    /// The next line; of one that is too long, only enough to tell.
    fn next_bytes(&mut self) -> io::Result<Option<Vec<u8>>> {
        let mut line = Vec::new();
        loop {
            let buffer = self.input.fill_buf()?;
            if buffer.is_empty() {
                return Ok(Some(line).filter(|line| !line.is_empty()));
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(buffer.len());
            if line.len() <= LONGEST_LINE {
                line.extend_from_slice(&buffer[..length]);
            }
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.input.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(line));
            }
        }
    }
}
