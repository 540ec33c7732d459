//! Distances, rays, checks and clearance on every backend, against closed forms and the plain reference.

mod checks;
mod clearance;
#[cfg(feature = "gpu")]
mod device;
mod distances;
mod masses;
mod rays;
mod solids;
