//! Running a batch in chunks. While the device works on some, the host packs the next and unpacks
//! the last.

use std::collections::VecDeque;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::context::{Gpu, Signal, failure, guarded, lock};
use super::kernel::{Kernel, MAX_BYTES, MAX_OPERATIONS};
use super::layout::{CELL, Found, Params, Place, Sample};
use super::pack::{Frame, pack, packed_size};
use super::slot::{Sizes, Slot, TIMESTAMPS, Timestamps};
use super::variant::{Task, Variant};
use crate::Result;
use crate::batch::Threads;
use crate::batch::{Class, Timings};
use crate::geometry::Bezier;

const IN_FLIGHT: usize = 3;

/// The rows of a batch that one kernel takes.
pub(super) struct Job {
    pub variant: Variant,
    pub rows: Vec<usize>,
    /// Samples along each parameter, for curvature. Otherwise 1.
    pub grid: usize,
    /// The nets to read back.
    pub nets: Vec<Place>,
}

/// What came back for one chunk.
pub(super) struct Returned<'a> {
    pub job: &'a Job,
    pub rows: &'a [usize],
    pub frames: &'a [Frame],
    /// A [`Found`] for each row, or its [`Sample`]s. Each has been checked to be fresh.
    pub results: &'a [u8],
    /// For each cell of the job's nets in turn, a value for each row.
    pub nets: &'a [[f32; 4]],
}

struct Pending<'a> {
    job: &'a Job,
    rows: &'a [usize],
    slot: Slot,
    sizes: Sizes,
    stamp: u32,
    signals: [Signal; 2],
}

/// The rows of each class, in order.
pub(super) fn sort_by_class(items: &[&Bezier], classify: fn(&Bezier) -> Class) -> Vec<(Class, Vec<usize>)> {
    let (mut classes, mut last): (Vec<(Class, Vec<usize>)>, _) = (Vec::new(), 0);
    for (row, class) in items.iter().map(|bezier| classify(bezier)).enumerate() {
        if classes.get(last).is_none_or(|(known, _)| *known != class) {
            last = classes.binary_search_by_key(&class, |(known, _)| *known).unwrap_or_else(|place| {
                classes.insert(place, (class, Vec::new()));
                place
            });
        }
        classes[last].1.push(row);
    }
    classes
}

impl Job {
    /// The invocations for one row.
    pub fn samples(&self) -> usize {
        self.grid.pow(self.variant.class.dimension() as u32)
    }

    fn result_size(&self) -> usize {
        if self.variant.task == Task::Curvature { size_of::<Sample>() } else { size_of::<Found>() }
    }

    fn sizes(&self, rows: usize) -> Sizes {
        Sizes {
            points: packed_size(self.variant.class, rows),
            results: rows * self.samples() * self.result_size(),
            nets: rows * CELL * self.nets.iter().map(|net| net.cells().len()).sum::<usize>(),
        }
    }

    fn is_fresh(&self, results: &[u8], stamp: u32) -> bool {
        match self.variant.task {
            Task::Curvature => bytemuck::cast_slice(results).iter().all(|sample: &Sample| sample.stamp == stamp),
            _ => bytemuck::cast_slice(results).iter().all(|found: &Found| found.stamp == stamp),
        }
    }
}

impl Gpu {
    /// How many of the job's rows have results that fit one submission. It may be none.
    pub(super) fn rows_that_fit(&self, job: &Job) -> usize {
        let sizes = job.sizes(1);
        let by_size = (self.max_binding().min(MAX_BYTES) - TIMESTAMPS) / (sizes.results + sizes.nets);
        by_size.min((MAX_OPERATIONS / job.variant.operations()).min(self.max_invocations()) / job.samples())
    }

    pub(super) async fn run(
        &self,
        items: &[&Bezier],
        jobs: &[Job],
        threads: &Threads,
        timings: &mut Timings,
        mut unpack: impl FnMut(Returned<'_>),
    ) -> Result<()> {
        let mut pending = VecDeque::new();
        for job in jobs {
            let kernel = self.warm_kernel(job, threads, timings).await?;
            for rows in job.rows.chunks(kernel.capacity.min(self.rows_that_fit(job))) {
                if let Some(oldest) = (pending.len() == IN_FLIGHT).then(|| pending.pop_front()).flatten() {
                    self.finish(oldest, timings, &mut unpack).await?;
                }
                pending.push_back(self.submit(items, job, &kernel, rows, threads, timings)?);
            }
        }
        for chunk in pending {
            self.finish(chunk, timings, &mut unpack).await?;
        }
        Ok(())
    }

    /// A new kernel is run once on nothing, since some drivers compile only then.
    async fn warm_kernel(&self, job: &Job, threads: &Threads, timings: &mut Timings) -> Result<Arc<Kernel>> {
        let (start, mut ignored) = (Instant::now(), Timings::default());
        let (kernel, is_new) = self.kernel(job.variant)?;
        if is_new {
            let nothing = self.submit(&[], job, &kernel, &[], threads, &mut ignored)?;
            self.finish(nothing, &mut ignored, &mut |_| {}).await?;
            timings.compile += start.elapsed();
        }
        Ok(kernel)
    }

    fn submit<'a>(
        &self,
        items: &[&Bezier],
        job: &'a Job,
        kernel: &Kernel,
        rows: &'a [usize],
        threads: &Threads,
        timings: &mut Timings,
    ) -> Result<Pending<'a>> {
        let sizes = job.sizes(rows.len());
        // The high bit keeps it from ever being 0.
        let stamp = self.stamps.fetch_add(1, Ordering::Relaxed) | 1 << 31;
        let params = Params { count: rows.len() as u32, stamp, grid: job.grid as u32, zero: 0 };
        guarded(&self.device, || {
            let start = Instant::now();
            let mut slot = lock(&self.idle_slots).pop().unwrap_or_else(|| Slot::new(&self.device));
            slot.reserve(&self.device, sizes);
            let mut view = slot.upload.get_mapped_range_mut(..sizes.upload() as u64).map_err(failure)?;
            let (mut head, tail) = view.slice(..).split_at(size_of::<Params>());
            head.copy_from_slice(bytemuck::bytes_of(&params));
            threads.install(|| pack(job.variant.class, items, rows, tail, &mut slot.frames));
            drop(view);
            let packed = Instant::now();

            slot.upload.unmap();
            let submission = self.queue.submit([self.encode(job, kernel, &slot, rows.len())?]);
            let submission = submission.ok_or_else(|| failure("the queue refused the work"))?;
            let signals = slot.map();
            self.waiter.watch(submission, signals.clone());
            timings.pack += packed - start;
            timings.upload += packed.elapsed();
            Ok(Pending { job, rows, slot, sizes, stamp, signals })
        })
    }

    fn encode(&self, job: &Job, kernel: &Kernel, slot: &Slot, rows: usize) -> Result<wgpu::CommandBuffer> {
        let (sizes, head) = (job.sizes(rows), size_of::<Params>() as u64);
        let mut encoder = self.device.create_command_encoder(&Default::default());
        encoder.copy_buffer_to_buffer(&slot.upload, 0, &slot.params, 0, head);
        encoder.copy_buffer_to_buffer(&slot.upload, head, &slot.points, 0, sizes.points as u64);

        let timestamp_writes = slot.timestamps.as_ref().map(|timestamps| wgpu::ComputePassTimestampWrites {
            query_set: &timestamps.queries,
            beginning_of_pass_write_index: Some(0),
            end_of_pass_write_index: Some(1),
        });
        let mut pass = encoder.begin_compute_pass(&wgpu::ComputePassDescriptor { label: None, timestamp_writes });
        let buffers = [&slot.params, &slot.points, &slot.results].map(wgpu::Buffer::as_entire_buffer_binding);
        let cells = self.record(&mut pass, kernel, rows * job.samples(), buffers)?;
        drop(pass);

        if let Some(Timestamps { queries, resolved }) = &slot.timestamps {
            encoder.resolve_query_set(queries, 0..2, resolved, 0);
            encoder.copy_buffer_to_buffer(resolved, 0, &slot.download, 0, TIMESTAMPS as u64);
        }
        encoder.copy_buffer_to_buffer(&slot.results, 0, &slot.download, TIMESTAMPS as u64, sizes.results as u64);
        for (index, cell) in job.nets.iter().flat_map(|net| net.cells()).enumerate() {
            let (from, to) = (cell * kernel.capacity * CELL, TIMESTAMPS + sizes.results + index * rows * CELL);
            encoder.copy_buffer_to_buffer(&cells, from as u64, &slot.download, to as u64, (rows * CELL) as u64);
        }
        Ok(encoder.finish())
    }

    async fn finish(
        &self,
        chunk: Pending<'_>,
        timings: &mut Timings,
        unpack: &mut impl FnMut(Returned<'_>),
    ) -> Result<()> {
        let (Pending { job, rows, slot, sizes, stamp, signals }, start) = (chunk, Instant::now());
        for signal in &signals {
            signal.receive().await.unwrap_or_else(|| Err(failure("the device is lost")))?;
        }
        let arrived = Instant::now();
        let view = slot.download.get_mapped_range(..sizes.download() as u64).map_err(failure)?;
        let (ticks, rest) = view.split_at(TIMESTAMPS);
        let (results, nets) = rest.split_at(sizes.results);
        if !job.is_fresh(results, stamp) {
            return Err(failure("a kernel did not run to its end"));
        }
        let [begin, end]: [u64; 2] = bytemuck::pod_read_unaligned(ticks);
        let nanoseconds = end.saturating_sub(begin) as f64 * f64::from(self.queue.get_timestamp_period());
        timings.compute +=
            if slot.timestamps.is_some() { Duration::from_nanos(nanoseconds as u64) } else { arrived - start };
        unpack(Returned { job, rows, frames: &slot.frames, results, nets: bytemuck::cast_slice(nets) });
        drop(view);
        guarded(&self.device, || {
            slot.download.unmap();
            Ok(())
        })?;
        lock(&self.idle_slots).push(slot);
        timings.readback += arrived.elapsed();
        Ok(())
    }
}
