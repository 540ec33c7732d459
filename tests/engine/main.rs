//! The library, against the papers, closed forms and direct evaluation.

mod accuracy;
mod common;
mod culling;
mod curvature;
#[cfg(feature = "gpu")]
mod device;
mod direct;
#[cfg(feature = "gpu")]
mod encoding;
mod exact;
mod flat;
mod guarantee;
#[cfg(feature = "gpu")]
mod guest;
#[cfg(feature = "gpu")]
mod images;
mod intersections;
#[cfg(feature = "gpu")]
mod kernels;
mod last_resort;
mod names;
mod nurbs;
mod paper;
mod rates;
mod refinement;
mod shapes;
mod singular;
mod stopping;
mod tessellation;
mod tight;
