//! The papers' equations in plain f64, one curve or patch at a time.
//!
//! Equation numbers are those of Saito, Wang and Sederberg, *Hodographs and normals of rational
//! curves and surfaces* (1995). This module shares no kernel code with the `cpu` and `gpu` backends,
//! which are tested against it. Its bounds carry the same guarantee as theirs.
//!
//! Functions that take a [`Parameter`](crate::Parameter) treat a curve as a patch of degree 0 in t,
//! whose derivative in t is zero. Nets are scaled as in the paper, so they overflow to infinity if
//! the cube of a weight does.

pub(crate) mod cones;
mod de_boor;
pub(crate) mod differences;
mod enclose;
mod exact;
pub(crate) mod field;
pub(crate) mod hodographs;
mod hypersurface;
pub(crate) mod local;
pub(crate) mod normals;
mod operators;
mod speed;

pub use cones::{Enclosure, normal_cone, normal_cone_from_tangents, tangent_cone};
pub(crate) use cones::{bound_normals, bound_tangents_quickly};
pub use differences::rational_difference;
pub use hodographs::{bounding_vectors, scaled_hodograph};
pub use hypersurface::{Hypersurface, HypersurfacePoint};
pub(crate) use normals::net_of as normal_net_of;
pub use normals::normal_net;
pub use operators::{dir, nrm};
pub use speed::{curve_speed_bound, max_speed, surface_speed_bound};
