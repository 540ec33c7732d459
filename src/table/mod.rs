//! Named columns: the form of every job's rows, whatever file or language they go on to.

mod builder;
mod cells;
mod column;
mod layout;
mod rows;

pub(crate) use builder::Builder;
pub use cells::Cells;
pub use column::Column;
pub(crate) use column::{Form, Mask, Reader};
pub(crate) use layout::{Cell, Layout, Scalar};
pub use rows::Table;
