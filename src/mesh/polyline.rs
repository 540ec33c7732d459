//! An edge's samples, which all of its faces share.

use glam::DVec3;

use super::bound::chord_error;
use super::options::Limits;
use super::spacing::Spacing;
use crate::brep::{Analytic, Body, Edge, Path};

/// Heuristic: the share of the tolerance for a chord of a curved face, whose triangle will be farther off than it is.
const BESIDE_CURVED_FACE: f64 = 0.7;
/// Ends the halving where it does not converge. The chord keeps its bound, and is reported if that is too large.
const MOST_BISECTIONS: usize = 24;
/// An arc's height is an eighth of its length times its angle. Heuristic: a chord that is lower than about that of the
/// sharp length turns only in a hook at one end, and is not halved for the angle.
const ROUND: f64 = 0.1;
/// Heuristic: requests within this share of a chord of each other, or of its ends, are for the same sample.
const SAME_SAMPLE: f64 = 1e-4;
/// Heuristic: a chord that is too long is divided into this share of the limit, which leaves its triangle's other sides room.
const OF_LONGEST: f64 = 0.85;
/// In one go, so that none is within `SAME_SAMPLE` of the next.
const MOST_SHARES: f64 = 1000.0;
/// A tangent is taken by a difference over this share of a chord, in which it turns by a small part of the angle.
pub(super) const TANGENT_STEP: f64 = 1e-3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    /// The position on the edge's path.
    pub t: f64,
    pub point: DVec3,
    /// The bound on the error of the chord that ends here.
    pub error: f64,
}

/// A face's request to split a chord at another sample.
#[derive(Clone, Copy, Debug)]
pub(super) struct SplitRequest {
    pub edge: usize,
    pub t: f64,
    /// A vertex that touches the edge there, and is to be the sample.
    pub point: Option<DVec3>,
}

/// From the edge's first vertex to its second.
#[derive(Debug)]
pub(super) struct Polyline {
    pub samples: Vec<Sample>,
    limits: Limits,
}

/// The limits for an edge's chords. On a plane, and round a cylinder or a cone, no triangle is worse than they are.
pub(super) fn chord_limits(body: &Body, edge: &Edge, spacing: &Spacing, mut limits: Limits) -> Limits {
    let is_simple = |&face: &usize| match body.faces[face].surface.analytic {
        Some(Analytic::Plane { .. }) => true,
        Some(Analytic::Cone { .. }) => spacing.is_line_or_circle(),
        _ => false,
    };
    limits = limits.less(edge.faces.iter().map(|&face| body.faces[face].approximation()).fold(0.0, f64::max));
    if !edge.faces.iter().all(is_simple) {
        limits.tolerance *= BESIDE_CURVED_FACE;
    }
    limits
}

impl Polyline {
    pub fn new(body: &Body, edge: &Edge, limits: Limits) -> Self {
        let (path, [first, last]) = (&edge.path, edge.vertices.map(|vertex| body.vertices[vertex]));
        let spacing = Spacing::new(path, &limits);
        let limits = chord_limits(body, edge, &spacing, limits);
        let mut polyline = Self { samples: vec![Sample { t: 0.0, point: first, error: 0.0 }], limits };
        // Lines and circles are spaced exactly by the angle, so it needs no test.
        let sharp_length = if spacing.is_line_or_circle() { f64::INFINITY } else { limits.sharp_length(path.size()) };
        for t in spacing.positions(&limits) {
            polyline.extend_to(path, t, None, sharp_length, MOST_BISECTIONS);
        }
        polyline.extend_to(path, path.end(), Some(last), sharp_length, MOST_BISECTIONS);
        limits.longest.inspect(|&longest| polyline.shorten(path, longest));
        polyline
    }

    /// Divides each chord that is too long evenly, until none is.
    fn shorten(&mut self, path: &Path, longest: f64) {
        let within = |pair: &[Sample]| {
            let (length, [from, to]) = (pair[0].point.distance(pair[1].point), [pair[0].t, pair[1].t]);
            let count = if length > longest { (length / (OF_LONGEST * longest)).ceil().min(MOST_SHARES) } else { 1.0 };
            (1..count as u32).map(move |k| SplitRequest {
                edge: 0,
                t: from + (to - from) * f64::from(k) / count,
                point: None,
            })
        };
        for _ in 0..MOST_BISECTIONS {
            if !self.split(path, &self.samples.windows(2).flat_map(within).collect::<Vec<_>>()) {
                break;
            }
        }
    }

    /// Adds a sample, after as many others as keep the chords within the limits.
    fn extend_to(&mut self, path: &Path, t: f64, point: Option<DVec3>, sharp_length: f64, depth: usize) {
        let from = self.samples[self.samples.len() - 1].t;
        if t <= from && point.is_none() {
            return;
        }
        let (start, end) = (path.point(from), path.point(t));
        let error = chord_error(path, [from, t], [start, end], self.limits.tolerance);
        let turns_too_far = || {
            let nudge = TANGENT_STEP * (t - from);
            let [leaving, arriving] = [path.point(from + nudge) - start, end - path.point(t - nudge)];
            self.limits.turns_too_far(leaving.normalize_or_zero(), arriving.normalize_or_zero(), false)
        };
        let is_round = error > ROUND * sharp_length * self.limits.angle;
        if depth > 0 && (error > self.limits.tolerance || (is_round && turns_too_far())) {
            self.extend_to(path, 0.5 * (from + t), None, sharp_length, depth - 1);
            return self.extend_to(path, t, point, sharp_length, depth - 1);
        }
        self.samples.push(Sample { t, point: point.unwrap_or(end), error });
    }

    /// Adds the samples that faces have requested, in rising order. Says whether any was new.
    pub fn split(&mut self, path: &Path, requests: &[SplitRequest]) -> bool {
        let old = std::mem::take(&mut self.samples);
        let mut requests = requests.iter().peekable();
        self.samples.push(old[0]);
        for pair in old.windows(2) {
            let (count, near) = (self.samples.len(), SAME_SAMPLE * (pair[1].t - pair[0].t));
            while let Some(request) = requests.next_if(|request| request.t < pair[1].t) {
                if request.t - self.samples[self.samples.len() - 1].t > near && pair[1].t - request.t > near {
                    self.extend_to(path, request.t, request.point, f64::INFINITY, MOST_BISECTIONS);
                }
            }
            match self.samples.len() == count {
                true => self.samples.push(pair[1]),
                false => self.extend_to(path, pair[1].t, Some(pair[1].point), f64::INFINITY, MOST_BISECTIONS),
            }
        }
        self.samples.len() > old.len()
    }
}
