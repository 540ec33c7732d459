//! What is asked of one curve or patch: hodographs, curvature, singularities, crossings, flatness and rates.

mod cap;
mod crossings;
mod curvature;
mod cutting;
mod exact_hodograph;
pub(crate) mod fields;
mod flatness;
mod number;
mod parts;
mod rates;
mod singular;
mod tessellation;
mod zeros;

pub(crate) use cap::Cap;
pub use curvature::{CurvePoint, SurfacePoint};
pub(crate) use curvature::{accuracy, on_curve, on_surface};
pub(crate) use cutting::{Cut, Probe, Survey};
pub(crate) use flatness::error_form;
pub(crate) use number::{two_product, two_sum};
pub(crate) use parts::{WholeNormals, drift};
pub(crate) use rates::Flatness;
pub(crate) use singular::{cusps, is_collapsed};
pub(crate) use tessellation::{MAX_SEGMENTS, check_tolerance};
