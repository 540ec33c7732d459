//! Writers for tables: JSON Lines, CSV and `.npy`. They know no job's fields.

mod csv;
mod json;
mod nesting;
mod npy;
mod writer;

pub use writer::{RowFormat, RowWriter};
