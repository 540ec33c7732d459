//! Exact hodographs: Kim, Jang and Cho, *The closed form of hodograph of rational Bézier curves and
//! surfaces*, equations 12 and 27.

use super::hodographs::{hodograph, squared_weight};
use super::local::{Local, oriented};
use crate::Result;
use crate::bernstein::elevated;
use crate::geometry::{Bezier, Curve, Net, Parameter, Patch, hodograph_from_local};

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
    /// The scaled hodograph raised two degrees, over the coefficients of W².
    pub(crate) fn derivative(&self, along: Parameter) -> Result<Self> {
        let local = Local::new(self, along);
        let weights = squared_weight(&local);
        let numerator = elevated(&hodograph(&local).map(|sum| sum.value), weights.degrees());
        let net = Net::from_fn(weights.shape(), |i, j| numerator[[i, j]].extend(weights[[i, j]]));
        hodograph_from_local(self, &oriented(net, along), local.units)
    }
}
