//! Faces and their borders on regular grids, for learning on B-reps.

mod bending;
mod border;
mod grid;
mod ranges;

pub(super) use bending::Bending;
pub use border::BorderSample;
pub use grid::FaceSample;
