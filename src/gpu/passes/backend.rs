//! A device with its kernels: which of them a batch gets.

use std::collections::HashMap;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicU32, Ordering};

use super::plan::{Plan, TILE, capacity};
use super::resident::Scenes;
use super::task::Task;
use crate::batch::{Class, Items};
use crate::gpu::device::{self, Device};
use crate::gpu::drawing::Painting;
use crate::gpu::kernels::Kernels;
use crate::gpu::source::Variant;
use crate::{Error, Result, Timings};

/// A batch's classes are counted on this many of its rows.
const SURVEYED: usize = 4096;

/// A flat batch has two classes at the most, and each row that is looked at is a cache miss.
const SURVEYED_IF_FLAT: usize = 256;

pub(crate) struct Gpu {
    pub device: Device,
    pub(super) kernels: Kernels,
    pub(super) culling: [OnceLock<wgpu::ComputePipeline>; 2],
    /// The kernels for scenes, and whether those for distances and those for rays have run.
    pub(super) queries: [OnceLock<wgpu::ComputePipeline>; 3],
    pub(super) are_queries_warm: [OnceLock<()>; 2],
    pub scenes: Scenes,
    pub painting: Painting,
    stamps: AtomicU32,
}

impl Gpu {
    /// `None` if there is no adapter to try.
    pub async fn open(allow_software: bool) -> Result<Option<Self>> {
        device::open(allow_software).await?.map(|(device, queue)| Self::new(device, queue, false)).transpose()
    }

    pub fn new(device: wgpu::Device, queue: wgpu::Queue, is_guest: bool) -> Result<Self> {
        let device = Device::new(device, queue, is_guest);
        let (culling, queries, are_queries_warm, scenes, painting, stamps) = Default::default();
        Ok(Self {
            kernels: Kernels::new(&device)?,
            culling,
            queries,
            are_queries_warm,
            scenes,
            painting,
            stamps,
            device,
        })
    }

    /// The high bit keeps it from ever being 0, and the low ones are for later kernels to count up.
    pub(super) fn new_stamp(&self) -> u32 {
        self.stamps.fetch_add(8, Ordering::Relaxed) | 1 << 31
    }

    /// Whether the class has kernels, and enough of it fits this device.
    fn takes(&self, task: Task, class: Class) -> bool {
        let least = if let Task::Curvature(_) = task { 1 } else { TILE };
        Variant::exists_for(class)
            && capacity(&self.device, task, class, task.variants(class).into_iter().map(Variant::general)) >= least
    }

    /// Counts a batch's classes toward their tuned kernels, and gives those that have paid for them.
    pub fn survey(&self, items: Items<'_>, task: Task) -> Vec<Class> {
        let taken = items.len().min(if items.is_flat() { SURVEYED_IF_FLAT } else { SURVEYED });
        let mut counts = HashMap::<Class, usize>::new();
        let row = |index: usize| {
            // Evenly spaced rows could fall in step with a pattern.
            let (start, end) = (index * items.len() / taken, (index + 1) * items.len() / taken);
            start + (index.wrapping_mul(0x9e37_79b9) >> 8) % (end - start)
        };
        let classes: Vec<_> = (0..taken).map(|index| items.class(row(index), task.sorts_by_weights())).collect();
        for run in classes.chunk_by(|a, b| a == b) {
            *counts.entry(run[0]).or_default() += run.len();
        }
        let has_paid = |(class, count): (Class, usize)| {
            let items = count as f64 * items.len() as f64 / taken as f64;
            (self.takes(task, class) && self.ask_for(task, class, items)).then_some(class)
        };
        counts.into_iter().filter_map(has_paid).collect()
    }

    /// Counts so many items toward the class's tuned kernels, and says whether all have been paid for.
    pub(super) fn ask_for(&self, task: Task, class: Class, items: f64) -> bool {
        let work = items / task.items_that_pay(class);
        task.variants(class).into_iter().filter(|&tuned| !self.kernels.ask_for(&self.device, tuned, work)).count() == 0
    }

    /// The plan for a class, with its kernels compiled, or `None` if it is beyond them or the device.
    pub(super) fn plan(&self, task: Task, class: Class, timings: &mut Timings) -> Result<Option<Plan>> {
        if !self.takes(task, class) {
            return Ok(None);
        }
        let kernel = |tuned: Variant| {
            let is_paid_for = self.kernels.ask_for(&self.device, tuned, 0.0);
            self.kernels.get(&self.device, if is_paid_for { tuned } else { tuned.general() }, timings)
        };
        let kernels = task.variants(class).into_iter().map(kernel).collect::<Result<_>>()?;
        let plan = Some(Plan::new(&self.device, task, class, kernels)).filter(|plan| plan.capacity > 0);
        // A call that only records must not submit.
        plan.iter().filter(|_| task.is_for_host()).try_for_each(|plan| self.warm(plan, timings))?;
        Ok(plan)
    }

    fn warm(&self, plan: &Plan, timings: &mut Timings) -> Result<()> {
        let mut kernels = plan.kernels.iter().enumerate();
        kernels
            .try_for_each(|(index, kernel)| self.kernels.warm(&self.device, kernel, plan.params(index, 0, 0), timings))
    }

    /// The plan for a class if its tuned kernels are compiled already.
    pub(super) fn ready_plan(&self, task: Task, class: Class) -> Option<Plan> {
        let variants = self.takes(task, class).then(|| task.variants(class))?;
        let kernels = variants.into_iter().map(|tuned| self.kernels.ready(tuned)).collect::<Option<_>>()?;
        Some(Plan::new(&self.device, task, class, kernels)).filter(|plan| plan.capacity > 0)
    }

    pub fn is_ready(&self, task: Task, class: Class) -> bool {
        self.ready_plan(task, class).is_some()
    }

    /// Compiles the class's tuned kernels, and runs them once.
    pub fn prepare(&self, task: Task, class: Class) -> Result<()> {
        let mut timings = Timings::default();
        if self.takes(task, class) {
            task.variants(class).into_iter().for_each(|tuned| self.kernels.insist_on(tuned));
        }
        match self.plan(task, class, &mut timings)? {
            Some(plan) => self.warm(&plan, &mut timings),
            // The CPU takes it, with nothing to compile.
            None if task.is_for_host() => Ok(()),
            None => Err(no_kernel(class)),
        }
    }
}

pub(super) fn no_kernel(Class { m, n, .. }: Class) -> Error {
    Error::limit(format!("there is no kernel for degree {m}×{n} on this device: the most is 121 points"))
}
