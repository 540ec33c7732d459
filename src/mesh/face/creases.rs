//! The lines between a spline's patches across which its derivative jumps.
//!
//! A triangle that crosses one has an error that falls only as its size does, so sides are made to run along them.

use glam::{DVec2, DVec3};

use crate::Bezier;
use crate::brep::Surface;

/// Heuristic: the least jump that counts, as a share of the derivative. The bounds hold across any jump.
const JUMP: f64 = 0.03;
/// Parameters that differ by this share of their size are equal but for the rounding of shifts by periods.
const ROUNDING: f64 = 1e-12;

#[derive(Default)]
pub struct Creases {
    /// The rising values of u, and of v.
    lines: [Vec<f64>; 2],
    periods: [Option<f64>; 2],
    rounding: DVec2,
}

/// Where a side meets a crease.
#[derive(Clone, Copy)]
pub struct Crossing {
    pub axis: usize,
    pub value: f64,
    /// How far along the side it is.
    pub share: f64,
}

/// The derivative across one `end` of a patch, for each row of its net that runs along `axis`.
fn end_slopes(patch: &Bezier, axis: usize, end: usize, width: f64) -> impl Iterator<Item = DVec3> {
    let degrees = patch.degrees();
    let (outer, inner, sign) = if end == 0 { (0, 1, 1.0) } else { (degrees[axis], degrees[axis] - 1, -1.0) };
    (0..=degrees[1 - axis]).map(move |row| {
        let [outer, inner] =
            [outer, inner].map(|k| if axis == 0 { patch.control(k, row) } else { patch.control(row, k) });
        (inner - outer).truncate() * (sign * degrees[axis] as f64 * inner.w / (outer.w * width))
    })
}

fn jumps(surface: &Surface, axis: usize, spans: [usize; 2]) -> bool {
    let along_v = surface.breaks[1].len() - 1;
    let (mut jump, mut speed) = (0.0f64, 0.0f64);
    for row in 0..surface.breaks[1 - axis].len() - 1 {
        let [before, after] = [0, 1].map(|side| {
            let (span, [low, high]) = (spans[side], surface.cell(axis, spans[side]));
            let index = if axis == 0 { span * along_v + row } else { row * along_v + span };
            end_slopes(&surface.patches[index], axis, 1 - side, high - low)
        });
        for (before, after) in before.zip(after) {
            (jump, speed) = (jump.max(before.distance_squared(after)), speed.max(before.length_squared()));
        }
    }
    jump > JUMP * JUMP * speed
}

impl Creases {
    pub fn new(surface: &Surface) -> Self {
        let lines = [0, 1].map(|axis| {
            let (breaks, count) = (&surface.breaks[axis], surface.breaks[axis].len() - 1);
            let joints = if surface.periods[axis].is_some() { 0..count + 1 } else { 1..count };
            joints.filter(|k| jumps(surface, axis, [(k + count - 1) % count, k % count])).map(|k| breaks[k]).collect()
        });
        let rounding = surface.domain().map(|[low, high]| ROUNDING * (high.abs() + low.abs())).into();
        Self { lines, periods: surface.periods, rounding }
    }

    pub fn is_empty(&self) -> bool {
        self.lines.iter().all(Vec::is_empty)
    }

    /// The line across `axis` that is nearest to `value`.
    pub fn nearest(&self, axis: usize, value: f64) -> Option<f64> {
        let (lines, period) = (&self.lines[axis], self.periods[axis]);
        let first = *lines.first()?;
        let shift = period.map_or(0.0, |period| period * ((value - first) / period).floor());
        let after = lines.partition_point(|line| line + shift <= value);
        let next = lines.get(after).copied().or(period.map(|period| first + period));
        let [before, next] = [Some(lines[after.saturating_sub(1)]), next].map(|line| line.map(|line| line + shift));
        before.into_iter().chain(next).min_by(|a, b| (a - value).abs().total_cmp(&(b - value).abs()))
    }

    /// Whether `value` is on a line across `axis`.
    pub fn holds(&self, axis: usize, value: f64) -> bool {
        self.nearest(axis, value).is_some_and(|line| (line - value).abs() <= self.rounding[axis])
    }

    /// The axis across which a side runs along a line.
    pub fn followed(&self, a: DVec2, b: DVec2) -> Option<usize> {
        // Each end may be rounded.
        (0..2).find(|&axis| self.holds(axis, a[axis]) && (a[axis] - b[axis]).abs() <= 2.0 * self.rounding[axis])
    }

    /// A side's `midside` offset, less any part that would take it off a line that it follows.
    pub fn kept_on_line(&self, midside: DVec2, a: DVec2, b: DVec2) -> DVec2 {
        self.followed(a, b).map_or(midside, |axis| midside * DVec2::AXES[1 - axis])
    }

    /// The crossing that is nearest to the middle of a side.
    pub fn crossing(&self, a: DVec2, b: DVec2) -> Option<Crossing> {
        let on_axis = |axis: usize| {
            let (middle, reach) = (0.5 * (a[axis] + b[axis]), 0.5 * (a[axis] - b[axis]).abs());
            let value =
                self.nearest(axis, middle).filter(|line| (line - middle).abs() < reach - 2.0 * self.rounding[axis])?;
            Some(Crossing { axis, value, share: (value - a[axis]) / (b[axis] - a[axis]) })
        };
        (0..2).filter_map(on_axis).min_by(|a, b| (a.share - 0.5).abs().total_cmp(&(b.share - 0.5).abs()))
    }
}
