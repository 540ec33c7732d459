//! Giving the runs of a batch to the GPU, where the backend has one.

use super::Engine;
use super::setup::Device;
use super::sharing::{Queue, Takers};
use crate::batch::{Items, Selection};
use crate::gpu::{Run, Task, cpu_time};
use crate::{Result, Stats};

impl Engine {
    /// Has `cut` make runs of the length that it is given, and does them wherever this backend does. `on_cpu` gets
    /// each run once, with the rows that the GPU has not filled.
    pub(super) async fn run<'a, R: Run<'a>>(
        &self,
        batch @ (items, task): (Items<'a>, Task),
        cut: impl FnOnce(usize) -> Result<Vec<R>>,
        on_cpu: impl Fn(&mut R, Selection<'_>) + Sync,
    ) -> Result<Stats> {
        self.monitor.check()?;
        // A submission costs about as much as packing a thousand rows, but a CPU that shares the work needs short runs
        // to end together with the device.
        let share = |runs: usize| items.len() / (runs * self.threads());
        let mut stats = match &self.device {
            Device::Gpu(gpu) => {
                let start = cpu_time();
                gpu.survey(items, task);
                let runs = cut(share(3).clamp(2048, 32_000))?.into();
                let setting_up = cpu_time().saturating_sub(start);
                let (mut stats, failure) =
                    Queue::new(gpu, &self.threads, &self.monitor, task, Takers::Gpu, runs, &on_cpu).drain().await;
                stats.timings.host_cpu += setting_up;
                stats.timings.host_serial += setting_up;
                failure.map_or(Ok(stats), Err)?
            }
            Device::Auto(auto) if auto.may_share(items.len(), self.threads()) => {
                auto.run(&self.threads, &self.monitor, batch, cut(share(8).clamp(1024, 4096))?.into(), &on_cpu).await
            }
            _ => self.threads.on_cpu(cut(self.threads.run_length(items.len()))?, |run| run.items().len(), &on_cpu),
        };
        self.monitor.check()?;
        if let Device::Auto(auto) = &self.device {
            stats.fallback = auto.take_failure();
        }
        Ok(stats)
    }
}
