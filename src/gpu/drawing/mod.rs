//! Drawing a scene's exact faces into the caller's own pass.

mod counts;
mod frame;
mod kept;
mod layouts;
mod lookup;
#[cfg(feature = "formats")]
mod offscreen;
mod painter;
mod planning;

pub use counts::FrameCounts;
pub(crate) use kept::Painting;
#[cfg(feature = "formats")]
pub(crate) use offscreen::{Layer, Offscreen};
pub use painter::{Painter, PainterOptions};
pub use planning::Drawing;
#[cfg(test)]
pub(super) use {
    counts::Counts,
    frame::Frame,
    layouts::PLANNING,
    painter::{LISTS, sources},
};
