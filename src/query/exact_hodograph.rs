//! Exact hodographs: Kim, Jang and Cho, *The closed form of hodograph of rational Bézier curves and
//! surfaces*, equations 12 and 27.

use super::fields::hodograph;
use crate::Result;
use crate::geometry::{Bezier, Curve, Parameter, Patch, exact_hodograph};

impl Curve {
    /// The derivative, as a rational Bézier curve of twice the degree. Apply it again for higher
    /// derivatives.
    ///
    /// Fails if the degree would pass 100, or the result is outside the range of valid curves.
    pub fn exact_hodograph(&self) -> Result<Self> {
        self.derivative(Parameter::S).map(Self)
    }
}

impl Patch {
    /// A partial derivative, as a rational Bézier patch of degree 2m × 2n. Apply it again for higher
    /// and mixed derivatives.
    ///
    /// Fails if a degree would pass 100, or the result is outside the range of valid patches.
    pub fn exact_hodograph(&self, along: Parameter) -> Result<Self> {
        self.derivative(along).map(Self)
    }
}

impl Bezier {
    pub(crate) fn derivative(&self, along: Parameter) -> Result<Self> {
        exact_hodograph(self, along, hodograph)
    }
}
