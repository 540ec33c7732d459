//! The cut graph of a face that goes round its surface: the seams that let it lie in the plane within closed rings.
//!
//! A ring that goes round is a *lower* ring if the face is above it, and an *upper* ring if it runs the other way. A
//! pole that is on the face is a ring of one node. A seam rises by a bridge from the top of a lower ring to a visible
//! node, and on from the top of that node's ring, until it meets an upper ring. So it crosses no copy of itself.

use glam::DVec2;

use super::bridge::{Anchor, PERIOD_ROUNDING};
use super::chart::Chart;
use super::node::{Chord, Link, Node, Ring};
use crate::Aabb;

/// The rings of a sliver may run clockwise too. They are holes only if their area is over the first share of the
/// domain's, which is more than rounding, and the face's is over the second share of its size squared.
const LEAST_HOLES: f64 = 1e-12;
const LEAST_FACE: f64 = 1e-6;
/// Heuristic: a seam along a parameter line needs this share of a period between two holes.
const LEAST_ROOM: f64 = 1e-6;

fn top(ring: &Ring, up: DVec2) -> usize {
    let height = |link: &usize| up.dot(ring.links[*link].node.at);
    (0..ring.links.len()).max_by(|a, b| height(a).total_cmp(&height(b))).unwrap_or(0)
}

/// Twice the signed area.
fn area(ring: &Ring) -> f64 {
    let base = ring.links.iter().find(|link| link.node.pole.is_none()).map_or(DVec2::ZERO, |link| link.node.at);
    ring.chords().map(|[a, b]| (a.at - base).perp_dot(b.at - base)).sum()
}

fn encloses(ring: &Ring, point: DVec2) -> bool {
    let crosses = |[a, b]: &[Node; 2]| {
        (a.at.y < point.y) != (b.at.y < point.y) && ((a.at - point).perp_dot(b.at - point) > 0.0) == (a.at.y < b.at.y)
    };
    ring.chords().filter(crosses).count() % 2 == 1
}

fn extent(ring: &Ring) -> [DVec2; 2] {
    let nodes = ring.links.iter().map(|link| &link.node).filter(|node| node.pole.is_none());
    Aabb::of_plane_points(nodes.map(|node| node.at)).plane_corners()
}

impl Chart<'_> {
    /// Closed rings for the same face, with each hole within an outer ring. `scale` makes the chart about isotropic.
    pub fn cut_open(&mut self, mut rings: Vec<Ring>, scale: DVec2) -> Result<Vec<Ring>, &'static str> {
        if !self.is_parametric() || self.surface.periods == [None; 2] {
            return Ok(rings);
        }
        for (index, pole) in self.surface.poles.iter().enumerate() {
            if self.face.inner_poles.iter().any(|inner| (inner.axis, inner.is_high) == (pole.axis, pole.is_high)) {
                let shift = self.surface.shift([pole.way(); 2]) * DVec2::AXES[1 - pole.axis];
                rings.push(Ring { links: vec![Link { node: self.pole(index), chord: Chord::default() }], shift });
            }
        }
        // A torus with only holes has no ring that goes round. A first cut gives it a lower and an upper one.
        if self.surface.periods.iter().all(Option::is_some)
            && rings.iter().all(|ring| ring.shift == DVec2::ZERO)
            && rings.iter().map(area).sum::<f64>() < -LEAST_HOLES * self.surface.shift([1, 1]).element_product()
            && self.face.area > LEAST_FACE * self.size * self.size
        {
            let ([lower, upper], shift) = match self.cut_between_holes(&rings) {
                Some(cut) => cut,
                None => self.cut_through_holes(&mut rings, scale)?,
            };
            rings.extend([Ring { links: lower, shift }, Ring { links: upper, shift: -shift }]);
        }
        while let Some(lower) = rings.iter().position(|ring| ring.shift != DVec2::ZERO) {
            let seam = self.find_seam(&rings, lower, scale)?;
            let joined = self.join(&rings, &seam);
            seam.iter().for_each(|anchor| rings[anchor.ring].links.clear());
            rings.retain(|ring| !ring.links.is_empty());
            rings.push(joined);
        }
        Ok(self.with_holes_inside(rings))
    }

    /// Replaces each hole by its copy that is within an outer ring.
    fn with_holes_inside(&self, rings: Vec<Ring>) -> Vec<Ring> {
        let (mut outer, mut holes): (Vec<_>, Vec<_>) = rings.into_iter().partition(|ring| area(ring) > 0.0);
        let extents: Vec<_> = outer.iter().map(extent).collect();
        for hole in &mut holes {
            let Some([a, b]) = hole.chords().find(|[a, b]| a.pole.or(b.pole).is_none()) else { continue };
            let probe = a.at.midpoint(b.at);
            let within = |(ring, extent)| self.copies([probe; 2], extent).find(|&by| encloses(ring, probe + by));
            if let Some(by) = outer.iter().zip(extents.iter().copied()).find_map(within) {
                hole.links.iter_mut().for_each(|link| *link = link.shifted(by));
            }
        }
        outer.append(&mut holes);
        outer
    }

    /// Where the seam leaves the `lower` ring, enters and leaves each hole, and meets an upper ring.
    fn find_seam(&self, rings: &[Ring], lower: usize, scale: DVec2) -> Result<Vec<Anchor>, &'static str> {
        let up = rings[lower].shift.perp();
        let tops: Vec<_> = rings.iter().map(|ring| top(ring, up)).collect();
        let mut seam = vec![Anchor { ring: lower, link: tops[lower], shift: DVec2::ZERO }];
        loop {
            let is_ahead =
                |k: usize| rings[k].shift.dot(rings[lower].shift) <= 0.0 && seam.iter().all(|own| own.ring != k);
            let entry = self.next_anchor(rings, &tops, seam[seam.len() - 1], [up, scale], is_ahead)?;
            seam.push(entry);
            if rings[entry.ring].shift != DVec2::ZERO {
                return Ok(seam);
            }
            seam.push(Anchor { link: tops[entry.ring], ..entry });
        }
    }

    /// One ring: along the lower ring, up the next copy of the seam, back along the upper ring, and down the seam.
    fn join(&mut self, rings: &[Ring], seam: &[Anchor]) -> Ring {
        let period = rings[seam[0].ring].shift;
        let (mut links, mut down): (Vec<_>, _) = (seam[0].links_to(rings, seam[0].link).collect(), Vec::new());
        for (k, pair) in seam.chunks_exact(2).enumerate() {
            let (entry, exit) = (pair[1], seam.get(2 * k + 2));
            let [forth, back] = self.bridge(pair[0].node(rings), entry.node(rings));
            links.extend(forth.into_iter().map(|link| link.shifted(period)));
            links.extend(Anchor { shift: entry.shift + period, ..entry }.links_to(rings, exit.unwrap_or(&entry).link));
            down.push(back);
            down.extend(exit.map(|exit| exit.links_to(rings, entry.link).collect()));
        }
        links.extend(down.into_iter().rev().flatten());
        Ring { links, shift: DVec2::ZERO }
    }

    /// The two sides of a cut round a torus, and its shift, along the parameter line that is farthest from the holes.
    fn cut_between_holes(&mut self, holes: &[Ring]) -> Option<([Vec<Link>; 2], DVec2)> {
        let (periods, extents) = (self.surface.shift([1, 1]), holes.iter().map(extent).collect::<Vec<_>>());
        let room_after = |axis: usize, end: f64| {
            let room = |[low, high]: &[DVec2; 2]| {
                let ahead = (low[axis] - end).rem_euclid(periods[axis]);
                if ahead + high[axis] - low[axis] > periods[axis] * (1.0 + PERIOD_ROUNDING) { 0.0 } else { ahead }
            };
            (extents.iter().map(room).fold(periods[axis], f64::min) / periods[axis], axis, end)
        };
        let tried = (0..2).flat_map(|axis| extents.iter().map(move |[_, high]| room_after(axis, high[axis])));
        let (room, axis, end) = tried.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > LEAST_ROOM)?;
        let (mut start, shift) = (extents[0][0], periods * DVec2::AXES[1 - axis]);
        start[axis] = end + 0.5 * room * periods[axis];
        let node = self.node(start);
        Some((self.bridge(node, Node { at: start + shift, ..node }), shift))
    }

    /// The same where no line misses the holes. It rises from hole to hole until it meets a copy of one that it has
    /// passed. The holes since then become part of its sides.
    fn cut_through_holes(
        &mut self,
        holes: &mut Vec<Ring>,
        scale: DVec2,
    ) -> Result<([Vec<Link>; 2], DVec2), &'static str> {
        let tops: Vec<_> = holes.iter().map(|hole| top(hole, DVec2::Y)).collect();
        let (mut exit, mut bridges) = (Anchor { ring: 0, link: tops[0], shift: DVec2::ZERO }, Vec::new());
        let first = loop {
            let entry = self.next_anchor(holes, &tops, exit, [DVec2::Y, scale], |ring| ring < tops.len())?;
            bridges.push([exit, entry]);
            // The cut may go round more than once, so it must keep clear of itself too.
            let links = [exit, entry].map(|anchor| Link { node: anchor.node(holes), chord: Chord::default() });
            holes.push(Ring { links: links.into(), shift: DVec2::ZERO });
            exit = Anchor { link: tops[entry.ring], ..entry };
            if let Some(first) = bridges.iter().position(|[left, _]| left.ring == entry.ring) {
                break first;
            }
        };
        holes.truncate(tops.len());
        let (mut lower, mut down) = (Vec::new(), Vec::new());
        for &[exit, entry] in &bridges[first..] {
            let ([forth, back], top) = (self.bridge(exit.node(holes), entry.node(holes)), tops[entry.ring]);
            lower.extend(forth.into_iter().chain(entry.links_to(holes, top)));
            down.extend([back, Anchor { link: top, ..entry }.links_to(holes, entry.link).collect()]);
        }
        bridges[first..].iter().for_each(|[exit, _]| holes[exit.ring].links.clear());
        holes.retain(|hole| !hole.links.is_empty());
        Ok(([lower, down.into_iter().rev().flatten().collect()], exit.shift - bridges[first][0].shift))
    }
}
