//! Curvature on a grid, from the derivatives of the homogeneous form (Chen, Riesenfeld and Cohen).
//! `shaders/curvature.wgsl` is its twin.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};
use glam::DVec4;

use super::group::Group;
use super::lanes::{Point, Vector, grown, outlined, splat};
use super::level::Axes;
use super::sample::{Noise, Sampled, on_curve, on_surface};
use super::schedule::Groups;
use super::sorter::LaneRows;
use crate::Monitor;
use crate::batch::curvatures::{RawBend, RawSample, SampleRow, SampleRows, parameter};
use crate::batch::{Class, Selection};
use crate::bernstein::{basis_by, binomials};
use crate::geometry::Bezier;

/// Fills the samples of the selected rows.
pub(crate) fn curvature(level: Level, run: &mut SampleRows<'_, '_>, selection: Selection<'_>, monitor: &Monitor) {
    dispatch!(level, simd => sample_all(simd, run, selection, monitor));
}

/// For each parameter of the grid, each Bernstein polynomial with its first three derivatives. The points
/// have the binomials, so these are without.
fn powers(m: usize, grid: usize) -> Vec<DVec4> {
    let mut all = vec![DVec4::ZERO; grid * (m + 1)];
    for (index, values) in all.chunks_exact_mut(m + 1).enumerate() {
        let s = parameter(grid, index);
        values[0].x = 1.0;
        // Leibniz's rule, for linear factors.
        basis_by(values, &DVec4::ZERO, |&own, &before| {
            let slope = before - own;
            own * (1.0 - s) + before * s + DVec4::new(0.0, slope.x, 2.0 * slope.y, 3.0 * slope.z)
        });
        values.iter_mut().zip(binomials(m)).for_each(|(value, binomial)| *value /= binomial);
    }
    all
}

#[inline(always)]
fn sample_all<S: Simd>(simd: S, run: &mut SampleRows<'_, '_>, selection: Selection<'_>, monitor: &Monitor) {
    let (items, grid, rows) = (run.items, run.grid, &mut *run.rows);
    let (mut groups, mut loaded) = (Groups::new::<S>(items.into(), selection, false, monitor), Group::new(simd));
    let (mut tables, mut curves) = (Vec::<Vec<DVec4>>::new(), Vec::new());
    while let Some((group, plan, _)) = groups.load_next(simd, &mut loaded) {
        let Class { m, n, .. } = plan.class;
        tables.resize(tables.len().max(m.max(n) + 1), vec![]);
        for degree in [m, n] {
            if tables[degree].is_empty() {
                tables[degree] = powers(degree, grid);
            }
        }
        let nets = group.rows.map(|row| items[row].controls());
        let (axes, extent) = outlined!(simd, Axes::level(simd, plan.class, &nets, &mut loaded));
        let noise = Noise::new(plan.class, &loaded, extent);
        let mut out = Output { items, grid, rows, group, loaded: &loaded, axes };
        for (a, along_s) in tables[m].chunks_exact(m + 1).enumerate().take_while(|_| !monitor.is_stopped()) {
            if n == 0 {
                out.write(a, on_curve(&noise, derivatives::<S, 4>(simd, &loaded.points[0], along_s)));
                continue;
            }
            // The curve along t at this s, and those of the first two derivatives in s.
            let curves = grown(&mut curves, 3 * (n + 1), Point::zero(simd));
            for (j, column) in loaded.points[0].chunks_exact(m + 1).take(n + 1).enumerate() {
                [curves[j], curves[n + 1 + j], curves[2 * n + 2 + j]] = derivatives(simd, column, along_s);
            }
            for (b, along_t) in tables[n].chunks_exact(n + 1).enumerate() {
                let [p, pt, ptt] = derivatives(simd, curves, along_t);
                let [ps, pst] = derivatives(simd, &curves[n + 1..], along_t);
                let [pss] = derivatives(simd, &curves[2 * n + 2..], along_t);
                out.write(a * grid + b, on_surface(&noise, [p, ps, pt, pss, pst, ptt]));
            }
        }
    }
}

/// A curve's point and first `COUNT` − 1 derivatives.
#[inline(always)]
fn derivatives<S: Simd, const COUNT: usize>(simd: S, points: &[Point<S>], powers: &[DVec4]) -> [Point<S>; COUNT] {
    let mut sums = [Point::zero(simd); COUNT];
    for (point, powers) in points.iter().zip(powers) {
        for order in 0..COUNT {
            let (sum, factor) = (sums[order], splat(simd, powers[order]));
            sums[order] = Point { xyz: sum.xyz.plus(point.xyz, factor), w: point.w.mul_add(factor, sum.w) };
        }
    }
    sums
}

struct Output<'a, 'b, S: Simd> {
    items: &'a [&'a Bezier],
    grid: usize,
    rows: &'a mut [SampleRow<'b>],
    group: LaneRows,
    loaded: &'a Group<S>,
    axes: Option<Axes<S>>,
}

impl<S: Simd> Output<'_, '_, S> {
    #[inline(always)]
    fn unlevelled(&self, vector: Vector<S>) -> Vector<S> {
        match &self.axes {
            Some(axes) => axes.turned_back(vector),
            None => vector,
        }
    }

    #[inline(always)]
    fn write(&mut self, index: usize, sampled: Sampled<S>) {
        let Group { origin, scale, unit, .. } = *self.loaded;
        let (point, direction) =
            (origin.plus(self.unlevelled(sampled.point), unit), self.unlevelled(sampled.direction));
        let (values, error) = ([sampled.values[0] * scale, sampled.values[1] * scale], sampled.error * scale);
        let (rows, settled) = (&self.group.rows[..self.group.len], sampled.settled.to_bitmask());
        if let Some((principal_normal, torsion_error)) = sampled.bend {
            let (principal_normal, torsion_error) = (self.unlevelled(principal_normal), torsion_error * scale);
            for (lane, &row) in rows.iter().enumerate() {
                self.rows[row].bends[index] =
                    RawBend { principal_normal: principal_normal.lane(lane), torsion_error: torsion_error[lane] };
            }
        }
        for (lane, &row) in rows.iter().enumerate() {
            if settled >> lane & 1 == 0 {
                self.rows[row].set_precisely(self.items[row], self.grid, index);
                continue;
            }
            self.rows[row].samples[index] = RawSample {
                point: point.lane(lane),
                direction: direction.lane(lane),
                values: [values[0][lane], values[1][lane]],
                error: error[lane],
            };
        }
    }
}
