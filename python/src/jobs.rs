//! A function for each of the library's jobs.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Instant;

use hodograph::jobs::{AnalyzeJob, ClearanceJob, CurvatureJob, FacesJob, GridsJob, Job, Notice, Outcome, SolidsJob};
use hodograph::{Backend, Engine, NormalRoute, Refinement, Result, Stats};
use pyo3::prelude::*;

use crate::call::{Call, Caller, run};
use crate::engines::lock;
use crate::geometry::Given;
use crate::quantity::{Quantity, parsed};
use crate::table::Table;

/// The results for an array are kept for their memory if they have only these fields, and at most so many rows: about
/// 400 MB. First touching fresh memory takes a good share of a call.
const SPARE_FIELDS: [&str; 5] = ["bounds", "box", "tangent_cones", "normal_cone", "max_speed"];
const MOST_SPARE_ROWS: usize = 1 << 21;

/// The rows, and where they were computed.
pub type Rows = (Table, BTreeMap<&'static str, usize>);

/// The files are read before the engine is taken, so that a pipe with no writer cannot hold up a fork or the exit.
pub fn finish<J: Job<Summary: Send>>(
    call: &Call,
    job: &J,
    given: &Given,
    backend: Backend,
    prepare: impl FnOnce(&Engine) + Send,
) -> Result<(Rows, Outcome<J::Summary>)> {
    let input = call.pool.install(|| job.load(&given.input(call)?, &call.monitor))?;
    let done = call.with_engine(backend, |engine| {
        prepare(engine);
        job.run(engine, &input)
    })?;
    Ok((rows_of(call, &done), done))
}

pub fn rows_of<S>(call: &Call, done: &Outcome<S>) -> Rows {
    let Stats { on_cpu, on_gpu, redone_in_f64, fallback, .. } = done.stats.clone();
    fallback.into_iter().for_each(|error| call.tell(Notice::Note(format!("the CPU did the GPU's share: {error}"))));
    (Table(done.rows.clone()), [("on_cpu", on_cpu), ("on_gpu", on_gpu), ("redone_in_f64", redone_in_f64)].into())
}

/// For an array it also gives the seconds that the job took. `refinement` is the angle, the depth and the most pieces.
#[pyfunction]
#[pyo3(signature = (caller, given, fields, backend, *, normals = None, tight_share = None, tolerance = None, refinement = None, trim = false, parts = false))]
#[expect(clippy::too_many_arguments, reason = "they are Python's keywords")]
pub fn analyze(
    py: Python<'_>,
    caller: Caller,
    given: Given,
    fields: Vec<String>,
    backend: String,
    normals: Option<String>,
    tight_share: Option<f64>,
    tolerance: Option<f64>,
    refinement: Option<(f64, u32, usize)>,
    trim: bool,
    parts: bool,
) -> PyResult<(Rows, Option<f64>)> {
    let refinement = refinement.map(|(angle, depth, most)| Refinement::new(angle).max_depth(depth).max_pieces(most));
    run(py, caller, move |call| {
        let job = AnalyzeJob::default().fields(fields.iter().map(String::as_str).chain(["parent"]))?;
        let job = job.normals(normals.map_or(Ok(NormalRoute::default()), |name| name.parse())?);
        let job = job.tight(tight_share).tolerance(tolerance).refine(refinement).trim(trim).parts(parts);
        let (spare, count, start) = (&call.process.spare, given.array_len(), Instant::now());
        // Its memory is free once Python has dropped every array over it.
        let recycle = |engine: &Engine| {
            let last = count.and_then(|_| lock(spare).take());
            let last = last.filter(|(own, analysis)| *own == fields && Some(analysis.len()) == count);
            last.and_then(|(_, analysis)| Arc::into_inner(analysis)).into_iter().for_each(|it| engine.recycle(it));
        };
        let (rows, Outcome { summary, tally, .. }) = finish(call, &job, &given, backend.parse()?, recycle)?;
        if summary.unreached > 0 {
            let file = if let [only] = &tally.files[..] { format!("{}: ", only.name) } else { String::new() };
            call.tell(Notice::Note(format!("{file}{} of the pieces could not reach the angle", summary.unreached)));
        }
        let is_small = summary.rows <= MOST_SPARE_ROWS && fields.iter().all(|name| SPARE_FIELDS.contains(&&**name));
        if count == Some(summary.rows) && is_small && tolerance.is_none() {
            *lock(spare) = summary.analysis.map(|analysis| (fields, analysis));
        }
        Ok((rows, count.map(|_| start.elapsed().as_secs_f64())))
    })
}

#[pyfunction]
pub fn curvature(
    py: Python<'_>,
    caller: Caller,
    given: Given,
    grid: usize,
    trim: bool,
    backend: String,
) -> PyResult<Rows> {
    let job = CurvatureJob::new(grid).trim(trim);
    run(py, caller, move |call| Ok(finish(call, &job, &given, backend.parse()?, |_| ())?.0))
}

/// The rows, and the page if a `report` is wanted. `checks` has the pull, and whether radii and thickness are wanted.
#[pyfunction]
pub fn faces(
    py: Python<'_>,
    caller: Caller,
    given: Given,
    checks: (Option<[f64; 3]>, bool, bool),
    report: bool,
    backend: String,
) -> PyResult<(Rows, Option<String>)> {
    let job = FacesJob::default().pull(checks.0).radii(checks.1).thickness(checks.2).report(report);
    run(py, caller, move |call| {
        finish(call, &job, &given, backend.parse()?, |_| ()).map(|(rows, done)| (rows, done.summary.page))
    })
}

#[pyfunction]
pub fn solids(
    py: Python<'_>,
    caller: Caller,
    given: Given,
    density: Option<Quantity>,
    backend: String,
) -> PyResult<Rows> {
    run(py, caller, move |call| {
        Ok(finish(call, &SolidsJob::default().density(parsed(density)?), &given, backend.parse()?, |_| ())?.0)
    })
}

/// The rows, and the page if a `report` is wanted.
#[pyfunction]
pub fn clearance(
    py: Python<'_>,
    caller: Caller,
    given: Given,
    within: Option<Quantity>,
    tolerance: Option<Quantity>,
    report: bool,
    backend: String,
) -> PyResult<(Rows, Option<String>)> {
    run(py, caller, move |call| {
        let job = ClearanceJob::default().within(parsed(within)?).tolerance(parsed(tolerance)?).report(report);
        finish(call, &job, &given, backend.parse()?, |_| ()).map(|(rows, done)| (rows, done.summary.page))
    })
}

/// The faces, and their borders.
#[pyfunction]
pub fn face_grids(py: Python<'_>, caller: Caller, given: Given, grid: usize) -> PyResult<(Table, Table)> {
    run(py, caller, move |call| {
        let ((faces, _), done) = finish(call, &GridsJob::new(grid), &given, Backend::Cpu, |_| ())?;
        Ok((faces, Table(done.summary.borders)))
    })
}

#[pyfunction]
pub fn adapters(py: Python<'_>) -> PyResult<Vec<String>> {
    let names = || Ok(hodograph::gpu::adapters().iter().map(ToString::to_string).collect());
    run(py, Caller::current(py)?, move |call| call.with_driver(names))
}
