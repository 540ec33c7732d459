//! Pictures.

use hodograph::jobs::RenderJob;
use numpy::PyArray1;
use pyo3::prelude::*;

use crate::call::{Caller, run};
use crate::geometry::Given;
use crate::table::Table;

/// The `_View` of `_native.pyi`.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct View {
    eye: Option<[f64; 3]>,
    look_from: Option<[f64; 3]>,
    target: Option<[f64; 3]>,
    up: Option<[f64; 3]>,
    section: Option<[f64; 6]>,
    fov: f64,
    orthographic: bool,
    size: [u32; 2],
    pixel_error: f64,
    edges: bool,
    buffers: bool,
}

/// The colours, the PNG file, any buffers, the eye with the target and the way up, and any adapter.
type Picture<'py> = (Bound<'py, PyArray1<u8>>, Vec<u8>, Option<Table>, [[f64; 3]; 3], Option<String>);

#[pyfunction]
pub fn render(py: Python<'_>, caller: Caller, given: Given, view: View, backend: String) -> PyResult<Picture<'_>> {
    let job = RenderJob::default().eye(view.eye).look_from(view.look_from).target(view.target).up(view.up);
    let job = job.fov(view.fov).orthographic(view.orthographic).size(view.size).pixel_error(view.pixel_error);
    let job = job.edges(view.edges).section(view.section.map(hodograph::bytemuck::cast)).buffers(view.buffers);
    let (rendered, png) = run(py, caller, move |call| {
        let (input, mut png) = (call.pool.install(|| job.load(&given.input(call)?, &call.monitor))?, Vec::new());
        let rendered = call.with_engine(backend.parse()?, |engine| job.run(engine, &input))?;
        rendered.write_png(&mut png).map(|()| (rendered, png))
    })?;
    let places = [rendered.eye, rendered.target, rendered.up].map(Into::into);
    Ok((
        PyArray1::from_vec(py, rendered.colors.into_flattened()),
        png,
        rendered.buffers.map(Table),
        places,
        rendered.adapter,
    ))
}
