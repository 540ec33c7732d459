//! Bridges: straight cuts from one ring to another, of which a seam is made.

use glam::{DVec2, DVec3};

use super::chart::Chart;
use super::node::{Chord, Link, Node, Ring};
use super::triangulation::segments_meet;
use crate::geometry::distance_to_segment;
use crate::mesh::options::VANISHING;

/// Heuristic: the share of the tolerance for the chords of a bridge. They cannot be split later, so they leave room.
const ALONG_BRIDGE: f64 = 0.6;
/// An arc's height is an eighth of its length times its angle, and a chord may sag by a little more than that.
const MOST_SAG: f64 = 0.13;
/// Heuristic: any chord may sag by this share of its tolerance.
const SLIGHT_SAG: f64 = 0.1;
/// Heuristic: on a spline it may sag sideways by this share of a triangle's width.
const SWERVE: f64 = 0.25;
/// Ends the halving where it does not converge. The triangles on such a chord are bounded like any others.
const MOST_BISECTIONS: usize = 20;
/// Each test of visibility goes through all the chords. If so many fail, the rings cross, and the best node is taken.
const MOST_CANDIDATES: usize = 2000;
/// No real ring goes round more often. It bounds the work on a damaged one.
const MOST_PERIODS: f64 = 1e4;
/// The share of a period that rounding may add to a ring that spans a whole one.
pub const PERIOD_ROUNDING: f64 = 1e-9;

/// Where a bridge may end: at a link of a ring's copy that is `shift` away.
#[derive(Clone, Copy)]
pub struct Anchor {
    pub ring: usize,
    pub link: usize,
    pub shift: DVec2,
}

impl Anchor {
    pub fn node(self, rings: &[Ring]) -> Node {
        rings[self.ring].links[self.link].shifted(self.shift).node
    }

    /// The links from this one on, up to but not with number `to`.
    pub fn links_to(self, rings: &[Ring], to: usize) -> impl Iterator<Item = Link> {
        let (ring, count) = (&rings[self.ring], rings[self.ring].links.len());
        // A pole's own ring has no chord.
        let is_pole = count == 1 && ring.links[0].node.pole.is_some();
        let end = if to > self.link || is_pole { to } else { to + count };
        (self.link..end).map(move |index| ring.link(index).shifted(self.shift))
    }
}

impl Chart<'_> {
    /// The shifts that make a copy of the rectangle `moved` overlap `fixed` in each periodic parameter.
    pub(super) fn copies(&self, moved: [DVec2; 2], fixed: [DVec2; 2]) -> impl Iterator<Item = DVec2> + use<> {
        let periods = self.surface.shift([1, 1]);
        let [along_u, along_v] = [0, 1].map(|k| {
            let Some(period) = self.surface.periods[k] else { return 0..=0 };
            let range = [fixed[0][k] - moved[1][k], fixed[1][k] - moved[0][k]];
            let [first, last] = range.map(|by| (by / period).clamp(-MOST_PERIODS, MOST_PERIODS));
            (first - PERIOD_ROUNDING).ceil() as i32..=(last + PERIOD_ROUNDING).floor() as i32
        });
        along_u.flat_map(move |i| along_v.clone().map(move |j| periods * DVec2::new(i.into(), j.into())))
    }

    /// The first visible node, on a ring that `is_ahead`, that a circle meets as it swells `up` from the `last` anchor.
    /// The way to the nearest node might graze a ring, and leave a wedge that no triangle would fit.
    pub(super) fn next_anchor(
        &self,
        rings: &[Ring],
        tops: &[usize],
        last: Anchor,
        [up, scale]: [DVec2; 2],
        is_ahead: impl Fn(usize) -> bool,
    ) -> Result<Anchor, &'static str> {
        let (from, periods, mut candidates) = (last.node(rings), self.surface.shift([1, 1]), Vec::new());
        let neighbours =
            |ring: &Ring, link: usize| [ring.links.len() - 1, 1].map(|by| ring.link(link + by).node.position);
        for (index, ring) in rings.iter().enumerate().filter(|(index, _)| is_ahead(*index)) {
            // A hole is left at its top, so it must be entered elsewhere.
            for (link, own) in
                ring.links.iter().enumerate().filter(|(k, _)| ring.shift != DVec2::ZERO || *k != tops[index])
            {
                let [start, end] = self.side(&from, &own.node);
                let reach = if from.pole.or(own.node.pole).is_some() { DVec2::ZERO } else { periods };
                for shift in self.copies([end; 2], [start - reach, start + reach]) {
                    let (step, anchor) = (end + shift - start, Anchor { ring: index, link, shift });
                    if own.node.position == from.position && self.is_same_copy(step) {
                        // Rings that touch need no bridge, unless one only runs back along the other.
                        let ([before, after], [behind, ahead]) =
                            (neighbours(ring, link), neighbours(&rings[last.ring], last.link));
                        let retraces = before == ahead || (own.chord.along.is_none() && after == behind);
                        candidates.extend((!retraces).then_some((0.0, anchor)));
                    } else if up.dot(step) > 0.0 {
                        // In proportion to the circle's diameter.
                        candidates.push(((step * scale).length_squared() / up.dot(step), anchor));
                    }
                }
            }
        }
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
        let visible =
            candidates.iter().take(MOST_CANDIDATES).find(|(_, to)| self.is_clear(rings, [from, to.node(rings)]));
        Ok(visible.or(candidates.first()).ok_or("no way was found to cut it open")?.1)
    }

    fn is_clear(&self, rings: &[Ring], ends: [Node; 2]) -> bool {
        let sorted = |[a, b]: [DVec2; 2]| [a.min(b), a.max(b)];
        let bridge = self.side(&ends[0], &ends[1]);
        rings.iter().flat_map(Ring::chords).all(|[a, b]| {
            let chord = self.side(&a, &b);
            ends.iter().any(|end| end.position == a.position || end.position == b.position)
                || self
                    .copies(sorted(chord), sorted(bridge))
                    .all(|by| !segments_meet(bridge, chord.map(|end| end + by)))
        })
    }

    /// Whether a chord leaves its bridge sideways by a good part of the width that the triangles beside it will have,
    /// as along a thin tube that bends. They would turn over, however fine the tolerance lets them be.
    fn swerves(&self, [from, to]: [DVec2; 2], [start, end]: [DVec3; 2], middle: &Node) -> bool {
        let (jet, metric) = (self.surface.jet(middle.at), middle.metric.0);
        let width = (jet.du.length_squared() / metric.x).min(jet.dv.length_squared() / metric.z).sqrt();
        let most = (SWERVE * width).max(VANISHING * self.limits.tolerance);
        let sideways = middle.normal.cross(end - start).normalize_or_zero();
        [0.25, 0.5, 0.75]
            .iter()
            .any(|&share| (self.surface.point(from.lerp(to, share)) - start).dot(sideways).abs() > most)
    }

    /// The links of a bridge one way, and the other, each without its last node. It is sampled as an edge would be.
    pub(super) fn bridge(&mut self, from: Node, to: Node) -> [Vec<Link>; 2] {
        let (mut forth, mut back) = (Vec::new(), Vec::new());
        if from.position == to.position && self.is_same_copy(from.at - to.at) {
            return [forth, back];
        }
        let (mut reached, mut ahead, limit) = (from, vec![to], ALONG_BRIDGE * self.limits.tolerance);
        while let Some(&next) = ahead.last() {
            // A chord is bounded as a triangle that has two corners at its end.
            let (nodes, points) = ([&reached, &next, &next], [reached.point, next.point]);
            let (midside, side, [a, b, _]) =
                (self.midside(&reached, &next).0, self.side(&reached, &next), self.normals(nodes));
            let error = self.error(nodes, [midside, DVec2::ZERO, midside], limit);
            let is_long =
                error > limit || self.turns_too_far(points, [a, b], false) || self.is_oversized(&reached, &next);
            let (is_closed, middle) = (reached.position == next.position, self.node_between(side, 0.5));
            // Along the top of a torus a bridge curves within the surface, and would invert the triangles beside it.
            let most_sag = (MOST_SAG * self.limits.angle * reached.point.distance(next.point)).max(SLIGHT_SAG * limit);
            let sags = distance_to_segment(middle.point, points) > most_sag;
            let swerves = || self.is_spline() && self.swerves(side, points, &middle);
            let crosses_crease = || self.creases.crossing(side[0], side[1]).is_some();
            if ahead.len() < MOST_BISECTIONS && (is_long || is_closed || sags || crosses_crease() || swerves()) {
                ahead.push(middle);
                continue;
            }
            let chord = Chord { midside, ..Chord::default() };
            forth.push(Link { node: reached, chord });
            back.push(Link { node: next, chord });
            (reached, _) = (next, ahead.pop());
        }
        back.reverse();
        [forth, back]
    }
}
