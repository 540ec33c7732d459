//! Guaranteed bounds on the tangents, normals and speed of rational Bézier and NURBS geometry.

mod batch;
mod cpu;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod geometry;
pub mod reference;

pub use batch::{Analysis, Bounds, NormalRoute, Outputs, Request, Stats, Timings};
pub use error::{Error, ErrorKind, Result};
pub use geometry::{
    Aabb, Bezier, Cone, Curve, Facing, Knots, MAX_DEGREE, Net, NurbsCurve, NurbsSurface, Parameter, Patch, Piece,
    Source,
};
pub use glam;
