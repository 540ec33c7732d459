//! Whether a triangle will do, and if not, what to do about it.

use glam::{DVec2, DVec3};

use super::chart::Chart;
use super::node::{Chord, Metric, Node};
use super::triangulation::{Triangulation, next, previous};
use crate::mesh::polyline::Split;

/// Cosines of the angle between a triangle and the surface: under the first it leans, and under the second it is
/// all but turned over.
const LEANING: f64 = 0.7;
pub const TOPPLING: f64 = 0.25;

/// An inner side is divided in place of a chord if its square is at least this share of the chord's.
const BESIDE_CHORD: f64 = 0.1;

/// A triangle is hardly more than its chord if its height is under the first share of that, and the squares of its
/// sides are under the second share of the chord's.
const FLAT: f64 = 0.06;
const NO_LONGER: f64 = 1.3;

/// The share of the tolerance that a triangle may give up for a vertex that joining has moved.
const MOST_FOR_OFFSETS: f64 = 0.75;

/// A triangle is thin if its height is under this share of its longest side.
const THIN: f64 = 0.2;

const SIDES: [[usize; 2]; 3] = [[0, 1], [1, 2], [2, 0]];

pub enum Verdict {
    /// With the bound on its error, and a sample that would let it be better.
    Keep(f64, Option<Split>),
    /// The side to halve.
    Halve(usize),
    /// It is within the limits, but would stand better with a node this share of the way along a side of the mesh.
    Prop { error: f64, side: u32, share: f64, is_toppling: bool },
}

/// Whether the cosine of the angle between two vectors is under `least`, which is positive.
pub fn leans(facet: DVec3, normal: DVec3, least: f64) -> bool {
    let dot = facet.dot(normal);
    dot.abs() * dot <= least * least * facet.length_squared() * normal.length_squared()
}

/// The side to divide in place of `side`. A node on any but the longest side of a thin triangle makes two that are
/// thinner still, so the choice passes from one to the next.
fn past_thin_triangles(mesh: &Triangulation, mut side: u32) -> u32 {
    let vector = |side: u32| mesh.start(next(side)).point - mesh.start(side).point;
    while let Some(twin) = mesh.twin(side) {
        let sides = [twin, next(twin), previous(twin)];
        let spans = sides.map(|side| vector(side).length_squared());
        let longest = greatest(&spans, [true; 3]).unwrap_or(0);
        if longest == 0 || vector(twin).cross(vector(sides[1])).length() > THIN * spans[longest] {
            break;
        }
        side = sides[longest];
    }
    side
}

struct Triangle<'a> {
    mesh: &'a Triangulation,
    index: u32,
    nodes: [&'a Node; 3],
    chords: [Option<&'a Chord>; 3],
    normals: [DVec3; 3],
    ends: [[DVec2; 2]; 3],
    /// The squares of the sides' lengths, in the metric and in space.
    lengths: [f64; 3],
    spans: [f64; 3],
    /// Which sides can be divided.
    is_free: [bool; 3],
}

fn greatest(values: &[f64; 3], among: [bool; 3]) -> Option<usize> {
    (0..3).filter(|&k| among[k]).reduce(|best, k| if values[k] > values[best] { k } else { best })
}

impl<'a> Triangle<'a> {
    fn new(chart: &Chart, mesh: &'a Triangulation, index: u32) -> Self {
        let (nodes, chords) = (mesh.triangle(index), [0, 1, 2].map(|k| mesh.chord(3 * index + k)));
        let (mut ends, mut lengths, mut spans, mut is_free) = ([[DVec2::ZERO; 2]; 3], [0.0; 3], [0.0; 3], [false; 3]);
        for k in 0..3 {
            let (a, b) = (nodes[k], nodes[SIDES[k][1]]);
            ends[k] = chart.side(a, b);
            let side = ends[k][1] - ends[k][0];
            lengths[k] = match (a.pole, b.pole) {
                (Some(a), Some(b)) if a != b => f64::INFINITY,
                (None, None) => 0.5 * Metric(a.metric.0 + b.metric.0).dot(side, side),
                _ => Metric(a.metric.0 + b.metric.0).dot(side, side),
            };
            spans[k] = a.point.distance_squared(b.point);
            // A side may shrink to the rounding of its ends.
            is_free[k] = chords[k].is_none() && side.abs().cmpgt(1e-11 * ends[k][0].abs().max(chart.widths)).any();
        }
        Self { mesh, index, nodes, chords, normals: chart.normals(nodes), ends, lengths, spans, is_free }
    }

    /// The chord that it lies flat against, if any. Dividing its other sides would then change nothing.
    fn flat_against(&self, chart: &Chart) -> Option<usize> {
        let chord = greatest(&self.lengths, self.chords.map(|chord| chord.is_some()))?;
        if self.nodes.iter().any(|node| node.pole.is_some()) {
            // Its width is that of the side that faces the pole, across the meridians.
            let apex = (0..3).find(|&k| self.nodes[k].pole.is_some())?;
            let along = 1 - chart.surface.poles[usize::from(self.nodes[apex].pole?)].axis;
            let [from, to] = self.ends[(apex + 1) % 3];
            let on_meridian = [apex, (apex + 2) % 3].into_iter().find(|&k| self.chords[k].is_some());
            let is_longest = |&k: &usize| self.spans.iter().all(|&span| span < NO_LONGER * self.spans[k]);
            return on_meridian.filter(is_longest).filter(|_| (to - from)[along].abs() < 1e-3 * chart.widths[along]);
        }
        let [a, b, c] = self.lengths;
        // Heron's formula, for 16 times the square of the area.
        let area = 2.0 * (a * b + b * c + c * a) - a * a - b * b - c * c;
        let is_flat =
            area < (2.0 * FLAT * self.lengths[chord]).powi(2) && a.max(b).max(c) < NO_LONGER * self.lengths[chord];
        is_flat.then_some(chord)
    }

    /// The side to halve: one that crosses a kink, or else the one that is `wanted`.
    fn halve(&self, chart: &Chart, wanted: usize) -> Verdict {
        let crosses = |k: usize| self.is_free[k] && chart.kinks.crossing(self.ends[k][0], self.ends[k][1]).is_some();
        let crossing = if chart.kinks.is_empty() { None } else { greatest(&self.lengths, [0, 1, 2].map(crosses)) };
        Verdict::Halve(crossing.unwrap_or(wanted))
    }

    /// For a triangle that is within the limits.
    fn stance(&self, chart: &Chart, error: f64) -> Verdict {
        let (tolerance, [a, b, c]) = (chart.limits.tolerance, self.nodes.map(|node| node.point));
        let (facet, normal) = ((b - a).cross(c - a), self.normals[0] + self.normals[1] + self.normals[2]);
        // The strip between a chord and its edge is allowed for in the chord's triangle, and must stay within it.
        for (chord, span) in self.chords.iter().zip(self.spans) {
            let is_too_wide =
                |chord: &&Chord| chord.stray > 0.05 * tolerance && facet.length_squared() < chord.stray.powi(2) * span;
            if let Some(chord) = chord.filter(is_too_wide) {
                return Verdict::Keep(error, chord.split(0.5));
            }
        }
        if !leans(facet, normal, LEANING) || normal == DVec3::ZERO || self.spans.contains(&0.0) {
            return Verdict::Keep(error, None);
        }
        let side = greatest(&self.spans, [true; 3]).unwrap_or(0);
        let (base, is_toppling) = (self.spans[side], leans(facet, normal, TOPPLING));
        // No node would right a triangle on a fold, and none is needed for one that is too thin to matter.
        let is_on_fold = SIDES.iter().any(|&[k, j]| self.normals[k].dot(self.normals[j]) < 0.0);
        let least = (2e-3 * tolerance.min(0.1 * chart.size)).powi(2);
        if chart.is_plain
            || is_on_fold
            || base < 400.0 * least
            || (facet.length_squared() < least * base && error < 0.01 * tolerance && base < tolerance * tolerance)
        {
            return Verdict::Keep(error, None);
        }
        let own = 3 * self.index + side as u32;
        let far = Some(past_thin_triangles(self.mesh, own))
            .filter(|&far| self.mesh.chord(far).is_none_or(|chord| chart.may_split && chord.along.is_some()))
            .unwrap_or(own);
        // Abreast of the opposite corner, a node makes two right triangles, which cannot lean.
        let [from, to, apex] = [far, next(far), previous(own)].map(|side| self.mesh.start(side).point);
        let share = ((apex - from).dot(to - from) / from.distance_squared(to)).clamp(0.02, 0.98);
        match self.mesh.chord(far) {
            None if self.is_free[side] => Verdict::Prop { error, side: far, share, is_toppling },
            chord => {
                let is_visible =
                    is_toppling && facet.length_squared() > chart.face.gap.max(1e-4 * tolerance).powi(2) * base;
                Verdict::Keep(error, chord.filter(|_| is_visible).and_then(|chord| chord.split(share)))
            }
        }
    }
}

pub fn judge(chart: &mut Chart, mesh: &Triangulation, index: u32, may_divide: bool) -> Verdict {
    let (triangle, tolerance) = (Triangle::new(chart, mesh, index), chart.limits.tolerance);
    let Triangle { nodes, chords, normals, lengths, spans, is_free, .. } = &triangle;
    let flat_against = triangle.flat_against(chart);
    let may_halve = is_free.map(|is_free| is_free && may_divide && flat_against.is_none());
    let has_turned = |k: usize| {
        may_halve[k]
            && !chart.is_plain
            && (chart.turns_too_far(SIDES[k].map(|k| nodes[k].point), SIDES[k].map(|k| normals[k]), true)
                || chart.goes_round(SIDES[k].map(|k| nodes[k])))
    };
    if let Some(side) = greatest(lengths, [0, 1, 2].map(has_turned)) {
        return triangle.halve(chart, side);
    }
    let mut bends = chords.map(|chord| chord.map_or(DVec2::ZERO, |chord| chord.bend));
    let longest = greatest(lengths, [true; 3]).unwrap_or(0);
    if chart.is_spline() {
        for k in (longest..longest + 3).map(|k| k % 3).filter(|&k| chords[k].is_none()) {
            let miss;
            (bends[k], miss) = chart.bend(nodes[k], nodes[SIDES[k][1]]);
            if miss > tolerance && may_halve[k] {
                return triangle.halve(chart, k);
            }
        }
    }
    let stray = chords.iter().flatten().fold(0.0, |most, chord| chord.stray.max(most));
    let error = chart.error_beside(stray, *nodes, bends, tolerance);
    // Joining loose faces moves their vertices off the surface. That is taken out of the tolerance where it fits.
    let offset = || nodes.iter().map(|node| node.position.distance(node.point)).fold(0.0, f64::max);
    let offset = chart.face.is_loose.then(offset).filter(|&offset| offset < tolerance).unwrap_or(0.0);
    if error <= tolerance - offset.min(MOST_FOR_OFFSETS * tolerance) {
        return triangle.stance(chart, error);
    }
    let is_visible = spans.iter().any(|&span| span > (1e-3 * tolerance).powi(2));
    if let Some(side) =
        greatest(lengths, may_halve).filter(|&k| is_visible && lengths[k] >= BESIDE_CHORD * lengths[longest])
    {
        return triangle.halve(chart, side);
    }
    let chord = flat_against
        .or(greatest(lengths, chords.map(|chord| chord.is_some())))
        .filter(|&k| spans[k] > (0.05 * tolerance).powi(2));
    Verdict::Keep(chart.error_beside(stray, *nodes, bends, f64::INFINITY), chord.and_then(|k| chords[k]?.split(0.5)))
}
