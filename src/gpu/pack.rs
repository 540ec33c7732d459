//! Rounding control points to f32, after recentring and rescaling them in f64.

use glam::{DVec3, DVec4};
use rayon::prelude::*;
use wgpu::WriteOnly;

use super::layout::{CELL, WORKGROUP};
use crate::batch::Class;
use crate::geometry::scale::{Units, unit_scale};
use crate::geometry::{Aabb, Bezier, control};

/// A corner with a leg shorter than this share of the net's size is taken for a pole.
pub(super) const POLE_LEG: f64 = 1e-3;

/// What undoes the packing of one curve or patch.
#[derive(Clone, Copy)]
pub(super) struct Frame {
    pub extent: Aabb,
    pub origin: DVec3,
    pub units: Units,
}

impl Frame {
    const UNUSED: Self = Self { extent: Aabb::ORIGIN, origin: DVec3::ZERO, units: Units { length: 1.0, weight: 1.0 } };
}

/// The bytes that `count` nets take, in whole tiles.
pub(super) fn packed_size(class: Class, count: usize) -> usize {
    count.next_multiple_of(WORKGROUP) * class.points() * CELL
}

/// Writes the given rows in the layout of `shaders/from_host.wgsl`, and their frames.
pub(super) fn pack(
    class: Class,
    items: &[&Bezier],
    rows: &[usize],
    mut to: WriteOnly<'_, [u8]>,
    frames: &mut Vec<Frame>,
) {
    frames.resize(rows.len(), Frame::UNUSED);
    let tile_size = packed_size(class, 1);
    let tiles: Vec<_> = std::iter::from_fn(|| to.split_off(..tile_size)).collect();
    let tiles = tiles.into_par_iter().zip(rows.par_chunks(WORKGROUP)).zip(frames.par_chunks_mut(WORKGROUP));
    // Mapped memory may be slow unless it is written in order, so each tile is put together first.
    let new_tile = || vec![[0.0f32; 4]; WORKGROUP * class.points()];
    tiles.with_min_len(16).for_each_init(new_tile, |tile, ((mut to, rows), frames)| {
        for (lane, (&row, frame)) in rows.iter().zip(frames).enumerate() {
            *frame = pack_one(class, items[row].controls(), tile[lane..].iter_mut().step_by(WORKGROUP));
        }
        to.copy_from_slice(bytemuck::cast_slice(tile));
    });
}

fn pack_one<'a>(class: Class, controls: &[DVec4], to: impl Iterator<Item = &'a mut [f32; 4]>) -> Frame {
    let (low, high) = control::range(controls);
    let extent = Aabb::new(low.truncate(), high.truncate());
    let (scale, weight_scale) = (unit_scale((high - low).truncate().max_element()), unit_scale(high.w));
    let origin = pole(class, controls, scale).unwrap_or(extent.center());
    let (shift, factor) = (origin.extend(0.0), DVec3::splat(scale).extend(weight_scale));
    for (to, &control) in to.zip(controls) {
        *to = ((control - shift) * factor).as_vec4().to_array();
    }
    Frame { extent, origin, units: Units { length: scale.recip(), weight: weight_scale.recip() } }
}

/// The corner with the shortest leg, if that is very short. Errors are proportional to distances from
/// the origin, so with the origin at a pole they vanish just where the tangent does.
fn pole(Class { m, n, .. }: Class, controls: &[DVec4], scale: f64) -> Option<DVec3> {
    let (row, last) = (n + 1, m * (n + 1));
    let along_s = [(0, row), (last, last - row), (n, n + row), (last + n, last + n - row)];
    let along_t = (n > 0).then(|| [(0, 1), (last, last + 1), (n, n - 1), (last + n, last + n - 1)]);
    let (mut pole, mut shortest) = (None, POLE_LEG * POLE_LEG);
    for (corner, next) in along_s.into_iter().chain(along_t.into_iter().flatten()) {
        let square = ((controls[next] - controls[corner]).truncate() * scale).length_squared();
        if square < shortest {
            (pole, shortest) = (Some(controls[corner].truncate()), square);
        }
    }
    pole
}
