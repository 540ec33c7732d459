//! The GPU backend: its adapters, and the buffers that it shares with a renderer.
//!
//! Batches are packed into storage buffers and run by the kernels in `shaders/`.

mod adapters;
mod bounds;
mod buffers;
mod caller;
mod context;
mod culling;
mod curvature;
mod expression;
mod kernel;
mod layout;
mod nets;
mod pack;
mod run;
mod slot;
#[cfg(test)]
mod tests;
mod unroll;
mod variant;
mod waiter;

pub use adapters::{Adapter, adapters};
pub(crate) use bounds::Left;
pub use buffers::{PatchBounds, PatchBuffer};
pub(crate) use context::Gpu;
