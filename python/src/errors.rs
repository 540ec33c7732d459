//! Errors and notices on their way to Python.

use hodograph::jobs::Notice;
use hodograph::{Error, ErrorKind};
use pyo3::prelude::*;

/// It becomes one of the package's exceptions.
pub struct Exception(pub Error);

impl<'py> IntoPyObject<'py> for Exception {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let Self(error) = self;
        let kind = match (error.kind(), error.io_error()) {
            (ErrorKind::Limit, Some(io)) if io.kind() == std::io::ErrorKind::OutOfMemory => "memory",
            (ErrorKind::Limit, _) => "limit",
            (ErrorKind::Io, _) => "io",
            (ErrorKind::Gpu, _) => "gpu",
            (ErrorKind::Stopped, _) => "stopped",
            _ => "invalid",
        };
        let (file, errno) =
            (error.file().filter(|it| !it.is_empty()), error.io_error().and_then(|it| it.raw_os_error()));
        py.import("hodograph._errors")?.call_method1("exception", (kind, error.message(), file, error.place(), errno))
    }
}

pub fn raised(py: Python<'_>, error: Error) -> PyErr {
    Exception(error).into_pyobject(py).map_or_else(|error| error, PyErr::from_value)
}

/// An exception that is not the library's, by its kind as `exception` takes it.
pub fn raised_here(py: Python<'_>, kind: &str, cause: String) -> PyErr {
    let made = py.import("hodograph._errors").and_then(|errors| errors.call_method1("exception", (kind, cause)));
    made.map_or_else(|error| error, PyErr::from_value)
}

/// Fails if warnings are errors.
pub fn warn(py: Python<'_>, notice: Notice) -> PyResult<()> {
    let errors = py.import("hodograph._errors")?;
    match notice {
        Notice::Skipped(error) | Notice::Fault(error) => {
            errors.call_method1("warn", (Exception(error), errors.getattr("SkippedWarning")?))
        }
        Notice::Note(text) => errors.call_method1("warn", (text,)),
        other => errors.call_method1("warn", (other.to_string(),)),
    }
    .map(drop)
}
