//! The bounds of a batch.

use std::time::Instant;

use glam::Vec4;

use super::context::Gpu;
use super::layout::{self, DEGENERATE, UNSETTLED};
use super::run::{Job, Returned, sort_by_class};
use super::variant::Task;
use crate::Result;
use crate::batch::Threads;
use crate::batch::{Class, Found, Outputs, Request, Rows, Timings};
use crate::geometry::{Bezier, Cone};

/// The rows that the GPU has not filled, each list in order.
#[derive(Default)]
pub(crate) struct Left {
    /// It has no kernel for their degree.
    pub too_large: Vec<usize>,
    /// f32 could not settle them.
    pub unsettled: Vec<usize>,
}

impl Left {
    pub(super) fn sorted(mut self) -> Self {
        for rows in [&mut self.too_large, &mut self.unsettled] {
            rows.sort_unstable();
            rows.dedup();
        }
        self.unsettled.retain(|row| self.too_large.binary_search(row).is_err());
        self
    }
}

impl Gpu {
    /// One job for each class that has a kernel. The other rows are left.
    pub(super) fn jobs(
        &self,
        classes: Vec<(Class, Vec<usize>)>,
        left: &mut Left,
        task: impl Fn(Class) -> Task,
        grid: usize,
    ) -> Vec<Job> {
        let mut jobs = Vec::new();
        for (class, rows) in classes {
            let invocations = rows.len().saturating_mul(grid.pow(class.dimension() as u32));
            let variant = self.choose(class, task(class), invocations);
            let job = variant.map(|variant| Job { variant, rows: vec![], grid, nets: super::nets::read_back(variant) });
            match job.filter(|job| self.rows_that_fit(job) > 0) {
                Some(job) => jobs.push(Job { rows, ..job }),
                None => left.too_large.extend(rows),
            }
        }
        jobs
    }

    pub async fn analyze(
        &self,
        items: &[&Bezier],
        request: Request,
        rows: &mut Rows<'_>,
        threads: &Threads,
        timings: &mut Timings,
    ) -> Result<Left> {
        let (start, mut left) = (Instant::now(), Left::default());
        let mut jobs =
            self.jobs(sort_by_class(items, Class::of), &mut left, |class| Task::Bounds(class.work(request)), 1);
        if request.wants(Outputs::NETS) {
            let task = |_| Task::Nets(request.outputs.within(Outputs::NETS));
            jobs.extend(self.jobs(sort_by_class(items, Class::as_rational), &mut left, task, 1));
        }
        timings.pack += start.elapsed();
        let unpack = |returned: Returned<'_>| match returned.job.variant.task {
            Task::Nets(_) => super::nets::unpack(&returned, items, rows, &mut left.unsettled),
            _ => unpack(&returned, rows, &mut left.unsettled),
        };
        self.run(items, &jobs, threads, timings, unpack).await?;
        Ok(left.sorted())
    }
}

fn unpack(returned: &Returned<'_>, rows: &mut Rows<'_>, unsettled: &mut Vec<usize>) {
    let results: &[layout::Found] = bytemuck::cast_slice(returned.results);
    for ((&row, frame), found) in returned.rows.iter().zip(returned.frames).zip(results) {
        if found.flags & UNSETTLED != 0 {
            unsettled.push(row);
            continue;
        }
        let found = Found {
            extent: frame.extent,
            tangent_cones: found.tangent_cones.map(cone),
            normal_cone: cone(found.normal_cone),
            max_speed: found.max_speed.map(|speed| frame.units.of_bound(speed.into())),
            degenerate: found.flags & DEGENERATE != 0,
        };
        rows.set(row, returned.job.variant.class.n == 0, &found);
    }
}

fn cone(packed: [f32; 4]) -> Cone {
    let packed = Vec4::from_array(packed).as_dvec4();
    // The axis is within 1e-6 of unit length, so two terms of the series for 1/√x normalise it.
    let (axis, excess) = (packed.truncate(), packed.truncate().length_squared() - 1.0);
    Cone::convex_or_any(axis * (1.0 - excess * (0.5 - 0.375 * excess)), packed.w)
}
