//! A face's loops as rings of chords in its chart.

use glam::{DVec2, DVec3};

use super::chart::{Chart, Form};
use super::node::{Chord, Corner, Node, Ring};
use crate::brep::{Body, Coedge, Loop, Path};
use crate::geometry::unit_interval;
use crate::mesh::polyline::{Polyline, Split};

/// The share of the tolerance that a chord may take on a spline, which leaves its triangle some room.
const ON_SPLINE: f64 = 0.88;

const MOST_BISECTIONS: usize = 14;

pub struct Outliner<'a, 'b> {
    pub chart: &'b mut Chart<'a>,
    pub body: &'a Body,
    pub lines: &'b [Polyline],
    /// The samples that the surface needs besides those of the edges, if there is still time to ask for them.
    pub splits: Option<Vec<Split>>,
}

impl Outliner<'_, '_> {
    pub fn ring(&mut self, ring: &Loop) -> Ring {
        let count = ring.coedges.iter().map(|coedge| self.lines[coedge.edge].samples.len() - 1).sum();
        let (mut corners, mut uses) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for coedge in &ring.coedges {
            let samples = &self.lines[coedge.edge].samples;
            for k in 1..samples.len() {
                let last = if coedge.forward { k } else { samples.len() - k };
                let (early, late) = (&samples[last - 1], &samples[last]);
                let (from, to) = if coedge.forward { (early, late) } else { (late, early) };
                if from.point != to.point {
                    let chord =
                        Chord { along: Some((coedge.edge, [from.t, to.t])), error: late.error, ..Chord::default() };
                    corners.push(Corner { node: self.chart.sample(coedge, from.t, from.point), chord });
                    uses.push(coedge);
                }
            }
        }
        let shift = if self.chart.has_own_parameters() { self.chart.surface.shift(ring.turns) } else { DVec2::ZERO };
        let mut ring = Ring { corners, shift };
        if !self.chart.is_plane() {
            for (index, coedge) in uses.into_iter().enumerate() {
                let (Corner { node, chord }, end) = (ring.corners[index], ring.corner(index + 1).node);
                let Some((_, range)) = chord.along else { continue };
                let (bend, stray) = self.follow(coedge, range, [&node, &end], MOST_BISECTIONS);
                ring.corners[index].chord = Chord { bend, stray, ..chord };
            }
        }
        ring
    }

    /// A chord's bend and stray. If it is too long for the surface, asks for the samples that would do.
    fn follow(&mut self, coedge: &Coedge, range: [f64; 2], [a, b]: [&Node; 2], depth: usize) -> (DVec2, f64) {
        if a.pole.is_some() && a.pole == b.pole {
            return (DVec2::ZERO, 0.0);
        }
        let path = &self.body.edges[coedge.edge].path;
        let (bend, stray) = match self.chart.is_spline() {
            true => self.bend(coedge, path, range, [a, b]),
            false => (DVec2::ZERO, overhang(path, range, a.normal + b.normal)),
        };
        if self.splits.is_none() || depth == 0 {
            return (bend, stray);
        }
        let on_kink = self.find_kink(coedge, path, range, [a, b]);
        if on_kink.is_some() || self.is_too_long([a, b], bend, stray) {
            let t = on_kink.unwrap_or(0.5 * (range[0] + range[1]));
            let middle = self.chart.sample(coedge, t, path.point(t));
            self.splits.iter_mut().for_each(|splits| splits.push(Split { edge: coedge.edge, t, point: None }));
            self.follow(coedge, [range[0], t], [a, &middle], depth - 1);
            self.follow(coedge, [t, range[1]], [&middle, b], depth - 1);
        }
        (bend, stray)
    }

    fn is_too_long(&mut self, [a, b]: [&Node; 2], bend: DVec2, stray: f64) -> bool {
        let (tolerance, [from, to, _]) = (self.chart.limits.tolerance, self.chart.normals([a, b, b]));
        let enough = if self.chart.is_spline() { ON_SPLINE * tolerance } else { tolerance };
        // A chord that runs along a kink has a normal on each side.
        let has_normals = !(a.is_on_kink && b.is_on_kink && self.chart.kinks.followed(a.at, b.at).is_some());
        (has_normals && self.chart.turns_too_far([a.point, b.point], [from, to], false))
            || (a.position.distance(b.position) > 0.05 * tolerance
                && self.chart.error_beside(stray, [a, b, b], [bend, DVec2::ZERO, bend], enough) > enough)
    }

    /// The position at which the edge crosses a kink, if the chord does.
    fn find_kink(&mut self, coedge: &Coedge, path: &Path, mut range: [f64; 2], [a, b]: [&Node; 2]) -> Option<f64> {
        let [from, to] = self.chart.side(a, b);
        let crossing = self.chart.kinks.crossing(from, to).filter(|crossing| (crossing.share - 0.5).abs() < 0.499)?;
        let mut misses = [from, to].map(|at| at[crossing.axis] - crossing.value);
        for step in 0..40 {
            let share = if step % 3 == 2 { 0.5 } else { misses[0] / (misses[0] - misses[1]) };
            let t = range[0] + share * (range[1] - range[0]);
            let miss = self.chart.sample(coedge, t, path.point(t)).at[crossing.axis] - crossing.value;
            if miss == 0.0 {
                return Some(t);
            }
            let end = usize::from((miss > 0.0) == (misses[1] > 0.0));
            (range[end], misses[end]) = (t, miss);
        }
        None
    }

    /// The bend that takes a chord's middle to the edge, and how far the edge still is at the quarters.
    fn bend(&self, coedge: &Coedge, path: &Path, [from, to]: [f64; 2], [a, b]: [&Node; 2]) -> (DVec2, f64) {
        let (chart, start, [first, last]) = (&*self.chart, path.point(from), self.chart.side(a, b));
        let (Form::Spline(cells), chord) = (&chart.form, path.point(to) - start) else { return (DVec2::ZERO, 0.0) };
        let abreast_of = |target: DVec3, mut share: f64| {
            for _ in 0..2 {
                let ahead = (target - path.point(from + share * (to - from))).dot(chord) / chord.length_squared();
                share = unit_interval(share + ahead.clamp(-0.2, 0.2));
            }
            from + share * (to - from)
        };
        let (t, middle) = (abreast_of(start + 0.5 * chord, 0.5), 0.5 * (first + last));
        let halfway = path.point(t);
        // A vertex may be a gap away from its edge's end, and no halving would make a chord from there follow the edge.
        let aside = 0.5 * ((a.position - start) + (b.position - start - chord));
        let mut bend = cells.within_domain(middle, chart.foot(halfway + aside, coedge.at(t)).0 - middle);
        if let Some(axis) = chart.kinks.followed(first, last) {
            bend[axis] = 0.0;
        }
        let at_quarter = |share: f64, heading: DVec3| {
            let jet = chart.surface.jet(first + share * (last - first) + 0.75 * bend);
            let guess = share + 0.75 * ((t - from) / (to - from) - 0.5);
            let (t, nudge) = (abreast_of(jet.point, guess), 1e-3 * (to - from));
            let point = path.point(t);
            let tangent = (path.point((t + nudge).max(0.0)) - point).normalize_or(heading);
            (point - jet.point).dot(jet.du.cross(jet.dv).cross(tangent).normalize_or_zero()).abs()
        };
        let stray = at_quarter(0.25, halfway - start).max(at_quarter(0.75, start + chord - halfway));
        // The gap that the face reports is also measured at every sample.
        let gap = [a, b].iter().fold(chart.face.gap, |gap, node| gap.max(node.position.distance(node.point)));
        (bend, (stray - gap).max(0.0))
    }
}

/// How far the edge is to the left of its chord, seen along `normal`. That much of the triangle is not over the face.
fn overhang(path: &Path, [from, to]: [f64; 2], normal: DVec3) -> f64 {
    let start = path.point(from);
    let left = normal.cross(path.point(to) - start).normalize_or_zero();
    [0.25, 0.5, 0.75]
        .map(|share| (path.point(from + share * (to - from)) - start).dot(left))
        .into_iter()
        .fold(0.0, f64::max)
}
