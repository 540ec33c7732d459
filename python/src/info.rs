//! What a model is, at a glance.

use hodograph::Backend;
use hodograph::jobs::{FacesJob, Info, InfoJob, Job};
use pyo3::prelude::*;

use crate::call::{Caller, run};
use crate::geometry::Given;
use crate::model::Model;

/// Its box, and how many solids, open shells and faces are placed.
type Contents = ([[f64; 3]; 2], [usize; 3]);

#[pyfunction]
pub fn info(py: Python<'_>, caller: Caller, given: Given) -> PyResult<Vec<(Model, Contents)>> {
    run(py, caller, move |call| {
        let (job, mut all) = (InfoJob::default(), Vec::new());
        let input = call.pool.install(|| FacesJob::default().load(&given.input(call)?, &call.monitor))?;
        let take = |Info { model, faces, bounding_box, .. }| {
            let corners = [bounding_box.min(), bounding_box.max()].map(Into::into);
            all.push((Model(model), (corners, [faces.solids, faces.open_shells, faces.kinds.values().sum()])));
            Ok(())
        };
        call.with_engine(Backend::Cpu, |engine| job.stream(engine, &input, take))?;
        Ok(all)
    })
}
