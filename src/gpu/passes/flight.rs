//! One run of a batch on its way through the device: sorted by class, and then a submission at a time.
//!
//! Any thread may advance a flight, and none ever waits in one, so all the host's work is shared out by run.

use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use wgpu::WriteOnly;

use super::backend::Gpu;
use super::pack::{Frame, pack};
use super::plan::{MAX_OPERATIONS, Plan};
use super::task::Task;
use crate::batch::{Class, Items};
use crate::geometry::Aabb;
use crate::gpu::device::{Submission, Ticket, cpu_time, failure};
use crate::gpu::kernels::part;
use crate::gpu::source::layout::Params;
use crate::{Result, Stats, Timings};

/// A submission takes no more rows once it reads or writes this many bytes.
const ENOUGH_BYTES: usize = 8 << 20;

/// Rows of a batch that the GPU can fill.
pub(crate) trait Run<'a>: Send {
    fn items(&self) -> Items<'a>;

    /// The column for the rows' boxes, which the host finds as it packs. It may be empty.
    fn extents(&mut self) -> &mut [Aabb];

    /// Fills the rows that came back settled, and lists the others. `false` if any result is stale.
    fn unpack(&mut self, returned: &Returned<'_>, unsettled: &mut Vec<usize>) -> bool;
}

/// What came back for some rows of one class.
pub(crate) struct Returned<'a> {
    pub(super) plan: &'a Plan,
    pub(super) rows: &'a [usize],
    pub(super) frames: &'a [Frame],
    pub(super) results: &'a [u8],
    pub(super) nets: &'a [u8],
    pub(super) stamp: u32,
}

/// The rows of one class, of which the first `done` have come back.
struct Group {
    plan: Plan,
    rows: Vec<usize>,
    done: usize,
    /// Whether their weights were first looked at as they were packed.
    is_guessed: bool,
}

/// Some rows of a group, and where their bytes are in a submission.
struct Part {
    group: usize,
    rows: Range<usize>,
    /// One for each kernel.
    params: Vec<Range<usize>>,
    points: Range<usize>,
    results: Range<usize>,
    nets: Range<usize>,
}

struct Sent {
    submission: Submission,
    parts: Vec<Part>,
    stamp: u32,
}

pub(crate) struct Flight<R> {
    run: R,
    /// `None` until the rows are sorted.
    groups: Option<Vec<Group>>,
    /// Those of the rows that are on the device, in the order of their parts.
    frames: Vec<Frame>,
    sent: Option<Sent>,
    /// Rows that have come back from a guessed class which was not theirs.
    misfits: Vec<usize>,
    without_kernel: Vec<usize>,
    unsettled: Vec<usize>,
    stats: Stats,
}

impl<'a, R: Run<'a>> Flight<R> {
    pub fn new(run: R) -> Self {
        let (stats, [misfits, without_kernel, unsettled]) = Default::default();
        Self { run, groups: None, frames: vec![], sent: None, misfits, without_kernel, unsettled, stats }
    }

    /// That of the submission which is on the device, if there is one.
    pub fn ticket(&self) -> Option<&Arc<Ticket>> {
        self.sent.as_ref().map(|sent| &sent.submission.ticket)
    }

    /// Unpacks the last submission, whose ticket must be done, and sends the next if any rows are left.
    ///
    /// Unless it `may_compile`, only the classes whose tuned kernels are ready go to the device.
    pub fn advance(&mut self, gpu: &Gpu, task: Task, may_compile: bool) -> Result<()> {
        if self.groups.is_none() {
            self.sort(gpu, task, may_compile)?;
        }
        self.as_host(|flight| flight.land(gpu))?;
        if let Some(&row) = self.misfits.first() {
            let plan = plan(gpu, task, self.run.items().class(row, true), may_compile, &mut self.stats.timings)?;
            let rows = std::mem::take(&mut self.misfits);
            match plan {
                Some(plan) => {
                    self.groups.get_or_insert_default().push(Group { plan, rows, done: 0, is_guessed: false })
                }
                None => self.without_kernel.extend(rows),
            }
        }
        self.as_host(|flight| flight.send(gpu))
    }

    fn as_host<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let start = cpu_time();
        let outcome = work(self);
        self.stats.timings.host_cpu += cpu_time().saturating_sub(start);
        outcome
    }

    /// Ends the flight, even in mid-air, and has `on_cpu` fill the rows that the GPU has not.
    pub fn finish(mut self, on_cpu: impl FnOnce(&mut R, &[usize])) -> Stats {
        let mut rows = [&self.without_kernel[..], &self.misfits].concat();
        match &self.groups {
            Some(groups) => rows.extend(groups.iter().flat_map(|group| &group.rows[group.done..])),
            None => rows = (0..self.run.items().len()).collect(),
        }
        self.unsettled.sort_unstable();
        self.unsettled.dedup();
        (self.stats.on_cpu, self.stats.redone_in_f64) = (rows.len(), self.unsettled.len());
        self.stats.on_gpu = self.run.items().len() - rows.len();
        rows.extend(&self.unsettled);
        let (start, cpu_start) = (Instant::now(), cpu_time());
        on_cpu(&mut self.run, &rows);
        self.stats.timings.redo += start.elapsed();
        self.stats.timings.host_cpu +=
            if self.stats.on_cpu == 0 { cpu_time().saturating_sub(cpu_start) } else { Duration::ZERO };
        self.stats
    }

    fn sort(&mut self, gpu: &Gpu, task: Task, may_compile: bool) -> Result<()> {
        let (start, items, by_weights) = (Instant::now(), self.run.items(), task.sorts_by_weights());
        let (guess, classes) = self.as_host(|_| match items.likely_class().filter(|_| by_weights) {
            guess @ Some(class) => (guess, vec![(class, (0..items.len()).collect())]),
            None => (None, sort_by_class(items, by_weights)),
        });
        self.stats.timings.pack += start.elapsed();
        let mut groups = Vec::new();
        for (class, rows) in classes {
            match plan(gpu, task, class, may_compile, &mut self.stats.timings)? {
                Some(plan) => groups.push(Group { plan, rows, done: 0, is_guessed: guess.is_some() }),
                None => self.without_kernel.extend(rows),
            }
        }
        self.groups = Some(groups);
        Ok(())
    }

    fn send(&mut self, gpu: &Gpu) -> Result<()> {
        let groups = self.groups.as_deref().unwrap_or_default();
        let (parts, sizes) = next_parts(gpu, groups);
        if parts.is_empty() {
            return Ok(());
        }
        let (stamp, run, frames) = (gpu.new_stamp(), &mut self.run, &mut self.frames);
        frames.clear();
        frames.reserve(parts.iter().map(|part| part.rows.len()).sum());
        let write = |mut to: WriteOnly<'_, [u8]>| {
            for Part { group, rows, params, points, .. } in &parts {
                let (plan, rows) = (&groups[*group].plan, &groups[*group].rows[rows.clone()]);
                for (index, place) in params.iter().enumerate() {
                    let params = plan.params(index, rows.len(), stamp);
                    to.slice(place.clone()).copy_from_slice(bytemuck::bytes_of(&params));
                }
                pack(plan.class, run.items(), rows, to.slice(points.clone()), run.extents(), frames);
            }
        };
        let record = |pass: &mut wgpu::ComputePass<'_>, [input, output]: [&wgpu::Buffer; 2]| {
            for Part { group, rows, params, points, results, nets } in &parts {
                let plan = &groups[*group].plan;
                for (kernel, params) in plan.kernels.iter().zip(params) {
                    let results = if kernel.variant.writes_nets() { nets } else { results };
                    let ranges = [(input, params), (input, points), (output, results)];
                    let bindings = ranges.map(|(buffer, range)| part(buffer, range.start, range.len()));
                    gpu.kernels.record(&gpu.device, pass, kernel, plan.workgroups(kernel, rows.len()), bindings);
                }
            }
        };
        let submission = gpu.device.submit(sizes, &mut self.stats.timings, write, record)?;
        self.sent = Some(Sent { submission, parts, stamp });
        Ok(())
    }

    fn land(&mut self, gpu: &Gpu) -> Result<()> {
        let (Some(Sent { submission, parts, stamp }), Some(groups)) = (self.sent.take(), &mut self.groups) else {
            return Ok(());
        };
        let (timings, mut frames): (&mut Timings, _) = (&mut self.stats.timings, &self.frames[..]);
        gpu.device.read(submission, timings, |output| {
            for Part { group, rows, results, nets, .. } in parts {
                let Group { plan, rows: all, done, is_guessed } = &mut groups[group];
                let frames = frames.split_off(..rows.len()).unwrap_or_default();
                let (results, nets, settled) = (&output[results], &output[nets], self.unsettled.len());
                let returned = Returned { plan, rows: &all[rows.clone()], frames, results, nets, stamp };
                if !self.run.unpack(&returned, &mut self.unsettled) {
                    self.unsettled.truncate(settled);
                    return Err(failure("a kernel did not run to its end"));
                }
                *done = rows.end;
                if *is_guessed {
                    let misfits = returned.rows.iter().zip(frames);
                    let misfits =
                        misfits.filter(|(_, frame)| frame.is_valid && frame.has_equal_weights != plan.class.polynomial);
                    self.misfits.extend(misfits.map(|(&row, _)| row));
                    self.unsettled.retain(|row| self.misfits.binary_search(row).is_err());
                }
            }
            Ok(())
        })
    }
}

fn plan(gpu: &Gpu, task: Task, class: Class, may_compile: bool, timings: &mut Timings) -> Result<Option<Plan>> {
    if may_compile { gpu.plan(task, class, timings) } else { Ok(gpu.ready_plan(task, class)) }
}

/// The rows of each class, in order.
fn sort_by_class(items: Items<'_>, by_weights: bool) -> Vec<(Class, Vec<usize>)> {
    let (mut classes, mut last): (Vec<(Class, Vec<usize>)>, _) = (Vec::new(), 0);
    for row in 0..items.len() {
        let class = items.class(row, by_weights);
        if classes.get(last).is_none_or(|(known, _)| *known != class) {
            last = classes.binary_search_by_key(&class, |(known, _)| *known).unwrap_or_else(|place| {
                classes.insert(place, (class, Vec::with_capacity(if row == 0 { items.len() } else { 0 })));
                place
            });
        }
        classes[last].1.push(row);
    }
    classes
}

/// As many of the rows that are left as one submission takes, and the bytes that it reads and writes.
fn next_parts(gpu: &Gpu, groups: &[Group]) -> (Vec<Part>, [usize; 2]) {
    let (alignment, room) = (gpu.device.alignment(), gpu.device.max_transfer().min(ENOUGH_BYTES));
    let place = |end: &mut usize, size: usize| {
        let start = if size == 0 { *end } else { end.next_multiple_of(alignment) };
        *end = start + size;
        start..*end
    };
    let (mut parts, mut input, mut output, mut operations) = (Vec::new(), 0, 0, 0);
    for (group, Group { plan, rows, done, .. }) in groups.iter().enumerate() {
        let (sizes, each) = (plan.sizes, plan.task.operations(plan.class));
        let fit = |used: usize, size: usize| room.saturating_sub(used + 8 * alignment.max(size_of::<Params>())) / size;
        let most = fit(input, sizes.points).min(fit(output, sizes.results + sizes.nets));
        let most = most.min((MAX_OPERATIONS - operations) / each).max(usize::from(parts.is_empty()));
        let count = (rows.len() - done).min(most).min(plan.capacity);
        if count > 0 {
            operations += count * each;
            parts.push(Part {
                group,
                rows: *done..done + count,
                params: plan.kernels.iter().map(|_| place(&mut input, size_of::<Params>())).collect(),
                points: place(&mut input, count * sizes.points),
                results: place(&mut output, count * sizes.results),
                nets: place(&mut output, count * sizes.nets),
            });
        }
    }
    (parts, [input, output])
}
