//! Whether two curves are one edge.

use crate::brep::{Path, PathIndex};

/// Whether two paths with the same ends run the same way, if each is within `tolerance` of the other where it is tested.
pub fn coincide(paths: [&Path; 2], tolerance: f64) -> Option<bool> {
    let [a, b] = paths;
    let ([a_start, a_end], [b_start, b_end]) = (a.ends()?, b.ends()?);
    let by_ends =
        a_start.distance(b_start) + a_end.distance(b_end) <= a_start.distance(b_end) + a_end.distance(b_start);
    if a.is_copy_of(b, by_ends, tolerance) {
        return Some(by_ends);
    }
    let mut positions = Vec::new();
    for (from, onto) in [(a, b), (b, a)] {
        let (index, count) = (PathIndex::new(onto), (from.0.len() + 2).min(32));
        positions.clear();
        for k in 0..count {
            let (position, distance) = index.project(onto, from.point(from.end() * (k as f64 + 0.5) / count as f64));
            positions.push(Some(position).filter(|_| distance <= tolerance)?);
        }
    }
    let rises = positions.windows(2).filter(|pair| pair[0] < pair[1]).count();
    let is_closed = a_start.distance(a_end) <= 2.0 * tolerance && a.size() > 4.0 * tolerance;
    Some(if is_closed { 2 * rises >= positions.len() } else { by_ends })
}
