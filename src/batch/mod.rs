//! What a batch asks for and what it gets back, whichever backend runs it.

mod analysis;
pub(crate) mod by_reference;
mod class;
pub(crate) mod curvatures;
mod flat;
mod items;
mod nets;
pub(crate) mod precisely;
mod record;
mod request;
mod rows;
mod sample;
mod stats;
mod threads;

pub use analysis::{Analysis, Bounds};
pub(crate) use class::{Class, WantedBounds};
pub use curvatures::Curvatures;
pub use flat::{ControlPoint, FlatBatch};
pub(crate) use items::{Items, Selection};
pub use nets::NetColumn;
pub(crate) use nets::NetKind;
pub use request::{NormalRoute, Outputs, Request};
pub(crate) use rows::{RowBounds, Rows};
pub use sample::Sample;
pub use stats::{Stats, Timings};
pub(crate) use threads::Threads;
