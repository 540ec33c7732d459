//! Tables as NumPy arrays that share Rust's memory. `_tables.py` gives them their types and shapes.

use hodograph::jobs::{Cells, Column};
use numpy::PyArray1;
use numpy::ndarray::ArrayView1;
use pyo3::prelude::*;

/// Keeps the memory of an array.
#[pyclass(frozen, module = "hodograph._native")]
struct Memory(Cells);

/// The `_Cells` of `_native.pyi`.
type Described<'py> = (Bound<'py, PyArray1<u8>>, usize, usize, String, Vec<usize>);

#[expect(unsafe_code, reason = "an array over memory that it does not own is what saves the copy")]
fn described<'py>(py: Python<'py>, cells: &Cells) -> PyResult<Described<'py>> {
    let memory = Bound::new(py, Memory(cells.clone()))?;
    let bytes = ArrayView1::from(memory.get().0.bytes());
    // SAFETY: the array keeps `memory`, which never moves its bytes, and Rust does not read them while an array is left.
    let array = unsafe { PyArray1::borrow_from_array(&bytes, memory.clone().into_any()) };
    Ok((array, cells.count(), cells.stride(), cells.numpy_type(), cells.shape()))
}

/// It becomes the `_Table` of `_native.pyi`.
pub struct Table(pub hodograph::jobs::Table);

impl<'py> IntoPyObject<'py> for Table {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        let convert = |column: &Column| {
            let (words, entries) = (column.words().map(<[_]>::to_vec), column.entries().map(|it| described(py, it)));
            Ok((column.name().to_owned(), described(py, column.cells())?, words, entries.transpose()?, column.room()))
        };
        self.0.columns().map(convert).collect::<PyResult<Vec<_>>>()?.into_pyobject(py)
    }
}
