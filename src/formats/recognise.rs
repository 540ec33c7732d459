//! Whether a file is a model, for a program that is about to replace it.

use std::fs::File;
use std::io::{BufRead, BufReader, Read};
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::allowance::GZIP_MAGIC;
use super::contents::load;
use super::{Format, MeshFormat, ReadOptions, archive, npy, read, text};
use crate::Result;

/// A file's kind shows within this many bytes.
const START_BYTES: u64 = 1 << 16;

/// Whether the file at `path` holds curves or surfaces in one of the [`Format`]s, whatever its name.
///
/// That is so of every file that [`read`] accepts, of a ZIP archive but a `.3mf`, and of most damaged models. It is not so of rows,
/// culling records, a page or an OBJ of polygons, and only the start of most files is read.
#[doc(hidden)]
pub fn holds_model(path: impl AsRef<Path>) -> bool {
    // Reading a pipe would use it up.
    path.as_ref().is_file() && looks_like_model(path.as_ref()).unwrap_or(false)
}

fn looks_like_model(path: &Path) -> Result<bool> {
    let (mut file, mut start) = (BufReader::new(File::open(path)?), Vec::new());
    let is_packed = file.fill_buf()?.starts_with(GZIP_MAGIC);
    let input: Box<dyn Read> = if is_packed { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) };
    input.take(START_BYTES).read_to_end(&mut start)?;
    if start.starts_with(archive::MAGICS[0]) {
        return Ok(MeshFormat::of(path) != Some(MeshFormat::ThreeMf) || read(path, &ReadOptions::default()).is_ok());
    } else if start.starts_with(npy::MAGIC) {
        return Ok(npy::Layout::of(npy::Header::read(&mut &start[..])?).is_ok());
    }
    let (is_whole, start) = ((start.len() as u64) < START_BYTES, text::decode(&start)?);
    let is_readable = || read(path, &ReadOptions::default()).is_ok();
    Ok(match (Format::of_text(&start), Format::of(path)) {
        (Some(Format::Step | Format::Iges | Format::Bpt | Format::Newell), _) => true,
        (_, Some(Format::Step)) if start.contains("ISO-10303-21") => true,
        (Some(Format::Obj), _) | (_, Some(Format::Obj)) if !is_packed => has_free_form(&text::decode(&load(path)?)?),
        // Rows of JSON Lines start with a whole object on one line, and go on.
        (Some(Format::Geomdl), None) => !start.trim_end().contains("}\n{") && is_readable(),
        (None, None) => !is_whole && start.lines().all(|line| text::uncommented(line).is_empty()) && is_readable(),
        _ => is_readable(),
    })
}

fn has_free_form(obj: &str) -> bool {
    let first_word = |(_, line)| text::uncommented(line).split_ascii_whitespace().next();
    text::Lines::new(obj)
        .filter_map(first_word)
        .any(|word| ["cstype", "curv", "surf", "bzp", "bsp", "cdc", "cdp"].contains(&word))
}
