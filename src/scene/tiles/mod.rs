//! *Tiles*: parts of a lump's faces that are halved as far as a search needs.
//!
//! Whatever is bounded on a tile is a linear function with a remainder, and the face's share of the tile is a convex
//! polygon. So every bound closes in as the square of the tile's size, also where a boundary runs through it.

mod affine;
mod polygon;
mod tile;
mod tiling;

pub(super) use affine::{Affine, Hodographs, dot};
pub(super) use polygon::{clip, middle};
pub(super) use tile::{Normals, Tile};
pub(crate) use tiling::Cones;
pub(super) use tiling::Tiling;
