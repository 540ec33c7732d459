//! A face's loops as rings of chords in its chart: the discrete pcurves of its edges.

use glam::{DVec2, DVec3};

use super::chart::{Chart, ChartKind};
use super::node::{Chord, Link, Node, Ring, is_interior};
use crate::MAX_DEGREE;
use crate::bernstein::{keep_after, keep_before};
use crate::brep::{Body, Coedge, Loop, Path, Segment};
use crate::geometry::{range_of, unit_interval};
use crate::mesh::options::NEGLIGIBLE;
use crate::mesh::polyline::{Polyline, SplitRequest, TANGENT_STEP};

/// Heuristic: the share of the tolerance that a chord may take on a spline, which leaves its triangle some room.
const ON_SPLINE: f64 = 0.88;
/// Bounds the samples that one chord requests in one round. If it is still too long, it requests more in the next.
const MOST_BISECTIONS: usize = 14;
/// The search for a crease ends when a sample snaps to it. Failing that after these steps, the chord is left as it is.
const MOST_CREASE_STEPS: usize = 40;
/// The steps toward the point of an edge that is abreast of another, and the longest, as a share of the chord. The edge
/// is nearly parallel to its chord, so few are needed. The strip that they lead to is measured, and not proved.
const ABREAST_STEPS: usize = 2;
const LONGEST_STEP: f64 = 0.2;

pub struct LoopMapper<'a, 'b> {
    pub chart: &'b mut Chart<'a>,
    pub body: &'a Body,
    pub polylines: &'b [Polyline],
    /// The samples that the surface needs besides those of the edges.
    pub requests: Vec<SplitRequest>,
}

impl LoopMapper<'_, '_> {
    pub fn ring(&mut self, ring: &Loop) -> Ring {
        let count = ring.coedges.iter().map(|coedge| self.polylines[coedge.edge].samples.len() - 1).sum();
        let (mut links, mut uses) = (Vec::with_capacity(count), Vec::with_capacity(count));
        for coedge in &ring.coedges {
            let samples = &self.polylines[coedge.edge].samples;
            for k in 1..samples.len() {
                let last = if coedge.forward { k } else { samples.len() - k };
                let (early, late) = (&samples[last - 1], &samples[last]);
                let (from, to) = if coedge.forward { (early, late) } else { (late, early) };
                if from.point != to.point {
                    let (along, error) = (Some((coedge.edge, [from.t, to.t])), late.error);
                    let node = self.chart.sample(coedge, from.t, from.point);
                    links.push(Link { node, chord: Chord { along, error, ..Chord::default() } });
                    uses.push(coedge);
                }
            }
        }
        let shift = if self.chart.is_parametric() { self.chart.surface.shift(ring.turns) } else { DVec2::ZERO };
        let mut ring = Ring { links, shift };
        if !matches!(self.chart.kind, ChartKind::Plane(_)) {
            for (index, coedge) in uses.into_iter().enumerate() {
                let (Link { node, chord }, end) = (ring.links[index], ring.link(index + 1).node);
                let Some((_, range)) = chord.along else { continue };
                let (midside, strip) = self.follow(coedge, range, [&node, &end], MOST_BISECTIONS);
                ring.links[index].chord = Chord { midside, strip, ..chord };
            }
        }
        ring
    }

    /// A chord's midside offset and strip. If it is too long for the surface, requests the samples that would do.
    fn follow(&mut self, coedge: &Coedge, range: [f64; 2], [a, b]: [&Node; 2], depth: usize) -> (DVec2, f64) {
        if a.pole.is_some() && a.pole == b.pole {
            return (DVec2::ZERO, 0.0);
        }
        let path = &self.body.edges[coedge.edge].path;
        let (midside, strip) = match self.chart.is_spline() {
            true => self.fit_parabola(coedge, path, range, [a, b]),
            false => (DVec2::ZERO, overhang(path, range, a.normal + b.normal)),
        };
        if !self.chart.may_request || depth == 0 || self.chart.check_resolved().is_err() {
            return (midside, strip);
        }
        let on_crease = self.find_crease(coedge, path, range, [a, b]);
        if on_crease.is_some() || self.is_too_long([a, b], midside, strip) {
            let t = on_crease.unwrap_or(0.5 * (range[0] + range[1]));
            let middle = self.chart.sample(coedge, t, path.point(t));
            self.requests.push(SplitRequest { edge: coedge.edge, t, point: None });
            self.follow(coedge, [range[0], t], [a, &middle], depth - 1);
            self.follow(coedge, [t, range[1]], [&middle, b], depth - 1);
        }
        (midside, strip)
    }

    fn is_too_long(&mut self, [a, b]: [&Node; 2], midside: DVec2, strip: f64) -> bool {
        let (tolerance, [from, to, _]) = (self.chart.limits.tolerance, self.chart.normals([a, b, b]));
        let limit = if self.chart.is_spline() { ON_SPLINE * self.chart.allowance(&[a, b]) } else { tolerance };
        // A chord that runs along a crease has a normal on each side.
        let has_normals = !(a.is_on_crease && b.is_on_crease && self.chart.creases.followed(a.at, b.at).is_some());
        self.chart.is_oversized(a, b)
            || (has_normals && self.chart.turns_too_far([a.point, b.point], [from, to], false))
            || (a.position.distance(b.position) > NEGLIGIBLE * tolerance
                && self.chart.error_with_strip(strip, [a, b, b], [midside, DVec2::ZERO, midside], limit) > limit)
    }

    /// The position at which the edge crosses a crease, if the chord does.
    fn find_crease(&mut self, coedge: &Coedge, path: &Path, mut range: [f64; 2], [a, b]: [&Node; 2]) -> Option<f64> {
        let [from, to] = self.chart.side(a, b);
        let crossing = self.chart.creases.crossing(from, to).filter(|crossing| is_interior(crossing.share))?;
        let mut misses = [from, to].map(|at| at[crossing.axis] - crossing.value);
        for step in 0..MOST_CREASE_STEPS {
            // Regula falsi, with a bisection at every third step so that neither end sticks.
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

    /// The offset that takes a chord's middle to the edge, and how far the edge still is at the quarters.
    fn fit_parabola(&self, coedge: &Coedge, path: &Path, [from, to]: [f64; 2], [a, b]: [&Node; 2]) -> (DVec2, f64) {
        let (chart, start, [first, last]) = (&*self.chart, path.point(from), self.chart.side(a, b));
        let (ChartKind::Spline(tree), chord) = (&chart.kind, path.point(to) - start) else { return (DVec2::ZERO, 0.0) };
        let abreast_of = |target: DVec3, mut share: f64| {
            for _ in 0..ABREAST_STEPS {
                let ahead = (target - path.point(from + share * (to - from))).dot(chord) / chord.length_squared();
                share = unit_interval(share + ahead.clamp(-LONGEST_STEP, LONGEST_STEP));
            }
            from + share * (to - from)
        };
        let (t, middle) = (abreast_of(start + 0.5 * chord, 0.5), 0.5 * (first + last));
        let halfway = path.point(t);
        // A vertex may be a gap away from its edge's end, and no halving would make a chord from there follow the edge.
        let aside = 0.5 * ((a.position - start) + (b.position - start - chord));
        let midside = tree.within_domain(middle, chart.foot(halfway + aside, coedge.at(t)).0 - middle);
        let midside = chart.creases.kept_on_line(midside, first, last);
        // At a quarter, the parabola has 4 × ¼ × ¾ of its offset at the middle.
        let at_quarter = |share: f64, heading: DVec3| {
            let jet = chart.surface.jet(first + share * (last - first) + 0.75 * midside);
            let guess = share + 0.75 * ((t - from) / (to - from) - 0.5);
            let (t, nudge) = (abreast_of(jet.point, guess), TANGENT_STEP * (to - from));
            let point = path.point(t);
            let tangent = (path.point((t + nudge).max(0.0)) - point).normalize_or(heading);
            (point - jet.point).dot(jet.du.cross(jet.dv).cross(tangent).normalize_or_zero()).abs()
        };
        let strip = at_quarter(0.25, halfway - start).max(at_quarter(0.75, start + chord - halfway));
        // The gap that the face reports is also measured at every sample.
        let gap = [a, b].iter().fold(chart.face.gap, |gap, node| gap.max(node.position.distance(node.point)));
        (midside, (strip - gap).max(0.0))
    }
}

/// The strip on an analytic surface: a bound on how far the edge is to the left of its chord, seen along `normal`. The
/// control points of an arc's halves are no farther out than the arc.
fn overhang(path: &Path, range: [f64; 2], normal: DVec3) -> f64 {
    let ([from, to], start) = (range_of(range), path.point(range[0]));
    let left = normal.cross(path.point(range[1]) - start).normalize_or_zero();
    let of_segment = |(index, segment): (usize, &Segment)| {
        let [from, to] = [from, to].map(|position| unit_interval(position - index as f64));
        let heights = segment.controls.iter().map(|own| DVec2::new((own.truncate() - start).dot(left), 1.0) * own.w);
        let (mut net, mut most) = ([DVec2::ZERO; MAX_DEGREE + 1], 0.0f64);
        let (net, degrees, middle) = (&mut net[..=segment.degree()], [segment.degree(), 0], from.midpoint(to));
        for [from, to] in [[from, middle], [middle, to]].into_iter().filter(|[from, to]| from < to) {
            net.iter_mut().zip(heights.clone()).for_each(|(own, height)| *own = height);
            keep_before(net, degrees, 0, |a, b| a.lerp(b, to));
            keep_after(net, degrees, 0, |a, b| a.lerp(b, from / to));
            most = net.iter().map(|own| own.x / own.y).fold(most, f64::max);
        }
        most
    };
    path.0.iter().enumerate().take(to.ceil() as usize).skip(from as usize).map(of_segment).fold(0.0, f64::max)
}
