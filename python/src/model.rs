//! Reading models.

use std::path::PathBuf;
use std::sync::Arc;

use hodograph::Result;
use hodograph::formats::{self, ReadOptions};
use hodograph::glam::DMat4;
use hodograph::model::{Occurrence, Part};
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

    /// The exporter, and the millimetres in each of the file's units.
    fn provenance(&self) -> (Option<&str>, Vec<f64>) {
        (self.0.exporter(), self.0.file_units().to_vec())
    }

    /// Every occurrence, each before those in it.
    fn occurrences(&self) -> Vec<Listed<'_>> {
        let mut all = Vec::new();
        self.0.roots().for_each(|root| list(root, 0, &mut all));
        all
    }

    /// Those of each part.
    fn bodies(&self) -> Vec<Vec<Named>> {
        let of_part = |part| self.0.bodies_of(part).into_iter().map(|own| (own.name, own.solid.is_some(), own.faces));
        self.0.parts().iter().map(|part| of_part(part).collect()).collect()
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

/// A body's name, whether it is a solid, and its faces' places.
type Named = (Option<String>, bool, Vec<usize>);

/// Its depth, its name and its product's, its transform row by row, its part and its instance.
type Listed<'a> = (usize, Option<&'a str>, &'a str, [f64; 16], Option<usize>, u32);

fn list<'a>(own: Occurrence<'a>, depth: usize, all: &mut Vec<Listed<'a>>) {
    let transform = DMat4::from(own.transform()).transpose().to_cols_array();
    all.push((depth, own.name(), own.product_name(), transform, own.part(), own.instance()));
    own.children().for_each(|child| list(child, depth + 1, all));
}

/// The `Reading` of `_model.py`.
#[derive(FromPyObject)]
pub struct Reading {
    units: String,
    curves: bool,
    homogeneous: bool,
    trim: bool,
    faces: bool,
    skip_hidden: bool,
    encoding: Option<String>,
}

impl Reading {
    pub fn options(&self) -> Result<ReadOptions> {
        let options = ReadOptions::default().units(self.units.parse()?).curves(self.curves);
        let options =
            options.skip_hidden(self.skip_hidden).encoding(self.encoding.as_deref().map(str::parse).transpose()?);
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
