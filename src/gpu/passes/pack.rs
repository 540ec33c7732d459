//! Rounding control points to f32, after checking, recentring and rescaling them in f64. A point is one SIMD vector.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f64x4};
use glam::{DVec3, DVec4};
use wgpu::WriteOnly;

use crate::batch::{Class, Items};
use crate::geometry::scale::{Units, unit_scale};
use crate::geometry::{Aabb, control};
use crate::gpu::source::layout::{CELL, POLE_LEG};

/// Points are asked for from memory this many bytes before they are needed.
const READ_AHEAD: usize = 1024;

/// Mapped memory may be slow unless it is written in order, with no gaps.
type Cells<'a> = WriteOnly<'a, [[u8; CELL]]>;

/// What undoes the packing of one curve or patch.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub origin: DVec3,
    pub units: Units,
    /// If it is not, zeros were sent in its place, and the CPU is to say what is wrong with it.
    pub is_valid: bool,
    pub has_equal_weights: bool,
}

/// Writes the given rows in the layout of `shaders/from_host.wgsl`, sets their boxes, and adds their frames.
pub(super) fn pack(
    class: Class,
    items: Items<'_>,
    rows: &[usize],
    to: WriteOnly<'_, [u8]>,
    extents: &mut [Aabb],
    frames: &mut Vec<Frame>,
) {
    dispatch!(Level::new(), simd => match class {
        // With their degrees as constants, the loops are unrolled.
        Class { m: 3, n: 3, .. } => pack_all(simd, Class { m: 3, n: 3, ..class }, items, rows, to, extents, frames),
        _ => pack_all(simd, class, items, rows, to, extents, frames),
    });
}

#[inline(always)]
fn pack_all<S: Simd>(
    simd: S,
    class: Class,
    items: Items<'_>,
    rows: &[usize],
    to: WriteOnly<'_, [u8]>,
    extents: &mut [Aabb],
    frames: &mut Vec<Frame>,
) {
    let (cells, ahead) = (to.len() / rows.len() / CELL, READ_AHEAD.div_ceil(32 * class.points()));
    let (mut to, mut scratch) = (to.into_chunks().0, Vec::new());
    for (index, &row) in rows.iter().enumerate() {
        if let Some(&later) = rows.get(index + ahead) {
            items.prefetch(later);
        }
        let (net, rest) = to.split_at(cells);
        let (extent, frame) = pack_one(simd, class, &items.controls(row, &mut scratch)[..class.points()], net);
        if let Some(cell) = extents.get_mut(row) {
            *cell = extent;
        }
        frames.push(frame);
        to = rest;
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, control: &DVec4) -> f64x4<S> {
    f64x4::from_slice(simd, bytemuck::cast_ref::<_, [f64; 4]>(control))
}

#[inline(always)]
fn put<S: Simd>(to: &mut Cells<'_>, vector: f64x4<S>) {
    let narrow = vector.simd.narrow_f64x4(vector, vector);
    if let Some(cell) = to.split_off_first() {
        cell.write(bytemuck::cast([narrow[0], narrow[1], narrow[2], narrow[3]]));
    }
}

#[inline(always)]
fn pack_one<S: Simd>(simd: S, class: Class, controls: &[DVec4], mut to: Cells<'_>) -> (Aabb, Frame) {
    let first = load(simd, &controls[0]);
    let (mut low, mut high, mut sum) = (first, first, first);
    for control in &controls[1..] {
        let control = load(simd, control);
        (low, high, sum) = (low.min(control), high.max(control), sum + control);
    }
    let (low, high) = (DVec4::from_slice(low.as_slice()), DVec4::from_slice(high.as_slice()));
    let extent = Aabb::new(low.truncate(), high.truncate());
    let (scale, weight_scale) = (unit_scale((high - low).truncate().max_element()), unit_scale(high.w));
    let mut frame = Frame {
        origin: extent.center(),
        units: Units {
            length: reciprocal(scale),
            weight: if class.polynomial { high.w } else { reciprocal(weight_scale) },
        },
        is_valid: sum.simd_eq(sum).all_true() && control::is_valid_range(low, high),
        has_equal_weights: low.w == high.w,
    };
    let factor = load(simd, &DVec3::splat(scale).extend(weight_scale));
    if !frame.is_valid {
        (0..to.len()).for_each(|_| put(&mut to, f64x4::splat(simd, 0.0)));
    } else if class.polynomial {
        for (start, end) in controls.iter().zip(&controls[class.n + 1..]) {
            put(&mut to, (load(simd, end) - load(simd, start)) * factor);
        }
        for row in controls.chunks_exact(class.n + 1) {
            for ends in row.windows(2) {
                put(&mut to, (load(simd, &ends[1]) - load(simd, &ends[0])) * factor);
            }
        }
    } else {
        // A leg can be short only if it is short along every axis, and few are.
        let limit = load(simd, &DVec3::splat(2.0 * POLE_LEG * frame.units.length).extend(f64::INFINITY));
        let mut may_have_pole = false;
        for &(corner, next) in &corner_legs(class) {
            may_have_pole |=
                (load(simd, &controls[next]) - load(simd, &controls[corner])).abs().simd_lt(limit).all_true();
        }
        if may_have_pole {
            frame.origin = pole(controls, &corner_legs(class), scale).unwrap_or(frame.origin);
        }
        let shift = load(simd, &frame.origin.extend(0.0));
        let mut to = to.into_slice(..controls.len());
        for control in controls {
            put(&mut to, (load(simd, control) - shift) * factor);
        }
    }
    (extent, frame)
}

/// Of a power of two.
#[inline(always)]
fn reciprocal(power: f64) -> f64 {
    f64::from_bits((2046 << 52) - power.to_bits())
}

/// The number of each corner's point, with that of each of its neighbours.
#[inline(always)]
fn corner_legs(Class { m, n, .. }: Class) -> [(usize, usize); 8] {
    let (row, last) = (n + 1, m * (n + 1));
    let along_s @ [a, b, c, d] = [(0, row), (last, last - row), (n, n + row), (last + n, last + n - row)];
    let [e, f, g, h] = if n == 0 { along_s } else { [(0, 1), (last, last + 1), (n, n - 1), (last + n, last + n - 1)] };
    [a, b, c, d, e, f, g, h]
}

/// The corner with the shortest leg, if that is very short. Errors are proportional to distances from
/// the origin, so with the origin at a pole they vanish just where the tangent does.
#[cold]
fn pole(controls: &[DVec4], corner_legs: &[(usize, usize)], scale: f64) -> Option<DVec3> {
    let (mut pole, mut shortest) = (None, POLE_LEG * POLE_LEG);
    for &(corner, next) in corner_legs {
        let square = ((controls[next] - controls[corner]).truncate() * scale).length_squared();
        if square < shortest {
            (pole, shortest) = (Some(controls[corner].truncate()), square);
        }
    }
    pole
}
