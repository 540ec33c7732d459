//! Normal cones against sampled normals.

use hodograph::glam::{DVec3, dvec2};
use hodograph::{Cone, Patch};

use crate::support::{deviation::Shape, percentile};

/// The unit normals on a 17 × 17 grid where they are not noise, and the least half-angle that holds them.
pub struct Sampled(Vec<DVec3>, f64);

fn widest(normals: &[DVec3], axis: DVec3) -> f64 {
    normals.iter().map(|normal| normal.cross(axis).length().atan2(normal.dot(axis))).fold(0.0, f64::max)
}

impl Sampled {
    pub fn new(patch: &Patch) -> Self {
        let shape = Shape::new(patch);
        let at = |k: u32| shape.at(dvec2((k / 17).into(), (k % 17).into()) / 16.0);
        let normals: Vec<_> = (0..17 * 17).map(at).map(|[_, xs, xt]| xs.cross(xt)).collect();
        let longest = normals.iter().map(|normal| normal.length()).fold(1e-6, f64::max);
        let units: Vec<_> = normals
            .iter()
            .filter(|normal| normal.length() > 1.5e-3 * longest)
            .map(|normal| normal.normalize())
            .collect();
        // Bădoiu and Clarkson's iteration for the smallest ball.
        let mut center = units.first().copied().unwrap_or(DVec3::Z);
        for step in 2..2000 {
            let farthest =
                units.iter().max_by(|a, b| a.distance_squared(center).total_cmp(&b.distance_squared(center)));
            center += (farthest.unwrap_or(&center) - center) / f64::from(step);
        }
        let least = widest(&units, center.normalize_or(DVec3::Z));
        Self(units, least)
    }
}

/// The cells of a table row: looseness, how many cones are π, and misses. An axis may point either way.
pub fn describe(sampled: &[Sampled], cones: &[Cone]) -> String {
    let pairs = || sampled.iter().zip(cones);
    let looseness: Vec<_> = pairs()
        .filter(|(sampled, _)| (0.01..1.2).contains(&sampled.1))
        .map(|(sampled, cone)| cone.half_angle() / sampled.1)
        .collect();
    let excess = |(Sampled(normals, _), cone): (&Sampled, &Cone)| {
        widest(normals, cone.axis()).min(widest(normals, -cone.axis())) - cone.half_angle()
    };
    let misses: Vec<_> = pairs().map(excess).filter(|&excess| excess > 1e-6).collect();
    let (half, most, worst) =
        (percentile(&looseness, 0.5), percentile(&looseness, 0.9), misses.iter().copied().fold(0.0, f64::max));
    let none = cones.iter().filter(|&&cone| cone == Cone::ANY).count();
    format!("{half:.2} | {most:.2} | {none} | {} | {:.2}°", misses.len(), worst.to_degrees())
}
