//! Tessellation rates and culling records for a run, once it has its bounds.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::bounds::Workspace;
use super::flatness::Buffers;
use super::lanes::outlined;
use super::schedule::Groups;
use super::twist::{Measured, TwistGauge};
use crate::batch::{Rows, Selection, precisely};
use crate::geometry::MAX_DEGREE;
use crate::geometry::control::range;
use crate::query::MAX_SEGMENTS;

/// Fills both columns, as far as they are asked for. It first finds each flatness that a shader has not.
pub(crate) fn find_rates(level: Level, rows: &mut Rows<'_>) {
    let is_unknown = |&row: &usize| rows.flatness[row].rounding == f64::INFINITY && !rows.is_faulty(row);
    let unknown: Vec<_> = (0..rows.flatness.len()).filter(is_unknown).collect();
    dispatch!(level, simd => {
        outlined!(simd, find_flatness(simd, rows, Selection::Only(&unknown)));
        outlined!(simd, from_flatness(simd, rows));
    });
}

#[inline(always)]
fn find_flatness<S: Simd>(simd: S, rows: &mut Rows<'_>, selection: Selection<'_>) {
    let (mut groups, mut space) = (Groups::new::<S>(rows.items, selection, true, rows.monitor), Workspace::new(simd));
    let mut buffers = Buffers::new();
    while let Some((group, plan, _)) = groups.load_next(simd, &mut space.group) {
        let flatness = space.flatness(simd, plan, &mut buffers);
        for (lane, &row) in group.rows[..group.len].iter().enumerate() {
            rows.flatness[row] = flatness.lane(&space.group, lane);
        }
    }
}

#[inline(always)]
fn from_flatness<S: Simd>(simd: S, rows: &mut Rows<'_>) {
    let (items, tolerance) = (rows.items, rows.request.segments_tolerance());
    let (mut gauge, mut scratch) = (TwistGauge::new(), Vec::new());
    for row in 0..rows.flatness.len() {
        if rows.is_faulty(row) || rows.monitor.is_stopped() {
            continue;
        }
        let (flatness, controls, degrees) = (rows.flatness[row], items.controls(row, &mut scratch), items.degrees(row));
        let (low, high) = range(controls);
        if !flatness.is_settled(tolerance, (high - low).truncate().max_element()) {
            precisely::set_rates(rows, row);
            continue;
        }
        rows.set_record(row, controls, || flatness.error_form());
        let Some(tolerance) = tolerance else { continue };
        let patch = Measured { controls, degrees, separability: flatness.separability };
        let steps = match degrees {
            [_, 0] => flatness.curve_steps(tolerance),
            // The gauge has no room for these, which only an exact hodograph has.
            [m, n] if m.max(n) > MAX_DEGREE => flatness.certain_steps(tolerance),
            _ => flatness.patch_steps(
                tolerance,
                controls.len(),
                #[inline(always)]
                |grid, enough| outlined!(simd, gauge.twist(simd, patch, grid, enough)),
            ),
        };
        match steps.iter().all(|&steps| steps <= MAX_SEGMENTS) {
            true => rows.segments[row] = steps.map(|steps| steps as u64),
            false => precisely::set_rates(rows, row),
        }
    }
}
