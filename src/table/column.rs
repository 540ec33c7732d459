//! One field of every row.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use bytemuck::CheckedBitPattern;

use super::cells::Cells;
use super::layout::Layout;
use crate::{Error, Result};

/// Some of the rows.
#[derive(Clone)]
pub(crate) enum Mask {
    /// All of them, or none.
    Same(bool),
    Mixed(Arc<[bool]>),
}

impl Mask {
    pub fn of(flags: impl Iterator<Item = bool> + Clone) -> Self {
        let first = flags.clone().next().unwrap_or(true);
        if flags.clone().all(|flag| flag == first) { Self::Same(first) } else { Self::Mixed(flags.collect()) }
    }

    #[inline]
    pub fn holds(&self, row: usize) -> bool {
        match self {
            Self::Same(flag) => *flag,
            Self::Mixed(flags) => flags[row],
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Form {
    /// Each cell is the value.
    Plain,
    /// Each cell is a place among these.
    Text(Arc<[String]>),
    /// Each cell says which of the `entries` are its list or net.
    Lists { entries: Cells, room: Option<usize> },
}

/// One field of every row of a [`Table`](super::Table). It holds values, text, or lists whose lengths may differ.
///
/// As in a `.npy` file, what a row lacks or leaves undefined is zero, or π for a half-angle.
#[derive(Clone)]
pub struct Column {
    pub(super) name: String,
    pub(crate) cells: Cells,
    pub(crate) form: Form,
    pub(super) present: Mask,
    pub(super) has_second: Mask,
    pub(super) defined: Option<Cells>,
    /// Whether it only says where the column before it is defined, for the formats that have no null.
    pub(crate) is_companion: bool,
    /// For text that a later table may have more of: the bytes that it is given, and cut to, where rows are of one size.
    pub(crate) width: Option<usize>,
    /// Whether its text is JSON, which is then not quoted in JSON.
    pub(crate) is_json: bool,
}

impl Column {
    pub(super) fn new(name: String, cells: Cells) -> Self {
        let (present, has_second) = (Mask::Same(true), Mask::Same(true));
        Self {
            name,
            cells,
            form: Form::Plain,
            present,
            has_second,
            defined: None,
            is_companion: false,
            width: None,
            is_json: false,
        }
    }

    /// Names the entries of each value.
    pub(crate) fn labelled(&mut self, labels: &'static [&'static str]) -> &mut Self {
        if let Layout::List(own, _) = &mut self.cells.layout {
            *own = labels;
        }
        self
    }

    /// Each value has an entry for each of two parameters, of which a curve has only the first.
    pub(crate) fn by_parameter(&mut self, labels: &'static [&'static str], is_patch: &Mask) -> &mut Self {
        self.has_second = is_patch.clone();
        self.labelled(labels)
    }

    /// The other rows lack the field.
    pub(crate) fn only_where(&mut self, present: &Mask) -> &mut Self {
        self.present = present.clone();
        self
    }

    /// If `is_same`, the first row's value stands for all, and the rest take no memory.
    pub(crate) fn same_if(&mut self, is_same: bool) -> &mut Self {
        self.cells.stride *= usize::from(!is_same);
        self
    }

    /// Its name. Those of nested fields are joined by dots, as in `source.entity`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Whether that row has this field, as a curve has no `normal_cone`.
    pub(crate) fn is_present(&self, row: usize) -> bool {
        self.present.holds(row)
    }

    /// Whether that row has a value: one that JSON would neither leave out nor give as null.
    pub fn has_value(&self, row: usize) -> bool {
        row < self.cells.len && self.is_present(row) && self.reader().is_defined(row)
    }

    pub(crate) fn reader(&self) -> Reader<'_> {
        let (cells, defined) = (&self.cells, self.defined.as_ref().map(Cells::bytes));
        Reader { column: self, bytes: cells.bytes(), stride: cells.stride, size: cells.layout.size(), defined }
    }

    /// For lists, the entries of that row's, and its rows and columns. A flat list has 0 columns.
    pub(crate) fn list(&self, row: usize) -> (Range<usize>, [usize; 2]) {
        let [start, rows, columns] = self.cells.get::<[u64; 3]>(row).map(|count| count as usize);
        (start..start + rows * columns.max(1), [rows, columns])
    }

    fn refusal(&self, error: Error) -> Error {
        error.at(format_args!("column {}", self.name))
    }

    fn wrong_form(&self) -> Error {
        self.refusal(Error::invalid(match self.form {
            Form::Plain => "it has plain values: use `values`",
            Form::Text(_) => "it has text: use `texts`",
            Form::Lists { .. } => "it has lists: use `lists`",
        }))
    }

    /// Each row's value. Fails, naming the right type, unless they are `T`s.
    pub fn values<T: CheckedBitPattern + 'static>(&self) -> Result<Vec<T>> {
        let Form::Plain = self.form else { return Err(self.wrong_form()) };
        self.cells.check::<T>().map_err(|error| self.refusal(error))?;
        Ok((0..self.cells.len).map(|row| self.cells.get(row)).collect())
    }

    /// Each row's text. Fails unless the column has text.
    pub fn texts(&self) -> Result<Vec<&str>> {
        let Form::Text(words) = &self.form else { return Err(self.wrong_form()) };
        let reader = self.reader();
        Ok((0..self.cells.len).map(|row| words[reader.word(row)].as_str()).collect())
    }

    /// Each row's list, or its net row by row. Fails unless they are of `T`s.
    pub fn lists<T: CheckedBitPattern + 'static>(&self) -> Result<Vec<Vec<T>>> {
        let Form::Lists { entries, .. } = &self.form else { return Err(self.wrong_form()) };
        entries.check::<T>().map_err(|error| self.refusal(error))?;
        Ok((0..self.cells.len).map(|row| self.list(row).0.map(|entry| entries.get(entry)).collect()).collect())
    }

    /// A cell for each row. For text it is a `u32`, a place among the [`words`](Self::words). For lists it is three
    /// `u64`: the first of its [`entries`](Self::entries), and its rows and columns, with 0 columns for a flat list.
    pub fn cells(&self) -> &Cells {
        &self.cells
    }

    /// If it has text, all that a row may say.
    pub fn words(&self) -> Option<&[String]> {
        if let Form::Text(words) = &self.form { Some(words) } else { None }
    }

    /// If it has lists, their entries end to end.
    pub fn entries(&self) -> Option<&Cells> {
        if let Form::Lists { entries, .. } = &self.form { Some(entries) } else { None }
    }

    /// If its lists are padded with zeros where rows must be of one size, the length that they are given.
    pub fn room(&self) -> Option<usize> {
        if let Form::Lists { room, .. } = self.form { room } else { None }
    }
}

/// A column whose memory has been looked up, for going through its rows.
pub(crate) struct Reader<'a> {
    pub column: &'a Column,
    bytes: &'a [u8],
    stride: usize,
    size: usize,
    defined: Option<&'a [u8]>,
}

impl<'a> Reader<'a> {
    #[inline]
    pub fn is_defined(&self, row: usize) -> bool {
        self.defined.is_none_or(|flags| flags[row] != 0)
    }

    #[inline]
    pub fn cell(&self, row: usize) -> &'a [u8] {
        &self.bytes[row * self.stride..][..self.size]
    }

    /// The part of that row's cell that it really has.
    #[inline]
    pub fn used_bytes(&self, row: usize) -> &'a [u8] {
        &self.cell(row)[..if self.column.has_second.holds(row) { self.size } else { self.size / 2 }]
    }

    /// For text, the place of that row's among the [`words`](Column::words).
    #[inline]
    pub fn word(&self, row: usize) -> usize {
        bytemuck::pod_read_unaligned::<u32>(self.cell(row)) as usize
    }
}

impl fmt::Debug for Column {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.form {
            Form::Plain => write!(f, "{}: {:?}", self.name, self.cells),
            Form::Text(_) => write!(f, "{}: text", self.name),
            Form::Lists { entries, .. } => write!(f, "{}: lists of {entries:?}", self.name),
        }
    }
}
