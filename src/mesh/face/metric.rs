//! The anisotropic size field that shapes a face's triangles. All of it is heuristic: it chooses which side is flipped
//! or split, and no bound depends on it.

use glam::{DVec2, DVec3};

use crate::brep::{Analytic, Jet};
use crate::mesh::bound::Quadratic;
use crate::mesh::options::{FINEST_SHAPED, Limits};

/// Where the surface is flat, a side is wanted this many times as long as the face, so that the metric is definite.
const LONGEST_SIDE: f64 = 10.0;
/// A side may sag within the surface by this share of a triangle's width. More would turn thin triangles over.
const MOST_SAG: f64 = 0.25;
/// But that shortens it at most this many times, since the width may vanish.
const MOST_SHORTENING: f64 = 100.0;
/// Along the top of a torus the normal does not turn. It is taken to turn at this share of the greatest squared rate.
const LEAST_TURNING: f64 = 0.3;
/// The weight of the fanning out of parameter lines, and the most sides across the surface that it alone may call for.
const FANNING: f64 = 2.0;
const MOST_FANNED_SIDES: f64 = 10.0;
/// The weight of |x″|² / |x′|, which stands in for a third derivative where the speed changes fast.
const UNEVEN_SPEED: f64 = 0.02;
/// Under this squared sine of the angle between the derivatives, curvatures are mostly rounding.
const DEGENERATE: f64 = 1e-8;

/// A quadratic form on a chart, by uu, uv and vv, in which the sides that are wanted are about 1 long.
#[derive(Clone, Copy, Debug, Default)]
pub struct Metric(pub DVec3);

/// The form that measures the two parameters apart.
fn diagonal(uu: f64, vv: f64) -> DVec3 {
    DVec3::new(uu, 0.0, vv)
}

/// The first fundamental form, and what it gives a side that is `LONGEST_SIDE` times a face's `size`.
fn first_form(jet: &Jet, size: f64) -> [DVec3; 2] {
    let first = Metric::of_surface(jet).0;
    [first, first / (LONGEST_SIDE * size).powi(2)]
}

/// A side d has a chord height of II(d, d) / 8, and the normal turns along it by √III(d, d). These factors make the
/// second and the third fundamental forms 1 at the limits.
fn factors(limits: &Limits) -> [f64; 2] {
    [0.125 / limits.tolerance, limits.angle.powi(-2)]
}

/// The `second` fundamental form with both principal curvatures made positive.
fn absolute(second: DVec3, first: DVec3) -> DVec3 {
    let area = first.x * first.z - first.y * first.y;
    let gauss = (second.x * second.z - second.y * second.y) / area;
    let twice_mean = second.dot(DVec3::new(first.z, -2.0 * first.y, first.x)) / area;
    if gauss >= 0.0 {
        return second * twice_mean.signum();
    }
    // The linear function that takes each curvature κ to |κ| is (2Hκ − 2K) / |κ₁ − κ₂|.
    (twice_mean * second - 2.0 * gauss * first) / (twice_mean * twice_mean - 4.0 * gauss).sqrt()
}

/// Shortens the sides along each parameter, which sag by `sags` l² / 8 over a length l, until that is `MOST_SAG`.
fn limit_sag(mut metric: DVec3, first: DVec3, sags: [f64; 2]) -> DVec3 {
    let inverse_widths = [(metric.z / first.z).sqrt(), (metric.x / first.x).sqrt()];
    for k in 0..2 {
        let wanted = 0.125 / MOST_SAG * sags[k] * inverse_widths[k];
        metric[2 * k] = metric[2 * k].max(wanted.min(MOST_SHORTENING.powi(2) * metric[2 * k]));
    }
    metric
}

impl Metric {
    /// The one in which a unit of each parameter has a length whose square is given.
    pub fn uniform(uu: f64, vv: f64) -> Self {
        Self(diagonal(uu, vv))
    }

    /// The first fundamental form.
    pub fn of_surface(jet: &Jet) -> Self {
        Self(DVec3::new(jet.du.length_squared(), jet.du.dot(jet.dv), jet.dv.length_squared()))
    }

    /// On a cylinder, a cone, a sphere or a torus, at the parameter `v`.
    pub fn of_revolved(form: &Analytic, v: f64, jet: &Jet, limits: &Limits, size: f64) -> Self {
        let ([first, least], [by_height, by_angle]) = (first_form(jet, size), factors(limits));
        let radius = form.radius(v).abs();
        let &Analytic::Torus { minor, .. } = form else {
            return Self(least + DVec3::X * (radius * by_height).max(by_angle));
        };
        // Along the top a chord leaves sideways, and is a tolerance off the tube after √(2 minor tolerance).
        let round = radius * (v.cos().abs() + (0.5 * limits.tolerance / minor).sqrt());
        let along = (round * by_height).max(by_angle * v.cos().powi(2).max(LEAST_TURNING));
        Self(limit_sag(diagonal(along, (minor * by_height).max(by_angle)), first, [radius, 0.0]))
    }

    /// On a spline that is near to `quadratic`, and whose parameters range over `widths`.
    pub fn of_spline(
        quadratic: &Quadratic,
        jet: &Jet,
        normal: DVec3,
        limits: &Limits,
        size: f64,
        widths: DVec2,
    ) -> Self {
        let ([first, least], [by_height, by_angle]) = (first_form(jet, size), factors(limits));
        let ([uu, uv, vv], area) = (quadratic.second, first.x * first.z - first.y * first.y);
        let second @ DVec3 { x: l, y: m, z: n } = absolute([uu, uv, vv].map(|by| by.dot(normal)).into(), first);
        // III = II I⁻¹ II
        let third = DVec3::new(
            first.z * l * l - 2.0 * first.y * l * m + first.x * m * m,
            first.z * l * m - first.y * (l * n + m * m) + first.x * m * n,
            first.z * m * m - 2.0 * first.y * m * n + first.x * n * n,
        ) / area;
        // Where the parameter lines fan out, a midside offset straightens only so long a side.
        let fan = FANNING * uv.reject_from_normalized(normal).length_squared();
        let most = MOST_FANNED_SIDES.powi(2) / (widths * widths);
        let fanning = (fan * diagonal(first.z.recip(), first.x.recip())).min(diagonal(most.x, most.y));
        // Nor can it make up for a speed that changes unevenly, whose error grows as the cube of a side.
        let uneven = |k: usize| {
            let by_speed = UNEVEN_SPEED * quadratic.second[2 * k].length_squared() / first[2 * k].sqrt();
            ((quadratic.cubic[k] + by_speed) / limits.tolerance).powi(2).cbrt()
        };
        let sum = least + diagonal(uneven(0), uneven(1)) + second * by_height + third * by_angle + fanning;
        let metric = limit_sag(sum, first, [uu.reject_from(jet.du).length(), vv.reject_from(jet.dv).length()]);
        Self(if metric.is_finite() && area > DEGENERATE * first.x * first.z { metric } else { first / size.powi(2) })
    }

    /// With a limit on the sides, the same length every way as the shortest that it wants. If that is too fine to shape it
    /// only takes in the limit, and says so.
    pub fn evened(self, jet: &Jet, limits: &Limits) -> (Self, bool) {
        let Some(longest) = limits.longest else { return (self, false) };
        let (own, first) = (self.0, Self::of_surface(jet).0);
        // The greater root of det(own − λ first).
        let area = first.x * first.z - first.y * first.y;
        let mean = 0.5 * (own.x * first.z + own.z * first.x - 2.0 * own.y * first.y) / area;
        let most = mean + (mean * mean - (own.x * own.z - own.y * own.y) / area).max(0.0).sqrt();
        match area > 0.0 && most < (FINEST_SHAPED * longest).powi(-2) {
            true => (Self(first * most.max(longest.powi(-2))), false),
            false => (Self(own + first / (longest * longest)), true),
        }
    }

    pub fn dot(self, a: DVec2, b: DVec2) -> f64 {
        self.0.dot(DVec3::new(a.x * b.x, a.x * b.y + a.y * b.x, a.y * b.y))
    }
}
