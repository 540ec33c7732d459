//! The quartic through a stretch's five stations, and its distance from the two parabolas that stand for it.

use glam::DVec2;

/// The greatest sizes of ω = y (y² − ¼), of y ω and of y² ω for −½ ≤ y ≤ ½, rounded up.
const OMEGA: [f64; 3] = [0.048_12, 0.015_625, 0.005_81];

/// The coefficients of the powers of x, which runs from −1 to 1.
#[derive(Clone, Copy, Debug)]
pub struct Quartic(pub [DVec2; 5]);

impl Quartic {
    /// The one that passes through these points at even steps.
    pub fn through(points: [DVec2; 5]) -> Self {
        let [a, b, _, d, e] = points.map(|point| point - points[2]);
        let ([near_even, near_odd], [far_even, far_odd]) = ([d + b, d - b], [e + a, e - a]);
        let (fourth, third) = ((far_even - 4.0 * near_even) / 1.5, (far_odd - 2.0 * near_odd) / 1.5);
        Self([points[2], 0.5 * far_odd - third, 0.5 * far_even - fourth, third, fourth])
    }

    pub fn line(start: DVec2, end: DVec2) -> Self {
        Self([start.midpoint(end), 0.5 * (end - start), DVec2::ZERO, DVec2::ZERO, DVec2::ZERO])
    }

    #[cfg(any(test, feature = "gpu"))]
    pub fn point(&self, x: f64) -> DVec2 {
        self.0.iter().rev().fold(DVec2::ZERO, |sum, term| sum * x + *term)
    }

    /// The coefficients of one parameter.
    pub fn terms(&self, k: usize) -> [f64; 5] {
        self.0.map(|term| term[k])
    }

    /// Its Bézier control points, whose hull holds it.
    pub fn controls(&self) -> [DVec2; 5] {
        let [a, b, c, d, e] = self.0;
        let (outer, inner) = ([a + c + e, b + d], [a - e, 0.5 * (b - d)]);
        [outer[0] - outer[1], inner[0] - inner[1], a - c / 3.0 + e, inner[0] + inner[1], outer[0] + outer[1]]
    }

    /// The quartic with its control points moved into a rectangle, and the most that this moves any point.
    pub fn kept_within(&self, [low, high]: [DVec2; 2]) -> (Self, DVec2) {
        let moves @ [a, b, c, d, e] = self.controls().map(|control| control.max(low).min(high) - control);
        let change = [
            (a + e + 4.0 * (b + d) + 6.0 * c) / 16.0,
            (e - a + 2.0 * (d - b)) / 4.0,
            (a + e - 2.0 * c) * 0.375,
            (e - a - 2.0 * (d - b)) / 4.0,
            (a + e - 4.0 * (b + d) + 6.0 * c) / 16.0,
        ];
        let most = moves.into_iter().fold(DVec2::ZERO, |most, step| most.max(step.abs()));
        (Self(std::array::from_fn(|k| self.0[k] + change[k])), most)
    }

    /// How far each half is, in each parameter and both ways, from the parabola through its ends and its middle.
    /// `inner` is an inner product that measures steps in space. It only makes the bound tight.
    ///
    /// With y from −½ to ½ along a half, the parabola is P = P₀ + T y + K y² / 2 and the quartic is P + ω (α + β y).
    /// Most of that difference is only a change of pace. So the quartic at y is compared with P at y + ω (λ + μ y), which
    /// runs once over the parabola if λ and μ are at most 1 in size.
    pub fn distance_from_parabolas(&self, inner: impl Fn(DVec2, DVec2) -> f64) -> DVec2 {
        let [_, b, c, d, e] = self.0;
        let of_half = |middle: f64| {
            let (alpha, beta) = (d + 4.0 * middle * e, e);
            let tangent = b + 2.0 * middle * c + d + 2.0 * middle * e;
            let bend = 2.0 * (c + 3.0 * middle * d + 1.75 * e);
            let share = |of: DVec2| {
                let share = inner(of, tangent) / inner(tangent, tangent);
                if share.is_nan() { 0.0 } else { share.clamp(-1.0, 1.0) }
            };
            let lambda = share(alpha);
            let mu = share(beta - lambda * bend);
            let slip = OMEGA[0] * lambda.abs() + OMEGA[1] * mu.abs();
            OMEGA[0] * (alpha - lambda * tangent).abs()
                + OMEGA[1] * (beta - lambda * bend - mu * tangent).abs()
                + (OMEGA[2] * mu.abs() + 0.5 * slip * slip) * bend.abs()
        };
        of_half(-0.5).max(of_half(0.5))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bernstein::evaluate;
    use crate::brep::loops::Parabola;

    #[test]
    fn random_quartics_are_within_their_bounds_of_their_parabolas_and_rectangles() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let bend = 0.3 * rng.f64();
            let points =
                [0., 1., 2., 3., 4.].map(|x| DVec2::new(x, 0.3 * x * x) + bend * DVec2::new(rng.f64(), rng.f64()));
            let curve = Quartic::through(points);
            let (error, (kept, moved)) =
                (curve.distance_from_parabolas(DVec2::dot), curve.kept_within([points[0], points[4]]));
            for x in (0..=40).map(|k| f64::from(k) / 20.0 - 1.0) {
                let (own, first) = (curve.point(x), if x < 0.0 { 0 } else { 2 });
                assert!(evaluate(curve.controls().into_iter(), x.midpoint(1.0), |a, b| a * b).abs_diff_eq(own, 1e-12));
                assert!((kept.point(x) - own).abs().cmple(moved + 1e-12).all());
                assert!(kept.point(x).cmpge(points[0] - 1e-12).all() && kept.point(x).cmple(points[4] + 1e-12).all());
                let arc = Parabola::through(points[first], points[first + 1], points[first + 2]);
                assert!(
                    arc.monotone_parts().any(|part| part.clipped(own - error - 1e-12, own + error + 1e-12).is_some())
                );
            }
        }
    }
}
