//! The area, the volume, the inertia and the box of trimmed faces, and the nearest points of their surfaces.

mod area;
mod cell;
mod extent;
mod green;
mod heights;
#[cfg(feature = "formats")]
mod inertia;
mod moments;
mod nearest;
mod placed;
mod rule;
mod table;

#[cfg(feature = "formats")]
pub(crate) use inertia::Bulk;
pub use nearest::NearestPoint;
pub use placed::PlacedFace;
