//! Curves, patches, NURBS, cones and boxes. No I/O and no wgpu.

mod aabb;
pub(crate) mod bezier;
mod box_tree;
pub(crate) mod cone;
mod cone_union;
pub(crate) mod control;
mod curve;
mod derived;
pub(crate) mod enclosure;
mod field;
mod frame;
mod knots;
mod local;
pub(crate) mod names;
mod nurbs;
mod patch;
mod piece;
pub(crate) mod scale;
mod subdivide;

pub use crate::bernstein::Net;
pub use aabb::Aabb;
pub(crate) use aabb::range_of;
pub use bezier::{Bezier, MAX_DEGREE, Parameter};
pub(crate) use box_tree::BoxTree;
pub use cone::{Cone, Facing};
pub use curve::Curve;
pub(crate) use derived::exact_hodograph;
pub(crate) use field::Field;
pub(crate) use frame::Frame;
pub use knots::Knots;
pub(crate) use local::{Local, oriented};
pub use nurbs::{NurbsCurve, NurbsSurface};
pub use patch::Patch;
pub use piece::{Piece, Source};
pub(crate) use scale::stretch;
pub(crate) use subdivide::unit_interval;
