//! Cutting a face that goes round its surface, so that it lies in the plane within closed rings.
//!
//! A ring that goes round is a *floor* if the face is above it, and a *ceiling* if it runs the other way. A pole
//! that is on the face is a ring of one corner. The cut climbs from the floor's highest corner to a near corner
//! in sight, and on from that ring's highest, until it meets a ceiling. It always rises, so it crosses no copy of itself.

use glam::DVec2;

use super::chart::Chart;
use super::node::{Chord, Corner, Node, Ring};
use super::triangulation::meet;
use crate::mesh::bound::distance_to_segment;

/// The share of the tolerance for the sides of a cut, which are not divided later.
const ALONG_CUT: f64 = 0.6;

/// An arc sags by an eighth of its length times its angle. This is a little more.
const BOWED: f64 = 0.13;

const MOST_BISECTIONS: usize = 20;

const NO_WAY: &str = "no way was found to cut it open";

/// A corner of a copy of a ring.
#[derive(Clone, Copy)]
pub struct Stop {
    pub ring: usize,
    pub corner: usize,
    pub shift: DVec2,
}

impl Stop {
    pub fn node(self, rings: &[Ring]) -> Node {
        rings[self.ring].corners[self.corner].node.shifted(self.shift)
    }

    /// The corners from this one on, up to but not with number `to`.
    pub fn run_to(self, rings: &[Ring], to: usize) -> impl Iterator<Item = Corner> {
        let (ring, count) = (&rings[self.ring], rings[self.ring].corners.len());
        // A pole's own ring has no chord.
        let is_pole = count == 1 && ring.corners[0].node.pole.is_some();
        let end = if to > self.corner || is_pole { to } else { to + count };
        (self.corner..end).map(move |index| shifted(ring.corner(index), self.shift))
    }
}

pub fn highest(ring: &Ring, up: DVec2) -> usize {
    let height = |corner: &usize| up.dot(ring.corners[*corner].node.at);
    (0..ring.corners.len()).max_by(|a, b| height(a).total_cmp(&height(b))).unwrap_or(0)
}

fn area(ring: &Ring) -> f64 {
    let base =
        ring.corners.iter().find(|corner| corner.node.pole.is_none()).map_or(DVec2::ZERO, |corner| corner.node.at);
    ring.chords().map(|[a, b]| (a.at - base).perp_dot(b.at - base)).sum()
}

fn encloses(ring: &Ring, point: DVec2) -> bool {
    let crosses = |[a, b]: &[Node; 2]| {
        (a.at.y < point.y) != (b.at.y < point.y) && ((a.at - point).perp_dot(b.at - point) > 0.0) == (a.at.y < b.at.y)
    };
    ring.chords().filter(crosses).count() % 2 == 1
}

pub fn extent(ring: &Ring) -> [DVec2; 2] {
    let points = ring.corners.iter().filter(|corner| corner.node.pole.is_none()).map(|corner| corner.node.at);
    points.fold([DVec2::INFINITY, DVec2::NEG_INFINITY], |[low, high], at| [low.min(at), high.max(at)])
}

fn shifted(corner: Corner, by: DVec2) -> Corner {
    Corner { node: corner.node.shifted(by), ..corner }
}

impl Chart<'_> {
    /// Closed rings for the same face, with each hole within an outer ring. `scale` makes the chart about isotropic.
    pub fn cut_open(&mut self, mut rings: Vec<Ring>, scale: DVec2) -> Result<Vec<Ring>, &'static str> {
        if !self.has_own_parameters() || self.surface.periods == [None; 2] {
            return Ok(rings);
        }
        for (index, pole) in self.surface.poles.iter().enumerate() {
            if self.face.inner_poles.iter().any(|inner| (inner.axis, inner.is_high) == (pole.axis, pole.is_high)) {
                let shift = self.surface.shift([pole.way(); 2]) * DVec2::AXES[1 - pole.axis];
                rings.push(Ring { corners: vec![Corner { node: self.pole(index), chord: Chord::default() }], shift });
            }
        }
        if self.surface.periods.iter().all(Option::is_some) && rings.iter().all(|ring| ring.shift == DVec2::ZERO) {
            let whole = self.surface.shift([1, 1]).element_product();
            if rings.iter().map(area).sum::<f64>() < -1e-12 * whole && self.face.area > 1e-6 * self.size * self.size {
                self.cut_round(&mut rings, scale)?;
            }
        }
        while let Some(floor) = rings.iter().position(|ring| ring.shift != DVec2::ZERO) {
            let stops = self.climb(&rings, floor, scale)?;
            let joined = self.join(&rings, &stops);
            stops.iter().for_each(|stop| rings[stop.ring].corners.clear());
            rings.retain(|ring| !ring.corners.is_empty());
            rings.push(joined);
        }
        let (mut outer, mut holes): (Vec<_>, Vec<_>) = rings.into_iter().partition(|ring| area(ring) > 0.0);
        let extents: Vec<_> = outer.iter().map(extent).collect();
        for hole in &mut holes {
            let inner = hole.chords().find(|[a, b]| a.pole.or(b.pole).is_none()).map(|[a, b]| 0.5 * (a.at + b.at));
            let mut copies = outer.iter().zip(&extents).flat_map(|(ring, extent)| {
                let shifts =
                    inner.into_iter().flat_map(|inner| self.copies([inner; 2], *extent).map(move |by| (inner, by)));
                shifts.filter(|&(inner, by)| encloses(ring, inner + by))
            });
            if let Some((_, by)) = copies.next() {
                hole.corners.iter_mut().for_each(|corner| *corner = shifted(*corner, by));
            }
        }
        outer.append(&mut holes);
        Ok(outer)
    }

    /// The shifts that make a copy of the rectangle `moved` overlap `fixed` in each periodic parameter.
    fn copies(&self, moved: [DVec2; 2], fixed: [DVec2; 2]) -> impl Iterator<Item = DVec2> + use<> {
        let periods = self.surface.shift([1, 1]);
        let [along_u, along_v] = [0, 1].map(|k| match self.surface.periods[k] {
            Some(period) => {
                let [first, last] =
                    [fixed[0][k] - moved[1][k], fixed[1][k] - moved[0][k]].map(|by| (by / period).clamp(-1e4, 1e4));
                (first - 1e-9).ceil() as i32..=(last + 1e-9).floor() as i32
            }
            None => 0..=0,
        });
        along_u.flat_map(move |i| along_v.clone().map(move |j| periods * DVec2::new(i.into(), j.into())))
    }

    /// Where the cut leaves the floor, enters and leaves each hole, and meets a ceiling.
    fn climb(&self, rings: &[Ring], floor: usize, scale: DVec2) -> Result<Vec<Stop>, &'static str> {
        let up = rings[floor].shift.perp();
        let tops: Vec<_> = rings.iter().map(|ring| highest(ring, up)).collect();
        let mut stops = vec![Stop { ring: floor, corner: tops[floor], shift: DVec2::ZERO }];
        loop {
            let is_ahead = |index: usize| {
                rings[index].shift.dot(rings[floor].shift) <= 0.0 && stops.iter().all(|stop| stop.ring != index)
            };
            let stop = self.next_stop(rings, &tops, stops[stops.len() - 1], [up, scale], is_ahead)?;
            stops.push(stop);
            if rings[stop.ring].shift != DVec2::ZERO {
                return Ok(stops);
            }
            stops.push(Stop { corner: tops[stop.ring], ..stop });
        }
    }

    /// The first corner in sight, on a ring that `is_ahead`, that a circle meets as it swells `up` from the `last`
    /// stop. The way to the nearest corner might graze a ring, and leave a wedge that no triangle would fit.
    pub(super) fn next_stop(
        &self,
        rings: &[Ring],
        tops: &[usize],
        last: Stop,
        [up, scale]: [DVec2; 2],
        is_ahead: impl Fn(usize) -> bool,
    ) -> Result<Stop, &'static str> {
        let (from, mut tried) = (last.node(rings), Vec::new());
        let before = |ring: &Ring, corner: usize| ring.corner(corner + ring.corners.len() - 1);
        for (index, ring) in rings.iter().enumerate().filter(|(index, _)| is_ahead(*index)) {
            for (corner, own) in ring.corners.iter().enumerate() {
                let ([start, end], periods) = (self.side(&from, &own.node), self.surface.shift([1, 1]));
                let reach = if from.pole.or(own.node.pole).is_some() { DVec2::ZERO } else { periods };
                for shift in self.copies([end; 2], [start - reach, start + reach]) {
                    let step = end + shift - start;
                    let retraces = || {
                        let behind = before(&rings[last.ring], last.corner);
                        before(ring, corner).node.position == rings[last.ring].corner(last.corner + 1).node.position
                            || (own.chord.along.is_none()
                                && ring.corner(corner + 1).node.position == behind.node.position)
                    };
                    let touches = own.node.position == from.position && step.abs().cmple(0.1 * self.widths).all();
                    let rises = if touches { !retraces() } else { up.dot(step) > 0.0 };
                    if rises && (ring.shift != DVec2::ZERO || corner != tops[index]) {
                        let width = if touches { 0.0 } else { (step * scale).length_squared() / up.dot(step) };
                        tried.push((width, Stop { ring: index, corner, shift }));
                    }
                }
            }
        }
        tried.sort_by(|a, b| a.0.total_cmp(&b.0));
        let in_sight = tried.iter().take(2000).find(|(_, stop)| self.is_clear(rings, [from, stop.node(rings)]));
        Ok(in_sight.or(tried.first()).ok_or(NO_WAY)?.1)
    }

    fn is_clear(&self, rings: &[Ring], ends: [Node; 2]) -> bool {
        let sorted = |[a, b]: [DVec2; 2]| [a.min(b), a.max(b)];
        let bridge = self.side(&ends[0], &ends[1]);
        rings.iter().flat_map(Ring::chords).all(|[a, b]| {
            let chord = self.side(&a, &b);
            ends.iter().any(|end| end.position == a.position || end.position == b.position)
                || self.copies(sorted(chord), sorted(bridge)).all(|by| !meet(bridge, chord.map(|end| end + by)))
        })
    }

    /// One ring: along the floor, up the next copy of the cut, back along the ceiling, and down the cut.
    fn join(&mut self, rings: &[Ring], stops: &[Stop]) -> Ring {
        let period = rings[stops[0].ring].shift;
        let run = |stop: Stop, to: usize, by: DVec2| Stop { shift: stop.shift + by, ..stop }.run_to(rings, to);
        let (mut corners, mut descent): (Vec<_>, _) =
            (run(stops[0], stops[0].corner, DVec2::ZERO).collect(), Vec::new());
        for (k, pair) in stops.chunks_exact(2).enumerate() {
            let [forth, back] = self.bridge(pair[0].node(rings), pair[1].node(rings));
            corners.extend(forth.into_iter().map(|corner| shifted(corner, period)));
            descent.push(back);
            let exit = stops.get(2 * k + 2);
            corners.extend(run(pair[1], exit.unwrap_or(&pair[1]).corner, period));
            descent.extend(exit.map(|exit| run(*exit, pair[1].corner, DVec2::ZERO).collect()));
        }
        corners.extend(descent.into_iter().rev().flatten());
        Ring { corners, shift: DVec2::ZERO }
    }

    /// The corners of a straight cut one way, and the other, each without its last.
    pub(super) fn bridge(&mut self, from: Node, to: Node) -> [Vec<Corner>; 2] {
        let (mut forth, mut back) = (Vec::new(), Vec::new());
        if from.position == to.position && (from.at - to.at).abs().cmple(0.1 * self.widths).all() {
            return [forth, back];
        }
        let (mut reached, mut ahead, enough) = (from, vec![to], ALONG_CUT * self.limits.tolerance);
        while let Some(&next) = ahead.last() {
            let (bend, side, [a, b, _]) =
                (self.bend(&reached, &next).0, self.side(&reached, &next), self.normals([&reached, &next, &next]));
            let error = self.error([&reached, &next, &next], [bend, DVec2::ZERO, bend], enough);
            let is_long = error > enough || self.turns_too_far([reached.point, next.point], [a, b], false);
            let (is_closed, middle) = (reached.position == next.position, self.node_between(side, 0.5));
            // Along the top of a torus a cut curves within the surface, and would turn over the triangles beside it.
            let sag = distance_to_segment(middle.point, [reached.point, next.point]);
            let is_bowed = sag > (BOWED * self.limits.angle * reached.point.distance(next.point)).max(0.1 * enough);
            if ahead.len() < MOST_BISECTIONS
                && (is_long || is_closed || is_bowed || self.kinks.crossing(side[0], side[1]).is_some())
            {
                ahead.push(middle);
                continue;
            }
            let chord = Chord { bend, ..Chord::default() };
            forth.push(Corner { node: reached, chord });
            back.push(Corner { node: next, chord });
            (reached, _) = (next, ahead.pop());
        }
        back.reverse();
        [forth, back]
    }
}
