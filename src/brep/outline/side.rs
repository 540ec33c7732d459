//! The curves of a loop, cut at their corners and put end to end.

use glam::DVec3;

use super::chain::chain;
use crate::brep::boundary::Key;
use crate::brep::loops::Guide;
use crate::brep::{BoundaryEdge, Path, PathIndex};
use crate::geometry::Aabb;

/// As shares of the face's size: ends this near each other meet, a curve this short is a point, a gap this wide
/// stands for a missing edge, and a loop with one this wide is open.
pub(super) const MEETING: f64 = 1e-5;
const POINT: f64 = 1e-7;
const WIDE: f64 = 1e-2;
pub(super) const OPEN: f64 = 0.1;

/// The cosine of the least turn that makes a corner in a curve with no vertices.
const CORNER: f64 = 0.9;

/// One curve of a loop, in the cover's coordinates.
#[derive(Clone, Debug)]
pub struct Side {
    pub edge: BoundaryEdge,
    pub guide: Option<Guide>,
}

impl Side {
    /// `path` is not empty.
    pub(super) fn guided(path: Path, guide: Guide) -> Self {
        Self { edge: BoundaryEdge::new(path.ends().unwrap_or_default(), path, true), guide: Some(guide) }
    }

    /// Its start and its end, as the loop runs.
    pub fn ends(&self) -> [DVec3; 2] {
        let [first, last] = self.edge.ends;
        if self.edge.forward { [first, last] } else { [last, first] }
    }

    /// The same for its vertices' keys.
    pub fn vertex_keys(&self) -> Option<[Key; 2]> {
        self.edge.keys.map(|[_, first, last]| if self.edge.forward { [first, last] } else { [last, first] })
    }

    /// The one vertex of a closed edge may be anywhere on its curve.
    fn starting_at_vertex(mut self, size: f64) -> Self {
        let (path, [vertex, other]) = (&self.edge.path, self.edge.ends);
        let apart = vertex.distance(path.point(0.0));
        if apart > POINT * size && vertex.distance(other) <= MEETING * size && path.is_closed() {
            let (position, distance) = PathIndex::new(path).project(path, vertex);
            if distance < 0.5 * apart {
                self.edge.path = path.between(position, position, true).into();
            }
        }
        self
    }

    /// Adds it to `sides`. One with no vertices of its own is cut at its corners, and left out if it is a point.
    fn add_to(self, sides: &mut Vec<Self>, size: f64) {
        let segments = &self.edge.path.0;
        if self.edge.keys.is_some() {
            let is_point = self.edge.path.size() <= 1e-3 * POINT * size && self.edge.ends[0] == self.edge.ends[1];
            return sides.extend((!segments.is_empty() && !is_point).then(|| self.starting_at_vertex(size)));
        }
        let is_point = |k: usize| Aabb::of_points(segments[k].points()).diagonal() <= POINT * size;
        let is_corner = |k: usize| {
            let tangents =
                [segments[k - 1].end_tangents()[1], segments[k].end_tangents()[0]].map(DVec3::normalize_or_zero);
            let is_apart = segments[k - 1].end().distance(segments[k].start()) > MEETING * size;
            is_apart || is_point(k - 1) || is_point(k) || tangents[0].dot(tangents[1]) < CORNER
        };
        let cuts: Vec<_> = (0..=segments.len()).filter(|&k| k == 0 || k == segments.len() || is_corner(k)).collect();
        let first = sides.len();
        for range in cuts.windows(2).filter(|range| !is_point(range[0])) {
            let part = |path: &Path| Path(path.0[range[0]..range[1]].to_vec());
            let guide = self.guide.as_ref().map(|guide| Guide::new(part(&guide.path), guide.are_angles));
            let edge = BoundaryEdge::along(part(&self.edge.path));
            sides.extend(edge.map(|edge| Self { edge: BoundaryEdge { forward: self.edge.forward, ..edge }, guide }));
        }
        if !self.edge.forward {
            sides[first..].reverse();
        }
    }
}

pub(super) fn tidy(given: Vec<Side>, size: f64) -> Vec<Side> {
    let mut sides = Vec::with_capacity(given.len());
    given.into_iter().for_each(|side| side.add_to(&mut sides, size));
    sides
}

/// Sides in space, put end to end. Those in parameters already are.
pub(super) fn chained(mut sides: Vec<Side>, size: f64) -> Vec<Side> {
    if sides.iter().any(|side| side.guide.is_some()) {
        return sides;
    }
    let order = chain(&sides.iter().map(Side::ends).collect::<Vec<_>>(), MEETING * size);
    order.iter().for_each(|&(index, forward)| sides[index].edge.forward ^= !forward);
    if order.is_sorted() { sides } else { order.iter().map(|&(index, _)| sides[index].clone()).collect() }
}

/// Puts a straight edge across each gap between loose sides in space that is too wide to be rounding, and counts them.
pub(super) fn bridge(sides: &mut Vec<Side>, size: f64) -> usize {
    let count = sides.len();
    let gaps: Vec<_> =
        sides.iter().zip(sides.iter().cycle().skip(1)).map(|(a, b)| [a.ends()[1], b.ends()[0]]).collect();
    for (side, [from, to]) in std::mem::take(sides).into_iter().zip(gaps) {
        let is_wide = side.guide.is_none() && side.edge.keys.is_none() && from.distance(to) > WIDE * size;
        sides.push(side);
        sides.extend(
            is_wide
                .then(|| Side { edge: BoundaryEdge::new([from, to], Path::polyline(&[from, to]), true), guide: None }),
        );
    }
    sides.len() - count
}
