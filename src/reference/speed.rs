//! Bounds on the length of a derivative: sections 2.4 and 3.3, and a tighter one.

use super::field::Field;
use super::hodographs::{bounding, derivative};
use super::local::Local;
use crate::geometry::{Bezier, Curve, Parameter, Patch, control};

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
    let field = derivative(&local).hull();
    // Floater's other bound, n (w_max / w_min) times the diameter, holds for each isoparametric
    // curve. It is finite even where the weights are so far apart that their squares underflow.
    let extent = bezier.bounding_box();
    let diameter = ((extent.max() - extent.min()) / local.units.length).length();
    let coarse = local.degrees()[0] as f64 * weight_ratio(bezier) * diameter * (1.0 + local.relative_error());
    if coarse == 0.0 { 0.0 } else { local.units.of_bound(field.longest().min(coarse)) }
}

fn weight_ratio(bezier: &Bezier) -> f64 {
    let (low, high) = control::range(bezier.controls());
    high.w / low.w
}
