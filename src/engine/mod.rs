//! The engine: choosing a backend for each batch, and what is built on batches.

mod analyze;
mod curvature;
#[cfg(feature = "gpu")]
mod encoding;
mod pairs;
mod records;
mod refine;
mod setup;
mod stream;

pub use pairs::{Pair, Pairing, Pairs, Verdict};
pub use refine::{Refined, Refinement};
pub use setup::{Backend, Engine};
