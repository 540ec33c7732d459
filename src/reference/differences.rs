//! The rational forward difference: Chen, Riesenfeld and Cohen, *Rational Bézier patch differentiation
//! using the rational forward difference operator*, definition 1.

use glam::{DVec3, DVec4};

use super::operators::dir;
use crate::bernstein::forward_difference;
use crate::geometry::Bezier;
use crate::geometry::control::premultiplied;

/// The rational forward difference of the given orders in s and t, at control point `at`:
/// (Δ(P) W − Δ(W) P) / W². `None` if the net ends before the difference does.
///
/// At the first point, m!/(m − r)! times it is derivative number r, up to multiples of the lower ones.
pub fn rational_difference(bezier: &Bezier, orders: [usize; 2], at: [usize; 2]) -> Option<DVec3> {
    (0..2).all(|k| at[k].saturating_add(orders[k]) <= bezier.degrees()[k]).then(|| {
        // With the point at the origin, Dir of it and the difference is all of the numerator.
        let own = bezier.control(at[0], at[1]);
        let point = |i, j| premultiplied(bezier.control(at[0] + i, at[1] + j) - own.with_w(0.0));
        dir(DVec4::W, forward_difference(orders, point)) / own.w
    })
}
