//! Making a table, a field at a time.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::cells::Cells;
use super::column::{Column, Form, Mask};
use super::layout::Cell;
use super::rows::Table;
use crate::{Error, Result};

/// Every column is filled for so many rows before any is for the next, so that what they are made from stays in cache.
const BLOCK_ROWS: usize = 1 << 10;

/// Writes the cells of consecutive rows, given the number of the first.
type Fill<'a> = Box<dyn Fn(usize, &mut [u8]) + Sync + 'a>;

/// A table whose fields are given as functions of a row's number.
pub(crate) struct Builder<'a> {
    table: Table,
    /// For each column that has no memory yet.
    fills: Vec<Option<Fill<'a>>>,
}

impl<'a> Builder<'a> {
    pub fn new(len: usize) -> Self {
        Self { table: Table { len, columns: Vec::new() }, fills: Vec::new() }
    }

    pub fn len(&self) -> usize {
        self.table.len
    }

    fn push(&mut self, name: impl Into<String>, cells: Cells, fill: Option<Fill<'a>>) -> &mut Column {
        assert_eq!(cells.len, self.table.len);
        self.fills.push(fill);
        self.table.columns.push_mut(Column::new(name.into(), cells))
    }

    /// A field whose values exist already.
    pub fn put(&mut self, name: impl Into<String>, cells: Cells) -> &mut Column {
        self.push(name, cells, None)
    }

    pub fn add<T: Cell>(&mut self, name: impl Into<String>, value: impl Fn(usize) -> T + Sync + 'a) -> &mut Column {
        let fill = move |first: usize, bytes: &mut [u8]| {
            for (cell, row) in bytes.chunks_exact_mut(size_of::<T>()).zip(first..) {
                let value = value(row);
                // Zeros are there already, and pages that are never written take no memory.
                if bytemuck::bytes_of(&value).iter().fold(0, |all, byte| all | byte) != 0 {
                    cell.copy_from_slice(bytemuck::bytes_of(&value));
                }
            }
        };
        let mut cells = Cells::of::<T>(Vec::new());
        cells.len = self.table.len;
        self.push(name, cells, Some(Box::new(fill)))
    }

    /// A field that may be null in the rows where it is `present`. `value` must give `None` for the others.
    pub fn optional<T: Cell + Default>(
        &mut self,
        name: &str,
        present: &Mask,
        value: impl Fn(usize) -> Option<T> + Copy + Sync + 'a,
    ) -> &mut Column {
        let place = self.fills.len();
        self.add(name, move |row| value(row).unwrap_or_default());
        self.add(format!("has_{name}"), move |row| value(row).is_some()).is_companion = true;
        if let Mask::Same(false) = present {
            self.fills[place..].fill_with(|| Some(Box::new(|_, _| ())));
        }
        self.table.columns[place].only_where(present)
    }

    pub fn column_count(&self) -> usize {
        self.fills.len()
    }

    /// Makes the fields from number `first` on null in the rows that have no flag. They get no companions.
    pub fn null_unless(&mut self, first: usize, flags: Vec<bool>) {
        let flags = Cells::of(flags);
        self.table.columns[first..].iter_mut().for_each(|column| column.defined = Some(flags.clone()));
    }

    /// A field that is one of `words`, by its place.
    pub fn text(
        &mut self,
        name: impl Into<String>,
        words: impl IntoIterator<Item: Into<String>>,
        place: impl Fn(usize) -> usize + Sync + 'a,
    ) -> &mut Column {
        let column = self.add(name, move |row| place(row) as u32);
        column.form = Form::Text(words.into_iter().map(Into::into).collect());
        column
    }

    /// A field of names, which is null where there is none. Where rows are of one size it has `width` bytes.
    pub fn names<'n>(&mut self, name: &str, width: usize, of: impl Fn(usize) -> Option<&'n str>) -> &mut Column {
        let (mut words, mut known) = (vec![""], FxHashMap::default());
        let mut place = |word: &'n str| {
            *known.entry(word).or_insert_with(|| {
                words.push(word);
                words.len() - 1
            })
        };
        let places: Vec<_> = (0..self.len()).map(|row| of(row).map_or(0, &mut place)).collect();
        let defined = Some(Cells::of(places.iter().map(|&place| place > 0).collect()));
        let column = self.text(name, words, move |row| places[row]);
        (column.defined, column.width) = (defined, Some(width));
        column
    }

    /// A field of lists or nets of `entries`, which lie end to end. `shape` gives the rows and columns of each, with 0
    /// columns for a flat list. Where rows must be of one size, lists are padded to any `room`.
    pub fn lists(
        &mut self,
        name: impl Into<String>,
        entries: Cells,
        room: Option<usize>,
        shape: impl Fn(usize) -> [usize; 2],
    ) -> &mut Column {
        let mut end = 0;
        let place = |[rows, columns]: [usize; 2]| {
            let start = end;
            end += rows * columns.max(1);
            [start, rows, columns].map(|count| count as u64)
        };
        let column = self.put(name, Cells::of((0..self.len()).map(shape).map(place).collect()));
        assert_eq!(end, entries.len);
        column.form = Form::Lists { entries, room };
        column
    }

    /// Fills the columns, on the current rayon pool. Fails if there is no memory for them.
    pub fn finish(self) -> Result<Table> {
        let Self { mut table, fills } = self;
        let mut pending = Vec::new();
        for (column, fill) in table.columns.iter_mut().zip(&fills) {
            let Some(fill) = fill else { continue };
            let (size, rows) = (column.cells.layout.size(), if column.cells.stride == 0 { 1 } else { table.len });
            let bytes = size.saturating_mul(rows.min(table.len));
            let words: Vec<u64> = bytemuck::try_zeroed_vec(bytes.div_ceil(8)).map_err(|()| Error::out_of_memory())?;
            pending.push((column, fill, words, [size, bytes]));
        }
        let mut blocks: Vec<Vec<_>> = (0..table.len.div_ceil(BLOCK_ROWS)).map(|_| Vec::new()).collect();
        for (_, fill, words, [size, bytes]) in &mut pending {
            let own = bytemuck::cast_slice_mut::<u64, u8>(words)[..*bytes].chunks_mut(*size * BLOCK_ROWS);
            blocks.iter_mut().zip(own).for_each(|(block, bytes)| block.push((*fill, bytes)));
        }
        blocks.into_par_iter().enumerate().for_each(|(number, block)| {
            block.into_iter().for_each(|(fill, bytes)| fill(number * BLOCK_ROWS, bytes));
        });
        pending.into_iter().for_each(|(column, _, words, _)| column.cells.move_to(words));
        for place in (1..table.columns.len()).filter(|&place| table.columns[place].is_companion).collect::<Vec<_>>() {
            table.columns[place - 1].defined = Some(table.columns[place].cells.clone());
        }
        Ok(table)
    }
}
