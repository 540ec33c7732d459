//! The papers' equations in plain f64, one curve or patch at a time.
//!
//! Equation numbers are those of Saito, Wang and Sederberg, *Hodographs and normals of rational
//! curves and surfaces* (1995). It is the oracle that the `cpu` and `gpu` backends are tested against,
//! and only [`Backend::Reference`](crate::Backend::Reference) computes with it. Its bounds carry the same guarantee.
//!
//! Its equations and its search for an axis are its own, and it shares nothing with the kernels but binomials. With the
//! CPU's last resort, for the few rows that those cannot settle, it shares the arithmetic of polynomials with known
//! rounding, and the rule that draws a cone round them.
//!
//! Functions that take a [`Parameter`](crate::Parameter) treat a curve as a patch of degree 0 in t,
//! whose derivative in t is zero. Nets are scaled as in the paper, so they overflow to infinity if
//! the cube of a weight does.

mod cones;
mod de_boor;
mod differences;
mod enclose;
mod hodographs;
mod hypersurface;
mod normals;
mod operators;
mod speed;

pub use crate::geometry::enclosure::Enclosure;
pub(crate) use cones::bound_tangents_quickly;
pub use cones::{normal_cone, normal_cone_from_tangents, tangent_cone};
pub use differences::rational_difference;
pub(crate) use hodographs::exact_derivative;
pub use hodographs::{bounding_vectors, scaled_hodograph};
pub use hypersurface::{Hypersurface, HypersurfacePoint};
pub use normals::normal_net;
pub use operators::{dir, nrm};
pub use speed::{curve_speed_bound, max_speed, surface_speed_bound};
