//! Rows, stored by column.

use super::column::{Column, Mask};
use crate::{Error, Result};

/// Rows, stored by column. Its fields are those that the command writes, and that Python gives.
///
/// `formats::RowWriter` writes it as JSON Lines, CSV or `.npy`. Clones share the memory.
#[derive(Clone, Debug, Default)]
pub struct Table {
    pub(super) len: usize,
    pub(crate) columns: Vec<Column>,
}

impl Table {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The fields of a `.npy` file, in order. One that may be undefined is followed by flags, such as `has_gaussian`.
    /// Nets along t are left out if every row is a curve.
    pub fn columns(&self) -> impl Iterator<Item = &Column> {
        self.columns.iter().filter(|column| {
            let is_along_t = column.name.split('.').any(|name| name == "t");
            !(is_along_t && matches!(column.present, Mask::Same(false)))
        })
    }

    /// The column of that name. Fails, listing the names, if there is none.
    pub fn column(&self, name: &str) -> Result<&Column> {
        self.columns.iter().find(|column| column.name == name).ok_or_else(|| {
            let names: Vec<_> = self.columns.iter().map(Column::name).collect();
            Error::invalid(format!("there is no column {name}, only {}", names.join(", ")))
        })
    }

    /// Takes out the column of that name.
    pub fn remove(&mut self, name: &str) -> Option<Column> {
        self.columns.iter().position(|column| column.name == name).map(|place| self.columns.remove(place))
    }
}
