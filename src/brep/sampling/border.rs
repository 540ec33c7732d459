//! Evenly spaced points along the edges between faces.

use std::collections::BTreeMap;

use glam::{DAffine3, DVec3};

use super::grid::share;
use crate::brep::{Body, Path};

/// Length is measured along this many chords of each segment.
const CHORDS: usize = 32;

/// One point of a [border](Body::borders).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct BorderSample {
    /// The point of the edge.
    pub point: DVec3,
    /// The unit tangent, or zero where the edge's curve stops.
    pub tangent: DVec3,
}

impl Body {
    /// Each of the [neighbors](Self::neighbors) of face number `face`, with `size` samples of the longest edge that the
    /// two share, at one of the part's [placements](crate::model::Part::placements).
    ///
    /// The samples are about evenly spaced by length, ends included. Seen from outside, they have `face` on their left.
    ///
    /// # Panics
    /// If there is no such face.
    pub fn borders(&self, face: usize, size: usize, placement: &DAffine3) -> Vec<(usize, Vec<BorderSample>)> {
        let mut longest = BTreeMap::new();
        for coedge in self.faces[face].coedges() {
            let edge = &self.edges[coedge.edge];
            // The edge's number settles a tie the same way for both faces.
            let own = (lengths(&edge.path).last().copied().unwrap_or(0.0), coedge.edge, coedge.forward);
            for &other in edge.faces.iter().filter(|&&other| other != face) {
                let best = longest.entry(other).or_insert(own);
                *best = if own > *best { own } else { *best };
            }
        }
        let is_turned_round = self.faces[face].is_turned_round(placement);
        let sampled = |(other, (length, edge, forward)): (usize, (f64, usize, bool))| {
            let (path, is_along) = (&self.edges[edge].path, forward != is_turned_round);
            let lengths = lengths(path);
            let sample = |step: usize| {
                let wanted = length * share(if is_along { step } else { size - 1 - step }, size);
                let chord = lengths[1..lengths.len() - 1].partition_point(|&passed| passed <= wanted);
                let within = (wanted - lengths[chord]) / (lengths[chord + 1] - lengths[chord]);
                let t = ((chord % CHORDS) as f64 + crate::geometry::unit_interval(within)) / CHORDS as f64;
                let segment = &path.0[chord / CHORDS];
                let tangent = (placement.matrix3 * segment.tangent(t)).normalize_or_zero();
                let point = placement.transform_point3(segment.point(t));
                BorderSample { point, tangent: if is_along { tangent } else { -tangent } }
            };
            (other, (0..size).map(sample).collect())
        };
        longest.into_iter().map(sampled).collect()
    }
}

/// The length up to the start of each chord, and then the whole.
fn lengths(path: &Path) -> Vec<f64> {
    let mut passed = (path.point(0.0), 0.0);
    let up_to = |end: usize| {
        let point = path.point(end as f64 / CHORDS as f64);
        passed = (point, passed.1 + point.distance(passed.0));
        passed.1
    };
    (0..=path.0.len() * CHORDS).map(up_to).collect()
}
