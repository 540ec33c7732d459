//! One entry of an IGES file's directory.

use std::fmt;

use crate::formats::text::quoted;
use crate::{Error, Result};

/// A directory entry.
#[derive(Clone, Copy, Debug)]
pub(super) struct Entry {
    /// Its place in the directory.
    pub index: usize,
    pub kind: i64,
    pub form: i64,
    /// The file says that it exists only as a piece of another entity.
    pub dependent: bool,
    /// The file says that it is not shown.
    pub is_blanked: bool,
    /// The file says that it is an annotation, or is in a surface's parameters.
    pub outside_model: bool,
    /// The number of lines that its parameters take, which not every exporter gets right.
    pub line_count: usize,
    /// 0 for none, a number from 1 to 8, or a negated pointer.
    pub color: i64,
    pub first_line: i64,
    pub transform: i64,
    /// The line of a directory field that is not a number. It matters only if the entity is needed.
    pub damaged_line: Option<usize>,
}

impl Entry {
    /// The number by which other entities point to it.
    pub fn number(&self) -> u64 {
        2 * self.index as u64 + 1
    }

    pub fn invalid(&self, cause: impl fmt::Display) -> Error {
        Error::invalid(cause).at(self)
    }

    /// The one of `entries` that `pointer` names.
    pub fn at(pointer: i64, entries: &[Self]) -> Result<Self> {
        let entry = usize::try_from(pointer).ok().filter(|number| number % 2 == 1).and_then(|n| entries.get(n / 2));
        entry.copied().ok_or_else(|| Error::invalid(format!("there is no entity {pointer}")))
    }
}

impl fmt::Display for Entry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "entity {} (type {})", self.number(), self.kind)
    }
}

/// From its two lines, each with its number in the file.
pub(super) fn parse(index: usize, first: (usize, &str), second: (usize, &str)) -> Result<Entry> {
    let mut damaged_line = None;
    let mut needed =
        |line: (usize, &str), start| columns(line, start, 8).inspect_err(|_| damaged_line = Some(line.0)).unwrap_or(0);
    Ok(Entry {
        index,
        // Both lines start with the type.
        kind: columns(first, 0, 8).or_else(|_| columns(second, 0, 8))?,
        first_line: needed(first, 8),
        transform: needed(first, 48),
        form: needed(second, 32),
        dependent: columns(first, 66, 2).unwrap_or(0) % 2 == 1,
        is_blanked: matches!(columns(first, 64, 2), Ok(1)),
        outside_model: matches!(columns(first, 68, 2), Ok(1 | 5)),
        line_count: columns(second, 24, 8).unwrap_or(0).max(0) as usize,
        color: columns(second, 16, 8).unwrap_or(0),
        damaged_line,
    })
}

/// The whole number in `width` columns of a line from `start` on, or 0 if they are blank.
fn columns((number, line): (usize, &str), start: usize, width: usize) -> Result<i64> {
    let text = line.get(start..(start + width).min(line.len())).unwrap_or("").trim_ascii();
    let fault = |_| Error::invalid(format!("{} is not a whole number", quoted(text))).at(format!("line {number}"));
    if text.is_empty() { Ok(0) } else { text.parse().map_err(fault) }
}
