//! Curves, patches, NURBS, cones and boxes. No I/O and no wgpu.

mod aabb;
pub(crate) mod bezier;
mod box_tree;
pub(crate) mod cone;
mod cone_union;
pub(crate) mod control;
mod curve;
mod derived;
mod knots;
pub(crate) mod names;
mod nurbs;
mod patch;
mod piece;
pub(crate) mod scale;
mod stretch;
mod subdivide;

pub use crate::bernstein::Net;
pub use aabb::Aabb;
pub(crate) use aabb::range_of;
pub use bezier::{Bezier, MAX_DEGREE, Parameter};
pub(crate) use box_tree::BoxTree;
pub use cone::{Cone, Facing};
pub use curve::Curve;
pub(crate) use derived::hodograph_from_local;
pub use knots::Knots;
pub use nurbs::{NurbsCurve, NurbsSurface};
pub use patch::Patch;
pub use piece::{Piece, Source};
pub(crate) use stretch::stretch;
pub(crate) use subdivide::unit_interval;
