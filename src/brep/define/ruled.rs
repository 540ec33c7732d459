//! Ruled surfaces between two paths.

use super::definition::ROUNDING;
use super::sweep::patch;
use crate::brep::{Budget, Path, Segment};
use crate::{Piece, Result};

/// Whether the paths are copies of each other up to motion and scale, or one is a point. Then every
/// way of pairing their points in proportion, by length, angle or parameter, gives the same rulings.
pub fn are_similar(first: &Path, second: &Path) -> bool {
    let sizes = [first, second].map(Path::size);
    if sizes[0].min(sizes[1]) <= ROUNDING * sizes[0].max(sizes[1]) {
        return true;
    }
    // Distances to the three points before it fix each control point, up to a reflection.
    let signature = |path: &Path| {
        let points: Vec<_> = path.points().collect();
        let length: f64 = points.windows(2).map(|pair| pair[0].distance(pair[1])).sum();
        let distances = (2..=4).flat_map(|n| points.windows(n).map(move |run| run[0].distance(run[n - 1]) / length));
        let weights = path.0.iter().flat_map(|s| s.controls.iter().map(|control| control.w / s.controls[0].w));
        distances.chain(weights).chain(breaks(path)).collect::<Vec<_>>()
    };
    let (first, second) = (signature(first), signature(second));
    first.len() == second.len() && first.iter().zip(second).all(|(a, b)| (a - b).abs() <= ROUNDING)
}

/// Where each segment ends, as a fraction of the path's parameter range.
fn breaks(path: &Path) -> Vec<f64> {
    let width = |segment: &Segment| (segment.range[1] - segment.range[0]).abs();
    let total: f64 = path.0.iter().map(width).sum();
    let running = path.0.iter().scan(0.0, |sum, segment| {
        *sum += width(segment);
        Some(*sum / total)
    });
    running.collect()
}

/// The surface of the lines that join points at equal fractions of the paths' parameter ranges.
/// u runs along the paths and v from the first to the second, both from 0 to 1.
pub fn ruled(paths: [&Path; 2], entity: u64, budget: &dyn Budget) -> Result<Vec<Piece>> {
    let breaks = paths.map(breaks);
    let (mut pieces, mut indices, mut start) = (Vec::new(), [0, 0], 0.0);
    while indices[0] < breaks[0].len() && indices[1] < breaks[1].len() {
        let ends = [0, 1].map(|side| breaks[side][indices[side]]);
        let end = ends[0].min(ends[1]);
        let goes_on = ends.map(|own| own > end + ROUNDING);
        let [first, second] = [0, 1].map(|side| {
            let own_start = indices[side].checked_sub(1).map_or(0.0, |before| breaks[side][before]);
            let within = |at: f64| ((at - own_start) / (ends[side] - own_start)).max(0.0);
            paths[side].0[indices[side]].part(within(start), if goes_on[side] { within(end) } else { 1.0 })
        });
        let degree = first.degree().max(second.degree());
        let rows = first.elevated(degree).controls.into_iter().zip(second.elevated(degree).controls);
        let controls = rows.flat_map(|(a, b)| [a, b]).collect();
        pieces.push(patch([degree, 1], controls, [[start, end], [0.0, 1.0]], entity, budget)?);
        indices = [0, 1].map(|side| indices[side] + usize::from(!goes_on[side]));
        start = end;
    }
    Ok(pieces)
}
