//! The rational forward difference: Chen, Riesenfeld and Cohen, *Rational Bézier patch differentiation
//! using the rational forward difference operator*, definition 1.

use glam::{DVec3, DVec4};

use super::operators::dir;
use crate::bernstein::binomials;
use crate::geometry::Bezier;
use crate::geometry::control::premultiplied;

/// The rational forward difference of the given orders in s and t, at control point `at`:
/// (Δ(P) W − Δ(W) P) / W². `None` if the net ends before the difference does.
///
/// At the first point, m!/(m − r)! times it is derivative number r, up to multiples of the lower ones.
pub fn rational_difference(bezier: &Bezier, orders: [usize; 2], at: [usize; 2]) -> Option<DVec3> {
    let fits = (0..2).all(|k| at[k].saturating_add(orders[k]) <= bezier.degrees()[k]);
    fits.then(|| rational(bezier.control(at[0], at[1]).w, difference(bezier, orders, at)))
}

/// Definition 1, for a point of weight `weight` at the origin.
fn rational(weight: f64, difference: DVec4) -> DVec3 {
    dir(DVec4::W, difference) / weight
}

/// The ordinary forward difference of the premultiplied points, with point `at` moved to the origin.
pub(crate) fn difference(bezier: &Bezier, [r, s]: [usize; 2], [i, j]: [usize; 2]) -> DVec4 {
    let origin = bezier.control(i, j).with_w(0.0);
    let signed = |order: usize| {
        binomials(order).iter().enumerate().map(move |(k, c)| (k, if (order - k).is_multiple_of(2) { *c } else { -c }))
    };
    let term = |(a, of_a): (usize, f64), (b, of_b): (usize, f64)| {
        premultiplied(bezier.control(i + a, j + b) - origin) * (of_a * of_b)
    };
    signed(r).flat_map(|a| signed(s).map(move |b| term(a, b))).sum()
}
