//! The engine: choosing a backend for each batch, and what is built on batches.

mod analyze;
#[cfg(feature = "gpu")]
mod backends;
mod curvature;
#[cfg(feature = "gpu")]
mod drawing;
#[cfg(feature = "gpu")]
mod encoding;
mod flat_faces;
mod pair_parts;
mod pairs;
#[cfg(feature = "formats")]
mod pictures;
mod placed_faces;
#[cfg(feature = "gpu")]
mod preparing;
mod queries;
mod queries_on_cpu;
#[cfg(feature = "gpu")]
mod queries_on_gpu;
mod refine;
mod setup;
#[cfg(feature = "gpu")]
mod sharing;
mod stream;

pub use flat_faces::FlatFaces;
pub use pairs::{Pair, Pairing, Pairs, Verdict};
pub use queries::Answers;
#[cfg(feature = "formats")]
pub(crate) use queries_on_cpu::Query;
pub use refine::{Refined, Refinement};
pub use setup::{Backend, Engine};
