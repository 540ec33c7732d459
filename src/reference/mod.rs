//! The papers' equations in plain f64, one curve or patch at a time.
//!
//! Equation numbers are those of Saito, Wang and Sederberg, *Hodographs and normals of rational
//! curves and surfaces* (1995). This module shares no kernel code with the `cpu` and `gpu` backends,
//! which are tested against it. Its bounds carry the same guarantee as theirs.
//!
//! Functions that take a [`Parameter`](crate::Parameter) treat a curve as a patch of degree 0 in t,
//! whose derivative in t is zero. Nets are scaled as in the paper, so they overflow to infinity if
//! the cube of a weight does.

mod algebra;
mod cones;
mod crossings;
pub(crate) mod curve_point;
mod de_boor;
mod differences;
mod enclose;
mod exact;
mod field;
mod flatness;
mod hodographs;
mod hypersurface;
mod local;
mod normals;
mod operators;
mod singular;
mod speed;
pub(crate) mod surface_point;
mod tessellation;
mod zeros;

pub use cones::{Enclosure, normal_cone, normal_cone_from_tangents, tangent_cone};
pub(crate) use cones::{bound_normals, bound_tangents_quickly};
pub(crate) use curve_point::{STRAIGHT, on_curve};
pub use differences::rational_difference;
pub(crate) use exact::hodograph_from_local;
pub(crate) use flatness::error_form;
pub use hodographs::{bounding_vectors, scaled_hodograph};
pub use hypersurface::{Hypersurface, HypersurfacePoint};
pub(crate) use normals::net_of as normal_net_of;
pub use normals::normal_net;
pub use operators::{dir, nrm};
pub(crate) use singular::{cusps, is_collapsed};
pub use speed::{curve_speed_bound, max_speed, surface_speed_bound};
pub(crate) use surface_point::on_surface;
