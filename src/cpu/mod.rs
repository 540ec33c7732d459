//! The CPU backend: f64 kernels with one curve or patch in each SIMD lane.
//!
//! Everything that touches a lane is `#[inline(always)]`, so that it is compiled with the
//! instruction set that `dispatch!` or `vectorize` has chosen. `docs/guarantee.md` derives the
//! rounding allowances.

mod bounds;
mod cone;
mod curvature;
mod fit;
mod flatness;
mod group;
mod instruction_set;
mod lanes;
mod level;
mod nets;
mod plan;
mod prefetch;
mod products;
mod rates;
mod sample;
mod schedule;
mod sorter;
mod speed;
#[cfg(test)]
mod tests;
mod tight;
mod twist;

pub(crate) use curvature::curvature;
pub(crate) use instruction_set::{level_named, name_of};
pub(crate) use rates::find_rates;
pub(crate) use schedule::analyze;
pub(crate) use tight::{find_missing_cones, tighten};
