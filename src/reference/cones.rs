//! Tangent cones, and both routes to the normal cone: sections 2.3, 3.2 and 3.5.

use std::f64::consts::FRAC_PI_2;

use super::enclose::smallest_cone_axis;
use super::field::Field;
use super::hodographs::{bounding, derivative};
use super::local::Local;
use super::normals::normal;
use crate::bernstein::Sum;
use crate::geometry::cone::{ANGLE_SLACK, DEGENERATE_FLOOR, NEGLIGIBLE, angle_between};
use crate::geometry::{Bezier, Cone, Net, Parameter, Patch};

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

/// A cone that holds every nonzero partial derivative: the smallest cone round the scaled hodograph.
pub fn tangent_cone(bezier: &Bezier, along: Parameter) -> Enclosure {
    bound(&derivative(&Local::new(bezier, along)))
}

/// A cone that holds every nonzero x_s × x_t: the smallest cone round the normal net.
pub fn normal_cone(patch: &Patch) -> Enclosure {
    bound_normals(patch)
}

/// A cone that holds u × v for every u in `s` and v in `t` (Sederberg and Meyers, 1988).
///
/// A unit normal's components along the two axes are at most the sines of the half-angles, which
/// limits its part in the axes' plane. The cosine must be taken in absolute value: the formula as it
/// is often quoted fails for axes at an obtuse angle.
pub fn normal_cone_from_tangents(s: &Cone, t: &Cone) -> Cone {
    let [a, b] = [s, t].map(|cone| cone.half_angle().min(FRAC_PI_2).sin() + ANGLE_SLACK);
    let (across, cosine) = (s.axis().cross(t.axis()), s.axis().dot(t.axis()).abs() + ANGLE_SLACK);
    let sine = ((a * a + 2.0 * a * b * cosine + b * b).sqrt() + ANGLE_SLACK) / (across.length() - ANGLE_SLACK);
    match (0.0..1.0).contains(&sine) {
        true => Cone::convex_or_any(across.normalize(), sine.asin() + ANGLE_SLACK / across.length()),
        false => Cone::ANY,
    }
}

pub(crate) fn bound_normals(patch: &Bezier) -> Enclosure {
    bound(&normal(patch))
}

/// The paper's cone round the bounding vectors. They are not the coefficients of the derivative, so
/// none may be left out: there is no answer if one is negligible.
pub(crate) fn bound_tangents_quickly(bezier: &Bezier, along: Parameter) -> Option<Cone> {
    let local = Local::new(bezier, along);
    let field = if local.is_polynomial { derivative(&local) } else { Field::polynomial(bounding(&local), &local) };
    let lengths = field.numerator.map(|&sum| sum.value.length() - field.error(sum));
    let longest = lengths.values().iter().copied().fold(0.0, f64::max);
    let none_negligible = lengths.values().iter().all(|&length| length > NEGLIGIBLE * longest);
    none_negligible.then(|| enclose(&field, &lengths.map(|_| false)).0)
}

fn bound(field: &Field) -> Enclosure {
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
        let (cone, strays) = enclose(&hull, &in_hull);
        let cone = widened(cone, hull.greatest_quotient(&strays), DEGENERATE_FLOOR * reached);
        return Enclosure { cone, degenerate: true };
    }
    let with = enclose(&hull, &in_hull.map(|_| false)).0;
    if !in_net.values().contains(&true) {
        return Enclosure { cone: with, degenerate: false };
    }
    // Only inner vectors are negligible. The corners' Bernstein polynomials add up to at least
    // 2^−(p + q) everywhere, so the part in the cone is never short, and no exception is needed.
    let ((cone, strays), [p, q]) = (enclose(field, &in_net), field.numerator.degrees());
    let corner = |at| field.vector(at).length() - field.error(field.numerator[at]);
    let shortest = field.corners().map(corner).into_iter().fold(f64::INFINITY, f64::min);
    let least = shortest * (cone.half_angle() + ANGLE_SLACK).cos() * 0.5f64.powi((p + q) as i32);
    let without = widened(cone, strays.values().iter().copied().fold(0.0, f64::max), least);
    Enclosure { cone: if with.half_angle() < without.half_angle() { with } else { without }, degenerate: false }
}

/// A cone that holds the exact numerator vectors that are not `left_out`, and for those that are, a
/// bound on their distance from it.
fn enclose(field: &Field, left_out: &Net<bool>) -> (Cone, Net<f64>) {
    let sums = field.numerator.values().iter().zip(left_out.values());
    let kept: Vec<_> = sums.filter(|(_, left_out)| !**left_out).map(|(sum, _)| *sum).collect();
    let units: Vec<_> = kept.iter().filter_map(|sum| sum.value.try_normalize()).collect();
    let cone = smallest_cone_axis(&units).map_or(Cone::ANY, |axis| {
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
