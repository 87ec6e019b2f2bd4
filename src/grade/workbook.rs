//! The worksheets of an xlsx file as rows of text.

use std::collections::BTreeMap;
use std::io::Cursor;

use calamine::{Data, Reader, Xlsx, XlsxError};

use super::table::{Row, Table};

/// The room that the cells may take. A small file can unpack to any size.
const MOST_BYTES: usize = 400 << 20;

type Workbook<'a> = Xlsx<Cursor<&'a [u8]>>;

impl Table {
    pub fn of_workbook(bytes: &[u8]) -> Result<Vec<Self>, String> {
        let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(unread)?;
        let (names, mut room) = (workbook.sheet_names(), MOST_BYTES);
        let worksheet = |name: String| {
            let rows = rows(&mut workbook, &name, &mut room)?;
            Ok(Self { name: Some(name), rows, fault: None })
        };
        names.into_iter().map(worksheet).collect()
    }
}

fn unread(error: XlsxError) -> String {
    format!("it is not a readable xlsx workbook: {error}")
}

/// Cell by cell, so that a stray one far away does not cost the whole rectangle up to it.
fn rows(workbook: &mut Workbook, name: &str, room: &mut usize) -> Result<Vec<Row>, String> {
    let mut reader = match workbook.worksheet_cells_reader(name) {
        Err(XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        reader => reader.map_err(unread)?,
    };
    let mut rows: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    while let Some(cell) = reader.next_cell_with_formula().map_err(unread)? {
        let (row, column) = (cell.pos.0 as usize, cell.pos.1 as usize);
        let text = cell_text(cell.value.into(), cell.formula);
        if text.is_empty() {
            continue;
        }
        let cells = rows.entry(row).or_default();
        let length = cells.len().max(column + 1);
        let cost = text.len() + (length - cells.len()) * size_of::<String>();
        *room = room
            .checked_sub(cost)
            .ok_or_else(|| format!("it unpacks to more than {} MB", MOST_BYTES >> 20))?;
        cells.resize(length, String::new());
        cells[column] = text;
    }

    let width = rows.values().map(Vec::len).max().unwrap_or(0);
    let row = |(row, cells): (usize, Vec<String>)| {
        Some(Row { width, ..Row::new(row + 1, cells.iter().map(String::as_str))? })
    };
    Ok(rows.into_iter().filter_map(row).collect())
}

/// A spreadsheet takes `-log(x)` for a formula of its own, and `1/2` for a date.
fn cell_text(value: Data, formula: Option<String>) -> String {
    match (&value, formula.filter(|formula| !formula.is_empty())) {
        (Data::Empty | Data::Error(_), Some(formula)) => formula,
        (Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_), _) => {
            format!("#DATE {value}")
        }
        _ => value.to_string(),
    }
}
