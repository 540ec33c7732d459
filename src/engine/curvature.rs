//! Curvature on a grid, for a batch.

use super::analyze::beziers;
use super::{Backend, Engine};
use crate::batch::curvatures::SampleRows;
use crate::batch::{Curvatures, Selection};
use crate::geometry::Bezier;
use crate::{Result, cpu};

impl Engine {
    /// Curvature at `grid` evenly spaced values of each parameter, ends included, on each of `items`, to
    /// the [stated accuracy](crate::Sample#accuracy).
    ///
    /// Fails unless `grid` is from 2 to 1024 and there are at most 2²⁸ samples in all, or if the GPU does on
    /// [`Backend::Gpu`].
    pub fn curvature(&self, items: &[impl AsRef<Bezier>], grid: usize) -> Result<Curvatures> {
        pollster::block_on(self.curvature_async(items, grid))
    }

    /// [`curvature`](Self::curvature), yielding as [`analyze_async`](Self::analyze_async) does.
    pub fn curvature_async<'a, T: AsRef<Bezier>>(
        &'a self,
        items: &'a [T],
        grid: usize,
    ) -> impl Future<Output = Result<Curvatures>> + Send + use<'a, T> {
        self.curvature_of_beziers(beziers(items), grid)
    }

    async fn curvature_of_beziers(&self, items: Vec<&Bezier>, grid: usize) -> Result<Curvatures> {
        let mut curvatures = Curvatures::blank(&items, grid)?;
        let mut rows = curvatures.rows();
        let (items, all) = (&items[..], SampleRows { items: &items, grid, rows: &mut rows });
        let fill = |run: &mut SampleRows<'_, '_>, selection: Selection<'_>| self.sample(run, selection);
        #[cfg(feature = "gpu")]
        let stats =
            self.run((items.into(), crate::gpu::Task::Curvature(grid)), |length| Ok(all.runs(length)), fill).await?;
        #[cfg(not(feature = "gpu"))]
        let stats = self.threads.on_cpu(all.runs(self.threads.run_length(items.len())), |run| run.items.len(), &fill);
        curvatures.stats = stats;
        self.monitor.check().map(|()| curvatures)
    }

    fn sample(&self, run: &mut SampleRows<'_, '_>, selection: Selection<'_>) {
        if self.monitor.check().is_err() {
            return;
        } else if self.backend != Backend::Reference {
            return cpu::curvature(self.level, run, selection, &self.monitor);
        }
        for row in selection.rows() {
            let (item, row) = (run.items[row], &mut run.rows[row]);
            let indices = (0..row.samples.len()).take_while(|_| !self.monitor.is_stopped());
            indices.for_each(|index| row.set_precisely(item, run.grid, index));
        }
    }
}
