//! Rational tensor-product Bézier patches.

use std::borrow::Borrow;

use glam::{DVec3, DVec4};

use super::bezier::bezier_newtype;
use super::{Bezier, Curve, Parameter, control};
use crate::Result;

/// A rational Bézier patch of degree m×n over [0, 1]².
///
/// Points are given row by row: point (i, j), with i along s and j along t, is number i (n + 1) + j.
/// The constructors fail on the same values as [`Curve`]'s, and on a wrong number of points.
///
/// ```
/// let corners = [[0.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.0, 0.0], [1.0, 1.0, 1.0]];
/// let saddle = hodograph::Patch::polynomial([1, 1], corners)?;
/// assert_eq!(saddle.point(0.5, 0.5).z, 0.25);
/// # Ok::<(), hodograph::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Patch(pub(crate) Bezier);

bezier_newtype!(Patch, is_curve = false, "this is a curve, not a patch");

impl Bezier {
    /// A copy of it as a patch, if it is one.
    pub fn to_patch(&self) -> Option<Patch> {
        (!self.is_curve()).then(|| Patch(self.clone()))
    }
}

impl Patch {
    /// From Cartesian points, each with weight 1.
    pub fn polynomial(degrees: [usize; 2], points: impl IntoIterator<Item = impl Into<DVec3>>) -> Result<Self> {
        Bezier::new(&degrees, control::polynomial(points)).map(Self)
    }

    /// From Cartesian points `(x, y, z)` and their weights.
    pub fn from_cartesian(
        degrees: [usize; 2],
        points: impl IntoIterator<Item = impl Into<DVec3>>,
        weights: impl IntoIterator<Item = impl Borrow<f64>>,
    ) -> Result<Self> {
        Bezier::new(&degrees, control::cartesian(points, weights)?).map(Self)
    }

    /// From premultiplied points `(wx, wy, wz, w)`. The patch is that of their quotients by `w`, rounded to f64.
    pub fn from_homogeneous(degrees: [usize; 2], points: impl IntoIterator<Item = impl Into<DVec4>>) -> Result<Self> {
        Bezier::new(&degrees, control::homogeneous(points)).map(Self)
    }

    /// The point at (`s`, `t`), each clamped to [0, 1].
    pub fn point(&self, s: f64, t: f64) -> DVec3 {
        self.evaluate(s, t)
    }

    /// The parts before and after the value `at` of one parameter, clamped to [0, 1].
    pub fn split(&self, along: Parameter, at: f64) -> [Self; 2] {
        self.0.split_at(along, at).map(Self)
    }

    /// The boundary curves s = 0, s = 1 (running along t), t = 0 and t = 1 (running along s).
    pub fn edges(&self) -> [Curve; 4] {
        let [m, n] = self.degrees();
        let along_t = |i| Curve(Bezier::from_fn([n, 0], |j, _| self.control(i, j)));
        let along_s = |j| Curve(Bezier::from_fn([m, 0], |i, _| self.control(i, j)));
        [along_t(0), along_t(m), along_s(0), along_s(n)]
    }
}
