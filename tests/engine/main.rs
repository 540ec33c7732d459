//! The library, against the papers, closed forms and direct evaluation.

mod common;
mod culling;
mod curvature;
#[cfg(feature = "gpu")]
mod device;
mod direct;
#[cfg(feature = "gpu")]
mod encoding;
mod exact;
mod guarantee;
#[cfg(feature = "gpu")]
mod images;
mod intersections;
mod nurbs;
mod paper;
mod refinement;
mod shapes;
mod singular;
mod tessellation;
