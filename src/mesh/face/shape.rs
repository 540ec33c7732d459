//! What a limit on the sides' length adds to the criteria: no side is longer, and no angle is small where that can be helped.
//!
//! Both are mended at the end of a longest-edge propagation path, as in Rivara's LEPP–Delaunay method (1997).

use super::chart::Chart;
use super::node::Node;
use super::triangulation::{Triangulation, next};
use crate::mesh::options::FINEST_SHAPED;

/// The cosine of 22°. The promise is 20°, and a file's gaps move the corners on an edge.
const SMALL_ANGLE: f64 = 0.927;
/// Heuristic: a chord is halved in advance if the square of its length in the metric is over this.
const LONG_CHORD: f64 = 4.0;

/// What a triangle lacks.
#[derive(Clone, Copy, PartialEq)]
pub enum Flaw {
    /// With its longest side.
    TooLong(u32),
    Thin,
}

/// The squares of the lengths of a triangle's sides in the mesh, the shortest first, each with its side.
fn spans(cdt: &Triangulation, triangle: u32) -> [(f64, u32); 3] {
    let span = |side: u32| (cdt.start(side).position.distance_squared(cdt.start(next(side)).position), side);
    let mut all = [0, 1, 2].map(|k| span(3 * triangle + k));
    all.sort_by(|a, b| a.0.total_cmp(&b.0));
    all
}

fn has_small_angle([(a, _), (b, _), (c, _)]: [(f64, u32); 3]) -> bool {
    b + c - a > 2.0 * SMALL_ANGLE * (b * c).sqrt()
}

/// The side at which the path from a triangle ends: a chord, or the longest of both its triangles.
pub fn terminal_side(cdt: &Triangulation, mut triangle: u32) -> u32 {
    loop {
        let own @ [_, (_, middle), (span, longest)] = spans(cdt, triangle);
        let Some(other) = cdt.twin(longest).map(|twin| spans(cdt, twin / 3)) else { return longest };
        if other[2].0 > span {
            triangle = other[2].1 / 3;
            continue;
        }
        // A node in the middle of the longest side of a thin triangle would lie hard by its second longest.
        let mut thin = [(own, middle), (other, other[1].1)].into_iter().filter(|(own, _)| has_small_angle(*own));
        let is_crowded = |(own, side): &([(f64, u32); 3], u32)| {
            cdt.chord(*side).is_some_and(|chord| chord.along.is_some()) && cdt.chord(own[2].1).is_none()
        };
        return thin.find(is_crowded).map_or(longest, |(_, side)| side);
    }
}

impl Chart<'_> {
    pub fn flaw(&self, cdt: &Triangulation, triangle: u32) -> Option<Flaw> {
        let longest = self.limits.longest?;
        let own @ [(least, _), (_, middle), (most, side)] = spans(cdt, triangle);
        if most > longest * longest {
            return Some(Flaw::TooLong(side));
        }
        // An angle between two chords is the face's own, and those at a pole or a sharp bend are set by the normals.
        let is_given = cdt.chord(middle).is_some() && cdt.chord(side).is_some()
            || cdt.triangle(triangle).iter().any(|node| node.pole.is_some() || node.is_sharp);
        (has_small_angle(own) && !is_given && !self.is_uniform && least > (FINEST_SHAPED * longest).powi(2))
            .then_some(Flaw::Thin)
    }

    /// Whether a chord is over the limit, or far longer than the triangles beside it will be.
    pub fn is_oversized(&self, a: &Node, b: &Node) -> bool {
        let (Some(longest), [from, to]) = (self.limits.longest, self.side(a, b)) else { return false };
        let (length, in_metric) = (a.position.distance(b.position), |at: &Node| at.metric.dot(to - from, to - from));
        let is_coarse = self.is_parametric() && !self.is_uniform && in_metric(a).min(in_metric(b)) > LONG_CHORD;
        length > longest || is_coarse && length > 2.0 * FINEST_SHAPED * longest
    }
}
