//! The extension module `hodograph._native`: the library's jobs, with their arguments and tables converted.

mod call;
mod engines;
mod errors;
mod geometry;
mod info;
mod jobs;
mod mesh;
mod model;
mod process;
mod quantity;
mod queries;
mod render;
mod table;

use pyo3::prelude::*;

// The GIL is what keeps a fork from copying the lock on the process's state while it is held.
#[pymodule(gil_used = true)]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::{
        geometry::{Nets, Spline},
        info::info,
        jobs::{adapters, analyze, clearance, curvature, face_grids, faces, solids},
        mesh::mesh,
        model::{Model, find_models, holds_model, read},
        process::{after_fork, before_exit, before_fork, close},
        queries::{Scene, query},
        render::render,
    };

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the `hodograph` command. A panic gives the status that it gives in a Rust program.
    #[pyfunction]
    fn command(py: Python<'_>, arguments: Vec<OsString>, launcher: Vec<OsString>) -> u8 {
        py.detach(|| std::panic::catch_unwind(|| hodograph::command::run(arguments, launcher)).unwrap_or(101))
    }
}
