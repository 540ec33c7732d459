//! The area, the volume and the box of trimmed faces, and the nearest points of their surfaces.

mod area;
mod extent;
mod heights;
mod nearest;
mod placed;
mod rule;

pub use nearest::NearestPoint;
pub use placed::PlacedFace;
