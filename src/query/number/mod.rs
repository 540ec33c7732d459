//! Arithmetic that is more precise than f64, and knows its own error.

mod ball;
mod compensated;
mod exact;
mod real;
mod rounded;

pub(super) use ball::Ball;
pub(crate) use compensated::{two_product, two_sum};
pub(super) use exact::Exact;
pub(super) use real::{Real, cross, dot};
pub(super) use rounded::{Estimate, Rounded};
