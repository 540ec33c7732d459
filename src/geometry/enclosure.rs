//! From control vectors with their errors to a cone, with the exception at poles: steps 3 and 4 of `docs/guarantee.md`.

use std::f64::consts::FRAC_PI_2;

use glam::DVec3;

use super::cone::{ANGLE_SLACK, Cone, DEGENERATE_FLOOR, NEGLIGIBLE, angle_between};
use super::field::Field;
use crate::bernstein::{Net, Sum};

/// Finds the axis of the smallest cone round unit vectors. Any axis is safe, since the angle is measured afterwards.
pub(crate) type AxisFit = fn(&[DVec3]) -> Option<DVec3>;

/// A cone round a tangent or normal field.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Enclosure {
    cone: Cone,
    degenerate: bool,
}

impl Enclosure {
    /// The cone.
    pub fn cone(&self) -> Cone {
        self.cone
    }

    /// Whether it has the [exception](crate::Bounds::is_degenerate) for a field that all but vanishes.
    pub fn is_degenerate(&self) -> bool {
        self.degenerate
    }

    /// A cone that holds with no exception.
    pub(crate) fn strict(&self) -> Cone {
        if self.degenerate { Cone::ANY } else { self.cone }
    }
}

/// The smallest cone round the control vectors, less those that a pole leaves with no direction.
pub(crate) fn enclose(field: &Field, fit: AxisFit) -> Enclosure {
    let (reached, hull) = (field.reached(), field.hull());
    let negligible = |field: &Field| {
        Net::from_fn(field.numerator.shape(), |i, j| {
            let sum = field.numerator[[i, j]];
            sum.value.length() <= (NEGLIGIBLE * reached * field.denominator_near([i, j])).max(2.0 * field.error(sum))
        })
    };
    // The field is a vector of `cone` plus a stray part, which turns it by at most asin(stray / length).
    let widened = |cone: Cone, stray: f64, length: f64| match stray < length {
        true => Cone::convex_or_any(cone.axis(), cone.half_angle() + (stray / length).asin() + ANGLE_SLACK),
        false => Cone::ANY,
    };
    let (in_hull, in_net) = (negligible(&hull), negligible(field));
    if hull.corners().into_iter().any(|at| in_hull[at]) {
        let (cone, strays) = cone_round(&hull, &in_hull, fit);
        let cone = widened(cone, hull.greatest_quotient(&strays), DEGENERATE_FLOOR * reached);
        return Enclosure { cone, degenerate: true };
    }
    let with = cone_round(&hull, &in_hull.map(|_| false), fit).0;
    if !in_net.values().contains(&true) {
        return Enclosure { cone: with, degenerate: false };
    }
    // Only inner vectors are negligible. The corners' Bernstein polynomials add up to at least
    // 2^−(p + q) everywhere, so the part in the cone is never short, and no exception is needed.
    let ((cone, strays), [p, q]) = (cone_round(field, &in_net, fit), field.numerator.degrees());
    let corner = |at| field.numerator[at].value.length() - field.error(field.numerator[at]);
    let shortest = field.corners().map(corner).into_iter().fold(f64::INFINITY, f64::min);
    let least = shortest * (cone.half_angle() + ANGLE_SLACK).cos() * 0.5f64.powi((p + q) as i32);
    let without = widened(cone, strays.values().iter().copied().fold(0.0, f64::max), least);
    Enclosure { cone: if with.half_angle() < without.half_angle() { with } else { without }, degenerate: false }
}

/// A cone that holds the exact numerator vectors that are not `left_out`, and for those that are, a
/// bound on their distance from it.
pub(crate) fn cone_round(field: &Field, left_out: &Net<bool>, fit: AxisFit) -> (Cone, Net<f64>) {
    let sums = field.numerator.values().iter().zip(left_out.values());
    let kept: Vec<_> = sums.filter(|(_, left_out)| !**left_out).map(|(sum, _)| *sum).collect();
    let units: Vec<_> = kept.iter().filter_map(|sum| sum.value.try_normalize()).collect();
    let cone = fit(&units).map_or(Cone::ANY, |axis| {
        let reach =
            |sum: &Sum| angle_between(axis, sum.value) + (field.error(*sum) / sum.value.length()).min(1.0).asin();
        Cone::convex_or_any(axis, kept.iter().map(reach).fold(0.0, f64::max) + ANGLE_SLACK)
    });
    let strays = Net::from_fn(left_out.shape(), |i, j| {
        let sum = field.numerator[[i, j]];
        let outside = (angle_between(cone.axis(), sum.value) + ANGLE_SLACK - cone.half_angle()).clamp(0.0, FRAC_PI_2);
        if left_out[[i, j]] { sum.value.length() * outside.sin() + 2.0 * field.error(sum) } else { 0.0 }
    });
    (cone, strays)
}
