//! A curve's tangent, curvature and torsion: Chen, Riesenfeld and Cohen, section 3.

use glam::DVec3;

use super::accuracy::{ABSOLUTE, VANISHING, is_precise, surely_vanishes};
use super::corner::Corner;
use super::jet::{basis, combine, dir, quotient};
use crate::geometry::cone::direction;
use crate::geometry::{Bezier, Curve, Frame, Parameter, unit_interval};
use crate::query::number::{Ball, Estimate, Exact, Real, cross, dot};

/// The differential geometry of a curve at one point. What is undefined there is `None`.
///
/// It has the [accuracy](crate::Sample#accuracy) of a batch on the CPU, or better.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CurvePoint {
    point: DVec3,
    tangent: Option<DVec3>,
    principal_normal: Option<DVec3>,
    curvature: Option<Estimate>,
    torsion: Option<Estimate>,
}

impl CurvePoint {
    /// The point.
    pub fn point(&self) -> DVec3 {
        self.point
    }

    /// The unit tangent. At an end where the derivative vanishes it is the limit from inside the curve.
    pub fn tangent(&self) -> Option<DVec3> {
        self.tangent
    }

    /// The unit vector toward the centre of curvature. It is undefined where the curvature is, or is zero.
    pub fn principal_normal(&self) -> Option<DVec3> {
        self.principal_normal
    }

    /// The curvature, which is never negative. It is undefined where the derivative vanishes.
    pub fn curvature(&self) -> Option<f64> {
        self.curvature.map(|curvature| curvature.value)
    }

    /// How far the curvature may be from the exact one.
    pub fn curvature_error(&self) -> Option<f64> {
        self.curvature.map(|curvature| curvature.error)
    }

    /// The torsion. It is undefined where the curvature is, or is zero.
    pub fn torsion(&self) -> Option<f64> {
        self.torsion.map(|torsion| torsion.value)
    }

    /// How far the torsion may be from the exact one.
    pub fn torsion_error(&self) -> Option<f64> {
        self.torsion.map(|torsion| torsion.error)
    }

    /// Equations 3.7 and 3.8, from the homogeneous point and its first three derivatives, and whether the arithmetic
    /// was precise enough. A speed up to `vanishing` counts as none.
    pub(super) fn new<T: Real>([p, p1, p2, p3]: &[[T; 4]; 4], frame: &Frame, vanishing: f64) -> (Self, bool) {
        let (point, is_placed) = frame.point(p);
        let mut at = Self { point, tangent: None, principal_normal: None, curvature: None, torsion: None };
        let (x1, weight_squared) = (dir(p, p1), p[3].times(&p[3]).rounded());
        let length = dot(&x1, &x1).rounded().root();
        let speed = length.over(weight_squared).estimate();
        if speed.value <= vanishing || vanishing == 0.0 {
            return (at, is_placed && surely_vanishes(speed, vanishing));
        }
        let ((tangent, tangent_error), binormal) = (quotient(&x1, length), cross(&x1, &dir(p, p2)));
        let bend = dot(&binormal, &binormal).rounded().root();
        let curvature = bend.times(weight_squared).over(length.times(length).times(length)).estimate();
        let is_settled = is_placed && tangent_error <= 1e-12 && is_precise(curvature);
        at.tangent = Some(tangent);
        // Zero is then accurate enough, and the plane of so slight a bend is that of the points' rounding.
        if curvature.value + curvature.error <= ABSOLUTE {
            at.curvature = curvature.zeroed().scaled(frame.scale);
            return (at, is_settled);
        }
        let torsion = dot(&binormal, &dir(p, p3)).rounded().times(weight_squared).over(bend.times(bend)).estimate();
        let (binormal, binormal_error) = quotient(&binormal, bend);
        at.principal_normal = Some(binormal.cross(tangent));
        (at.curvature, at.torsion) = (curvature.scaled(frame.scale), torsion.or_zero().scaled(frame.scale));
        (at, is_settled && binormal_error <= 1e-12 && is_precise(torsion))
    }
}

impl Curve {
    /// The tangent, curvature and torsion at `s`, which is clamped to [0, 1].
    pub fn curvature_at(&self, s: f64) -> CurvePoint {
        on_curve(self, s)
    }
}

pub(crate) fn on_curve(curve: &Bezier, s: f64) -> CurvePoint {
    let (frame, s) = (Frame::new(curve.controls()), unit_interval(s));
    let vanishing = VANISHING * frame.evenness() * frame.reach(curve, Parameter::S);
    let mut at = match CurvePoint::new(&derivatives::<Ball>(curve, &frame, s), &frame, vanishing) {
        (at, true) => at,
        _ => CurvePoint::new(&derivatives::<Exact>(curve, &frame, s), &frame, vanishing).0,
    };
    if at.tangent.is_none()
        && let Some(corner) = Corner::on_boundary(curve, &frame, [s, 0.0])
    {
        // The curve leaves the point along its first Taylor coefficient that does not vanish.
        let mut leaving = (2..=curve.degrees()[0]).map(|order| corner.taylor(order, 0).truncate());
        let first = leaving.find(|vector| vector.length() > vanishing);
        at.tangent = first.and_then(|vector| direction(vector * corner.spans[0]));
    }
    at
}

fn derivatives<T: Real>(curve: &Bezier, frame: &Frame, s: f64) -> [[T; 4]; 4] {
    let points: Vec<_> = curve.controls().iter().map(|&control| frame.premultiplied_in(control)).collect();
    let basis = basis::<T, 4>(curve.degrees()[0], s);
    [0, 1, 2, 3].map(|order| combine(&points, &basis, order))
}
