//! The first cut of a face that has only holes in a surface that closes both ways, such as a torus.

use glam::DVec2;

use super::chart::Chart;
use super::cut::{Stop, extent, highest};
use super::node::{Chord, Corner, Ring};

impl Chart<'_> {
    /// Gives `holes` a floor and a ceiling, which are the two banks of one cut round the surface.
    pub(super) fn cut_round(&mut self, holes: &mut Vec<Ring>, scale: DVec2) -> Result<(), &'static str> {
        let ([forth, back], shift) = match self.cut_straight(holes) {
            Some(cut) => cut,
            None => self.cut_through(holes, scale)?,
        };
        holes.extend([Ring { corners: forth, shift }, Ring { corners: back, shift: -shift }]);
        Ok(())
    }

    /// Along a parameter line that misses all the holes, if there is one.
    fn cut_straight(&mut self, holes: &[Ring]) -> Option<([Vec<Corner>; 2], DVec2)> {
        let (periods, extents) = (self.surface.shift([1, 1]), holes.iter().map(extent).collect::<Vec<_>>());
        let room_after = |axis: usize, end: f64| {
            let room = |[low, high]: &[DVec2; 2]| {
                let ahead = (low[axis] - end).rem_euclid(periods[axis]);
                if ahead + high[axis] - low[axis] > periods[axis] * (1.0 + 1e-9) { 0.0 } else { ahead }
            };
            (extents.iter().map(room).fold(periods[axis], f64::min) / periods[axis], axis, end)
        };
        let tried = (0..2).flat_map(|axis| extents.iter().map(move |[_, high]| room_after(axis, high[axis])));
        let (room, axis, end) = tried.max_by(|a, b| a.0.total_cmp(&b.0)).filter(|best| best.0 > 1e-6)?;
        let (mut start, shift) = (extents[0][0], periods * DVec2::AXES[1 - axis]);
        start[axis] = end + 0.5 * room * periods[axis];
        let node = self.node(start);
        Some((self.bridge(node, node.shifted(shift)), shift))
    }

    /// Climbs from hole to hole until it meets a copy of one that it has passed. The holes since then become part of
    /// the banks.
    fn cut_through(&mut self, holes: &mut Vec<Ring>, scale: DVec2) -> Result<([Vec<Corner>; 2], DVec2), &'static str> {
        let tops: Vec<_> = holes.iter().map(|hole| highest(hole, DVec2::Y)).collect();
        let (mut exit, mut steps) = (Stop { ring: 0, corner: tops[0], shift: DVec2::ZERO }, Vec::<[Stop; 2]>::new());
        let first = loop {
            let entry = self.next_stop(holes, &tops, exit, [DVec2::Y, scale], |ring| ring < tops.len())?;
            steps.push([exit, entry]);
            // The climb may go round more than once, so it must keep clear of itself too.
            let corners = [exit, entry].map(|stop| Corner { node: stop.node(holes), chord: Chord::default() });
            holes.push(Ring { corners: corners.into(), shift: DVec2::ZERO });
            exit = Stop { corner: tops[entry.ring], ..entry };
            if let Some(first) = steps.iter().position(|[left, _]| left.ring == entry.ring) {
                break first;
            }
        };
        holes.truncate(tops.len());
        let (mut floor, mut descent) = (Vec::new(), Vec::new());
        for &[exit, entry] in &steps[first..] {
            let ([forth, back], top) = (self.bridge(exit.node(holes), entry.node(holes)), tops[entry.ring]);
            floor.extend(forth.into_iter().chain(entry.run_to(holes, top)));
            descent.extend([back, Stop { corner: top, ..entry }.run_to(holes, entry.corner).collect()]);
        }
        steps[first..].iter().for_each(|[exit, _]| holes[exit.ring].corners.clear());
        holes.retain(|hole| !hole.corners.is_empty());
        Ok(([floor, descent.into_iter().rev().flatten().collect()], exit.shift - steps[first][0].shift))
    }
}
