//! Tangent cones, and both routes to the normal cone: sections 2.3, 3.2 and 3.5.

use std::f64::consts::FRAC_PI_2;

use super::enclose::smallest_cone_axis;
use super::hodographs::{bounding, equation_36};
use super::normals::equation_53;
use crate::geometry::cone::{ANGLE_SLACK, NEGLIGIBLE};
use crate::geometry::enclosure::{Enclosure, cone_round, enclose};
use crate::geometry::{Bezier, Cone, Field, Local, Parameter, Patch};

/// A cone that holds every nonzero partial derivative: the smallest cone round the scaled hodograph.
pub fn tangent_cone(bezier: &Bezier, along: Parameter) -> Enclosure {
    enclose(&Field::derivative(&Local::new(bezier, along), equation_36), smallest_cone_axis)
}

/// A cone that holds every nonzero x_s × x_t: the smallest cone round the normal net.
pub fn normal_cone(patch: &Patch) -> Enclosure {
    enclose(&Field::normal(patch, equation_53), smallest_cone_axis)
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

/// The paper's cone round the bounding vectors. They are not the coefficients of the derivative, so
/// none may be left out: there is no answer if one is negligible.
pub(crate) fn bound_tangents_quickly(bezier: &Bezier, along: Parameter) -> Option<Cone> {
    let local = Local::new(bezier, along);
    let field =
        Field::polynomial(if local.is_polynomial { local.polynomial_derivative() } else { bounding(&local) }, &local);
    let lengths = field.numerator.map(|&sum| sum.value.length() - field.error(sum));
    let longest = lengths.values().iter().copied().fold(0.0, f64::max);
    let none_negligible = lengths.values().iter().all(|&length| length > NEGLIGIBLE * longest);
    none_negligible.then(|| cone_round(&field, &lengths.map(|_| false), smallest_cone_axis).0)
}
