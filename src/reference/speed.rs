//! Bounds on the length of a derivative: sections 2.4 and 3.3, and a tighter one.

use super::hodographs::{bounding, equation_36};
use crate::geometry::{Bezier, Curve, Field, Local, Parameter, Patch, control};

/// Equation 27, which is Floater's bound: n (w_max / w_min)² times the longest leg of the polygon.
pub fn curve_speed_bound(curve: &Curve) -> f64 {
    let (local, n) = (Local::new(curve, Parameter::S), curve.degree());
    let longest = (0..n).map(|i| local.leg([i, 0], [i + 1, 0]).value.length()).fold(0.0, f64::max);
    local.units.of_bound(n as f64 * weight_ratio(curve).powi(2) * longest * (1.0 + local.relative_error()))
}

/// Equation 46: m w_max² / w_min⁴ times the longest bounding vector.
pub fn surface_speed_bound(patch: &Patch, along: Parameter) -> f64 {
    let local = Local::new(patch, along);
    let longest = Field::polynomial(bounding(&local), &local).longest();
    let lightest = local.weights.values().iter().copied().fold(1.0, f64::min);
    let factor = local.degrees()[0] as f64 * (weight_ratio(patch) / lightest).powi(2);
    local.units.of_bound(factor * longest * (1.0 + local.relative_error()))
}

/// The bound that the backends report: the longest control vector of the exact hodograph, or
/// with equal weights of the hodograph's quarters. It is typically several times tighter than equations 27 and 46.
pub fn max_speed(bezier: &Bezier, along: Parameter) -> f64 {
    let local = Local::new(bezier, along);
    Field::derivative(&local, equation_36).max_speed(bezier, &local)
}

fn weight_ratio(bezier: &Bezier) -> f64 {
    let (low, high) = control::range(bezier.controls());
    high.w / low.w
}
