//! The greatest curvatures at a point, each way.

use glam::{DVec2, DVec3};

use crate::scene::cell::Cell;

/// The greater root k of det(k I − II), or infinity if I is not positive definite. Each has its diagonal, and then the
/// coefficient off that.
#[inline]
pub(super) fn greatest_root(DVec3 { x: e, y: g, z: f }: DVec3, DVec3 { x: l, y: n, z: m }: DVec3) -> f64 {
    // In the orthonormal frame that starts along s.
    let (shear, rest) = (f / e, g - f * f / e);
    if e > 0.0 && rest > 0.0 {
        let (first, second, mixed) = (l / e, (n - shear * (2.0 * m - shear * l)) / rest, m - shear * l);
        first.midpoint(second) + ((0.5 * (first - second)).powi(2) + mixed * mixed / (e * rest)).sqrt()
    } else {
        f64::INFINITY
    }
}

/// Toward the normal and away from it, at σ, unless the normal is no longer than `floor`.
pub(super) fn curvatures_at(cell: &Cell, sigma: DVec2, floor: f64) -> Option<[f64; 2]> {
    let jet = cell.jet(0.5 + 0.5 * sigma);
    let normal = Some(jet.s.cross(jet.t)).filter(|normal| normal.length() > floor)?;
    let first = DVec3::new(jet.s.dot(jet.s), jet.t.dot(jet.t), jet.s.dot(jet.t));
    let second = DVec3::from([jet.ss, jet.tt, jet.st].map(|own| own.dot(normal))) / normal.length();
    Some([second, -second].map(|second| greatest_root(first, second)))
}
