//! A scene as the shaders draw it. `shaders/draw_cells.wgsl` gives the layout, and `docs/drawing.md` the argument.

mod bends;
mod clusters;
mod edges;
mod faces;
mod packing;
mod record;
mod trims;

pub(crate) use packing::Drawn;
