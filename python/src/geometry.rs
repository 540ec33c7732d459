//! What Python gives to work on: paths, models, arrays of control points and splines.

use std::path::PathBuf;

use hodograph::jobs::Input;
use hodograph::{ControlPoint, FlatBatch, Knots, NurbsCurve, NurbsSurface, Result};
use numpy::{Element, PyReadonlyArray1};
use pyo3::prelude::*;

use crate::call::Call;
use crate::errors::raised;
use crate::model::{Model, Reading};

/// Control nets of one degree, read where they lie in a contiguous array.
#[pyclass(frozen, module = "hodograph._native")]
pub struct Nets {
    /// It borrows from the array, which the `'static` hides: only [`batch`](Self::batch) may hand it out.
    batch: FlatBatch<'static>,
    _array: Py<PyAny>,
}

/// A curve has no second.
type Degrees = (usize, Option<usize>);

#[derive(FromPyObject)]
enum Numbers<'py> {
    Wide(PyReadonlyArray1<'py, f64>),
    Narrow(PyReadonlyArray1<'py, f32>),
}

#[pymethods]
impl Nets {
    #[new]
    fn new(numbers: Numbers<'_>, degrees: Degrees, has_weights: bool, homogeneous: bool) -> PyResult<Self> {
        match numbers {
            Numbers::Wide(numbers) => Self::over(&numbers, degrees, has_weights, homogeneous),
            Numbers::Narrow(numbers) => Self::over(&numbers, degrees, has_weights, homogeneous),
        }
    }
}

impl Nets {
    #[expect(unsafe_code, reason = "the array is read on other threads without a copy")]
    fn over<T: Element + 'static>(
        array: &PyReadonlyArray1<'_, T>,
        degrees: Degrees,
        has_weights: bool,
        homogeneous: bool,
    ) -> PyResult<Self>
    where
        [T; 3]: ControlPoint,
        [T; 4]: ControlPoint,
    {
        fn batch<P: ControlPoint>(degrees: Degrees, points: &[P]) -> Result<FlatBatch<'_>> {
            degrees
                .1
                .map_or_else(|| FlatBatch::curves(degrees.0, points), |n| FlatBatch::patches([degrees.0, n], points))
        }
        // SAFETY: the array is kept for as long as the slice, and NumPy does not move the memory of an array that is
        // referred to. As with NumPy's own functions, the caller must not write to it during a call.
        let numbers: &'static [T] = unsafe { &*std::ptr::from_ref(array.as_slice()?) };
        let batch = match has_weights {
            true => batch(degrees, numbers.as_chunks::<4>().0),
            false => batch(degrees, numbers.as_chunks::<3>().0),
        };
        let batch = batch.map_err(|error| raised(array.py(), error))?.homogeneous(homogeneous);
        Ok(Self { batch, _array: array.as_any().clone().unbind() })
    }

    fn batch(&self) -> FlatBatch<'_> {
        self.batch
    }
}

#[pyclass(frozen, module = "hodograph._native")]
pub struct Spline(Shape);

enum Shape {
    Curve(NurbsCurve),
    Surface(NurbsSurface),
}

#[pymethods]
impl Spline {
    /// `along_u` and a surface's `along_v` are each a degree and its knots.
    #[new]
    fn new(
        py: Python<'_>,
        along_u: (usize, Vec<f64>),
        along_v: Option<(usize, Vec<f64>)>,
        points: PyReadonlyArray1<'_, f64>,
        weights: PyReadonlyArray1<'_, f64>,
    ) -> PyResult<Self> {
        let (points, weights) = (points.as_slice()?.as_chunks::<3>().0.iter().copied(), weights.as_slice()?);
        let knots = |(degree, values): (usize, Vec<f64>)| Knots::new(degree, values);
        let shape = || match along_v {
            None => NurbsCurve::from_cartesian(knots(along_u)?, points, weights).map(Shape::Curve),
            Some(v) => NurbsSurface::from_cartesian([knots(along_u)?, knots(v)?], points, weights).map(Shape::Surface),
        };
        shape().map(Self).map_err(|error| raised(py, error))
    }
}

#[derive(FromPyObject)]
enum Geometry {
    Model(Py<Model>),
    Nets(Py<Nets>),
    Spline(Py<Spline>),
    Path(PathBuf),
}

/// What `given` in `_geometry.py` returns.
#[derive(FromPyObject)]
pub struct Given(Vec<Geometry>, Reading);

impl Given {
    pub fn input<'a>(&'a self, call: &'a Call) -> Result<Input<'a>> {
        let input = Input::new().reading(self.1.options()?).on_notice(|notice| call.tell(notice));
        Ok(self.0.iter().fold(input, |input, geometry| match geometry {
            Geometry::Path(path) => input.path(path),
            Geometry::Model(model) => input.model(model.get().0.clone()),
            Geometry::Nets(nets) => input.nets(nets.get().batch()),
            Geometry::Spline(spline) => match &spline.get().0 {
                Shape::Curve(curve) => input.curve(curve),
                Shape::Surface(surface) => input.surface(surface),
            },
        }))
    }

    /// How many nets there are, if it is one array of them.
    pub fn array_len(&self) -> Option<usize> {
        if let [Geometry::Nets(nets)] = &self.0[..] { Some(nets.get().batch().len()) } else { None }
    }
}
