//! An assignment's files as bytes and as text, in whatever encoding they were saved.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::cli::lines;
use crate::cli::terminal::tell;

/// No class's answers come near it.
const LARGEST_FILE: u64 = 200 << 20;

pub fn bytes(path: &Path) -> Result<Vec<u8>, String> {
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

/// Unicode as it is marked, or else a code page. A stray byte in UTF-8 spoils nothing else.
pub fn text(
    path: &Path,
    bytes: &[u8],
    encoding: Option<&'static Encoding>,
) -> Result<String, String> {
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
    if let Some(encoding) = encoding {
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
        false => {
            chunks().flat_map(|chunk| [chunk.valid().into(), western(chunk.invalid())]).collect()
        }
    })
}
