//! The least rectangle of parameters that holds a trimmed face.

use crate::brep::{Face, Loop};
use crate::geometry::range_of;

/// A gap between loops that is under this share of the period is a seam.
const SEAM: f64 = 1e-6;

impl Face {
    /// The range of parameter `k` on the face.
    pub(super) fn range(&self, k: usize) -> [f64; 2] {
        let domain @ [low, high] = self.domain()[k];
        let Some(region) = &self.region else { return domain };
        let of_loop = |ring: &Loop| {
            let parts = ring.arcs(&self.surface).flat_map(|arc| arc.monotone_parts());
            range_of(parts.flat_map(|part| [part.0[0][k], part.0[2][k]]))
        };
        let mut ranges: Vec<_> = self.loops.iter().map(of_loop).collect();
        let Some(period) = self.surface.periods[k] else {
            let poles = self.inner_poles.iter().filter(|pole| pole.axis == k).map(|pole| pole.value);
            let [start, end] = range_of(ranges.into_iter().flatten().chain(poles));
            return if start < end { [start.max(low).min(high), end.max(low).min(high)] } else { domain };
        };
        if let Some(&[start, _]) = ranges.iter().find(|[start, end]| end - start >= (1.0 - SEAM) * period) {
            return [start, start + period];
        }
        for range in &mut ranges {
            let shift = period * ((range[0] - low) / period).floor();
            *range = range.map(|value| value - shift);
        }
        ranges.sort_by(|a, b| a[0].total_cmp(&b[0]));
        // No loop crosses a gap, so one point tells whether all of it is off the face.
        let mut reached = range_of(ranges.iter().map(|range| range[1]))[1] - period;
        let mut widest = [low, low];
        for [start, end] in ranges {
            let mut within = self.surface.middle();
            within[k] = reached.midpoint(start);
            if start - reached > widest[1] - widest[0] && !region.is_inside(within) {
                widest = [reached, start];
            }
            reached = reached.max(end);
        }
        let rest = [widest[1], widest[0] + period];
        let shift = period * ((rest[0].midpoint(rest[1]) - low) / period).floor();
        rest.map(|value| value - shift)
    }
}
