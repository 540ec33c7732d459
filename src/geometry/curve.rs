//! Rational Bézier curves.

use std::borrow::Borrow;

use glam::{DVec3, DVec4};

use super::bezier::bezier_newtype;
use super::{Bezier, Parameter, control};
use crate::{Error, Result};

/// A rational Bézier curve over [0, 1]. Its degree is one less than its number of points.
///
/// The constructors fail unless the degree is from 1 to [`MAX_DEGREE`](super::MAX_DEGREE), the
/// coordinates are within ±1e150, and the weights are from 1e-300 to 1e300 and within 1e150 times of
/// each other.
///
/// ```
/// let points = [[1.0, 0.0, 0.0], [1.0, 1.0, 0.0], [0.0, 1.0, 0.0]];
/// let arc = hodograph::Curve::from_cartesian(points, [1.0, 0.5f64.sqrt(), 1.0])?;
/// assert!((arc.point(0.3).length() - 1.0).abs() < 1e-15);
/// # Ok::<(), hodograph::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Curve(pub(crate) Bezier);

bezier_newtype!(Curve, is_curve = true, "this is a patch, not a curve");

impl Bezier {
    /// A copy of it as a curve, if it is one.
    pub fn to_curve(&self) -> Option<Curve> {
        self.is_curve().then(|| Curve(self.clone()))
    }
}

impl Curve {
    /// From Cartesian points, each with weight 1.
    pub fn polynomial(points: impl IntoIterator<Item = impl Into<DVec3>>) -> Result<Self> {
        Self::new(control::polynomial(points))
    }

    /// From Cartesian points `(x, y, z)` and their weights.
    pub fn from_cartesian(
        points: impl IntoIterator<Item = impl Into<DVec3>>,
        weights: impl IntoIterator<Item = impl Borrow<f64>>,
    ) -> Result<Self> {
        Self::new(control::cartesian(points, weights)?)
    }

    /// From premultiplied points `(wx, wy, wz, w)`. The curve is that of their quotients by `w`, rounded to f64.
    pub fn from_homogeneous(points: impl IntoIterator<Item = impl Into<DVec4>>) -> Result<Self> {
        Self::new(control::homogeneous(points))
    }

    fn new(controls: Vec<DVec4>) -> Result<Self> {
        match controls.len() {
            count @ (0 | 1) => Err(Error::invalid(format!("a curve takes at least 2 control points, not {count}"))),
            count => Bezier::new(&[count - 1], controls).map(Self),
        }
    }

    /// The degree.
    pub fn degree(&self) -> usize {
        self.degrees()[0]
    }

    /// The point at `s`, which is clamped to [0, 1].
    pub fn point(&self, s: f64) -> DVec3 {
        self.evaluate(s, 0.0)
    }

    /// The parts before and after `s`, which is clamped to [0, 1].
    pub fn split(&self, s: f64) -> [Self; 2] {
        self.0.split_at(Parameter::S, s).map(Self)
    }
}
