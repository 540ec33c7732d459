//! Culling records for a batch.

use rayon::prelude::*;

use super::Engine;
use super::analyze::beziers;
use crate::Result;
use crate::batch::Outputs;
use crate::geometry::Bezier;
use crate::render::CullRecord;

impl Engine {
    /// The culling record of each patch. [`refine`](Self::refine) first, for narrower cones.
    ///
    /// Fails as [`analyze`](Self::analyze) and [`CullRecord::new`] do.
    pub fn cull_records(&self, patches: &[impl AsRef<Bezier>]) -> Result<Vec<CullRecord>> {
        let patches = beziers(patches);
        let analysis = self.analyze(&patches, Outputs::NORMAL_CONE)?;
        let rows: Vec<_> = patches.into_iter().zip(analysis.iter()).collect();
        let record = |(row, (patch, bounds))| CullRecord::new(patch, bounds).map_err(|error| error.in_item(row));
        self.threads.install(|| rows.into_par_iter().enumerate().map(record).collect())
    }
}
