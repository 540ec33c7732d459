//! The choice of format, and encoding rows on every thread.

use std::io::{Seek, Write};
use std::ops::Range;
use std::path::Path;

use rayon::prelude::*;

use super::csv::Csv;
use super::json::Json;
use super::nesting::Field;
use super::npy::Npy;
use crate::table::Table;
use crate::{Error, Result};

/// Rows are encoded in parallel, in blocks of about this many bytes, and held back for at most this many blocks.
const BLOCK_BYTES: usize = 1 << 17;
const BLOCKS: usize = 32;

/// A file format that rows can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum RowFormat {
    /// An object of JSON on each line.
    JsonLines,
    /// A column for each number, named by its path, and a cell of JSON for each net.
    Csv,
    /// A NumPy structured array. Every row's nets must have the same degrees.
    Npy,
}

impl RowFormat {
    /// The format that the extension `.jsonl`, `.csv` or `.npy` names, in any letter case.
    pub fn of(path: impl AsRef<Path>) -> Option<Self> {
        let (extension, all) = (path.as_ref().extension()?, [Self::JsonLines, Self::Csv, Self::Npy]);
        all.into_iter().zip(["jsonl", "csv", "npy"]).find(|(_, own)| extension.eq_ignore_ascii_case(own)).map(|it| it.0)
    }
}

/// Writes a table as a file, or several that have the same fields as one, which is then [finished](Self::finish).
pub struct RowWriter {
    format: RowFormat,
    name_width: usize,
    /// How many rows each row of a picture has, if a `.npy` is to have two axes.
    width: Option<usize>,
    npy: Option<Npy>,
    /// Those of the first table, once there is one.
    names: Option<Vec<String>>,
    rows: usize,
    blocks: Vec<Vec<u8>>,
}

impl RowWriter {
    /// A writer that has written nothing.
    pub fn new(format: RowFormat) -> Self {
        Self { format, name_width: 0, width: None, npy: None, names: None, rows: 0, blocks: vec![vec![]; BLOCKS] }
    }

    /// Leaves so many bytes for the names of files in a `.npy`, in case a later table has longer ones than the first.
    #[must_use]
    pub fn name_width(self, name_width: usize) -> Self {
        Self { name_width, ..self }
    }

    pub(crate) fn in_rows_of(self, width: usize) -> Self {
        Self { width: Some(width), ..self }
    }

    /// Writes the rows, and before the first table's a header. `out` need not be buffered.
    ///
    /// Fails if `out` does, or if the rows do not fit the file that the first table began.
    pub fn write(&mut self, table: &Table, mut out: impl Write) -> Result<()> {
        let columns: Vec<_> = table.columns.iter().filter(|column| !column.is_companion).collect();
        let (is_first, blocks, names) = (self.names.is_none(), &mut self.blocks, || columns.iter().map(|it| it.name()));
        if !names().eq(&*self.names.get_or_insert_with(|| names().map(Into::into).collect())) {
            return Err(Error::invalid("tables with different fields do not fit one file"));
        }
        self.rows += table.len();
        match self.format {
            RowFormat::JsonLines => {
                let fields = Field::of(&columns, 0);
                write_blocks(table.len(), blocks, out, |rows, block| {
                    for row in rows {
                        Json(block).field(&fields, row);
                        block.push(b'\n');
                    }
                    Ok(())
                })
            }
            RowFormat::Csv => {
                let csv = Csv::of(&columns);
                out.write_all(&if is_first { csv.header() } else { vec![] })?;
                write_blocks(table.len(), blocks, out, |rows, block| {
                    rows.for_each(|row| csv.write_row(row, block));
                    Ok(())
                })
            }
            RowFormat::Npy => {
                let npy = self.npy.get_or_insert_with(|| Npy::of(table, self.name_width));
                out.write_all(&if is_first { npy.header(table.len(), self.width) } else { vec![] })?;
                write_blocks(table.len(), blocks, out, |rows, block| npy.write_rows(table, rows, block))
            }
        }
    }

    /// Puts the number of rows in the header of a `.npy`, which `out` starts with. Until then it has the first table's.
    /// The other formats need nothing, and neither does one table.
    pub fn finish(&self, mut out: impl Write + Seek) -> Result<()> {
        let Some(npy) = &self.npy else { return Ok(()) };
        out.rewind()?;
        Ok(out.write_all(&npy.header(self.rows, self.width))?)
    }
}

fn write_blocks(
    count: usize,
    blocks: &mut [Vec<u8>],
    mut out: impl Write,
    encode: impl Fn(Range<usize>, &mut Vec<u8>) -> Result<()> + Sync,
) -> Result<()> {
    let mut first = 0;
    while first < count {
        let mut sample = Vec::new();
        encode(first..first + 1, &mut sample)?;
        let rows = BLOCK_BYTES.div_ceil(sample.len().max(1));
        let blocks = &mut blocks[..(count - first).div_ceil(rows).min(BLOCKS)];
        blocks.par_iter_mut().enumerate().try_for_each(|(number, block)| {
            block.clear();
            encode(first + number * rows..count.min(first + (number + 1) * rows), block)
        })?;
        blocks.iter().try_for_each(|block| out.write_all(block))?;
        first += rows * BLOCKS;
    }
    Ok(out.flush()?)
}
