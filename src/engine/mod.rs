//! The engine: choosing a backend for each batch, and what is built on batches.

mod analyze;
mod curvature;
mod pairs;
#[cfg(feature = "gpu")]
mod recording;
mod records;
mod refine;
mod setup;
mod stream;

pub use pairs::{Pair, Pairs, Verdict};
pub use refine::{Refined, Refinement};
pub use setup::{Backend, Engine};
