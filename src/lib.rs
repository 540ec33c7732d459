//! Guaranteed bounds on the tangents, normals and speed of rational Bézier and NURBS geometry.

mod batch;
mod cpu;
mod engine;
mod error;
#[cfg(feature = "formats")]
pub mod formats;
mod geometry;
#[cfg(feature = "gpu")]
pub mod gpu;
pub mod reference;
pub mod render;

pub use batch::{Analysis, Bounds, Curvatures, NormalRoute, Outputs, Request, Sample, Stats, Timings};
pub use engine::{Backend, Engine, Pair, Pairs, Refined, Refinement, Verdict};
pub use error::{Error, ErrorKind, Result};
pub use geometry::{
    Aabb, Bezier, Cone, Curve, Facing, Knots, MAX_DEGREE, Net, NurbsCurve, NurbsSurface, Parameter, Patch, Piece,
    Source,
};
pub use glam;
#[cfg(feature = "gpu")]
pub use wgpu;
