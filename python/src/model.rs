//! Reading models.

use std::path::PathBuf;
use std::sync::Arc;

use hodograph::Result;
use hodograph::formats::{self, ReadOptions};
use hodograph::glam::DMat4;
use hodograph::model::Part;
use numpy::PyArray1;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::call::{Caller, run};
use crate::errors::Exception;

#[pyclass(frozen, module = "hodograph._native")]
pub struct Model(pub Arc<hodograph::model::Model>);

#[pymethods]
impl Model {
    fn format(&self) -> String {
        self.0.format().to_string()
    }

    fn skipped(&self) -> Vec<Exception> {
        self.0.skipped().iter().cloned().map(Exception).collect()
    }

    fn notes(&self) -> Vec<String> {
        self.0.notes().to_vec()
    }

    /// With every placement counted.
    fn piece_count(&self) -> usize {
        self.0.parts().iter().map(|part| part.pieces().len() * part.placements().len()).sum()
    }

    /// Each part's name, and its placements row by row.
    fn parts<'py>(&self, py: Python<'py>) -> Vec<(String, Bound<'py, PyArray1<f64>>)> {
        let describe = |part: &Part| {
            let numbers = part.placements().iter().flat_map(|&map| DMat4::from(map).transpose().to_cols_array());
            (part.name().to_owned(), PyArray1::from_iter(py, numbers))
        };
        self.0.parts().iter().map(describe).collect()
    }
}

/// The `Reading` of `_model.py`.
#[derive(FromPyObject)]
pub struct Reading {
    units: String,
    curves: bool,
    homogeneous: bool,
    trim: bool,
    faces: bool,
}

impl Reading {
    pub fn options(&self) -> Result<ReadOptions> {
        let options = ReadOptions::default().units(self.units.parse()?).curves(self.curves);
        Ok(options.homogeneous(self.homogeneous).trim(self.trim).faces(self.faces).colors(self.faces))
    }
}

/// If there is `data`, the path only names it.
#[pyfunction]
pub fn read(
    py: Python<'_>,
    caller: Caller,
    path: PathBuf,
    data: Option<PyBackedBytes>,
    reading: Reading,
) -> PyResult<Model> {
    run(py, caller, move |call| {
        let options = reading.options()?.monitor(&call.monitor);
        let model = call.pool.install(|| match &data {
            Some(data) => formats::read_bytes(&path.to_string_lossy(), data, &options),
            None => formats::read(&path, &options),
        });
        Ok(Model(model?.into()))
    })
}

#[pyfunction]
pub fn find_models(py: Python<'_>, caller: Caller, path: PathBuf) -> PyResult<Vec<PathBuf>> {
    run(py, caller, move |call| call.pool.install(|| formats::find_models(path)))
}

#[pyfunction]
pub fn holds_model(py: Python<'_>, caller: Caller, path: PathBuf) -> PyResult<bool> {
    run(py, caller, move |call| Ok(call.pool.install(|| formats::holds_model(&path))))
}
