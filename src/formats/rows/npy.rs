//! A NumPy structured array, whose fields nest as the JSON's do.

use std::ops::Range;

use super::nesting::Field;
use crate::table::{Column, Form, Layout, Table};
use crate::{Error, Result};

/// The magic string, the version 1.0, and two bytes for the header's length.
const PREAMBLE: usize = 10;

/// NumPy starts the data at a multiple of this.
const ALIGNMENT: usize = 64;

/// Where one column is in a row.
struct Slot {
    name: String,
    bytes: Range<usize>,
    /// The rows and columns that each of its lists must have, unless they are padded.
    shape: [usize; 2],
}

/// The layout that the first table sets for every row.
#[derive(Default)]
pub(super) struct Npy {
    dtype: String,
    slots: Vec<Slot>,
}

impl Npy {
    /// Fields called `file` get at least `name_width` bytes.
    pub fn of(table: &Table, name_width: usize) -> Self {
        let mut npy = Self::default();
        npy.dtype = npy.add(&Field::of(&table.columns().collect::<Vec<_>>(), 0), name_width).0;
        npy
    }

    /// Gives the field its slots, and returns its type and shape.
    fn add(&mut self, field: &Field<'_>, name_width: usize) -> (String, Vec<usize>) {
        let column = match field {
            Field::Column(reader) => reader.column,
            Field::Group(members) => {
                let members = members.iter().map(|(name, member)| (*name, self.add(member, name_width)));
                return (Layout::numpy_record(members.map(|(name, (kind, shape))| (name, kind, shape))), vec![]);
            }
        };
        let (cells, mut shape) = (&column.cells, [0; 2]);
        let (size, described) = match &column.form {
            Form::Plain => (cells.layout.size(), (cells.numpy_type(), cells.shape())),
            Form::Text(words) => {
                let least = if column.name().ends_with(".file") { name_width.max(1) } else { 1 };
                let width = column.width.unwrap_or_else(|| words.iter().map(String::len).fold(least, usize::max));
                (width, (format!("'|S{width}'"), vec![]))
            }
            Form::Lists { entries, room } => {
                shape = room.map(|room| [room, 0]).or((cells.count() > 0).then(|| column.list(0).1)).unwrap_or(shape);
                let outer = &shape[..if shape[1] == 0 { 1 } else { 2 }];
                let size = outer.iter().product::<usize>() * entries.layout.size();
                (size, (entries.numpy_type(), [outer, &entries.shape()].concat()))
            }
        };
        self.slots.push(Slot { name: column.name().into(), bytes: self.row_size()..self.row_size() + size, shape });
        described
    }

    fn row_size(&self) -> usize {
        self.slots.last().map_or(0, |slot| slot.bytes.end)
    }

    /// Its length does not depend on `rows`, so it can be written again when they are counted.
    pub fn header(&self, rows: usize, width: Option<usize>) -> Vec<u8> {
        let (rows, width) = width.map_or((rows, String::new()), |width| (rows / width, format!(" {width}")));
        let mut text = format!("{{'descr': {}, 'fortran_order': False, 'shape': ({rows:<20},{width}), }}", self.dtype);
        let padded = (PREAMBLE + text.len() + 1).next_multiple_of(ALIGNMENT) - PREAMBLE;
        text += &" ".repeat(padded - text.len() - 1);
        [b"\x93NUMPY\x01\x00", &(padded as u16).to_le_bytes()[..], text.as_bytes(), b"\n"].concat()
    }

    /// Fills `out`, which is empty, a column at a time.
    pub fn write_rows(&self, table: &Table, rows: Range<usize>, out: &mut Vec<u8>) -> Result<()> {
        out.resize(rows.len() * self.row_size(), 0);
        for slot in &self.slots {
            let places = out.chunks_exact_mut(self.row_size().max(1)).map(|row| &mut row[slot.bytes.clone()]);
            slot.fill(table.column(&slot.name)?, places.zip(rows.clone()))?;
        }
        Ok(())
    }
}

impl Slot {
    fn fill<'a>(&self, column: &Column, mut places: impl Iterator<Item = (&'a mut [u8], usize)>) -> Result<()> {
        let refusal = |cause: &str| Error::invalid(format!("{cause}: write .jsonl or .csv"));
        let reader = column.reader();
        match &column.form {
            Form::Plain if column.cells.layout.size() == self.bytes.len() => {
                // A copy whose size is a constant needs no call.
                match self.bytes.len() {
                    1 => places.for_each(|(place, row)| place[0] = reader.cell(row)[0]),
                    8 => places.for_each(|(place, row)| place[..8].copy_from_slice(&reader.cell(row)[..8])),
                    24 => places.for_each(|(place, row)| place[..24].copy_from_slice(&reader.cell(row)[..24])),
                    _ => places.for_each(|(place, row)| place.copy_from_slice(reader.cell(row))),
                }
                Ok(())
            }
            Form::Plain => Err(refusal("rows of different types do not fit one array")),
            Form::Text(words) => places.try_for_each(|(place, row)| {
                let word = &words[reader.word(row)];
                let word = &word.as_bytes()[..word.floor_char_boundary(column.width.unwrap_or(usize::MAX))];
                let place = place.get_mut(..word.len()).ok_or_else(|| refusal("a name is too long for the array"))?;
                place.copy_from_slice(word);
                Ok(())
            }),
            Form::Lists { entries, room } => {
                let (bytes, entry, size) = (entries.bytes(), entries.reader(), entries.layout.size());
                places.try_for_each(|(place, row)| {
                    let (own, shape) = column.list(row);
                    if room.is_none() && shape != self.shape {
                        return Err(refusal("nets of different degrees do not fit one array"));
                    } else if room.is_none() && entries.stride() == size {
                        place.copy_from_slice(&bytes[own.start * size..][..place.len()]);
                    } else {
                        place.chunks_exact_mut(size).zip(own).for_each(|(place, k)| place.copy_from_slice(entry(k)));
                    }
                    Ok(())
                })
            }
        }
    }
}
