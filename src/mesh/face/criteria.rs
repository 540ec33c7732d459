//! The refinement criteria: whether a triangle will do, and if not, which side to split.
//!
//! Every constant here is a heuristic. Whatever is decided, a triangle that is kept comes with its bound.

use glam::{DVec2, DVec3};

use super::chart::{Chart, ChartKind};
use super::metric::Metric;
use super::node::{Chord, Node};
use super::triangulation::{Triangulation, next, previous};
use crate::mesh::options::{NEGLIGIBLE, VANISHING};
use crate::mesh::polyline::SplitRequest;

/// Cosines of a triangle's *tilt*, which is its angle to the surface: about 45°, and about 75°, where it is steep and
/// all but inverted. A sliver can tilt so far though it is within the tolerance, and is then shaded wrongly.
const TILTED: f64 = 0.7;
pub const STEEP: f64 = 0.25;
/// An inner side is split in place of a chord if its square is at least this share of the longest side's.
const BESIDE_CHORD: f64 = 0.1;
/// A triangle is hardly more than its chord if its height is under the first share of that, and the squares of its
/// sides are under the second share of the chord's. At a pole it is instead under the third share of the way round.
const FLAT: f64 = 0.06;
const NO_LONGER: f64 = 1.3;
const FLAT_AT_POLE: f64 = 1e-3;
/// A triangle is a sliver if its height is under this share of its longest side.
const SLIVER: f64 = 0.2;
/// A side under this share of its parameters has few digits left, and is not split.
const SHORTEST: f64 = 1e-11;
/// Tilt is not seen in a triangle that is lower than a *speck*, or is only `SPECKS_LONG` of them long. That is the
/// first share of the tolerance, which is taken as at most the second share of the face's size.
const SPECK: f64 = 2e-3;
const SMALL_FACE: f64 = 0.1;
const SPECKS_LONG: f64 = 20.0;
/// A triangle that is only low must also be within this share of the tolerance for its tilt to be let pass.
const SPECK_ERROR: f64 = 0.01;
/// A steep triangle requests a sample of an edge only if it is higher than this share of the tolerance, and the gap.
const WORTH_A_SAMPLE: f64 = 1e-4;
/// A Steiner point keeps this share of a side from its ends.
const CLEAR_OF_ENDS: f64 = 0.02;

const SIDES: [[usize; 2]; 3] = [[0, 1], [1, 2], [2, 0]];

pub enum Action {
    /// With the bound on its error, and a sample that would let it be better.
    Keep(f64, Option<SplitRequest>),
    /// The side, from 0 to 2, to split in the middle.
    Split(usize),
    /// It is within the limits, but would tilt less with a Steiner point this share of the way along a side.
    ReduceTilt { error: f64, side: u32, share: f64, is_steep: bool },
}

/// Whether the cosine of the angle between two vectors is under `least`, which is positive.
pub fn tilts(facet: DVec3, normal: DVec3, least: f64) -> bool {
    let dot = facet.dot(normal);
    dot.abs() * dot <= least * least * facet.length_squared() * normal.length_squared()
}

/// The side to split in place of `side`. A node on any but the longest side of a sliver makes two that are thinner
/// still, so this follows Rivara's longest-edge propagation path, as far as it runs through slivers.
fn past_slivers(cdt: &Triangulation, mut side: u32) -> u32 {
    let vector = |side: u32| cdt.start(next(side)).point - cdt.start(side).point;
    while let Some(twin) = cdt.twin(side) {
        let sides = [twin, next(twin), previous(twin)];
        let spans = sides.map(|side| vector(side).length_squared());
        let longest = greatest(&spans, [true; 3]).unwrap_or(0);
        if longest == 0 || vector(twin).cross(vector(sides[1])).length() > SLIVER * spans[longest] {
            break;
        }
        side = sides[longest];
    }
    side
}

struct Triangle<'a> {
    cdt: &'a Triangulation,
    index: u32,
    nodes: [&'a Node; 3],
    chords: [Option<&'a Chord>; 3],
    normals: [DVec3; 3],
    ends: [[DVec2; 2]; 3],
    /// The squares of the sides' lengths, in the metric and in space.
    lengths: [f64; 3],
    spans: [f64; 3],
    /// Which sides can be split.
    is_free: [bool; 3],
}

fn greatest(values: &[f64; 3], among: [bool; 3]) -> Option<usize> {
    (0..3).filter(|&k| among[k]).reduce(|best, k| if values[k] > values[best] { k } else { best })
}

impl<'a> Triangle<'a> {
    fn new(chart: &Chart, cdt: &'a Triangulation, index: u32) -> Self {
        let (nodes, chords) = (cdt.triangle(index), [0, 1, 2].map(|k| cdt.chord(3 * index + k)));
        let (mut ends, mut lengths, mut spans, mut is_free) = ([[DVec2::ZERO; 2]; 3], [0.0; 3], [0.0; 3], [false; 3]);
        for k in 0..3 {
            let (a, b) = (nodes[k], nodes[SIDES[k][1]]);
            ends[k] = chart.side(a, b);
            let side = ends[k][1] - ends[k][0];
            // In the mean of its ends' metrics. A pole has none.
            lengths[k] = match (a.pole, b.pole) {
                (Some(a), Some(b)) if a != b => f64::INFINITY,
                (None, None) => 0.5 * Metric(a.metric.0 + b.metric.0).dot(side, side),
                _ => Metric(a.metric.0 + b.metric.0).dot(side, side),
            };
            spans[k] = a.point.distance_squared(b.point);
            is_free[k] = chords[k].is_none() && side.abs().cmpgt(SHORTEST * ends[k][0].abs().max(chart.widths)).any();
        }
        Self { cdt, index, nodes, chords, normals: chart.normals(nodes), ends, lengths, spans, is_free }
    }

    /// The chord that it lies flat against, if any. Splitting its other sides would then change nothing.
    fn flat_against(&self, chart: &Chart) -> Option<usize> {
        let chord = greatest(&self.lengths, self.chords.map(|chord| chord.is_some()))?;
        if let Some((apex, pole)) = (0..3).find_map(|k| Some((k, chart.pole_of(self.nodes[k])?))) {
            // Its width is that of the side that faces the pole, across the meridians.
            let (round, [from, to]) = (1 - pole.axis, self.ends[(apex + 1) % 3]);
            let is_narrow = (to - from)[round].abs() < FLAT_AT_POLE * chart.widths[round];
            let on_meridian = [apex, (apex + 2) % 3].into_iter().find(|&k| self.chords[k].is_some());
            return on_meridian
                .filter(|&k| is_narrow && self.spans.iter().all(|&span| span < NO_LONGER * self.spans[k]));
        }
        let ([a, b, c], base) = (self.lengths, self.lengths[chord]);
        // Heron's formula, for 16 times the square of the area.
        let area = 2.0 * (a * b + b * c + c * a) - a * a - b * b - c * c;
        (area < (2.0 * FLAT * base).powi(2) && a.max(b).max(c) < NO_LONGER * base).then_some(chord)
    }

    /// Splits a side that crosses a crease, or else the one that is `wanted`.
    fn split(&self, chart: &Chart, wanted: usize) -> Action {
        let crosses = |k: usize| self.is_free[k] && chart.creases.crossing(self.ends[k][0], self.ends[k][1]).is_some();
        let crossing = if chart.creases.is_empty() { None } else { greatest(&self.lengths, [0, 1, 2].map(crosses)) };
        Action::Split(crossing.unwrap_or(wanted))
    }

    /// The criteria for a triangle that is within the limits. |`facet`|² is a side's span times the squared height.
    fn check_shape(&self, chart: &Chart, error: f64) -> Action {
        let (tolerance, [a, b, c]) = (chart.limits.tolerance, self.nodes.map(|node| node.point));
        let (facet, normal) = ((b - a).cross(c - a), self.normals[0] + self.normals[1] + self.normals[2]);
        // The strip between a chord and its edge is allowed for in the chord's triangle, and must stay within it.
        for (chord, span) in self.chords.iter().zip(self.spans) {
            let is_too_wide =
                |strip: f64| strip > NEGLIGIBLE * tolerance && facet.length_squared() < strip.powi(2) * span;
            if let Some(chord) = chord.filter(|chord| is_too_wide(chord.strip)) {
                return Action::Keep(error, chord.request(0.5));
            }
        }
        if !tilts(facet, normal, TILTED) || normal == DVec3::ZERO || self.spans.contains(&0.0) {
            return Action::Keep(error, None);
        }
        let side = greatest(&self.spans, [true; 3]).unwrap_or(0);
        let (base, is_steep) = (self.spans[side], tilts(facet, normal, STEEP));
        // No node would help a triangle on a fold, and none is needed for one that is too small to be seen.
        let is_on_fold = SIDES.iter().any(|&[k, j]| self.normals[k].dot(self.normals[j]) < 0.0);
        let speck = (SPECK * tolerance.min(SMALL_FACE * chart.size)).powi(2);
        let is_low =
            facet.length_squared() < speck * base && error < SPECK_ERROR * tolerance && base < tolerance.powi(2);
        if chart.is_uniform || is_on_fold || is_low || base < SPECKS_LONG.powi(2) * speck {
            return Action::Keep(error, None);
        }
        let own = 3 * self.index + side as u32;
        let can_split = |&far: &u32| self.cdt.chord(far).is_none_or(|chord| chart.may_request && chord.along.is_some());
        let far = Some(past_slivers(self.cdt, own)).filter(can_split).unwrap_or(own);
        // At the foot of the opposite corner, a node makes two right triangles, which cannot tilt far.
        let [from, to, apex] = [far, next(far), previous(own)].map(|side| self.cdt.start(side).point);
        let share =
            ((apex - from).dot(to - from) / from.distance_squared(to)).clamp(CLEAR_OF_ENDS, 1.0 - CLEAR_OF_ENDS);
        match self.cdt.chord(far) {
            None if self.is_free[side] => Action::ReduceTilt { error, side: far, share, is_steep },
            chord => {
                let is_high = facet.length_squared() > chart.face.gap.max(WORTH_A_SAMPLE * tolerance).powi(2) * base;
                Action::Keep(error, chord.filter(|_| is_steep && is_high).and_then(|chord| chord.request(share)))
            }
        }
    }
}

/// Applies the criteria to one triangle, the cheapest first. Unless it `may_split`, its limits split no side.
pub fn assess(chart: &mut Chart, cdt: &Triangulation, index: u32, may_split: bool) -> Action {
    if matches!(chart.kind, ChartKind::Plane(_)) {
        return Action::Keep(0.0, None);
    }
    let (triangle, tolerance) = (Triangle::new(chart, cdt, index), chart.limits.tolerance);
    let Triangle { nodes, chords, normals, lengths, spans, is_free, .. } = &triangle;
    let flat_against = triangle.flat_against(chart);
    let has_room = may_split;
    let may_split = is_free.map(|is_free| is_free && has_room && flat_against.is_none());

    // The angle between the normals at the ends of each side.
    let turns_too_far = |k: usize| {
        may_split[k]
            && !chart.is_uniform
            && (chart.turns_too_far(SIDES[k].map(|k| nodes[k].point), SIDES[k].map(|k| normals[k]), true)
                || chart.spans_period(SIDES[k].map(|k| nodes[k])))
    };
    if let Some(side) = greatest(lengths, [0, 1, 2].map(turns_too_far)) {
        return triangle.split(chart, side);
    }

    // On a spline, the chord height of each side. Finding its midside offset gives that for nothing.
    let mut midsides = chords.map(|chord| chord.map_or(DVec2::ZERO, |chord| chord.midside));
    let longest = greatest(lengths, [true; 3]).unwrap_or(0);
    if chart.is_spline() {
        for k in (longest..longest + 3).map(|k| k % 3).filter(|&k| chords[k].is_none()) {
            let height;
            (midsides[k], height) = chart.midside(nodes[k], nodes[SIDES[k][1]]);
            if height > tolerance && may_split[k] {
                return triangle.split(chart, k);
            }
        }
    }

    // The bound.
    let strip = chords.iter().flatten().fold(0.0, |most, chord| chord.strip.max(most));
    let error = chart.error_with_strip(strip, *nodes, midsides, tolerance);
    if error <= chart.allowance(nodes) {
        return triangle.check_shape(chart, error);
    }
    let has_size = spans.iter().any(|&span| span > (VANISHING * tolerance).powi(2));
    let side = greatest(lengths, may_split).filter(|&k| has_size && lengths[k] >= BESIDE_CHORD * lengths[longest]);
    if let Some(side) = side {
        return triangle.split(chart, side);
    }

    // Only a new sample of an edge can help. Until then it needs its whole bound, which was cut short at the tolerance.
    let chord = flat_against.or(greatest(lengths, chords.map(|chord| chord.is_some())));
    let request = chord.filter(|&k| spans[k] > (NEGLIGIBLE * tolerance).powi(2)).and_then(|k| chords[k]?.request(0.5));
    let error = chart.error_with_strip(strip, *nodes, midsides, f64::INFINITY);
    if error <= tolerance || (request.is_some() && chart.may_request) {
        return Action::Keep(error, request);
    }

    // No sample is to come. The bound may only be loose, or the metric misled by a fold, where it sees a short side as long.
    if let Some(error) = chart.tight_error(*nodes, midsides, tolerance - strip) {
        return Action::Keep(error + strip, None);
    }
    let least = (0..3).filter(|&k| !is_free[k]).map(|k| spans[k]).fold((NEGLIGIBLE * tolerance).powi(2), f64::max);
    match greatest(spans, *is_free).filter(|&k| has_room && strip < tolerance && spans[k] > NO_LONGER * least) {
        Some(side) => Action::Split(side),
        None => Action::Keep(error, request),
    }
}
