//! Rows of text, from delimited text, and back to CSV.

use super::typing::{composed, is_blank};

const DELIMITERS: [u8; 4] = *b",;\t|";

/// One way to read a file as rows: a worksheet, or the text with one delimiter.
pub struct Table {
    /// The worksheet's name. The readings of a text have none, and only one of them is right.
    pub(super) name: Option<String>,
    /// Those that are neither blank nor markup.
    pub(super) rows: Vec<Row>,
    /// Why the rows cannot be relied on.
    pub(super) fault: Option<String>,
}

pub(super) struct Row {
    /// The line or row at which it starts, counted from 1.
    pub number: usize,
    /// Trimmed, and without the blank ones at the end.
    pub cells: Vec<String>,
    /// With those.
    pub width: usize,
}

impl Row {
    /// `None` if it is blank.
    pub fn new<'a>(number: usize, cells: impl Iterator<Item = &'a str>) -> Option<Self> {
        let mut cells: Vec<String> =
            cells.map(|cell| composed(cell.trim_matches(is_blank)).replace("\r\n", "\n")).collect();
        let width = cells.len();
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty())? + 1);
        Some(Self { number, cells, width })
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    /// Whether it is the fence of a block of code in Markdown, or the line under a table's headings.
    fn is_markup(&self) -> bool {
        let is_rule = |cell: &String| {
            cell.contains("---") && cell.trim_matches(':').chars().all(|c| c == '-')
        };
        match &self.cells[..] {
            [only] => only.starts_with("```") || only.starts_with("~~~"),
            cells => cells.iter().skip_while(|cell| cell.is_empty()).all(is_rule),
        }
    }
}

impl Table {
    pub fn of_text(text: &str) -> Vec<Self> {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        DELIMITERS.map(|delimiter| Self::delimited(&text, delimiter)).into()
    }

    fn delimited(text: &str, delimiter: u8) -> Self {
        let (text, fault) = with_sound_quotes(text, char::from(delimiter));
        let mut builder = csv::ReaderBuilder::new();
        let mut reader = builder
            .delimiter(delimiter)
            .has_headers(false)
            .flexible(true)
            .from_reader(text.as_bytes());
        let row = |record: csv::StringRecord| {
            // A record's position is before the empty lines that precede it.
            let start = record.position()?;
            let skipped =
                text.bytes().skip(start.byte() as usize).take_while(|&byte| byte == b'\n').count();
            Row::new(start.line() as usize + skipped, record.iter()).filter(|row| !row.is_markup())
        };
        Self { name: None, rows: reader.records().flatten().filter_map(row).collect(), fault }
    }
}

/// The text without the spaces before opening quotes, and a complaint if a stray quote would take
/// in the rows after it. The `csv` crate lets both pass.
fn with_sound_quotes(text: &str, delimiter: char) -> (String, Option<String>) {
    let (mut sound, mut rest) = (String::with_capacity(text.len()), text);
    let ends_cell = |c: char| c == delimiter || c == '\n';
    while !rest.is_empty() {
        let mut quoted_length = 0;
        if let Some(inside) = rest.trim_start_matches(' ').strip_prefix('"') {
            let mut quotes = inside.match_indices('"').map(|(at, _)| at);
            let close = loop {
                match quotes.next() {
                    Some(at) if inside[at + 1..].starts_with('"') => quotes.next(),
                    found => break found,
                };
            };
            let is_closed = |&at: &usize| {
                !inside[..at].contains('\n')
                    || inside[at + 1..].trim_start_matches(' ').chars().next().is_none_or(ends_cell)
            };
            let Some(close) = close.filter(is_closed) else {
                let line = sound.matches('\n').count() + 1;
                return (
                    sound + rest,
                    Some(format!("the quote that opens on line {line} is not closed")),
                );
            };
            (rest, quoted_length) = (rest.trim_start_matches(' '), close + 2);
        }
        let end =
            rest[quoted_length..].find(ends_cell).map_or(rest.len(), |at| quoted_length + at + 1);
        sound += &rest[..end];
        rest = &rest[end..];
    }
    (sound, None)
}

/// The cell with an apostrophe in front, if a spreadsheet would take it for a formula.
pub(super) fn inert(cell: &str) -> String {
    let is_formula = cell.starts_with(['=', '+', '-', '@', '＝', '＋', '－', '＠']);
    let visible = cell.chars().map(|c| if c.is_control() && c != '\n' { ' ' } else { c });
    is_formula.then_some('\'').into_iter().chain(visible).collect()
}

pub(super) fn to_csv(rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let line = |row: Vec<String>| {
        let cell = |cell: &String| match inert(cell) {
            // Semicolons too, since some spreadsheets split at them.
            cell if cell.contains([',', ';', '"', '\n']) => {
                format!("\"{}\"", cell.replace('"', "\"\""))
            }
            cell => cell,
        };
        row.iter().map(cell).collect::<Vec<_>>().join(",") + "\n"
    };
    rows.into_iter().map(line).collect()
}
