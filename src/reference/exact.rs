//! Exact hodographs: Kim, Jang and Cho, *The closed form of hodograph of rational Bézier curves and
//! surfaces*, equations 12 and 27.

use glam::DVec4;

use super::algebra::elevated;
use super::hodographs::{hodograph, squared_weight};
use super::local::{Local, oriented};
use crate::geometry::bezier::MAX_DERIVED_DEGREE;
use crate::geometry::scale::Units;
use crate::geometry::{Bezier, Curve, Net, Parameter, Patch, control};
use crate::{Error, Result};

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

/// The hodograph of `of`, from its premultiplied net in `units`.
pub(crate) fn hodograph_from_local(of: &Bezier, net: &Net<DVec4>, units: Units) -> Result<Bezier> {
    if let Some(degree) = net.degrees().into_iter().find(|&degree| degree > MAX_DERIVED_DEGREE) {
        return Err(Error::limit(format!(
            "the hodograph's degree, {degree}, is over the limit of {MAX_DERIVED_DEGREE}"
        )));
    }
    // A common factor of the weights changes nothing, so one that would soon overflow is left out.
    let unit = if (1e-50..1e50).contains(&units.weight) { units.weight * units.weight } else { 1.0 };
    let common = of.is_polynomial().then(|| net.values()[0].w);
    let control = |p: &DVec4| (p.truncate() / p.w * units.length).extend(common.unwrap_or(p.w) * unit);
    let controls: Vec<_> = net.values().iter().map(control).collect();
    control::validate(&controls, net.shape()[1])
        .map_err(|error| Error::limit(format!("the exact hodograph is out of range: {error}")))?;
    Ok(Bezier::from_valid(net.degrees(), controls))
}
