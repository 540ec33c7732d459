//! A computed hodograph as a curve or patch of its own.

use super::bezier::MAX_DERIVED_DEGREE;
use super::local::{Local, oriented};
use super::{Bezier, Parameter, control};
use crate::bernstein::{Net, Sum, elevated};
use crate::{Error, Result};

/// The scaled `hodograph` raised two degrees, over the coefficients of W².
pub(crate) fn exact_hodograph(of: &Bezier, along: Parameter, hodograph: fn(&Local) -> Net<Sum>) -> Result<Bezier> {
    if let Some(degree) = of.degrees().into_iter().map(|own| 2 * own).find(|&degree| degree > MAX_DERIVED_DEGREE) {
        return Err(Error::limit(format!(
            "the hodograph's degree, {degree}, is over the limit of {MAX_DERIVED_DEGREE}"
        )));
    }
    let local = Local::new(of, along);
    let weights = local.squared_weight();
    let numerator = elevated(&hodograph(&local).map(|sum| sum.value), weights.degrees());
    // Equal weights stay equal to the bit.
    let weight = |at: [usize; 2]| weights[if of.is_polynomial() { [0, 0] } else { at }];
    let control = |i, j| local.units.of_exact(numerator[[i, j]] / weights[[i, j]], weight([i, j]));
    let net = oriented(Net::from_fn(weights.shape(), control), along);
    control::validate(net.values(), net.shape()[1])
        .map_err(|error| Error::limit(format!("the exact hodograph is out of range: {error}")))?;
    Ok(Bezier::from_valid(net.degrees(), net.values().to_vec()))
}
