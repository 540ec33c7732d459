//! Which borders of a grid of patches are poles or seams.

use glam::{DVec2, DVec3};

use super::{Pole, Surface};

/// A border is a pole, and two opposite borders are a seam, within this share of the longest curve of
/// the surface that runs along the pole or across the seam. Exporters leave both that inexact.
const COINCIDENT: f64 = 1e-3;

impl Surface {
    /// Finds out from the patches which borders are poles or seams.
    pub(super) fn find_closure(&mut self) {
        let domain = self.domain();
        let (mut longest, mut borders) = ([0.0; 2], Vec::new());
        for k in 0..2 {
            let [low, high] = domain[1 - k];
            let curves = [low, high, 0.7 * low + 0.3 * high, 0.4 * low + 0.6 * high].map(|at| self.iso_curve(k, at));
            longest[k] = curves.iter().map(|curve| length(curve)).fold(0.0, f64::max);
            let [first, last, ..] = curves;
            borders.push([first, last]);
        }
        for (along, [first, last]) in borders.iter().enumerate() {
            let across = 1 - along;
            let is_pole = |border: &[DVec3]| length(border) <= COINCIDENT * longest[along];
            let gap = first.iter().zip(last).map(|(a, b)| a.distance(*b)).fold(0.0, f64::max);
            if gap < COINCIDENT * longest[across] && !(is_pole(first) && is_pole(last)) {
                self.periods[across] = Some(domain[across][1] - domain[across][0]);
                continue;
            }
            for (end, border) in [first, last].into_iter().enumerate().filter(|(_, border)| is_pole(border)) {
                let (value, point, radius) = (domain[across][end], border[0], length(border));
                self.poles.push(Pole { axis: across, value, is_high: end == 1, point, radius });
            }
        }
    }

    /// Points of the curve that runs along parameter `k`, where the other is `other`.
    fn iso_curve(&self, k: usize, other: f64) -> Vec<DVec3> {
        let breaks = &self.breaks[k];
        let parts = (8 / (breaks.len() - 1)).max(1);
        let within = |cell: &[f64]| {
            let (start, width) = (cell[0], cell[1] - cell[0]);
            (0..parts).map(move |part| start + width * part as f64 / parts as f64)
        };
        let values = breaks.windows(2).flat_map(within).chain(breaks.last().copied());
        values.map(|own| self.point(if k == 0 { DVec2::new(own, other) } else { DVec2::new(other, own) })).collect()
    }
}

fn length(points: &[DVec3]) -> f64 {
    points.windows(2).map(|pair| pair[0].distance(pair[1])).sum()
}
