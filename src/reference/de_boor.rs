//! Rational differences directly on a NURBS curve's de Boor points: Chen, Riesenfeld and Cohen,
//! example 2.

use glam::DVec3;

use crate::geometry::NurbsCurve;
use crate::geometry::control::premultiplied;

impl NurbsCurve {
    /// The rational forward difference of the given order at de Boor point `at`, with each ordinary
    /// difference divided by the knot interval that it spans. `None` if the order is over the degree, the
    /// points end before the difference does, or one of those intervals is empty.
    pub fn rational_difference(&self, order: usize, at: usize) -> Option<DVec3> {
        let (degree, knots) = (self.knots().degree(), self.knots().values());
        if order > degree || at.saturating_add(order + degree + 1) >= knots.len() {
            return None;
        }
        let origin = self.control(at).with_w(0.0);
        let mut points: Vec<_> = (at..=at + order).map(|i| premultiplied(self.control(i) - origin)).collect();
        for level in 1..=order {
            let spans = (at..).map(|i| knots[i + degree + 1] - knots[i + level]);
            points = points.windows(2).zip(spans).map(|(pair, span)| (pair[1] - pair[0]) / span).collect();
        }
        Some(points[0].truncate() / self.control(at).w).filter(|difference| difference.is_finite())
    }
}
