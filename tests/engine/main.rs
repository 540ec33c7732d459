//! The library, against the papers, closed forms and direct evaluation.

mod common;
mod culling;
mod curvature;
#[cfg(feature = "gpu")]
mod device;
mod direct;
mod exact;
mod guarantee;
#[cfg(feature = "gpu")]
mod images;
mod intersections;
mod nurbs;
mod paper;
#[cfg(feature = "gpu")]
mod recording;
mod refinement;
mod shapes;
mod singular;
mod tessellation;
