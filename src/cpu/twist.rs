//! Measuring the twist of a grid's cells, with one cell in each lane. `query/flatness.rs` does it one by one.

use fearless_simd::prelude::*;
use glam::DVec4;

use super::lanes::{MAX_LANES, Real, Vector, grown, reciprocal_root, splat};
use crate::bernstein;
use crate::geometry::{Frame, MAX_DEGREE};

const LANE_NUMBERS: [f64; MAX_LANES] = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0];

/// Buffers that are kept from one patch to the next.
pub(super) struct TwistGauge<S: Simd> {
    /// The premultiplied points, moved and scaled to about 1. The parameter with more steps runs fastest.
    net: Vec<DVec4>,
    /// For each vector of steps along that parameter, its Bernstein polynomials.
    basis: Vec<Real<S>>,
    /// Two lines of the grid's points, each as all x, all y and all z.
    lines: [Vec<f64>; 2],
}

impl<S: Simd> TwistGauge<S> {
    pub fn new() -> Self {
        Self { net: vec![], basis: vec![], lines: [vec![], vec![]] }
    }

    /// A bound on how far the twist moves the triangles of any cell. Once one is over `enough`, it may be that one's.
    #[inline(always)]
    pub fn twist(&mut self, simd: S, patch: Measured<'_>, [along_s, along_t]: [usize; 2], enough: f64) -> f64 {
        let (lanes, swapped) = (Real::<S>::LEN, along_s > along_t);
        let ([m, n], [rows, columns]) = match swapped {
            true => ([patch.degrees[1], patch.degrees[0]], [along_t, along_s]),
            false => (patch.degrees, [along_s, along_t]),
        };
        let scale = self.load(patch, swapped);
        // Each line has one more point than cells, and is read once more from its second.
        let vectors = columns / lanes + 1;
        let (width, lane_numbers) = (vectors * lanes + 1, Real::<S>::from_slice(simd, &LANE_NUMBERS[..lanes]));
        let basis = grown(&mut self.basis, vectors * (n + 1), splat(simd, 0.0));
        for (vector, basis) in basis.chunks_exact_mut(n + 1).enumerate() {
            let t = ((lane_numbers + (vector * lanes) as f64) / columns as f64).min(splat(simd, 1.0));
            bernstein::basis(basis, t, splat(simd, 1.0) - t, splat(simd, 1.0));
        }
        let [last, next] = &mut self.lines;
        let (mut last, mut next) = (grown(last, 3 * width, 0.0), grown(next, 3 * width, 0.0));
        let rounding = 16.0 * (4 * self.net.len() + 64) as f64 * f64::EPSILON;
        let (mut greatest, enough) = (splat(simd, 0.0), splat(simd, enough * scale - rounding));
        for row in 0..rows + 1 {
            let (mut along, s) = ([0.0; MAX_DEGREE + 1], row as f64 / rows as f64);
            bernstein::basis(&mut along[..m + 1], s, 1.0 - s, 1.0);
            evaluate(simd, &self.net, &along[..m + 1], basis, next);
            for start in (0..if row == 0 { 0 } else { columns }).step_by(lanes) {
                let corners = [
                    read(simd, last, start),
                    read(simd, next, start),
                    read(simd, last, start + 1),
                    read(simd, next, start + 1),
                ];
                let is_cell = lane_numbers.simd_lt(splat(simd, (columns - start) as f64));
                greatest = is_cell.select(greatest.max(twist_error(corners, patch.separability)), greatest);
            }
            if greatest.simd_gt(enough).any_true() {
                break;
            }
            std::mem::swap(&mut last, &mut next);
        }
        (greatest.as_slice().iter().copied().fold(0.0, f64::max) + rounding) / scale * (1.0 + 1e-9)
    }

    /// Fills `net`, and gives the scale.
    #[inline(always)]
    fn load(&mut self, Measured { controls, degrees: [m, n], .. }: Measured<'_>, swapped: bool) -> f64 {
        let frame = Frame::new(controls);
        self.net.resize(controls.len(), DVec4::ZERO);
        for (i, row) in controls.chunks_exact(n + 1).enumerate() {
            for (j, control) in row.iter().enumerate() {
                self.net[if swapped { j * (m + 1) + i } else { i * (n + 1) + j }] = frame.premultiplied(*control);
            }
        }
        frame.scale
    }
}

/// What is measured.
#[derive(Clone, Copy)]
pub(super) struct Measured<'a> {
    pub controls: &'a [DVec4],
    pub degrees: [usize; 2],
    pub separability: f64,
}

/// The points of one line of the grid.
#[inline(always)]
fn evaluate<S: Simd>(simd: S, net: &[DVec4], along: &[f64], basis: &[Real<S>], line: &mut [f64]) {
    let (count, lanes, width) = (net.len() / along.len(), Real::<S>::LEN, line.len() / 3);
    let mut curve = [DVec4::ZERO; MAX_DEGREE + 1];
    for (row, &share) in net.chunks_exact(count).zip(along) {
        for (sum, point) in curve.iter_mut().zip(row) {
            *sum += *point * share;
        }
    }
    for (vector, basis) in basis.chunks_exact(count).enumerate() {
        let mut sums = [splat(simd, 0.0); 4];
        for (point, share) in curve.iter().zip(basis) {
            for axis in 0..4 {
                sums[axis] = share.mul_add(splat(simd, point[axis]), sums[axis]);
            }
        }
        let over_weight = splat(simd, 1.0) / sums[3];
        for axis in 0..3 {
            line[axis * width + vector * lanes..][..lanes].copy_from_slice((sums[axis] * over_weight).as_slice());
        }
    }
}

#[inline(always)]
fn read<S: Simd>(simd: S, line: &[f64], start: usize) -> Vector<S> {
    let (width, lanes) = (line.len() / 3, Real::<S>::LEN);
    Vector {
        x: Real::<S>::from_slice(simd, &line[start..][..lanes]),
        y: Real::<S>::from_slice(simd, &line[width + start..][..lanes]),
        z: Real::<S>::from_slice(simd, &line[2 * width + start..][..lanes]),
    }
}

/// The twin of the function of this name in `query/flatness.rs`, which has the reasons.
#[inline(always)]
fn twist_error<S: Simd>([x00, x10, x01, x11]: [Vector<S>; 4], separability: f64) -> Real<S> {
    let simd = x00.x.token();
    let (zero, one, twist) = (splat(simd, 0.0), splat(simd, 1.0), (x00 - x10) - (x01 - x11));
    let (first, second, edge) = (x11 - x00, x01 - x10, x10 - x00);
    let (normal, span, size) =
        (first.cross(second), first.quick_length() + second.quick_length(), twist.quick_length());
    let over_area = reciprocal_root::<S>(normal.nonzero_square());
    let (mut balance, mut shortfall) = (one, zero);
    for other in [second, first] {
        let share = edge.cross(other).dot(normal) * over_area * over_area;
        balance = balance.min(share * (one - share));
        shortfall += (-share).max(share - one).max(zero);
    }
    let height = twist.dot(normal).abs() * over_area
        / balance.max(zero).sqrt().mul_add(splat(simd, 4.0 * separability), splat(simd, 2.0));
    let rounding = span * (span + size) * over_area * (16.0 * f64::EPSILON);
    let (across, any) = ((span * 2.0).mul_add(shortfall + rounding, height), size * (0.5 / (1.0 + separability)));
    across.simd_lt(any).select(across, any)
}
