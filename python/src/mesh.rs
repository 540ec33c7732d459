//! Meshing one model, and writing its files.

use std::fs::File;
use std::path::{Path, PathBuf};

use hodograph::Result;
use hodograph::formats::{MeshFile, MeshWriter};
use hodograph::jobs::{MeshJob, MeshTables, Notice};
use hodograph::mesh::MeshOptions;
use hodograph::model::Length;
use pyo3::prelude::*;

use crate::call::{Call, Caller, run};
use crate::errors::Exception;
use crate::geometry::Given;
use crate::model::Model;
use crate::quantity::{Quantity, parsed};
use crate::table::Table;

/// The `_Fineness` of `_native.pyi`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Fineness {
    tolerance: Option<Quantity>,
    triangles: Option<usize>,
    max_radians: Option<f64>,
    max_edge: Option<Quantity>,
    max_triangles: usize,
    require_closed: bool,
}

/// The `_Writing` of `_native.pyi`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Writing {
    /// A temporary file, or with `split` a temporary folder.
    path: PathBuf,
    /// The name that it will be given.
    name: PathBuf,
    format: String,
    split: Option<String>,
    tree: bool,
    edges: bool,
    compress: bool,
    up: Option<String>,
}

impl Fineness {
    fn job(self, call: &Call) -> Result<MeshJob> {
        let options = MeshOptions::default().max_triangles(self.max_triangles).parameters(true).monitor(&call.monitor);
        let options = parsed(self.tolerance)?.into_iter().fold(options, MeshOptions::tolerance_as);
        let options = parsed::<Length>(self.max_edge)?.into_iter().fold(options, MeshOptions::max_edge);
        let options = self.triangles.into_iter().fold(options, MeshOptions::triangles);
        Ok(MeshJob::new(self.max_radians.into_iter().fold(options, MeshOptions::max_angle))
            .require_closed(self.require_closed))
    }
}

impl Writing {
    fn writer(&self) -> Result<MeshWriter> {
        let writer = MeshWriter::new(self.format.parse()?).tree(self.tree).edges(self.edges).compress(self.compress);
        let writer = writer.up(self.up.as_deref().map(str::parse).transpose()?);
        writer.check().map(|()| writer)
    }
}

/// Gives the fault of its rounding, if it has one. `name` is the path that it will have.
fn write(mut file: MeshFile<'_>, path: &Path, name: &Path) -> Result<Option<hodograph::Error>> {
    name.parent().iter().try_for_each(|folder| file.save_materials(folder).map(drop))?;
    let notice = file.write(File::create(path)?)?.notice(&name.to_string_lossy());
    Ok(if let Some(Notice::Fault(fault)) = notice { Some(fault) } else { None })
}

/// The faces, the vertices, the triangles and the edges; the faults; the model; and whether the mesh is closed.
type Found = ([Table; 4], Vec<Exception>, Model, bool);

#[pyfunction]
pub fn mesh(
    py: Python<'_>,
    caller: Caller,
    given: Given,
    fineness: Fineness,
    output: Option<Writing>,
) -> PyResult<Found> {
    let work = move |call: &Call| {
        let (writer, job) = (output.as_ref().map(Writing::writer).transpose()?, fineness.job(call)?);
        let meshed = writer.into_iter().fold(job, MeshJob::writer).run(&given.input(call)?)?;
        let (model, mesh) = (&*meshed.model, &*meshed.mesh);
        let (MeshTables { faces, vertices, triangles, edges, .. }, mut faults) = (meshed.tables()?, Vec::new());
        if let Some((writer, Writing { path, name, format, split, .. })) = writer.zip(output) {
            match split {
                None => faults.extend(write(writer.file(&[(model, mesh)])?, &path, &name)?),
                Some(split) => {
                    for file in writer.files(model, mesh, split.parse()?)? {
                        let own = format!("{}.{format}", file.name());
                        faults.extend(write(file, &path.join(&own), &name.join(&own))?);
                    }
                }
            }
        }
        faults.iter().for_each(|fault| call.tell(Notice::Fault(fault.clone())));
        let faults = meshed.faults().cloned().chain(faults).map(Exception).collect();
        Ok(([faces, vertices, triangles, edges].map(Table), faults, Model(meshed.model.clone()), mesh.is_closed()))
    };
    run(py, caller, move |call| call.pool.install(|| work(call)))
}
