//! The Bernstein nets of one field over parts of its domain.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};
use glam::DVec4;

use crate::cpu::lanes::{MAX_LANES, grown};

/// A field over the whole domain, whose coefficients are made only if they are needed.
pub(super) struct Whole<F> {
    /// The first index runs fastest.
    pub shape: [usize; 2],
    pub coefficient: F,
}

impl<F: Fn(usize) -> DVec4> Whole<F> {
    pub fn corners(&self) -> [DVec4; 4] {
        corner_indices(self.shape).map(&self.coefficient)
    }
}

fn corner_indices([rows, columns]: [usize; 2]) -> [usize; 4] {
    [0, rows * columns - 1, rows - 1, rows * (columns - 1)]
}

/// Nets of one shape. Each is padded to whole lanes with copies of its first coefficient.
#[derive(Default)]
pub(super) struct CellNets {
    values: Vec<DVec4>,
    pub shape: [usize; 2],
    stride: usize,
    count: usize,
}

impl CellNets {
    /// Starts again, with the whole domain as cell 0.
    pub fn load(&mut self, whole: &Whole<impl Fn(usize) -> DVec4>) {
        let len = whole.shape[0] * whole.shape[1];
        (self.shape, self.stride, self.count) = (whole.shape, len.next_multiple_of(MAX_LANES), 1);
        let net = grown(&mut self.values, self.stride, DVec4::ZERO);
        net[..len].iter_mut().enumerate().for_each(|(index, to)| *to = (whole.coefficient)(index));
        pad(net, len);
    }

    pub fn get(&self, cell: usize) -> &[DVec4] {
        &self.values[cell * self.stride..][..self.stride]
    }

    /// The coefficients that are values of the field.
    pub fn corners(&self, cell: usize) -> [DVec4; 4] {
        corner_indices(self.shape).map(|index| self.get(cell)[index])
    }

    /// Leaves one half in `cell`, and gives the number of the other.
    pub fn halve(&mut self, level: Level, cell: usize, along: usize) -> usize {
        let (stride, new, [rows, columns]) = (self.stride, self.count, self.shape);
        self.count += 1;
        let (old, after) = grown(&mut self.values, self.count * stride, DVec4::ZERO).split_at_mut(new * stride);
        let lines = match along {
            0 => Lines { len: rows, step: 1, count: columns, apart: rows },
            _ => Lines { len: columns, step: rows, count: rows, apart: 1 },
        };
        let nets = [&mut old[cell * stride..][..stride], &mut *after].map(bytemuck::cast_slice_mut);
        dispatch!(level, simd => halves(simd, lines, nets));
        pad(after, rows * columns);
        new
    }
}

fn pad(net: &mut [DVec4], len: usize) {
    let first = net[0];
    net[len..].fill(first);
}

/// The rows or the columns of a net.
#[derive(Clone, Copy)]
struct Lines {
    len: usize,
    step: usize,
    count: usize,
    apart: usize,
}

/// The SIMD twin of [`bernstein::halves`](crate::bernstein::halves), with one coefficient in a vector.
#[inline(always)]
fn halves<S: Simd>(simd: S, lines: Lines, nets: [&mut [[f64; 4]]; 2]) {
    let zero = f64x4::splat(simd, 0.0);
    // A line of a known length stays in registers.
    match lines.len {
        3 => de_casteljau(simd, lines, nets, &mut [zero; 3]),
        4 => de_casteljau(simd, lines, nets, &mut [zero; 4]),
        5 => de_casteljau(simd, lines, nets, &mut [zero; 5]),
        6 => de_casteljau(simd, lines, nets, &mut [zero; 6]),
        7 => de_casteljau(simd, lines, nets, &mut [zero; 7]),
        8 => de_casteljau(simd, lines, nets, &mut [zero; 8]),
        len @ ..=32 => de_casteljau(simd, lines, nets, &mut [zero; 32][..len]),
        len => de_casteljau(simd, lines, nets, &mut vec![zero; len]),
    }
}

#[inline(always)]
fn de_casteljau<S: Simd>(simd: S, lines: Lines, [before, after]: [&mut [[f64; 4]]; 2], line: &mut [f64x4<S>]) {
    for first in (0..lines.count).map(|number| number * lines.apart) {
        for (i, value) in line.iter_mut().enumerate() {
            *value = f64x4::from_slice(simd, &before[first + i * lines.step]);
        }
        for level in 1..line.len() {
            for i in 0..line.len() - level {
                line[i] = (line[i] + line[i + 1]) * 0.5;
            }
            before[first + level * lines.step].copy_from_slice(line[0].as_slice());
        }
        for (i, value) in line.iter().enumerate() {
            after[first + i * lines.step].copy_from_slice(value.as_slice());
        }
    }
}
