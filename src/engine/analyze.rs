//! Bounds, nets and culling records for a batch.

use std::sync::PoisonError;

use super::{Backend, Engine};
use crate::batch::{
    Analysis, FlatBatch, Items, NormalRoute, Outputs, Request, Rows, Selection, by_reference, precisely,
};
use crate::geometry::Bezier;
use crate::render::CullRecord;
use crate::{Result, cpu, query};

/// A curve is flagged as degenerate if it all but stops within this much of its parameter.
const CUSP_WIDTH: f64 = 1e-4;

pub(super) fn beziers(items: &[impl AsRef<Bezier>]) -> Vec<&Bezier> {
    items.iter().map(AsRef::as_ref).collect()
}

impl Engine {
    /// Cones round the normals of some nets that hold at poles too.
    #[cfg(any(feature = "gpu", feature = "formats"))]
    pub(crate) fn normal_cones(&self, nets: &[crate::Bezier], stats: &mut crate::Stats) -> Result<Vec<crate::Cone>> {
        let analysis = self.analyze(nets, crate::Outputs::NORMAL_CONE)?;
        *stats += analysis.stats();
        let cones = analysis.normal_cones().iter().zip(analysis.degenerate());
        Ok(cones.map(|(&cone, &is_degenerate)| if is_degenerate { crate::Cone::ANY } else { cone }).collect())
    }

    /// What `request` asks for, for each curve, patch or piece of `items`.
    ///
    /// Fails if the GPU does on [`Backend::Gpu`], or if a net that was asked for cannot be represented.
    pub fn analyze(&self, items: &[impl AsRef<Bezier>], request: impl Into<Request>) -> Result<Analysis> {
        pollster::block_on(self.analyze_async(items, request))
    }

    /// [`analyze`](Self::analyze), yielding while the GPU works. It needs no particular runtime, and nobody
    /// to poll the device. The CPU's share of the work is done when the future is polled.
    pub fn analyze_async<'a, T: AsRef<Bezier>, R: Into<Request>>(
        &'a self,
        items: &'a [T],
        request: R,
    ) -> impl Future<Output = Result<Analysis>> + Send + use<'a, T, R> {
        let (items, request) = (beziers(items), request.into());
        async move { self.analyze_items(items[..].into(), request).await }
    }

    /// [`analyze`](Self::analyze) for control points that lie in one slice. Nothing is allocated for an item.
    ///
    /// It also fails, naming the [item](crate::Error::item), on the first whose values are not valid.
    pub fn analyze_flat(&self, batch: FlatBatch<'_>, request: impl Into<Request>) -> Result<Analysis> {
        pollster::block_on(self.analyze_flat_async(batch, request))
    }

    /// [`analyze_flat`](Self::analyze_flat), yielding as [`analyze_async`](Self::analyze_async) does.
    pub fn analyze_flat_async<'a, R: Into<Request>>(
        &'a self,
        batch: FlatBatch<'a>,
        request: R,
    ) -> impl Future<Output = Result<Analysis>> + Send + use<'a, R> {
        self.analyze_items(batch.into(), request.into())
    }

    /// The culling record of each patch. [`refine`](Self::refine) first, for narrower cones.
    ///
    /// Fails as [`analyze`](Self::analyze) and [`CullRecord::new`] do.
    pub fn cull_records(&self, patches: &[impl AsRef<Bezier>]) -> Result<Vec<CullRecord>> {
        if let Some(row) = patches.iter().position(|patch| patch.as_ref().is_curve()) {
            return Err(CullRecord::refusal().in_item(row));
        }
        Ok(self.analyze(patches, Outputs::CULL_RECORDS)?.cull_records().to_vec())
    }

    /// Gives back results that are done with, so that the next batch can have their memory. First touching fresh memory
    /// costs the host about as much as packing for a GPU does, and far more with nets.
    pub fn recycle(&self, analysis: Analysis) {
        *self.spare.lock().unwrap_or_else(PoisonError::into_inner) = Some(analysis);
    }

    fn spare(&self) -> Analysis {
        self.spare.lock().unwrap_or_else(PoisonError::into_inner).take().unwrap_or_default()
    }

    #[cfg(feature = "gpu")]
    async fn analyze_items(&self, items: Items<'_>, request: Request) -> Result<Analysis> {
        let mut analysis = self.spare();
        let (batch, columns) = ((items, crate::gpu::Task::Analysis(request.of_shaders())), &mut analysis);
        let running = self.run(
            batch,
            move |length| Ok(Analysis::rows(columns, items, request, &self.monitor)?.runs(length)),
            |rows, selection| self.fill(rows, selection),
        );
        analysis.stats = running.await?;
        analysis.check(items, request).map(|()| analysis)
    }

    #[cfg(not(feature = "gpu"))]
    async fn analyze_items(&self, items: Items<'_>, request: Request) -> Result<Analysis> {
        self.analyze_on_cpu(items, request)
    }

    pub(super) fn analyze_on_cpu(&self, items: Items<'_>, request: Request) -> Result<Analysis> {
        let mut analysis = self.spare();
        let runs = analysis.rows(items, request, &self.monitor)?.runs(self.threads.run_length(items.len()));
        analysis.stats =
            self.threads.on_cpu(runs, |rows| rows.items.len(), &|rows, selection| self.fill(rows, selection));
        self.monitor.check()?;
        analysis.check(items, request).map(|()| analysis)
    }

    /// Fills the selected rows of a run on the CPU, and then does for all its rows what is the same on every backend.
    fn fill(&self, rows: &mut Rows<'_>, selection: Selection<'_>) {
        let request = rows.request;
        self.run_kernels(rows, selection);
        // The kernels may have left rows unset.
        if self.monitor.check().is_err() {
            return;
        }
        // On every backend, the tangent route leaves no cone where it fails.
        if request.route == NormalRoute::Tangents {
            rows.request = request.normals(NormalRoute::Net);
            self.run_kernels(rows, Selection::Only(&rows.without_normal_cones()));
            rows.request = request;
        }
        if request != request.of_kernels_only() {
            cpu::find_missing_cones(self.level, rows);
        }
        if request.wants(Outputs::TANGENT_CONES) {
            let items = rows.items;
            rows.flag_cusps(|row| {
                !self.monitor.is_stopped()
                    && items.bezier(row).is_ok_and(|curve| !query::cusps(&curve, CUSP_WIDTH).is_empty())
            });
        }
        if let Some(share) = request.tight_share() {
            cpu::tighten(self.level, rows, share);
        }
        match self.backend {
            _ if !request.wants_flatness() => {}
            Backend::Reference => (0..rows.items.len()).for_each(|row| precisely::set_rates(rows, row)),
            _ => cpu::find_rates(self.level, rows),
        }
    }

    fn run_kernels(&self, rows: &mut Rows<'_>, selection: Selection<'_>) {
        match self.backend {
            _ if selection.len() == 0 || self.monitor.check().is_err() => {}
            Backend::Reference => by_reference::analyze(rows, selection),
            _ => cpu::analyze(self.level, rows, selection),
        }
    }
}
