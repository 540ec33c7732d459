//! Scenes, and the jobs that ask about points and rays.

use std::path::PathBuf;

use hodograph::jobs::{DistanceJob, Job, Outcome, QuerySummary, RaysJob};
use hodograph::{Engine, Result};
use numpy::PyReadonlyArray1;
use pyo3::prelude::*;

use crate::call::{Call, Caller, run};
use crate::geometry::Given;
use crate::jobs::{Rows, finish, rows_of};
use crate::quantity::{Quantity, parsed};

#[pyclass(frozen, module = "hodograph._native")]
pub struct Scene(hodograph::scene::Scene);

#[pymethods]
impl Scene {
    #[new]
    fn new(py: Python<'_>, caller: Caller, given: Given) -> PyResult<Self> {
        run(py, caller, move |call| Ok(Self(call.pool.install(|| given.input(call)?.scene(&call.monitor))?.0)))
    }

    fn extent(&self) -> [[f64; 3]; 2] {
        [self.0.extent().min(), self.0.extent().max()].map(Into::into)
    }

    fn gap(&self) -> f64 {
        self.0.gap()
    }
}

#[derive(FromPyObject)]
pub enum Asked {
    Scene(Py<Scene>),
    Given(Given),
}

#[derive(FromPyObject)]
pub enum Queries<'py> {
    Numbers(PyReadonlyArray1<'py, f64>),
    Grid(usize),
    File(PathBuf),
}

/// The same, for work that may outlast the call.
enum Owned {
    Numbers(Vec<f64>),
    Grid(usize),
    File(PathBuf),
}

fn ask<J: Job<Summary = QuerySummary>>(
    call: &Call,
    (asked, backend): (&Asked, &str),
    job: &J,
    run_on: impl FnOnce(&J, &Engine, &hodograph::scene::Scene) -> Result<Outcome<QuerySummary>> + Send,
) -> Result<Rows> {
    match asked {
        Asked::Given(given) => Ok(finish(call, job, given, backend.parse()?, |_| ())?.0),
        Asked::Scene(scene) => {
            let done = call.with_engine(backend.parse()?, |engine| run_on(job, engine, &scene.get().0))?;
            done.tally.notices.iter().for_each(|notice| call.tell(notice.clone()));
            Ok(rows_of(call, &done))
        }
    }
}

/// The rows of `distance`, or if the queries `are_rays` those of `rays`.
#[pyfunction]
pub fn query(
    py: Python<'_>,
    caller: Caller,
    asked: Asked,
    queries: Queries<'_>,
    are_rays: bool,
    tolerance: Option<Quantity>,
    backend: String,
) -> PyResult<Rows> {
    let queries = match queries {
        Queries::Numbers(numbers) => Owned::Numbers(numbers.as_slice()?.to_vec()),
        Queries::Grid(count) => Owned::Grid(count),
        Queries::File(path) => Owned::File(path),
    };
    run(py, caller, move |call| {
        let (tolerance, on) = (parsed(tolerance)?, (&asked, backend.as_str()));
        let rays = |job: RaysJob<'_>| ask(call, on, &job.tolerance(tolerance), RaysJob::run_on);
        let distances = |job: DistanceJob<'_>| ask(call, on, &job.tolerance(tolerance), DistanceJob::run_on);
        match &queries {
            Owned::Numbers(numbers) if are_rays => rays(RaysJob::new(numbers.as_chunks().0)),
            Owned::File(path) if are_rays => rays(RaysJob::file(path)),
            Owned::Numbers(numbers) => distances(DistanceJob::new(numbers.as_chunks().0)),
            Owned::File(path) => distances(DistanceJob::file(path)),
            Owned::Grid(count) => distances(DistanceJob::grid(*count)),
        }
    })
}
