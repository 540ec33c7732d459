//! The distance from a triangle to the cylinder, cone, sphere or torus that its corners are on.
//!
//! A point of the triangle has the barycentric coordinates λ. Side k runs from corner k to the next, j.

use std::f64::consts::FRAC_PI_2;

use glam::{DVec2, DVec3};

use crate::brep::Analytic;
use crate::geometry::range_of;

/// The most that an angle may change along a side. It keeps a triangle well to one side of the axis, where the
/// nearest point of the surface moves continuously. It is a right angle, and a little more than the angle's slack.
const WIDEST: f64 = 1.03 * FRAC_PI_2;

/// The range over a triangle of Σ λₖ λⱼ `sides`[k], which is a sum of its edge bubbles.
pub(super) fn bubble_range(sides: [f64; 3]) -> [f64; 2] {
    let [a, b, c] = sides;
    // On a side, λₖ λⱼ is from 0 to ¼.
    let (mut low, mut high) = (0.25 * a.min(b).min(c).min(0.0), 0.25 * a.max(b).max(c).max(0.0));
    // These are in proportion to the coordinates of the stationary point.
    let shares = [a * (b + c - a), b * (c + a - b), c * (a + b - c)];
    let sum: f64 = shares.iter().sum();
    if shares.iter().all(|share| share * sum > 0.0) {
        (low, high) = (low.min(a * b * c / sum), high.max(a * b * c / sum));
    }
    [low, high]
}

fn each_side(of: impl Fn(usize, usize) -> f64) -> [f64; 3] {
    [of(0, 1), of(1, 2), of(2, 0)]
}

/// How far inside a circle a point is, if the square of its distance from the centre is `radius`² − `deficit`.
fn depth(radius: f64, deficit: f64) -> f64 {
    let squared = radius * radius - deficit;
    if squared > 0.0 { deficit / (radius + squared.sqrt()) } else { f64::INFINITY }
}

/// Exact, since r² − |x − centre|² = Σ λₖ λⱼ |side k|².
pub fn sphere_error(radius: f64, points: [DVec3; 3]) -> f64 {
    depth(radius, bubble_range(each_side(|k, j| points[k].distance_squared(points[j])))[1])
}

/// `corners` are parameters. Those that are `on_axis` may have any u. It is infinite if the triangle is too wide.
pub fn revolved_error(form: &Analytic, corners: [DVec2; 3], on_axis: [bool; 3]) -> f64 {
    let turns = each_side(|k, j| if on_axis[k] || on_axis[j] { 0.0 } else { (corners[k].x - corners[j].x).abs() });
    let signed = [0, 1, 2].map(|k| if on_axis[k] { 0.0 } else { form.radius(corners[k].y) });
    // Beyond the axis, as on the other half of a cone, the radii are negative.
    let sign = signed.iter().sum::<f64>().signum();
    let radii = signed.map(|radius| radius * sign);
    if turns.iter().any(|&turn| turn > WIDEST) || radii.iter().any(|&radius| radius < 0.0) {
        return f64::INFINITY;
    }
    // With ρ the distance from the axis and ρ̄ its linear interpolant, ρ̄² − ρ² = Σ λₖ λⱼ 4 ρₖ ρⱼ sin²(θ/2).
    let halves = turns.map(|turn| (0.5 * turn).sin_cos());
    let swept = each_side(|k, j| 4.0 * radii[k] * radii[j] * halves[k].0 * halves[k].0);
    // ρ̄ − ρ is linear along each meridian, and so greatest on a side.
    let inset = |k: usize, j: usize| swept[k] / ((radii[k].sqrt() + radii[j].sqrt()).powi(2) * (1.0 + halves[k].1));
    let inset = each_side(inset).into_iter().fold(0.0, f64::max);
    match *form {
        Analytic::Plane { .. } => 0.0,
        Analytic::Cone { step, .. } => inset * step.y.abs() / step.length(),
        Analytic::Torus { major, minor, .. } => {
            let climbs = each_side(|k, j| (corners[k].y - corners[j].y).abs());
            if climbs.iter().any(|&climb| climb > WIDEST) {
                return f64::INFINITY;
            }
            // The squares of the sides' chords in the meridian. The two ways of curving may simply be added.
            let chords = climbs.map(|climb| (2.0 * minor * (0.5 * climb).sin()).powi(2));
            let crude = depth(minor, bubble_range(chords)[1]) + inset;
            let [least, most] = range_of(radii);
            if least == 0.0 {
                return crude;
            }
            // In the meridian, r² − |x − centre|² = Σ λₖ λⱼ (`chords`[k] + f `swept`[k]) − (ρ̄ − ρ)²,
            // where f = 2 (ρ̄ − R) / (ρ̄ + ρ). That is 1 − R / ρ̄, times a factor from 1 to `stretch`.
            let stretch = 2.0 / (1.0 + halves.iter().map(|half| half.1).fold(1.0, f64::min));
            let [a, b] = [least, most].map(|radius| 1.0 - sign * major / radius);
            let [low, high] = range_of([a, b, a * stretch, b * stretch]);
            let deficit = |factor: f64| bubble_range(each_side(|k, _| chords[k] + factor * swept[k]));
            let (inside, outside) = (deficit(high)[1], deficit(low)[0] - inset * inset);
            depth(minor, inside).max(-depth(minor, outside)).min(crude)
        }
    }
}

/// A bound for a triangle of any width, which is small near the axis: the diameter of all that is between its least
/// and greatest v. With h the meridian's length there, that is within a cylinder of height h and radius ρ + h.
pub fn band_diameter(form: &Analytic, corners: [DVec2; 3]) -> f64 {
    let [low, high] = range_of(corners.map(|corner| corner.y));
    3.0 * ((high - low) * form.jet(corners[0]).dv.length()) + 2.0 * form.radius(corners[0].y).abs()
}
