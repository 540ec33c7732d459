//! A NURBS curve's tangent, curvature and torsion, from its de Boor points.

use std::array::from_fn;

use glam::DVec4;

use super::accuracy::VANISHING;
use super::curve_point::CurvePoint;
use super::jet::blend;
use crate::geometry::scale::unit_scale;
use crate::geometry::{Frame, NurbsCurve};
use crate::query::number::{Ball, Exact, Real};

impl NurbsCurve {
    /// The tangent, curvature and torsion at `u`, which is clamped to the knots' range. At a knot they
    /// are those of the interval that starts there.
    ///
    /// The differences are taken on the de Boor points and then evaluated at `u`. The paper takes them at
    /// the first de Boor point, which is right for its example but not in general.
    pub fn curvature_at(&self, u: f64) -> CurvePoint {
        let (first, [start, end]) = self.knots().interval_at(u);
        let (degree, u) = (self.knots().degree(), u.max(start).min(end));
        let knots = &self.knots().values()[first..][..2 * degree + 2];
        let controls: Vec<_> = (first..=first + degree).map(|i| self.control(i)).collect();
        // Knots are scaled so that those which act on the interval span about 1.
        let (frame, span) = (Frame::new(&controls), knots[2 * degree] - knots[1]);
        let vanishing =
            VANISHING * frame.evenness() * frame.size().length() * degree as f64 / (span * unit_scale(span));
        match CurvePoint::new(&de_boor::<Ball>(&controls, &frame, knots, u), &frame, vanishing) {
            (at, true) => at,
            _ => CurvePoint::new(&de_boor::<Exact>(&controls, &frame, knots, u), &frame, vanishing).0,
        }
    }
}

/// The homogeneous spline of one knot interval at `u` and its first three derivatives, up to a common factor.
fn de_boor<T: Real>(controls: &[DVec4], frame: &Frame, knots: &[f64], u: f64) -> [[T; 4]; 4] {
    let degree = controls.len() - 1;
    let scale = T::of(unit_scale(knots[2 * degree] - knots[1]));
    let between = |start: f64, end: f64| T::difference(end, start).times(&scale);
    // For each point and each of its coordinates, the value and the derivatives.
    let constant = |value: T| [value, T::of(0.0), T::of(0.0), T::of(0.0)];
    let mut points: Vec<_> = controls.iter().map(|&control| frame.premultiplied_in(control).map(constant)).collect();
    for level in 1..=degree {
        let ends = |i: usize| (knots[i + level], knots[i + degree + 1]);
        let lengths: Vec<T> = (0..=degree - level).map(ends).map(|(start, end)| between(start, end)).collect();
        for (i, reciprocal) in T::reciprocals(&lengths).iter().enumerate() {
            let shares = [between(u, ends(i).1), between(ends(i).0, u)];
            points[i] = from_fn(|k| blend(&points[i][k], &points[i + 1][k], &shares).map(|x| x.times(reciprocal)));
        }
    }
    from_fn(|order| from_fn(|k| points[0][k][order].clone()))
}
