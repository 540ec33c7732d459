//! Cusps, inflections, and the places where a patch's normal vanishes.

use super::fields::{derivative, normal, nrm, part};
use super::zeros::{is_noise, zeros};
use crate::bernstein::Sum;
use crate::geometry::{Bezier, Curve, Field, Local, Parameter, Patch};

impl Curve {
    /// Intervals of s that hold every point where the derivative vanishes, in order. None is missed.
    ///
    /// Each is at most `tolerance` wide, or wider where f64 cannot place the zero so well (one of higher
    /// order, say). A point where the curve all but stops within that width may be listed too.
    pub fn cusps(&self, tolerance: f64) -> Vec<[f64; 2]> {
        cusps(self, tolerance)
    }

    /// Intervals of s that hold every point where the curvature vanishes, as [`cusps`](Self::cusps) gives
    /// them. For a curve in any plane these are the inflections, with the points where the curvature only
    /// touches zero. An interval that holds a cusp is left out, and a straight curve has none.
    pub fn inflections(&self, tolerance: f64) -> Vec<[f64; 2]> {
        let Some(lower) = self.degree().checked_sub(2) else { return vec![] };
        // The curve is a quadratic blend of three of lower degree, and W³ x′ × x″ a multiple of their Nrm.
        let local = Local::new(self, Parameter::S);
        let field = Field::polynomial(nrm(&local, [0, 1, 2].map(|first| part([lower + 1, 1], [first, 0]))), &local);
        if vanishes_everywhere(&field) {
            return vec![];
        }
        let cusps = self.cusps(tolerance);
        let is_cusp = |[start, end]: &[f64; 2]| cusps.iter().any(|cusp| cusp[0] <= *end && *start <= cusp[1]);
        intervals(&field, tolerance).into_iter().filter(|interval| !is_cusp(interval)).collect()
    }
}

fn vanishes_everywhere(field: &Field) -> bool {
    is_noise(field.numerator.map(|&sum| Sum { size: field.error(sum), ..sum }).values())
}

/// Whether a patch has no normal anywhere, being a point or a curve, or a curve has no tangent.
pub(crate) fn is_collapsed(bezier: &Bezier) -> bool {
    vanishes_everywhere(&if bezier.is_curve() { derivative(&Local::new(bezier, Parameter::S)) } else { normal(bezier) })
}

pub(crate) fn cusps(curve: &Bezier, tolerance: f64) -> Vec<[f64; 2]> {
    intervals(&derivative(&Local::new(curve, Parameter::S)), tolerance)
}

/// A zero on or near a cut keeps the boxes on both sides, so they are a quarter of the tolerance wide.
fn intervals(field: &Field, tolerance: f64) -> Vec<[f64; 2]> {
    zeros(field, 0.25 * tolerance, 1).into_iter().map(|[along_s, _]| along_s).collect()
}

impl Patch {
    /// Boxes `[[s0, s1], [t0, t1]]` outside which x_s × x_t certainly does not vanish. If there are none,
    /// the patch is regular for certain.
    ///
    /// They are made of squares no wider than `tolerance`, unless that would take over 65,536 (fewer at
    /// high degrees), as it may along a fold.
    pub fn singularities(&self, tolerance: f64) -> Vec<[[f64; 2]; 2]> {
        zeros(&normal(self), tolerance, 2)
    }
}
