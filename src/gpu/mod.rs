//! The GPU backend: its adapters, and the buffers that it shares with a renderer.
//!
//! Batches are packed into storage buffers and run by the kernels in `shaders/`. Only native targets are supported:
//! the backend starts threads and blocks on them, which a browser does not allow.

mod buffers;
mod call;
mod device;
mod drawing;
mod kernels;
mod passes;
mod scene_row;
mod source;

pub use buffers::{PatchBounds, PatchBuffer};
pub use call::Call;
pub use device::{Adapter, adapters};
pub(crate) use device::{cpu_time, is_software_wanted, lock};
pub use drawing::{Drawing, FrameCounts, Painter, PainterOptions};
#[cfg(feature = "formats")]
pub(crate) use drawing::{Layer, Offscreen};
pub(crate) use passes::{Draws, Flight, Gpu, Question, Resident, Run, Task};
pub use scene_row::SceneRow;
